format: 1
id: aec-q101-d1/led
title: AEC-Q101 Rev. D1, LEDs
description: >-
  A summary of Table 2 for LEDs. Readings may change by 20 %. The standard limits every parameter; the
  choice of these is qualcheck's own. It leaves out other parameters, the tests of package, bonds and die
  attach, ESD levels, moisture level, the order of tests, and the data sheet's own limits.
include: [aec-q101-d1/all-parts]

asks:
  rated_current: The highest rated forward current, such as 50 mA

part:
  ratings: {current: $rated_current}
parameters:
  light: {unit: lm, aliases: [Flux, Luminous flux]}
  forward_voltage: {unit: V, aliases: [VF]}

tests:
  htfb:
    title: HTFB
    clause: AEC-Q101 Rev. D1, Table 2, test 5b
    aliases: [High Temperature Forward Bias, HTOL]
    conditions:
      current: {min: 100 %, clause: "AEC-Q101 Rev. D1, Table 2, test 5b"}
      duration: {min: 1000 h, clause: "AEC-Q101 Rev. D1, Table 2, test 5b"}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 5b"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 5b"}
    criteria: &drift
      light:
        {parameter: light, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
      forward_voltage:
        {parameter: forward_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, 2.5"}
  hthhb:
    title: HTHHB
    clause: AEC-Q101 Rev. D1, Table 2, test 9a
    aliases: [High Temperature High Humidity Bias, WHTOL, THB]
    conditions:
      temperature: {min: 85 °C, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
      humidity: {min: 85 %, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
      duration: {min: 1000 h, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
      bias: {above: 0 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 9a"}
    criteria: *drift
  tc: {criteria: *drift}
  uhast: {criteria: *drift}
  iol: {criteria: *drift}
