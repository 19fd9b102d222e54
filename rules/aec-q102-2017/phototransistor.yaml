format: 1
id: aec-q102-2017/phototransistor
title: AEC-Q102 (2017), phototransistors
description: >-
  A summary of Table 2 and Appendix 5 for phototransistors. It leaves out the floor on breakdown voltage,
  mechanical and package tests, ESD levels, dwell, on and off times, pulses, darkness, the gases of the
  mixed gas test, working at the temperature extremes, and the data sheet's own limits.
include: [aec-q102-2017/detectors]

parameters:
  light_current: {unit: mA, aliases: [Ica]}
  breakdown_voltage: {unit: V, aliases: [VBR, BVDSS, BVCEO, BVCES]}

tests:
  htrb:
    criteria: &drift
      light_current:
        {parameter: light_current, change: 25 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      breakdown_voltage:
        {parameter: breakdown_voltage, change: 20 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
  thb: {criteria: *drift}
  tc: {criteria: *drift}
  iol: {criteria: *drift}
  dew: {criteria: *drift}
  h2s: {criteria: *drift}
  fmg: {criteria: *drift}
