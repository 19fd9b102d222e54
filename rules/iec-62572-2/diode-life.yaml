format: 1
id: iec-62572-2/diode-life
title: IEC TR 62572-2, life test of laser diodes
description: >-
  A summary of the laser diode rows of Table 3. The operating current is judged where it is read, and may
  stand in for the threshold. It leaves out the temperature at which a drift is read, and the size of the
  sample.

include: [laser-parameters]

asks:
  min_temperature: the lowest operating temperature, such as -5 °C
  max_temperature: the highest operating temperature, such as 70 °C
  diode_nominal_power: the nominal power of the laser diode, such as 40 mW
  min_wavelength: the shortest wavelength allowed, such as 1549.6 nm
  max_wavelength: the longest wavelength allowed, such as 1550.6 nm
  diode_life_temperature: the least temperature of the laser diode life test, such as 85 °C
  diode_life_duration: the least length of the laser diode life test, such as 5000 h

tests:
  diode_life:
    title: Life test of laser diodes
    clause: IEC TR 62572-2, Table 3
    component: laser diode
    at_junction: yes
    sweeps: {nominal_power: $diode_nominal_power, up_to: 120 %}
    conditions:
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, 5.1
        min: $diode_life_temperature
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
        min: $diode_life_duration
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
      slope_efficiency:
        title: Slope efficiency
        clause: IEC TR 62572-2, Table 3
        parameter: slope_efficiency
        change: 10 %
      forward_voltage:
        title: Forward voltage
        clause: IEC TR 62572-2, Table 3
        parameter: forward_voltage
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
