format: 1
id: iec-62572-2/photodiode-life
title: IEC TR 62572-2, life test of photodiodes
description: >-
  A summary of the photodiode row of Table 3. Dark current must meet both of the table's limits. It leaves out
  the level of the bias and the size of the sample.

include: [laser-parameters]

asks:
  max_dark_current: the upper limit of the photodiode's dark current, such as 100 nA
  photodiode_life_temperature: the least temperature of the photodiode life test, such as 175 °C
  photodiode_life_duration: the least length of the photodiode life test, such as 2000 h

tests:
  photodiode_life:
    title: Life test of photodiodes
    clause: IEC TR 62572-2, Table 3
    component: photodiode
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 5.1
        min: $photodiode_life_temperature
      reverse_voltage:
        title: Reverse bias
        clause: IEC TR 62572-2, 5.1
        above: 0 V
        if_stated: yes
      duration:
        title: Duration
        clause: IEC TR 62572-2, 5.1
        min: $photodiode_life_duration
    screened:
      title: Screened devices
      clause: IEC TR 62572-2, 5.1
    criteria:
      dark_current:
        title: Dark current
        clause: IEC TR 62572-2, Table 3
        parameter: dark_current
        max: $max_dark_current
        increase: 10 nA
        measured_at: 25 °C
