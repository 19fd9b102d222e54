format: 1
id: jordan-1978/bias-ageing
title: LED display life under bias, after Jordan et al.
description: >-
  A summary of the paper's prediction: chips are aged until they lose half their light, their lives are
  lognormal, and a digit fails with its first chip. The conditions and the 0.7 eV are those of the paper's red
  GaP displays; give led_activation_energy for another material. It leaves out the test at 60 °C,
  which the pack display holds it against.

asks:
  max_failure_rate: the highest failure rate of a digit in service, such as 200 FIT

values:
  led_activation_energy: 0.7 eV
  chips_per_digit: 7

parameters:
  light_output: {unit: mcd, aliases: [Iv]}

tests:
  bias_ageing:
    title: Ageing under forward bias
    clause: Jordan et al. (1978), 2.1
    conditions:
      temperature:
        title: Temperature
        clause: Jordan et al. (1978), 2.1
        min: 125 °C
      current:
        title: Forward current
        clause: Jordan et al. (1978), 2.1
        min: 10 mA
    sample:
      title: Chips aged to failure
      clause: Jordan et al. (1978), 4.1
      accept: any
    group_size:
      title: Chips of each digit
      clause: Jordan et al. (1978), equation 2
      min: $chips_per_digit
    criteria:
      chip:
        title: Light of each chip
        clause: Jordan et al. (1978), 4.1 (i)
        parameter: light_output
        decrease: 50 %
        plot: root_time

predictions:
  chip:
    title: Dimming of a chip
    clause: Jordan et al. (1978), 4.1 and 4.3
    model: degradation
    tests: [bias_ageing]
    criterion: chip
    distribution: lognormal
    acceleration:
      junction_temperature: {law: arrhenius, activation_energy: $led_activation_energy}
  digit:
    title: Dimming of a digit
    clause: Jordan et al. (1978), equation 9
    model: series
    of: {chip: $chips_per_digit}

requirements:
  dimming_rate:
    title: Failure rate of a digit by dimming
    clause: Jordan et al. (1978), 4.3
    of: digit
    failure_rate: {max: $max_failure_rate}
