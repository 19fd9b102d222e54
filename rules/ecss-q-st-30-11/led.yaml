format: 1
id: ecss-q-st-30-11/led
title: ECSS-Q-ST-30-11C derating of LEDs
description: >-
  A summary of the load limits of Table 6-43. Where the maker recommends a forward current, give that as
  led_current_limit. It leaves out the standard's further requirements and notes for the family.

values:
  led_current_limit: 50 %

derating:
  current:
    title: Forward current
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: $led_current_limit
  reverse_voltage:
    title: Reverse voltage
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: 75 %
  junction_temperature:
    title: Junction temperature
    clause: ECSS-Q-ST-30-11C Rev. 2, Table 6-43
    max: {lesser_of: [110 °C, {rating_minus: 40 K}]}
