format: 1
id: iec-62572-2/temperature-cycling
title: IEC TR 62572-2, temperature cycling
description: >-
  A summary of Table 5 for temperature cycling. The table prints the dark current limit as 10 mA, which is
  read here as the 10 nA of Table 3. A cold end that is stated must reach the lowest operating temperature. It
  leaves out the hot end, dwell times, rates of change, the method of the leak test, and the settings of
  monitor current and cooler during a reading.

include: [laser-parameters]

asks:
  min_temperature: the lowest operating temperature, such as -5 °C
  cycling_swing: the least span of a temperature cycle, such as 125 K
  cycling_duration: the least number of temperature cycles, such as 500 cycles

parameters:
  hermetic: {title: hermeticity, type: yes_no}

tests:
  cycling:
    title: Temperature cycling
    clause: IEC TR 62572-2, Table 5
    conditions:
      temperature_swing:
        title: Temperature swing
        clause: IEC TR 62572-2, 5.1
        min: $cycling_swing
      low_temperature:
        title: Cold end
        clause: IEC TR 62572-2, 5.1
        max: $min_temperature
        if_stated: yes
      duration:
        title: Number of cycles
        clause: IEC TR 62572-2, 5.1
        min: $cycling_duration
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
      hermeticity:
        title: Hermeticity
        clause: IEC TR 62572-2, Table 5, note
        parameter: hermetic
        is: yes
        read_at: end
