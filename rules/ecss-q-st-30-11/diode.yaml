format: 1
id: ecss-q-st-30-11/diode
title: ECSS-Q-ST-30-11C derating of signal, rectifier, Schottky and PIN diodes
description: >-
  A summary of the load limits of Table 6-13. It leaves out the standard's further requirements and notes for
  the family.

derating:
  current:
    title: Forward current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-13
    max: 75 %
  reverse_voltage:
    title: Reverse voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-13
    max: 75 %
  dissipation:
    title: Dissipated power
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-13
    max: 50 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-13
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
