format: 1
id: aec-q101-d1/gate-bias
title: AEC-Q101 Rev. D1, HTGB, HTRB and humidity
description: >-
  A summary of tests 5, 6 and 9, for parts with an insulated gate. It leaves out the limits on drift.
include: [aec-q101-d1/reverse-bias]

asks:
  rated_gate_voltage: The highest rated gate voltage, such as 20 V

part:
  ratings: {gate_voltage: $rated_gate_voltage}

tests:
  htgb:
    title: HTGB
    clause: AEC-Q101 Rev. D1, Table 2, test 6
    aliases: [High Temperature Gate Bias, High Temp Gate Bias]
    conditions:
      gate_voltage: {min: 100 %, clause: "AEC-Q101 Rev. D1, Table 2, test 6"}
      one_of:
        - {junction_temperature: {min: $rated_junction_temperature}, duration: {min: 1000 h}}
        - temperature: {min: $rated_junction_temperature}
          junction_temperature: {min: $rated_junction_temperature, if_stated: yes}
          duration: {min: 1000 h}
        - {junction_temperature: {min: {rating_minus: -25 K}}, duration: {min: 500 h}}
        - {temperature: {min: {rating_minus: -25 K}, of: junction_temperature}, duration: {min: 500 h}}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 6"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 6"}
