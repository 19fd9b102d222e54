format: 1
id: aec-q200-d/resistor
title: AEC-Q200 Rev. D, resistors
description: >-
  A summary of Table 7 for resistors. The load is a share of the rated power. It leaves out the other tests of
  the part's table, the conditions of the mechanical tests and ESD, the time of reading, the three lots that
  family data need, and limits on drift, which the supplier states.
include: [aec-q200-d/all-parts]

tests:
  htsl:
    conditions:
      temperature: {min: 125 °C, clause: "AEC-Q200 Rev. D, Table 7"}
  tc:
    conditions:
      low_temperature: {max: -55 °C, clause: "AEC-Q200 Rev. D, Table 7"}
      high_temperature: {min: 125 °C, clause: "AEC-Q200 Rev. D, Table 7"}
  thb:
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q200 Rev. D, Table 7"}
      humidity: {min: 85 %, clause: "AEC-Q200 Rev. D, Table 7"}
      load: {min: 10 %, clause: "AEC-Q200 Rev. D, Table 7"}
  htol:
    conditions:
      temperature: {min: 125 °C, clause: "AEC-Q200 Rev. D, Table 7"}
      load: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 7"}
