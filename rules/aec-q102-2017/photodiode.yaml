format: 1
id: aec-q102-2017/photodiode
title: AEC-Q102 (2017), photodiodes
description: >-
  A summary of Table 2 and Appendix 5 for photodiodes. It leaves out mechanical and package tests, ESD
  levels, dwell, on and off times, pulses, darkness, the gases of the mixed gas test, working at the
  temperature extremes, and the data sheet's own limits.
include: [aec-q102-2017/detectors]

parameters:
  photocurrent: {unit: µA, aliases: [Ip, Iph]}
  dark_current: {unit: nA, aliases: [Idark]}
  forward_voltage: {unit: V, aliases: [VF]}

tests:
  htrb:
    criteria: &drift
      photocurrent:
        {parameter: photocurrent, change: 25 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      dark_current:
        {parameter: dark_current, change: 100 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      forward_voltage:
        {parameter: forward_voltage, change: 10 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
  thb: {criteria: *drift}
  tc: {criteria: *drift}
  iol: {criteria: *drift}
  dew: {criteria: *drift}
  h2s: {criteria: *drift}
  fmg: {criteria: *drift}
