format: 1
id: aec-q102-2017/laser
title: AEC-Q102 (2017), lasers
description: >-
  A summary of Table 2 and Appendix 5 for lasers. It leaves out the colour of white lasers, the wider limits
  that some uses allow, forward voltage at other currents, mechanical and package tests, ESD levels, dwell,
  on and off times, pulses, darkness, the gases of the mixed gas test, working at the temperature extremes,
  and the data sheet's own limits.
include: [aec-q102-2017/emitters]

parameters:
  output_power: {unit: mW, aliases: [Po, Pout]}
  wavelength: {unit: nm, aliases: [Dominant wavelength]}
  forward_voltage: {unit: V, aliases: [VF]}

tests:
  htol:
    criteria: &drift
      output_power:
        {parameter: output_power, change: 20 %, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
      wavelength:
        {parameter: wavelength, change: 2 nm, if_stated: yes, clause: "AEC-Q102 (2017), Appendix 5"}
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
  ltol:
    title: LTOL
    clause: AEC-Q102 (2017), Table 2, test 9
    aliases: [Low Temperature Operating Life]
    conditions:
      solder_temperature: {max: $lowest_temperature, clause: "AEC-Q102 (2017), Table 2, test 9"}
      current: {min: 100 %, clause: "AEC-Q102 (2017), Table 2, test 9"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 9"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 9"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 9"}
    criteria: *drift
