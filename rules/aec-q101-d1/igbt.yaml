format: 1
id: aec-q101-d1/igbt
title: AEC-Q101 Rev. D1, IGBTs
description: >-
  A summary of Table 2 for IGBTs. Readings may change by 20 %, and leakage may reach 5 times its first
  reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/gate-bias]

parameters:
  threshold_voltage: {unit: V, aliases: [Vth, VGSth, VGEth]}
  saturation_voltage: {unit: V, aliases: [VCEsat]}
  collector_leakage: {unit: µA, aliases: [ICBO, ICES]}
  gate_leakage: {unit: nA, aliases: [IGSS, IGES]}

tests:
  htrb:
    criteria: &dry
      threshold_voltage:
        {parameter: threshold_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      saturation_voltage:
        {parameter: saturation_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      collector_leakage:
        {parameter: collector_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_leakage:
        {parameter: gate_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  htgb: {criteria: *dry}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      threshold_voltage:
        {parameter: threshold_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      saturation_voltage:
        {parameter: saturation_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      collector_leakage:
        {parameter: collector_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      gate_leakage:
        {parameter: gate_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
