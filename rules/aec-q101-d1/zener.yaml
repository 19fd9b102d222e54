format: 1
id: aec-q101-d1/zener
title: AEC-Q101 Rev. D1, Zener diodes
description: >-
  A summary of Table 2 for Zener diodes. Readings may change by 20 %, and leakage may reach 5 times its
  first reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/humidity]

asks:
  rated_current: The highest rated Zener current, such as 50 mA

part:
  ratings: {current: $rated_current}
parameters:
  zener_voltage: {unit: V, aliases: [VZ]}
  reverse_leakage: {unit: µA, aliases: [IR]}

tests:
  ssop:
    title: SSOP
    clause: AEC-Q101 Rev. D1, Table 2, test 5c
    aliases: [Steady State Operational, Steady State Operation]
    conditions:
      current: {min: 100 %, clause: "AEC-Q101 Rev. D1, Table 2, test 5c"}
      duration: {min: 1000 h, clause: "AEC-Q101 Rev. D1, Table 2, test 5c"}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 5c"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 5c"}
    criteria: &dry
      zener_voltage:
        {parameter: zener_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      reverse_leakage:
        {parameter: reverse_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      zener_voltage:
        {parameter: zener_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      reverse_leakage:
        {parameter: reverse_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
