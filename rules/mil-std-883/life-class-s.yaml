format: 1
id: mil-std-883/life-class-s
title: MIL-STD-883 method 1005.8 life test, class S
description: >-
  A summary of the least hours at each ambient temperature, for class S. Only the listed pairs count, so a
  temperature between two needs the time of the cooler. It leaves out the bias circuit, condition F, the
  time of reading, the failure criteria, and the size of the sample.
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
        - {temperature: {min: 130 °C}, duration: {min: 900 h}}
        - {temperature: {min: 135 °C}, duration: {min: 800 h}}
        - {temperature: {min: 140 °C}, duration: {min: 700 h}}
        - {temperature: {min: 145 °C}, duration: {min: 600 h}}
        - {temperature: {min: 150 °C}, duration: {min: 500 h}}
