format: 1
id: iec-62572-2/complete
title: IEC TR 62572-2 with the tests of piece parts
description: >-
  A summary of Tables 1 to 6 and of all the tests and predictions that the report recommends for a
  qualification. It leaves out failure analysis, and the periodic test that follows later, which is a pack of
  its own.

include:
  - iec-62572-2/module
  - iec-62572-2/photodiode-screening
  - iec-62572-2/component-screening
  - iec-62572-2/diode-life
  - iec-62572-2/photodiode-life
  - iec-62572-2/module-life-additional
  - iec-62572-2/low-temperature-life
  - iec-62572-2/other-wear-out
  - iec-62572-2/gas-analysis
