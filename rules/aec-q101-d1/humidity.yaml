format: 1
id: aec-q101-d1/humidity
title: AEC-Q101 Rev. D1, HAST or H3TRB
description: >-
  A summary of test 9. It takes the limit of a HAST chamber to be the typical 42 V, and leaves out the
  limits on drift.
include: [aec-q101-d1/all-parts]

asks:
  rated_voltage: The highest rated reverse or blocking voltage, such as 60 V

part:
  ratings: {voltage: $rated_voltage}

tests:
  thb:
    title: HAST or H3TRB
    clause: AEC-Q101 Rev. D1, Table 2, test 9
    aliases: [HAST, Biased HAST, bHAST, High Humidity High Temperature Reverse Bias,
      High Humidity High Temp Reverse Bias, H3TRB, H³TRB, Temperature Humidity Bias, Bias Humidity,
      Biased Humidity, Highly Accelerated Stress Test, Temperature Humidity Operating Life]
    conditions:
      one_of:
        - temperature: {min: 130 °C}
          humidity: {min: 85 %}
          duration: {min: 96 h}
          voltage: {min: {lesser_of: [80 %, 42 V]}}
        - temperature: {min: 110 °C}
          humidity: {min: 85 %}
          duration: {min: 264 h}
          voltage: {min: {lesser_of: [80 %, 42 V]}}
        - temperature: {min: 85 °C}
          humidity: {min: 85 %}
          duration: {min: 1000 h}
          voltage: {min: {lesser_of: [80 %, 100 V]}}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 9"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 9"}
