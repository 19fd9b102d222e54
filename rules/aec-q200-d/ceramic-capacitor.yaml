format: 1
id: aec-q200-d/ceramic-capacitor
title: AEC-Q200 Rev. D, ceramic capacitors
description: >-
  A summary of Table 2 for ceramic capacitors. It leaves out the other tests of the part's table, the
  conditions of the mechanical tests and ESD, the time of reading, the three lots that family data need, and
  limits on drift, which the supplier states.
include: [aec-q200-d/all-parts]

asks:
  rated_temperature: The highest rated temperature, such as 125 °C

tests:
  htsl:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 2"}
  tc:
    conditions:
      low_temperature: {max: -55 °C, clause: "AEC-Q200 Rev. D, Table 2"}
      high_temperature: {min: 125 °C, clause: "AEC-Q200 Rev. D, Table 2"}
  thb:
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q200 Rev. D, Table 2"}
      humidity: {min: 85 %, clause: "AEC-Q200 Rev. D, Table 2"}
      bias: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 2"}
  htol:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 2"}
      bias: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 2"}
  low_voltage_humidity:
    title: Humidity at low voltage
    clause: AEC-Q200 Rev. D, Table 2
    aliases: [Low Voltage Biased Humidity]
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q200 Rev. D, Table 2"}
      humidity: {min: 85 %, clause: "AEC-Q200 Rev. D, Table 2"}
      voltage: {min: 1.3 V, max: 1.5 V, clause: "AEC-Q200 Rev. D, Table 2"}
      duration: {min: 1000 h, clause: "AEC-Q200 Rev. D, Table 2"}
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Table 2"}
