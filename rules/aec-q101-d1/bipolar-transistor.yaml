format: 1
id: aec-q101-d1/bipolar-transistor
title: AEC-Q101 Rev. D1, bipolar transistors
description: >-
  A summary of Table 2 for bipolar transistors. Readings may change by 20 %, and leakage may reach 5 times
  its first reading, or 10 times after moisture. The standard limits every parameter; the choice of these is
  qualcheck's own. It leaves out other parameters, the tests of package, bonds and die attach, ESD levels,
  moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/reverse-bias]

parameters:
  current_gain: {unit: 1, aliases: [hFE]}
  saturation_voltage: {unit: V, aliases: [VCEsat]}
  breakdown_voltage: {unit: V, aliases: [VBR, BVDSS, BVCEO, BVCES]}
  collector_leakage: {unit: µA, aliases: [ICBO, ICES]}

tests:
  htrb:
    criteria: &dry
      current_gain:
        {parameter: current_gain, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      saturation_voltage:
        {parameter: saturation_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      collector_leakage:
        {parameter: collector_leakage, change: 400 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  tc: {criteria: *dry}
  iol: {criteria: *dry}
  thb:
    criteria: &moist
      current_gain:
        {parameter: current_gain, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      saturation_voltage:
        {parameter: saturation_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      collector_leakage:
        {parameter: collector_leakage, change: 900 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  uhast: {criteria: *moist}
