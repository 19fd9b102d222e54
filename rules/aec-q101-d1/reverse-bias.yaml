format: 1
id: aec-q101-d1/reverse-bias
title: AEC-Q101 Rev. D1, HTRB and humidity
description: >-
  A summary of tests 5 and 9. An ambient at the rated junction temperature is accepted, since the junction
  is no cooler. It leaves out the limits on drift.
include: [aec-q101-d1/humidity]

tests:
  htrb:
    title: HTRB
    clause: AEC-Q101 Rev. D1, Table 2, test 5
    aliases: [High Temperature Reverse Bias, High Temp Reverse Bias]
    conditions:
      voltage: {min: 100 %, clause: "AEC-Q101 Rev. D1, Table 2, test 5"}
      one_of:
        - {junction_temperature: {min: $rated_junction_temperature}, duration: {min: 1000 h}}
        - temperature: {min: $rated_junction_temperature}
          junction_temperature: {min: $rated_junction_temperature, if_stated: yes}
          duration: {min: 1000 h}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 5"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 5"}
