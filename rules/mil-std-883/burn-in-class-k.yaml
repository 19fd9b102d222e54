format: 1
id: mil-std-883/burn-in-class-k
title: MIL-STD-883 method 1015.9 burn-in, class K hybrids
description: >-
  A summary of the least hours at each ambient temperature, for class K hybrids. Only the listed pairs
  count, so a temperature between two needs the time of the cooler. It leaves out the bias circuit,
  condition F, the time of reading, the failure criteria, and any limit on rejects.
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
      one_of:
        - {temperature: {min: 125 °C}, duration: {min: 320 h}}
        - {temperature: {min: 100 °C}, duration: {min: 700 h}}
        - {temperature: {min: 105 °C}, duration: {min: 600 h}}
        - {temperature: {min: 110 °C}, duration: {min: 520 h}}
        - {temperature: {min: 115 °C}, duration: {min: 440 h}}
        - {temperature: {min: 120 °C}, duration: {min: 380 h}}
