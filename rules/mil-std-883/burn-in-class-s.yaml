format: 1
id: mil-std-883/burn-in-class-s
title: MIL-STD-883 method 1015.9 burn-in, class S
description: >-
  A summary of the least hours at each ambient temperature, for class S. Only the listed pairs count, so a
  temperature between two needs the time of the cooler. It leaves out the bias circuit, condition F, the
  time of reading, the failure criteria, and any limit on rejects.
scope: >-
  This audit uses a summary of MIL-STD-883 method 1015.9 (1993), Table I, from a transcription. A later
  revision exists, and was not read. A pass does not mean that the part is qualified to the standard. Left
  out: the bias circuit, condition F, the time of reading, the failure criteria, and any limit on rejects.

screening:
  burn_in:
    title: Burn-in
    clause: MIL-STD-883, method 1015.9, Table I
    aliases: [Burn-in Test]
    conditions:
      bias: {above: 0 %, if_stated: yes, clause: "MIL-STD-883, method 1015.9, Table I"}
      temperature: {max: 175 °C, clause: "MIL-STD-883, method 1015.9, Table I"}
      junction_temperature: {max: 175 °C, if_stated: yes, clause: "MIL-STD-883, method 1015.9, Table I"}
      one_of:
        - {temperature: {min: 125 °C}, duration: {min: 240 h}}
        - {temperature: {min: 130 °C}, duration: {min: 208 h}}
        - {temperature: {min: 135 °C}, duration: {min: 180 h}}
        - {temperature: {min: 140 °C}, duration: {min: 160 h}}
        - {temperature: {min: 145 °C}, duration: {min: 140 h}}
        - {temperature: {min: 150 °C}, duration: {min: 120 h}}
