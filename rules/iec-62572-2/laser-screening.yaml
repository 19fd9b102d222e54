format: 1
id: iec-62572-2/laser-screening
title: IEC TR 62572-2, laser screening
description: >-
  A summary of the two-step burn-in of Table 1. The report wants the second step to age the lasers
  significantly more slowly, and gives no figure: the factor of 2 is this pack's own. The 0.71 eV is that
  which makes the report's 24 h at 125 °C equal its 96 h at 100 °C. It leaves out the cooler first step that
  some buried heterostructure lasers may have, and any limit on the number of rejects.

include: [laser-parameters]

asks:
  max_temperature: the highest operating temperature, such as 70 °C
  step_1_drift: x, the rise of threshold that the first burn-in may cause, such as 10 %
  step_2_drift: y, the smaller rise that the second burn-in may cause, such as 3 %

values:
  settling_factor: 2
  step_1_current: 100 mA

screening:
  acc:
    title: Burn-in at constant current
    clause: IEC TR 62572-2, Table 1, step 1
    at_junction: yes
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, Table 1
        min: 100 °C
      current:
        title: Drive current
        clause: IEC TR 62572-2, 5.3.1
        min: {lesser_of: [$step_1_current, in_service]}
        above: 0 mA
        above_reading: threshold_current
        read_as: operating_current
      duration:
        title: Duration
        clause: IEC TR 62572-2, Table 1
        min: 96 h
    equivalent:
      title: Shorter time at a higher temperature
      clause: IEC TR 62572-2, 5.3.1 and Table 1, note d
      activation_energy: 0.71 eV
      temperature: {min: 100 °C, max: 125 °C}
    criteria:
      threshold:
        title: Threshold current
        clause: IEC TR 62572-2, Table 1
        parameter: threshold_current
        increase: $step_1_drift
  apc:
    title: Burn-in at constant power
    clause: IEC TR 62572-2, Table 1, step 2
    at_junction: yes
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, Table 1
        min: $max_temperature
      optical_power:
        title: Optical power
        clause: IEC TR 62572-2, 5.3.1
        above: 0 mW
        min: in_service
        if_stated: yes
      current:
        title: Drive current
        clause: IEC TR 62572-2, 5.3.1
        above: 0 mA
        above_reading: threshold_current
        read_as: operating_current
        if_stated: yes
      duration:
        title: Duration
        clause: IEC TR 62572-2, Table 1
        min: 96 h
    criteria:
      threshold:
        title: Threshold current
        clause: IEC TR 62572-2, Table 1
        parameter: threshold_current
        increase: {lesser_of: [$step_2_drift, $step_1_drift]}
    slower_than:
      title: Slowing of the ageing
      clause: IEC TR 62572-2, Table 1, note b
      step: acc
      parameter: threshold_current
      factor: $settling_factor
