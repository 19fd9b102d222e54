format: 1
id: iec-62572-2/storage
title: IEC TR 62572-2, high-temperature storage
description: >-
  A summary of Table 5 for storage. The table prints the dark current limit as 10 mA, which is read here as
  the 10 nA of Table 3. It leaves out the settings of monitor current and cooler during a reading.

include: [laser-parameters]

asks:
  min_temperature: the lowest operating temperature, such as -5 °C
  storage_temperature: the least temperature of the storage test, such as 85 °C
  storage_duration: the least length of the storage test, such as 2000 h

tests:
  storage:
    title: High-temperature storage
    clause: IEC TR 62572-2, Table 5
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 5.1
        min: $storage_temperature
      duration:
        title: Duration
        clause: IEC TR 62572-2, 5.1
        min: $storage_duration
    sample:
      title: Sample size and failures
      clause: IEC TR 62572-2, 5.1
      min: 11
    performed_by:
      title: Who ran the test
      clause: IEC TR 62572-2, 5.1
      one_of: buyer
    specimen:
      title: What was tested
      clause: IEC TR 62572-2, 5.1
      one_of: module
    screened:
      title: Screened devices
      clause: IEC TR 62572-2, 5.1
    criteria:
      threshold:
        title: Threshold current
        clause: IEC TR 62572-2, Table 5
        parameter: threshold_current
        increase: {greater_of: [10 %, 3 mA]}
        measured_at: 25 °C
      fibre_power:
        title: Fibre output power
        clause: IEC TR 62572-2, Table 5
        parameter: fibre_power
        change: 1 dB
        measured_at: 25 °C
      dark_current:
        title: Dark current
        clause: IEC TR 62572-2, Table 5
        parameter: dark_current
        increase: 10 nA
        measured_at: [25 °C, $min_temperature]
      thermistor:
        title: Thermistor resistance
        clause: IEC TR 62572-2, Table 5
        parameter: thermistor_resistance
        change: 5 %
        measured_at: 25 °C
      tec_current:
        title: TEC current
        clause: IEC TR 62572-2, Table 5
        parameter: tec_current
        change: 10 %
      tec_voltage:
        title: TEC voltage
        clause: IEC TR 62572-2, Table 5
        parameter: tec_voltage
        change: 10 %
