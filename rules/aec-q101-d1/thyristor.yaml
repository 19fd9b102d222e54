format: 1
id: aec-q101-d1/thyristor
title: AEC-Q101 Rev. D1, thyristors
description: >-
  A summary of Table 2 for thyristors. Readings may change by 20 %, and leakage may reach 5 times its first
  reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/reverse-bias]

parameters:
  on_voltage: {unit: V, aliases: [VT, VTM]}
  gate_trigger_current: {unit: mA, aliases: [IGT]}
  off_leakage: {unit: µA, aliases: [IDRM]}

tests:
  acbv:
    title: ACBV
    clause: AEC-Q101 Rev. D1, Table 2, test 5a
    aliases: [AC Blocking Voltage]
    conditions:
      voltage: {min: 100 %, clause: "AEC-Q101 Rev. D1, Table 2, test 5a"}
      duration: {min: 1000 h, clause: "AEC-Q101 Rev. D1, Table 2, test 5a"}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 5a"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 5a"}
    criteria: &dry
      on_voltage:
        {parameter: on_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_trigger_current:
        {parameter: gate_trigger_current, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      off_leakage:
        {parameter: off_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  htrb: {criteria: *dry}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      on_voltage:
        {parameter: on_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_trigger_current:
        {parameter: gate_trigger_current, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      off_leakage:
        {parameter: off_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
