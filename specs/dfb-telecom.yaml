# An example: put your own part's figures in. 'qualcheck validate' shows all that the packs add.
format: 1
id: DS-1550-T
title: 1550 nm DFB laser module for telecom
revision: A
buyer: Example Systems
include: [iec-62572-2/module, bensoussan-2015/laser-derating]
part:
  name: Cooled 1550 nm DFB laser module, 20 mW
  technology: buried_heterostructure
  ratings: {current: 200 mA, optical_power: 50 mW, junction_temperature: 125 °C}
use: {life: 20 years, temperature: 25 °C, junction_temperature: 33 °C, current: 130 mA, optical_power: 20 mW}
values: {
  nominal_power: 20 mW, min_temperature: -5 °C, max_temperature: 70 °C,
  step_1_drift: 10 %, step_2_drift: 3 %,
  life_temperature: 70 °C, life_duration: 5000 h, max_failure_rate: 4000 FIT,
  cycling_swing: 125 K, cycling_duration: 500 cycles,
  storage_temperature: 85 °C, storage_duration: 2000 h,
  min_wavelength: 1549.6 nm, max_wavelength: 1550.6 nm, max_dark_current: 100 nA,
  min_tracking_ratio: 15 µA/mW, max_tracking_ratio: 35 µA/mW,
}
