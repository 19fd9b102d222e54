format: 1
id: bensoussan-2015/end-of-life
title: Laser end-of-life criteria after Bensoussan et al.
description: >-
  A summary of the paper's three criteria, for a test named endurance. Either mode of drive will do: power at
  constant current, or current at constant power. The paper counts the loss of power from the specified power;
  this pack counts it from each laser's first reading, which is stricter for a laser that starts within its
  specification. It leaves out the temperature and length of the test, and the size of the sample.

include: [laser-parameters]

tests:
  endurance:
    title: Endurance test
    clause: Bensoussan et al. (2015), 3.2, stage 4
    conditions:
      current:
        title: Drive current
        clause: Bensoussan et al. (2015), 3.2, stage 4
        above: 0 mA
        above_reading: threshold_current
        read_as: operating_current
        min: in_service
        if_stated: yes
    criteria:
      power:
        title: Power at constant current
        clause: Bensoussan et al. (2015), 3
        parameter: fibre_power
        decrease: 20 %
        instead_of: current
        at_constant: current
      current:
        title: Current at constant power
        clause: Bensoussan et al. (2015), 3
        parameter: operating_current
        increase: 20 %
        instead_of: power
        at_constant: optical_power
      wavelength:
        title: Wavelength drift
        clause: Bensoussan et al. (2015), Table 1 and 3.2
        parameter: wavelength
        change: 0.2 nm
