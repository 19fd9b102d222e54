format: 1
id: iec-62572-2/other-wear-out
title: IEC TR 62572-2, fibre and photodiode wear-out
description: >-
  A summary of the two further wear-out modes of Table 6, projected from the module life test and added to the
  total failure rate. The fibre is accelerated by the case, and the photodiode as the laser beside it is. It
  leaves out wear of the cooler.

include: [iec-62572-2/predictions]

asks:
  max_failure_rate: the highest total failure rate in service, such as 4000 FIT

predictions:
  fibre_stability:
    title: Fibre stability
    clause: IEC TR 62572-2, 7.1 b and Table 6
    model: degradation
    tests: [life]
    criterion: fibre_power
    path: linear
    distribution: lognormal
    acceleration:
      temperature: {law: arrhenius, activation_energy: $fibre_activation_energy}
      junction_temperature: none
  photodiode_wear_out:
    title: Photodiode dark current
    clause: IEC TR 62572-2, 7.2 a and Table 6
    model: degradation
    tests: [life]
    criterion: dark_current
    distribution: lognormal
    acceleration:
      temperature: {law: arrhenius, activation_energy: $photodiode_activation_energy, sees: junction}

requirements:
  all_modes_rate:
    title: Failure rate of all modes
    clause: IEC TR 62572-2, 7.1 e and 7.2 c
    of: [wear_out, fibre_stability, photodiode_wear_out, random]
    failure_rate: {max: $max_failure_rate}
