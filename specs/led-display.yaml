# An example: put your own part's figures in. 'qualcheck validate' shows all that the packs add.
format: 1
id: DS-LED-7
title: Seven-segment LED display
revision: A
buyer: Example Systems
include: [jordan-1978/display, ecss-q-st-30-11/led]
confidence: 60 %
part:
  name: Red seven-segment numeric display
  ratings: {current: 25 mA, reverse_voltage: 5 V, junction_temperature: 140 °C}
  thermal_resistance: 350 K/W
use: {
  life: 20 years, duty: 50 %, temperature: 27 °C, current: 10 mA, reverse_voltage: 3 V, dissipation: 20 mW,
  temperature_swing: 20 K, cycle_rate: 1 /h,
}
values: {max_failure_rate: 500 FIT, fatigue_exponent: 4, max_bond_failure_rate: 500 FIT}
tests:
  endurance:
    conditions: {temperature: {min: 60 °C}, duration: {min: 3000 h}}
    sample: {min: 56}
predictions:
  chip: {path: diffusion}
