format: 1
id: iec-62572-2/low-temperature-life
title: IEC TR 62572-2, long life test at low temperature
description: >-
  A summary of the test of 7.1 c, which checks that hot tests speak for service. The report gives 50 °C as an
  example, and this pack takes it as the most. That the lot may drift twice as far as predicted is this pack's
  own figure. A drift is compared only where a prediction follows it, so that of fibre power needs other-wear-
  out. It uses the current and fibre power criteria of Table 3, and leaves out the others and the size of the
  sample.

include: [laser-parameters]

values:
  agreement_factor: 2

tests:
  low_temperature_life:
    title: Long life test at low temperature
    clause: IEC TR 62572-2, 7.1 c
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 7.1 c
        max: 50 °C
      current:
        title: Drive current
        clause: IEC TR 62572-2, 7.1 d
        above: 0 mA
        above_reading: threshold_current
        read_as: operating_current
        min: in_service
        if_stated: yes
      duration:
        title: Duration
        clause: IEC TR 62572-2, 7.1 c
        min: 10000 h
    screened:
      title: Screened devices
      clause: IEC TR 62572-2, 5.1
    confirms:
      title: Agreement with the hot test
      clause: IEC TR 62572-2, 7.1 c
      factor: $agreement_factor
    criteria:
      threshold:
        title: Threshold current
        clause: IEC TR 62572-2, Table 3
        parameter: threshold_current
        increase: {greater_of: [50 %, 10 mA]}
      operating_current:
        title: Operating current
        clause: IEC TR 62572-2, Table 3
        parameter: operating_current
        increase: {greater_of: [50 %, 10 mA]}
        instead_of: threshold
      fibre_power:
        title: Fibre output power
        clause: IEC TR 62572-2, Table 3
        parameter: fibre_power
        change: 10 %
