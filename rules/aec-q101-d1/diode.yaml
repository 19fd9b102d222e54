format: 1
id: aec-q101-d1/diode
title: AEC-Q101 Rev. D1, diodes
description: >-
  A summary of Table 2 for diodes. Readings may change by 20 %, and leakage may reach 5 times its first
  reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/reverse-bias]

parameters:
  forward_voltage: {unit: V, aliases: [VF]}
  breakdown_voltage: {unit: V, aliases: [VBR, BVDSS, BVCEO, BVCES]}
  reverse_leakage: {unit: µA, aliases: [IR]}

tests:
  htrb:
    criteria: &dry
      forward_voltage:
        {parameter: forward_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      reverse_leakage:
        {parameter: reverse_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      forward_voltage:
        {parameter: forward_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      reverse_leakage:
        {parameter: reverse_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
