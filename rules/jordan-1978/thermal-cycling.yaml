format: 1
id: jordan-1978/thermal-cycling
title: LED display life under thermal cycling, after Jordan et al.
description: >-
  A summary of the paper's cycling from −40 to 125 °C until bond wires open, with lognormal lives. State
  temperature_swing and cycle_rate under use. It leaves out dwell times, and the paper's acceleration factor,
  which is an estimate for one encapsulant: 'law: factor' can state it.

asks:
  fatigue_exponent: the power of the temperature swing by which life in cycles falls, such as 4
  max_bond_failure_rate: the highest rate of open bonds in a digit in service, such as 500 FIT

values:
  chips_per_digit: 7

tests:
  thermal_cycling:
    title: Thermal cycling
    clause: Jordan et al. (1978), 2.2
    conditions:
      temperature_swing:
        title: Temperature swing
        clause: Jordan et al. (1978), 2.2
        min: 165 K
      low_temperature:
        title: Cold end
        clause: Jordan et al. (1978), 2.2
        max: -40 °C
        if_stated: yes
      high_temperature:
        title: Hot end
        clause: Jordan et al. (1978), 2.2
        min: 125 °C
        if_stated: yes
    sample:
      title: Chips cycled to failure
      clause: Jordan et al. (1978), 4.2
      accept: any

predictions:
  bond:
    title: Open bond of a chip
    clause: Jordan et al. (1978), 4.2 and 4.3
    model: lifetimes
    tests: [thermal_cycling]
    distribution: lognormal
    acceleration:
      temperature_swing: {law: power, exponent: $fatigue_exponent}
  digit_bonds:
    title: Open bond in a digit
    clause: Jordan et al. (1978), equation 9
    model: series
    of: {bond: $chips_per_digit}

requirements:
  bond_rate:
    title: Failure rate of a digit by open bonds
    clause: Jordan et al. (1978), 4.3
    of: digit_bonds
    failure_rate: {max: $max_bond_failure_rate}
