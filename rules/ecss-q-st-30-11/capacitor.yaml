format: 1
id: ecss-q-st-30-11/capacitor
title: ECSS-Q-ST-30-11C derating of ceramic and solid tantalum capacitors
description: >-
  A summary of the load limits of Tables 6-1 and 6-2. The temperature is that of the case. It leaves out the
  standard's further requirements and notes for the family.

derating:
  voltage:
    title: Voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Tables 6-1 and 6-2
    max: {over: temperature, points: [[85 °C, 60 %], [110 °C, 40 %]]}
