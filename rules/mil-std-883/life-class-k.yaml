format: 1
id: mil-std-883/life-class-k
title: MIL-STD-883 method 1005.8 life test, class K hybrids
description: >-
  A summary of the least hours at each ambient temperature, for class K hybrids. Only the listed pairs
  count, so a temperature between two needs the time of the cooler. It leaves out the bias circuit,
  condition F, the time of reading, the failure criteria, and the size of the sample.
scope: >-
  This audit uses a summary of MIL-STD-883 method 1005.8 (1993), Table I, from a transcription. A later
  revision exists, and was not read. A pass does not mean that the part is qualified to the standard. Left
  out: the bias circuit, condition F, the time of reading, the failure criteria, and the size of the sample.

tests:
  life:
    title: Life test
    clause: MIL-STD-883, method 1005.8, Table I
    aliases: [HTOL, Steady-state Life, Operating Life, Operating Life Test, High Temperature Operating Life]
    conditions:
      bias: {above: 0 %, if_stated: yes, clause: "MIL-STD-883, method 1005.8, Table I"}
      one_of:
        - {temperature: {min: 125 °C}, duration: {min: 1000 h}}
        - {temperature: {min: 100 °C}, duration: {min: 7500 h}}
        - {temperature: {min: 105 °C}, duration: {min: 4500 h}}
        - {temperature: {min: 110 °C}, duration: {min: 3000 h}}
        - {temperature: {min: 115 °C}, duration: {min: 2000 h}}
        - {temperature: {min: 120 °C}, duration: {min: 1500 h}}
