format: 1
id: aec-q200-d/all-parts
title: AEC-Q200 Rev. D, what all passive parts share
description: >-
  A summary of the samples and the durations. It leaves out the stresses, so name the pack of the part's
  kind.
scope: >-
  This audit uses a summary of AEC-Q200 Rev. D (2010). A later revision exists, and was not read. A pass
  does not mean that the part is qualified to the standard. Left out: the other tests of the part's table,
  the conditions of the mechanical tests, solder heat and ESD, the time of reading, the three lots that
  family data need, and limits on drift, which the supplier states.

asks:
  surface_mount: Is the part surface-mounted?

tests:
  htsl:
    title: Storage
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [HTS, HTST, HSTL, High Temperature Storage, High Temperature Storage Life, High Temp Storage,
      High Temp Storage Life, High Temperature Exposure, High Temperature Exposure (Storage)]
    conditions:
      duration: {min: 1000 h, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  tc:
    title: Temperature cycling
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [TCT, TC2, Temp Cyc, Temp Cycle, Temp Cycling, Temperature Cycle, Thermal Cycling]
    conditions:
      duration: {min: 1000 cycles, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  thb:
    title: Humidity
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [Biased Humidity, Bias Humidity, Humidity Bias, Temperature Humidity Bias]
    conditions:
      duration: {min: 1000 h, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  htol:
    title: Operational life
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [High Temperature Operating Life, High Temp Op Life, High Temp Operating Life, Operating Life,
      Operating Life Test, Life Test, Load Life]
    conditions:
      duration: {min: 1000 h, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
    sample: {min: 77, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  shock:
    title: Mechanical shock
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    sample: {min: 30, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  vibration:
    title: Vibration
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    sample: {min: 30, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  rsh:
    title: Solder heat
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [Resistance to Solder Heat, Resistance to Soldering Heat]
    sample: {min: 30, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  board_flex:
    title: Board flex
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    applies: $surface_mount
    sample: {min: 30, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  esd:
    title: ESD
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [Electrostatic Discharge, HBM, ESD HBM]
    sample: {min: 15, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
  characterisation:
    title: Electrical characterisation
    clause: AEC-Q200 Rev. D, Tables 1 to 5 and 7
    aliases: [Electrical Characterization]
    sample: {min: 30, per: lot, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
    lots: {min: 3, clause: "AEC-Q200 Rev. D, Tables 1 to 5 and 7"}
