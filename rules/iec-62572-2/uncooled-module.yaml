format: 1
id: iec-62572-2/uncooled-module
title: IEC TR 62572-2 for an uncooled laser module
description: >-
  A summary of the report's usual programme, as for a cooled module. It leaves out the rules for the cooler
  and its thermistor.

include: [iec-62572-2/module]

part: {cooled: no}

tests:
  life:
    criteria:
      thermistor: {not_applicable: Uncooled module}
      tec_current: {not_applicable: Uncooled module}
      tec_voltage: {not_applicable: Uncooled module}
  cycling:
    criteria:
      thermistor: {not_applicable: Uncooled module}
      tec_current: {not_applicable: Uncooled module}
      tec_voltage: {not_applicable: Uncooled module}
  storage:
    criteria:
      thermistor: {not_applicable: Uncooled module}
      tec_current: {not_applicable: Uncooled module}
      tec_voltage: {not_applicable: Uncooled module}
