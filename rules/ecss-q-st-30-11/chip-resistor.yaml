format: 1
id: ecss-q-st-30-11/chip-resistor
title: ECSS-Q-ST-30-11C derating of chip resistors
description: >-
  A summary of the load limits of Table 6-30. The temperature is that of the case. It leaves out the
  standard's further requirements and notes for the family.

derating:
  voltage:
    title: Voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-30
    max: 80 %
  dissipation:
    title: Dissipated power
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-30
    max: {over: temperature, points: [[85 °C, 50 %], [125 °C, 0 %]]}
