format: 1
id: aec-q102-2017/all-parts
title: AEC-Q102 (2017), what all optoelectronic parts share
description: >-
  A summary of the tests of Table 2 that every kind of part takes. It leaves out the tests under bias and
  the limits on drift, so name the pack of the part's kind.
scope: >-
  This audit uses a summary of the first issue of AEC-Q102 (2017). A later revision exists, and was not
  read. A pass does not mean that the part is qualified to the standard. Left out: the conditions of solder
  heat and solderability, mechanical and package tests, ESD levels, dwell, on and off times, pulses,
  darkness, the gases of the mixed gas test, working at the temperature extremes, and the data sheet's own
  limits.

asks:
  lowest_temperature: The lowest rated temperature, such as -40 °C
  tc_temperature: >-
    The first of 85, 100, 110 and 125 °C that is not below the operating rating, such as 110 °C
  surface_mount: Is the part surface-mounted?

tests:
  pc:
    title: Preconditioning
    clause: AEC-Q102 (2017), Table 2
    aliases: [Precondition, Pre-conditioning]
    applies: $surface_mount
    sample: {accept: 0, clause: "AEC-Q102 (2017), Table 2"}
  tc:
    title: Temperature cycling
    clause: AEC-Q102 (2017), Table 2, test 7
    aliases: [TCT, TC2, Temp Cyc, Temp Cycle, Temp Cycling, Temperature Cycle, Thermal Cycling]
    conditions:
      low_temperature: {max: $lowest_temperature, clause: "AEC-Q102 (2017), Table 2, test 7"}
      high_temperature:
        {min: {greater_of: [85 °C, $tc_temperature]},
         clause: "AEC-Q102 (2017), Table 2, test 7"}
      duration: {min: 1000 cycles, clause: "AEC-Q102 (2017), Table 2, test 7"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 7"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 7"}
  dew:
    title: Dew
    clause: AEC-Q102 (2017), Table 2, test 21
    aliases: [Dew Test]
    conditions:
      low_temperature: {max: 30 °C, clause: "AEC-Q102 (2017), Table 2, test 21"}
      high_temperature: {min: 65 °C, clause: "AEC-Q102 (2017), Table 2, test 21"}
      humidity: {min: 90 %, clause: "AEC-Q102 (2017), Table 2, test 21"}
      duration: {min: 1008 h, clause: "AEC-Q102 (2017), Table 2, test 21"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 21"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 21"}
  h2s:
    title: Hydrogen sulphide
    clause: AEC-Q102 (2017), Table 2, test 22
    aliases: [Hydrogen Sulfide]
    conditions:
      temperature: {min: 40 °C, clause: "AEC-Q102 (2017), Table 2, test 22"}
      humidity: {min: 90 %, clause: "AEC-Q102 (2017), Table 2, test 22"}
      duration: {min: 336 h, clause: "AEC-Q102 (2017), Table 2, test 22"}
      concentration: {min: 15 ppm, clause: "AEC-Q102 (2017), Table 2, test 22"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 22"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 22"}
  fmg:
    title: Mixed gas
    clause: AEC-Q102 (2017), Table 2, test 23
    aliases: [Flowing Mixed Gas]
    conditions:
      temperature: {min: 25 °C, clause: "AEC-Q102 (2017), Table 2, test 23"}
      humidity: {min: 75 %, clause: "AEC-Q102 (2017), Table 2, test 23"}
      duration: {min: 500 h, clause: "AEC-Q102 (2017), Table 2, test 23"}
    sample: {min: 26, per: lot, clause: "AEC-Q102 (2017), Table 2, test 23"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2, test 23"}
  pv:
    title: Parametric verification
    clause: AEC-Q102 (2017), Table 2
    sample: {min: 25, per: lot, clause: "AEC-Q102 (2017), Table 2"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2"}
  hbm:
    title: ESD human body model
    clause: AEC-Q102 (2017), Table 2
    aliases: [ESD HBM, HBM ESD, Human Body Model]
    sample: {min: 10, per: lot, clause: "AEC-Q102 (2017), Table 2"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2"}
  cdm:
    title: ESD charged device model
    clause: AEC-Q102 (2017), Table 2
    aliases: [ESD CDM, CDM ESD, Charged Device Model]
    sample: {min: 10, per: lot, clause: "AEC-Q102 (2017), Table 2"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2"}
  rsh:
    title: Solder heat
    clause: AEC-Q102 (2017), Table 2
    aliases: [Resistance to Solder Heat, Resistance to Soldering Heat]
    sample: {min: 10, per: lot, clause: "AEC-Q102 (2017), Table 2"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2"}
  sd:
    title: Solderability
    clause: AEC-Q102 (2017), Table 2
    sample: {min: 10, per: lot, clause: "AEC-Q102 (2017), Table 2"}
    lots: {min: 3, clause: "AEC-Q102 (2017), Table 2"}
