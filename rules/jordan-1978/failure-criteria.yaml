format: 1
id: jordan-1978/failure-criteria
title: LED display failure criteria after Jordan et al.
description: >-
  A summary of the four ways in which Jordan, Peaker, Saul, Braun and Wade (The Reliability of 302A Numerics,
  1978) call a display failed at half its light, for a test named endurance. A device is one chip, and its
  group is its digit, which fails with its first chip. The means are of each chip's share of its first
  reading. It leaves out its temperature and length.

values:
  chips_per_digit: 7

parameters:
  light_output: {unit: mcd, aliases: [Iv]}

tests:
  endurance:
    title: Endurance test
    clause: Jordan et al. (1978), 4.1
    conditions:
      current:
        title: Forward current
        clause: Jordan et al. (1978), 2.1
        above: 0 mA
        min: in_service
        if_stated: yes
    group_size:
      title: Chips of each digit
      clause: Jordan et al. (1978), equation 2
      min: $chips_per_digit
    criteria:
      chip:
        title: Light of each chip
        clause: Jordan et al. (1978), 4.1 (i) and (ii)
        parameter: light_output
        decrease: 50 %
        plot: root_time
      digit_mean:
        title: Mean light of each digit
        clause: Jordan et al. (1978), 4.1 (iii)
        parameter: light_output
        statistic: mean_share
        per: group
        decrease: 50 %
      grand_mean:
        title: Mean light of all chips
        clause: Jordan et al. (1978), 4.1 (iv)
        parameter: light_output
        statistic: mean_share
        decrease: 50 %
