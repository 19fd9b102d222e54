format: 1
id: iec-62572-2/low-temperature-life
title: IEC TR 62572-2, long life test at low temperature
description: >-
  A summary of the test of 7.1 c, which checks that hot tests speak for service. The report gives 50 °C as
  an example, and this pack takes it as the most. It uses the threshold and fibre power criteria of Table 3,
  and leaves out the others and the size of the sample.

include: [laser-parameters]

tests:
  low_temperature_life:
    title: Long life test at low temperature
    clause: IEC TR 62572-2, 7.1 c
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 7.1 c
        max: 50 °C
      duration:
        title: Duration
        clause: IEC TR 62572-2, 7.1 c
        min: 10000 h
    criteria:
      threshold:
        title: Threshold current
        clause: IEC TR 62572-2, Table 3
        parameter: threshold_current
        increase: {greater_of: [50 %, 10 mA]}
      fibre_power:
        title: Fibre output power
        clause: IEC TR 62572-2, Table 3
        parameter: fibre_power
        change: 10 %
