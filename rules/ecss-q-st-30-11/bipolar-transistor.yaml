format: 1
id: ecss-q-st-30-11/bipolar-transistor
title: ECSS-Q-ST-30-11C derating of bipolar transistors
description: >-
  A summary of the load limits of Table 6-35. It leaves out the standard's further requirements and notes for
  the family.

derating:
  collector_emitter_voltage:
    title: Collector-emitter voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 75 %
  collector_base_voltage:
    title: Collector-base voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 75 %
  emitter_base_voltage:
    title: Emitter-base voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 75 %
  collector_current:
    title: Collector current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 75 %
  base_current:
    title: Base current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 75 %
  dissipation:
    title: Dissipated power
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: 65 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-35
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
