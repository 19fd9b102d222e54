format: 1
id: iec-62572-2/activation-energies
title: IEC TR 62572-2, default activation energies
description: >-
  A summary of Table 6, as values for predictions to use where no energy has been measured. It leaves out the
  table's acceleration factors, which follow from the energies.

values:
  laser_activation_energy:
    by_technology:
      buried_heterostructure: 0.5 eV
      buried_crescent: 0.3 eV
      ridge_waveguide: 0.3 eV
  fibre_activation_energy: 0.7 eV
  photodiode_activation_energy: 0.7 eV
  random_activation_energy: 0.35 eV
