format: 1
id: aec-q200-d/magnetics
title: AEC-Q200 Rev. D, inductors and transformers
description: >-
  A summary of Table 5 for inductors and transformers. The drive in the life test is not checked. It leaves
  out the other tests of the part's table, the conditions of the mechanical tests and ESD, the time of
  reading, the three lots that family data need, and limits on drift, which the supplier states.
include: [aec-q200-d/all-parts]

asks:
  rated_temperature: The highest rated temperature, such as 125 °C

tests:
  htsl:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 5"}
  tc:
    conditions:
      low_temperature: {max: -40 °C, clause: "AEC-Q200 Rev. D, Table 5"}
      high_temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 5"}
  thb:
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q200 Rev. D, Table 5"}
      humidity: {min: 85 %, clause: "AEC-Q200 Rev. D, Table 5"}
      bias: {max: 0 %, if_stated: yes, clause: "AEC-Q200 Rev. D, Table 5"}
  htol:
    conditions:
      temperature: {min: $rated_temperature, clause: "AEC-Q200 Rev. D, Table 5"}
