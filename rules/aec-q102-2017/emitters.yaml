format: 1
id: aec-q102-2017/emitters
title: AEC-Q102 (2017), what LEDs and lasers share
description: >-
  A summary of the tests under drive. Temperatures are those of the solder point; a hot enough ambient is
  accepted, since a driven part is no cooler. It leaves out the limits on drift, the cold end of the power
  cycle, and the current in HTOL1 of a part without derating.
include: [aec-q102-2017/all-parts]

asks:
  rated_junction_temperature: The highest rated junction temperature, such as 150 °C
  rated_solder_temperature: The highest rated temperature of the solder point, such as 110 °C
  rated_current: The highest rated forward current, such as 1 A
  lowest_current: >-
    The lowest rated forward current, or else the one that warms the junction by 3 K, such as 50 mA
  ptc_temperature: Whichever of 85, 105 and 125 °C is the top of the part's power cycle, such as 105 °C
  derated: Does the data sheet derate the current with temperature?

part:
  ratings: {junction_temperature: $rated_junction_temperature, current: $rated_current}

tests:
  htol:
    title: HTOL1
    clause: AEC-Q102 (2017), Table 2, test 5a
    aliases: [High Temperature Operating Life, High Temp Op Life, High Temp Operating Life, Operating Life,
      Operating Life Test, Operational Life, Life Test, High Temperature Operating Life 1]
    conditions:
      junction_temperature: {min: $rated_junction_temperature, clause: "AEC-Q102 (2017), Table 2, test 5a"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 5a"}
      one_of:
        - {solder_temperature: {min: $rated_solder_temperature}}
        - temperature: {min: $rated_solder_temperature}
          solder_temperature: {min: $rated_solder_temperature, if_stated: yes}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 5a"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 5a"}
  htol2:
    title: HTOL2
    clause: AEC-Q102 (2017), Table 2, test 5b
    aliases: [High Temperature Operating Life 2]
    applies: $derated
    conditions:
      junction_temperature: {min: $rated_junction_temperature, clause: "AEC-Q102 (2017), Table 2, test 5b"}
      current: {min: 100 %, clause: "AEC-Q102 (2017), Table 2, test 5b"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 5b"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 5b"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 5b"}
  whtol:
    title: WHTOL1
    clause: AEC-Q102 (2017), Table 2, test 6a
    aliases: [Wet High Temperature Operating Life, Wet High Temp. Operating Life,
      Temperature Humidity Operating Life]
    conditions:
      junction_temperature: {min: $rated_junction_temperature, clause: "AEC-Q102 (2017), Table 2, test 6a"}
      humidity: {min: 85 %, clause: "AEC-Q102 (2017), Table 2, test 6a"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 6a"}
      one_of:
        - {solder_temperature: {min: 85 °C}}
        - {temperature: {min: 85 °C}, solder_temperature: {min: 85 °C, if_stated: yes}}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 6a"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 6a"}
  whtol2:
    title: WHTOL2
    clause: AEC-Q102 (2017), Table 2, test 6b
    aliases: [Wet High Temperature Operating Life 2]
    conditions:
      current: {above: 0 mA, max: $lowest_current, clause: "AEC-Q102 (2017), Table 2, test 6b"}
      humidity: {min: 85 %, clause: "AEC-Q102 (2017), Table 2, test 6b"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 6b"}
      one_of:
        - {solder_temperature: {min: 85 °C}}
        - {temperature: {min: 85 °C}, solder_temperature: {min: 85 °C, if_stated: yes}}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 6b"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 6b"}
  ptc:
    title: Power temperature cycling
    clause: AEC-Q102 (2017), Table 2, test 8a
    aliases: [Power Temperature Cycle, Power and Temperature Cycling, Power Cycling]
    conditions:
      high_temperature:
        {min: {greater_of: [85 °C, $ptc_temperature]},
         clause: "AEC-Q102 (2017), Table 2, test 8a"}
      duration: {min: 1000 cycles, clause: "AEC-Q102 (2017), Table 2, test 8a"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 8a"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 8a"}
  plt:
    title: Pulsed life
    clause: AEC-Q102 (2017), Table 2, test 20
    aliases: [Pulse Life Test, Pulsed Life Test, Pulsed Operating Life]
    conditions:
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 20"}
      one_of:
        - {solder_temperature: {min: 55 °C}}
        - {temperature: {min: 55 °C}, solder_temperature: {min: 55 °C, if_stated: yes}}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 20"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 20"}
