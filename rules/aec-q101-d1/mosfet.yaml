format: 1
id: aec-q101-d1/mosfet
title: AEC-Q101 Rev. D1, MOSFETs
description: >-
  A summary of Table 2 for MOSFETs. Readings may change by 20 %, and leakage may reach 5 times its first
  reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/gate-bias]

parameters:
  threshold_voltage: {unit: V, aliases: [Vth, VGSth, VGEth]}
  on_resistance: {unit: mΩ, aliases: [RDSon]}
  breakdown_voltage: {unit: V, aliases: [VBR, BVDSS, BVCEO, BVCES]}
  drain_leakage: {unit: µA, aliases: [IDSS]}
  gate_leakage: {unit: nA, aliases: [IGSS, IGES]}

tests:
  htrb:
    criteria: &dry
      threshold_voltage:
        {parameter: threshold_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      on_resistance:
        {parameter: on_resistance, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      drain_leakage:
        {parameter: drain_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_leakage:
        {parameter: gate_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  htgb: {criteria: *dry}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      threshold_voltage:
        {parameter: threshold_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      on_resistance:
        {parameter: on_resistance, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      drain_leakage:
        {parameter: drain_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_leakage:
        {parameter: gate_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
