format: 1
id: aec-q200-d/film-capacitor
title: AEC-Q200 Rev. D, metallised film capacitors
description: >-
  A summary of Table 4 for metallised film capacitors. It leaves out the other tests of the part's table,
  the conditions of the mechanical tests and ESD, the time of reading, the three lots that family data need,
  and limits on drift, which the supplier states.
include: [aec-q200-d/all-parts]

asks:
  rated_temperature: The highest rated temperature, such as 85 °C

tests:
  htsl:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 4"}
  tc:
    conditions:
      low_temperature: {max: -55 °C, clause: "AEC-Q200 Rev. D, Table 4"}
      high_temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 4"}
  thb:
    conditions:
      temperature: {min: 40 °C, clause: "AEC-Q200 Rev. D, Table 4"}
      humidity: {min: 93 %, clause: "AEC-Q200 Rev. D, Table 4"}
      bias: {min: 100 %, clause: "AEC-Q200 Rev. D, Table 4"}
  htol:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 4"}
      one_of:
        - {bias: {min: 125 %}}
        - {temperature: {above: 85 °C}, bias: {min: 100 %}}
  moisture_resistance:
    title: Moisture resistance
    clause: AEC-Q200 Rev. D, Table 4
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Table 4"}
