format: 1
id: ecss-q-st-30-11/linear-ic
title: ECSS-Q-ST-30-11C derating of linear integrated circuits
description: >-
  A summary of the load limits of Table 6-21. It leaves out the standard's further requirements and notes for
  the family.

derating:
  voltage:
    title: Supply voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-21
    max: 90 %
  output_current:
    title: Output current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-21
    max: 80 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-21
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
