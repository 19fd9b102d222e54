format: 1
id: iec-62572-2/periodic-life
title: IEC TR 62572-2, periodic life test
description: >-
  A summary of 5.2, which wants a smaller sample tested from time to time, to show that the predictions still
  hold. That the lot may drift twice as far as predicted is this pack's own figure. It uses the current and
  fibre power criteria of Table 3, and leaves out the others.

include: [laser-parameters]

asks:
  life_temperature: the least temperature of the module life test, such as 70 °C
  periodic_duration: the least length of the periodic test, such as 2000 h
  periodic_sample: the fewest modules in the periodic test, such as 6
  periodic_interval: how old the last periodic test may be, such as 1 year

values:
  agreement_factor: 2

tests:
  periodic_life:
    title: Periodic life test
    clause: IEC TR 62572-2, 5.2
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 5.2
        min: $life_temperature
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
        clause: IEC TR 62572-2, 5.2
        min: $periodic_duration
    sample:
      title: Sample size and failures
      clause: IEC TR 62572-2, 5.2
      min: $periodic_sample
    age:
      title: Age of the test
      clause: IEC TR 62572-2, 5.2
      max: $periodic_interval
    specimen:
      title: What was tested
      clause: IEC TR 62572-2, 5.1
      one_of: module
    screened:
      title: Screened devices
      clause: IEC TR 62572-2, 5.1
    confirms:
      title: Agreement with the predictions
      clause: IEC TR 62572-2, 5.2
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
