format: 1
id: ecss-q-st-30-11/fet
title: ECSS-Q-ST-30-11C derating of field-effect transistors
description: >-
  A summary of the load limits of Table 6-36. It leaves out the standard's further requirements and notes for
  the family.

derating:
  drain_voltage:
    title: Drain voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-36
    max: 80 %
  gate_voltage:
    title: Gate voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-36
    max: 75 %
  drain_current:
    title: Drain current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-36
    max: 75 %
  dissipation:
    title: Dissipated power
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-36
    max: 65 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-36
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
