format: 1
id: aec-q100-h/all-grades
title: AEC-Q100 Rev. H, what all grades share
description: >-
  A summary of the samples of Table 2, and of the conditions that no grade changes. It leaves out the
  conditions of each grade, so name a grade. An unbiased 1000 h at 85 °C and 85 % is accepted, though the
  standard keeps it for packages that are sensitive to heat and pressure.
scope: >-
  This audit uses a summary of AEC-Q100 Rev. H (2014). A later revision exists, and was not read. A pass
  does not mean that the part is qualified to the standard. Left out: groups C, D, F and G, tests E6 to E12,
  Cpk, bond pull, the level of latch-up, moisture level, the order of tests, temperatures of reading, and
  ceramic packages.

asks:
  surface_mount: Is the part surface-mounted?
  power_part: Is the part rated for 1 W or more, a junction rise of 40 K or more, or inductive loads?
  non_volatile_memory: Does the part hold non-volatile memory?

tests:
  pc:
    title: Preconditioning
    clause: AEC-Q100 Rev. H, Table 2, A1
    aliases: [Precondition, Pre-conditioning]
    applies: $surface_mount
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, A1"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, A1"}
  thb:
    title: THB or HAST
    clause: AEC-Q100 Rev. H, Table 2, A2
    aliases: [HAST, Biased HAST, bHAST, H3TRB, H³TRB, Temperature Humidity Bias, Bias Humidity,
      Biased Humidity, Highly Accelerated Stress Test, Temperature Humidity Operating Life]
    conditions:
      bias: {above: 0 %, if_stated: yes, clause: "AEC-Q100 Rev. H, Table 2, A2"}
      one_of:
        - {temperature: {min: 85 °C}, humidity: {min: 85 %}, duration: {min: 1000 h}}
        - {temperature: {min: 130 °C}, humidity: {min: 85 %}, duration: {min: 96 h}}
        - {temperature: {min: 110 °C}, humidity: {min: 85 %}, duration: {min: 264 h}}
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, A2"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, A2"}
  uhast:
    title: Autoclave or UHAST
    clause: AEC-Q100 Rev. H, Table 2, A3
    aliases: [UHST, Unbiased HAST, AC, Autoclave, PCT, Pressure Pot, Pressure Cooker, Pressure Cooker Test,
      Steam Pressure Pot, Autoclave or Unbiased HAST, AC or UHST or TH, Unbiased Temperature Humidity]
    conditions:
      bias: {max: 0 %, if_stated: yes, clause: "AEC-Q100 Rev. H, Table 2, A3"}
      one_of:
        - {temperature: {min: 130 °C}, humidity: {min: 85 %}, duration: {min: 96 h}}
        - {temperature: {min: 110 °C}, humidity: {min: 85 %}, duration: {min: 264 h}}
        - temperature: {min: 121 °C}
          humidity: {min: 100 %}
          pressure: {min: 204.7 kPa, if_stated: yes}
          duration: {min: 96 h}
        - temperature: {min: 121 °C}
          pressure: {min: 204.7 kPa}
          humidity: {min: 100 %, if_stated: yes}
          duration: {min: 96 h}
        - {temperature: {min: 85 °C}, humidity: {min: 85 %}, duration: {min: 1000 h}}
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, A3"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, A3"}
  tc:
    title: Temperature cycling
    clause: AEC-Q100 Rev. H, Table 2, A4
    aliases: [TCT, TC2, Temp Cyc, Temp Cycle, Temp Cycling, Temperature Cycle, Thermal Cycling]
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, A4"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, A4"}
  ptc:
    title: Power temperature cycling
    clause: AEC-Q100 Rev. H, Table 2, A5
    aliases: [Power Temperature Cycle, Power and Temperature Cycling, Power Cycling]
    applies: $power_part
    sample: {min: 45, clause: "AEC-Q100 Rev. H, Table 2, A5"}
  htsl:
    title: HTSL
    clause: AEC-Q100 Rev. H, Table 2, A6
    aliases: [HTS, HTST, HSTL, High Temperature Storage, High Temperature Storage Life, High Temp Storage,
      High Temp Storage Life, Bake, DRET, Data Retention Bake]
    sample: {min: 45, clause: "AEC-Q100 Rev. H, Table 2, A6"}
  htol:
    title: HTOL
    clause: AEC-Q100 Rev. H, Table 2, B1
    aliases: [High Temperature Operating Life, High Temp Op Life, High Temp Operating Life, Operating Life,
      Operating Life Test, Operational Life, Life Test, HTOL2, Bias Life Test, Steady-state Life, HTSSL,
      HTB, Aging]
    conditions:
      bias: {min: 100 %, clause: "AEC-Q100 Rev. H, Table 2, B1"}
      duration: {min: 1000 h, clause: "AEC-Q100 Rev. H, Table 2, B1"}
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, B1"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, B1"}
  elfr:
    title: ELFR
    clause: AEC-Q100 Rev. H, Table 2, B2
    aliases: [Early Life Failure Rate, Early Failure Rate]
    conditions:
      bias: {above: 0 %, if_stated: yes, clause: "AEC-Q100 Rev. H, Table 2, B2"}
    sample: {min: 800, per: lot, clause: "AEC-Q100 Rev. H, Table 2, B2"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, B2"}
  edr:
    title: Memory endurance and retention
    clause: AEC-Q100 Rev. H, Table 2, B3
    aliases: [NVM Endurance, Endurance and Data Retention]
    applies: $non_volatile_memory
    sample: {min: 77, per: lot, clause: "AEC-Q100 Rev. H, Table 2, B3"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, B3"}
  hbm:
    title: ESD human body model
    clause: AEC-Q100 Rev. H, Table 2, E2
    aliases: [ESD HBM, HBM ESD, Human Body Model]
    conditions:
      voltage: {min: 2 kV, clause: "AEC-Q100 Rev. H, Table 2, E2"}
    sample: {accept: 0, clause: "AEC-Q100 Rev. H, Table 2, E2"}
  cdm:
    title: ESD charged device model
    clause: AEC-Q100 Rev. H, Table 2, E3
    aliases: [ESD CDM, CDM ESD, Charged Device Model]
    conditions:
      one_of:
        - {voltage: {min: 750 V}}
        - {voltage: {min: 500 V}, corner_pin_voltage: {min: 750 V}}
    sample: {accept: 0, clause: "AEC-Q100 Rev. H, Table 2, E3"}
  lu:
    title: Latch-up
    clause: AEC-Q100 Rev. H, Table 2, E4
    sample: {min: 6, clause: "AEC-Q100 Rev. H, Table 2, E4"}
  ed:
    title: Electrical distributions
    clause: AEC-Q100 Rev. H, Table 2, E5
    aliases: [Electrical Distribution]
    sample: {min: 30, per: lot, clause: "AEC-Q100 Rev. H, Table 2, E5"}
    lots: {min: 3, clause: "AEC-Q100 Rev. H, Table 2, E5"}
