format: 1
id: bensoussan-2015/laser-derating
title: Laser derating after Bensoussan et al.
description: >-
  A summary of the limits that Bensoussan, Suhir, Henderson and Zahir (Microelectronics Reliability 55, 2015)
  propose for laser modules, for which the ECSS derating standard has no row. For the junction their table
  takes the greater of two limits and their text the lower; this pack takes the lower. Both current and power must
  hold. It leaves out their multiple-stress weights.

include: [laser-parameters]

derating:
  current:
    title: Forward current
    clause: Bensoussan et al. (2015), Table 2
    max: 75 %
  optical_power:
    title: Optical power
    clause: Bensoussan et al. (2015), Table 2
    max: 50 %
  junction_temperature:
    title: Junction temperature
    clause: Bensoussan et al. (2015), 3.2
    max: {lesser_of: [85 °C, {rating_minus: 40 K}]}
