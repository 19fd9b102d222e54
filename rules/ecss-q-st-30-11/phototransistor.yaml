format: 1
id: ecss-q-st-30-11/phototransistor
title: ECSS-Q-ST-30-11C derating of phototransistors
description: >-
  A summary of the load limits of Table 6-43. It leaves out the standard's further requirements and notes for
  the family.

derating:
  collector_current:
    title: Collector current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: 80 %
  collector_voltage:
    title: Collector voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: 75 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
