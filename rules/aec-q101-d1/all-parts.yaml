format: 1
id: aec-q101-d1/all-parts
title: AEC-Q101 Rev. D1, what all discrete parts share
description: >-
  A summary of the tests of Table 2 that every kind of part takes. IOL is held to the cycles of the shortest
  period, 4 minutes; for a longer one, set iol_cycles to 60,000 over its minutes, and iol_cycles_at_125_k to
  half that. It leaves out the tests under bias and the limits on drift, so name the pack of the part's
  kind.
scope: >-
  This audit uses a summary of AEC-Q101 Rev. D1 (2013). A later revision exists, and was not read. A pass
  does not mean that the part is qualified to the standard. Left out: the tests of package, bonds and die
  attach, ESD levels, the conditions of solder heat and solderability, moisture level, the order of tests,
  and the data sheet's own limits.

asks:
  rated_junction_temperature: The highest rated junction temperature, such as 150 °C
  surface_mount: Is the part surface-mounted?

values: {iol_cycles: 15000 cycles, iol_cycles_at_125_k: 7500 cycles}
part:
  ratings: {junction_temperature: $rated_junction_temperature}

tests:
  pc:
    title: Preconditioning
    clause: AEC-Q101 Rev. D1, Table 2
    aliases: [Precondition, Pre-conditioning]
    applies: $surface_mount
    sample: {accept: 0, clause: "AEC-Q101 Rev. D1, Table 2"}
  tc:
    title: Temperature cycling
    clause: AEC-Q101 Rev. D1, Table 2, test 7
    aliases: [TCT, TC2, Temp Cyc, Temp Cycle, Temp Cycling, Temperature Cycle, Thermal Cycling]
    conditions:
      one_of:
        - low_temperature: {max: -55 °C}
          high_temperature: {min: {lesser_of: [150 °C, $rated_junction_temperature]}}
          duration: {min: 1000 cycles}
        - low_temperature: {max: -55 °C}
          high_temperature: {min: {lesser_of: [175 °C, {rating_minus: -25 K}]}, of: junction_temperature}
          duration: {min: 400 cycles}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 7"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 7"}
  uhast:
    title: Autoclave or UHAST
    clause: AEC-Q101 Rev. D1, Table 2, test 8
    aliases: [UHST, Unbiased HAST, AC, Autoclave, PCT, Pressure Pot, Pressure Cooker, Pressure Cooker Test,
      Steam Pressure Pot, Autoclave or Unbiased HAST, UHAST or AC]
    conditions:
      bias: {max: 0 %, if_stated: yes, clause: "AEC-Q101 Rev. D1, Table 2, test 8"}
      one_of:
        - {temperature: {min: 130 °C}, humidity: {min: 85 %}, duration: {min: 96 h}}
        - temperature: {min: 121 °C}
          humidity: {min: 100 %}
          pressure: {min: 204.7 kPa, if_stated: yes}
          duration: {min: 96 h}
        - temperature: {min: 121 °C}
          pressure: {min: 204.7 kPa}
          humidity: {min: 100 %, if_stated: yes}
          duration: {min: 96 h}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 8"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 8"}
  iol:
    title: IOL or PTC
    clause: AEC-Q101 Rev. D1, Table 2, test 10
    aliases: [Intermittent Operational Life, Intermittent Operating Life, PTC, Power Temperature Cycling,
      Power Temperature Cycle, Power and Temperature Cycling, Power Cycling]
    conditions:
      one_of:
        - {temperature_swing: {min: 100 K}, duration: {min: $iol_cycles}}
        - {temperature_swing: {min: 125 K}, duration: {min: $iol_cycles_at_125_k}}
    sample: {min: 77, per: lot, clause: "AEC-Q101 Rev. D1, Table 2, test 10"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2, test 10"}
  pv:
    title: Parametric verification
    clause: AEC-Q101 Rev. D1, Table 2
    sample: {min: 25, per: lot, clause: "AEC-Q101 Rev. D1, Table 2"}
    lots: {min: 3, clause: "AEC-Q101 Rev. D1, Table 2"}
  hbm:
    title: ESD human body model
    clause: AEC-Q101 Rev. D1, Table 2
    aliases: [ESD HBM, HBM ESD, Human Body Model]
    sample: {min: 30, clause: "AEC-Q101 Rev. D1, Table 2"}
  cdm:
    title: ESD charged device model
    clause: AEC-Q101 Rev. D1, Table 2
    aliases: [ESD CDM, CDM ESD, Charged Device Model]
    sample: {min: 30, clause: "AEC-Q101 Rev. D1, Table 2"}
  rsh:
    title: Solder heat
    clause: AEC-Q101 Rev. D1, Table 2
    aliases: [Resistance to Solder Heat, Resistance to Soldering Heat]
    sample: {min: 30, clause: "AEC-Q101 Rev. D1, Table 2"}
  sd:
    title: Solderability
    clause: AEC-Q101 Rev. D1, Table 2
    sample: {min: 10, clause: "AEC-Q101 Rev. D1, Table 2"}
