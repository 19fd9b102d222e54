format: 1
id: aec-q102-2017/white-led
title: AEC-Q102 (2017), white LEDs
description: >-
  A summary of Table 2 and Appendix 5 for white LEDs. It leaves out the wider limits that some uses allow,
  forward voltage at other currents, mechanical and package tests, ESD levels, dwell, on and off times,
  pulses, darkness, the gases of the mixed gas test, working at the temperature extremes, and the data
  sheet's own limits.
include: [aec-q102-2017/emitters]

parameters:
  light: {unit: lm, aliases: [Flux, Luminous flux]}
  cx: {unit: 1}
  cy: {unit: 1}
  forward_voltage: {unit: V, aliases: [VF]}

tests:
  htol:
    criteria: &drift
      light:
        {parameter: light, change: 20 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      cx:
        {parameter: cx, change: 0.01, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      cy:
        {parameter: cy, change: 0.01, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      forward_voltage:
        {parameter: forward_voltage, change: 10 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
  htol2: {criteria: *drift}
  whtol: {criteria: *drift}
  whtol2: {criteria: *drift}
  tc: {criteria: *drift}
  ptc: {criteria: *drift}
  plt: {criteria: *drift}
  dew: {criteria: *drift}
  h2s: {criteria: *drift}
  fmg: {criteria: *drift}
