format: 1
id: aec-q200-d/aluminium-capacitor
title: AEC-Q200 Rev. D, aluminium electrolytic capacitors
description: >-
  A summary of Table 3 for aluminium electrolytic capacitors. It leaves out the other tests of the part's
  table, the conditions of the mechanical tests and ESD, the time of reading, the three lots that family
  data need, and limits on drift, which the supplier states.
include: [aec-q200-d/all-parts]

asks:
  rated_temperature: The highest rated temperature, such as 105 °C

tests:
  htsl:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 3"}
  tc:
    conditions:
      low_temperature: {max: -40 °C, clause: "AEC-Q200 Rev. D, Table 3"}
      high_temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 3"}
  thb:
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q200 Rev. D, Table 3"}
      humidity: {min: 85 %, clause: "AEC-Q200 Rev. D, Table 3"}
      bias: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 3"}
  htol:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 3"}
      bias: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 3"}
