format: 1
id: aec-q100-h/grade-3
title: AEC-Q100 Rev. H, grade 3
description: >-
  A summary of Table 2 for integrated circuits in plastic packages, rated from −40 to 85 °C. Only the listed
  conditions are accepted, and no equivalent is computed. HTOL by junction temperature needs the highest
  operating one as part.ratings.junction_temperature. It leaves out groups C, D, F and G, tests E6 to E12,
  Cpk, bond pull, moisture level, the order of tests, temperatures of reading, and ceramic packages, as well
  as the conditions of the memory tests and whether the lots were consecutive.
include: [aec-q100-h/all-grades]

tests:
  tc:
    conditions:
      one_of:
        - {low_temperature: {max: -55 °C}, high_temperature: {min: 125 °C}, duration: {min: 500 cycles}}
  ptc:
    conditions:
      low_temperature: {max: -40 °C, clause: "AEC-Q100 Rev. H, Table 2, A5"}
      high_temperature: {min: 105 °C, clause: "AEC-Q100 Rev. H, Table 2, A5"}
      duration: {min: 1000 cycles, clause: "AEC-Q100 Rev. H, Table 2, A5"}
  htsl:
    conditions:
      one_of:
        - {temperature: {min: 125 °C}, duration: {min: 1000 h}}
        - {temperature: {min: 150 °C}, duration: {min: 500 h}}
  htol:
    conditions:
      one_of:
        - {temperature: {min: 85 °C}}
        - {junction_temperature: {min: {greater_of: [85 °C, {rating_minus: 0 K}]}}}
  elfr:
    conditions:
      one_of:
        - {temperature: {min: 85 °C}, duration: {min: 48 h}}
        - {temperature: {min: 105 °C}, duration: {min: 24 h}}
