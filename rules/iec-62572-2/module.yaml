format: 1
id: iec-62572-2/module
title: IEC TR 62572-2 for a cooled laser module
description: >-
  A summary of the report's usual programme: laser screening, a life test, temperature cycling and storage of
  complete modules, and the total failure rate. It leaves out the tests of piece parts, Table 4, fibre and
  photodiode wear-out and the long low-temperature test, which are packs of their own.

include:
  - iec-62572-2/laser-screening
  - iec-62572-2/module-life
  - iec-62572-2/temperature-cycling
  - iec-62572-2/storage
  - iec-62572-2/predictions

part: {cooled: yes}

screening:
  apc:
    conditions:
      optical_power: {min: {greater_of: [$nominal_power, in_service]}, if_stated: no}

tests:
  life:
    conditions:
      current: {if_stated: no}
