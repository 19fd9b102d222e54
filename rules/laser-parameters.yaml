format: 1
id: laser-parameters
title: What is measured on lasers and laser modules
description: >-
  A summary of the names, units and usual column headings that the laser packs share. It leaves out all
  limits. A parameter that no rule uses need not be measured.

parameters:
  threshold_current: {unit: mA, aliases: [Ith]}
  operating_current: {unit: mA, aliases: [Iop]}
  slope_efficiency: {unit: W/A, aliases: [SE]}
  forward_voltage: {unit: V, aliases: [Vf]}
  kink: {unit: "%"}
  snap_on: {title: snap-on, unit: "%"}
  wavelength: {unit: nm}
  fibre_power: {unit: mW, aliases: [Pf, fiber_power]}
  monitor_current: {unit: µA, aliases: [Imon]}
  tracking_ratio: {unit: µA/mW, formula: monitor_current / fibre_power}
  dark_current: {unit: nA, aliases: [Idark]}
  thermistor_resistance: {unit: kΩ, aliases: [Rtherm]}
  tec_current: {title: TEC current, unit: A, aliases: [Itec]}
  tec_voltage: {title: TEC voltage, unit: V, aliases: [Vtec]}
