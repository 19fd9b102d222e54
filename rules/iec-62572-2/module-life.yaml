format: 1
id: iec-62572-2/module-life
title: IEC TR 62572-2, life test of modules
description: >-
  A summary of the module rows of Table 3, and of the buyer's own test of 5.1. Dark current must meet both of
  the table's limits. The operating current is judged where it is read, and may stand in for the threshold.
  The temperature of the test is that of the oven: only the predictions ask what a cooler made of it. It
  leaves out any change of a module between its burn-in and its first reading, the temperature at which a
  drift is read, and the settings of monitor current and cooler.

include: [laser-parameters]

asks:
  min_temperature: the lowest operating temperature, such as -5 °C
  max_temperature: the highest operating temperature, such as 70 °C
  nominal_power: the nominal power of the module, such as 20 mW
  min_wavelength: the shortest wavelength allowed, such as 1549.6 nm
  max_wavelength: the longest wavelength allowed, such as 1550.6 nm
  min_tracking_ratio: the lower limit of monitor current over fibre power, such as 15 µA/mW
  max_tracking_ratio: the upper limit of monitor current over fibre power, such as 35 µA/mW
  max_dark_current: the upper limit of the photodiode's dark current, such as 100 nA
  life_temperature: the least temperature of the module life test, such as 70 °C
  life_duration: the least length of the module life test, such as 5000 h

tests:
  life:
    title: Life test of modules
    clause: IEC TR 62572-2, Table 3
    sweeps: {nominal_power: $nominal_power, up_to: 120 %}
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 5.1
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
        clause: IEC TR 62572-2, 5.1
        min: $life_duration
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
      kink:
        title: Kinks
        clause: IEC TR 62572-2, Table 3
        parameter: kink
        max: 10 %
        measured_at: [$min_temperature, 25 °C, $max_temperature]
        and_between: yes
        read_at: end
      wavelength:
        title: Wavelength
        clause: IEC TR 62572-2, Table 3
        parameter: wavelength
        min: $min_wavelength
        max: $max_wavelength
        read_at: end
      tracking_ratio:
        title: Tracking ratio
        clause: IEC TR 62572-2, Table 3
        parameter: tracking_ratio
        min: $min_tracking_ratio
        below: $max_tracking_ratio
        measured_at: [$min_temperature, $max_temperature]
        and_between: yes
        read_at: end
      dark_current:
        title: Dark current
        clause: IEC TR 62572-2, Table 3
        parameter: dark_current
        max: $max_dark_current
        increase: 10 nA
        measured_at: 25 °C
      thermistor:
        title: Thermistor resistance
        clause: IEC TR 62572-2, Table 3
        parameter: thermistor_resistance
        change: 5 %
      tec_current:
        title: TEC current
        clause: IEC TR 62572-2, Table 3
        parameter: tec_current
        change: 10 %
      tec_voltage:
        title: TEC voltage
        clause: IEC TR 62572-2, Table 3
        parameter: tec_voltage
        change: 10 %
