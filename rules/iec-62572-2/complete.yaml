format: 1
id: iec-62572-2/complete
title: IEC TR 62572-2 with the tests of piece parts
description: >-
  A summary of Tables 1 to 6 and of all the tests and predictions that the report recommends. It leaves out
  failure analysis, gas analysis and periodic retesting.

include:
  - iec-62572-2/module
  - iec-62572-2/photodiode-screening
  - iec-62572-2/component-screening
  - iec-62572-2/diode-life
  - iec-62572-2/photodiode-life
  - iec-62572-2/module-life-additional
  - iec-62572-2/low-temperature-life
  - iec-62572-2/other-wear-out
