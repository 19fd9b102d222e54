format: 1
id: aec-q102-2017/detectors
title: AEC-Q102 (2017), what detectors share
description: >-
  A summary of the tests under bias. IOL is held to 1000 h, which is the standard's 60,000 minutes. It
  leaves out the limits on drift.
include: [aec-q102-2017/all-parts]

asks:
  rated_solder_temperature: The highest rated temperature of the solder point, such as 110 °C
  rated_voltage: The highest rated reverse or collector voltage, such as 30 V
  self_heating: Can the part's own power swing its junction by 60 K?

part:
  ratings: {voltage: $rated_voltage}

tests:
  htrb:
    title: HTRB
    clause: AEC-Q102 (2017), Table 2, test 5c
    aliases: [High Temperature Reverse Bias, High Temp Reverse Bias]
    conditions:
      voltage: {min: 100 %, clause: "AEC-Q102 (2017), Table 2, test 5c"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 5c"}
      one_of:
        - {solder_temperature: {min: $rated_solder_temperature}}
        - temperature: {min: $rated_solder_temperature}
          solder_temperature: {min: $rated_solder_temperature, if_stated: yes}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 5c"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 5c"}
  thb:
    title: H3TRB
    clause: AEC-Q102 (2017), Table 2, test 6c
    aliases: [H³TRB, High Humidity High Temperature Reverse Bias]
    conditions:
      voltage: {min: 80 %, clause: "AEC-Q102 (2017), Table 2, test 6c"}
      humidity: {min: 85 %, clause: "AEC-Q102 (2017), Table 2, test 6c"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 6c"}
      one_of:
        - {solder_temperature: {min: 85 °C}}
        - {temperature: {min: 85 °C}, solder_temperature: {min: 85 °C, if_stated: yes}}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 6c"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 6c"}
  iol:
    title: IOL
    clause: AEC-Q102 (2017), Table 2, test 8b
    aliases: [Intermittent Operational Life, Intermittent Operating Life]
    applies: $self_heating
    conditions:
      temperature_swing: {min: 60 K, clause: "AEC-Q102 (2017), Table 2, test 8b"}
      duration: {min: 1000 h, clause: "AEC-Q102 (2017), Table 2, test 8b"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 8b"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 8b"}
