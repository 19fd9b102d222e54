format: 1
id: iec-62572-2/gas-analysis
title: IEC TR 62572-2, hermeticity and gas analysis
description: >-
  A summary of 4.2.4, which wants a dry atmosphere in a hermetic package and gives no figures: the 5000 ppm
  and the three modules are this pack's own. It leaves out the methods, and gases other than water.

values:
  max_water_vapour: 5000 ppm
  gas_analysis_sample: 3

parameters:
  hermetic: {title: hermeticity, type: yes_no}
  # In %, so that a column without a unit is not given the kinder of its two usual readings.
  water_vapour: {unit: "%", aliases: [H2O, water_vapor]}

tests:
  gas_analysis:
    title: Hermeticity and gas analysis
    clause: IEC TR 62572-2, 4.2.4
    sample:
      title: Sample size and failures
      clause: IEC TR 62572-2, 4.2.4
      min: $gas_analysis_sample
    specimen:
      title: What was tested
      clause: IEC TR 62572-2, 4.2.4
      one_of: module
    criteria:
      hermeticity:
        title: Hermeticity
        clause: IEC TR 62572-2, 4.2.4
        parameter: hermetic
        is: yes
      water_vapour:
        title: Water vapour in the package
        clause: IEC TR 62572-2, 4.2.4
        parameter: water_vapour
        min: 0 ppm
        max: $max_water_vapour
