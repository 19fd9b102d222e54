format: 1
id: bensoussan-2015/wavelength-life
title: Wavelength life after Bensoussan et al.
description: >-
  A summary of the paper's aim of a median life above 300 years to a drift of 0.2 nm. The activation energy is
  that of the data sheet which the paper quotes; give your own part's as wavelength_activation_energy. It
  leaves out a confidence, which the specification must state.

include: [bensoussan-2015/end-of-life]

values:
  wavelength_activation_energy: 0.4 eV

predictions:
  wavelength_drift:
    title: Wavelength drift
    clause: Bensoussan et al. (2015), Table 1
    model: degradation
    tests: [endurance]
    criterion: wavelength
    distribution: lognormal
    acceleration:
      junction_temperature: {law: arrhenius, activation_energy: $wavelength_activation_energy, sees: junction}

requirements:
  wavelength_life:
    title: Median wavelength life
    clause: Bensoussan et al. (2015), 3.2
    of: wavelength_drift
    life: {above: 300 years}
