# An example: put your own part's figures in. 'qualcheck validate' shows all that the packs add.
format: 1
id: DS-1550-S
title: 1550 nm DFB laser module for space
revision: A
buyer: Example Systems
include: [ecss-q-st-60-05/lost-parts, bensoussan-2015/module]
confidence: 90 %
part:
  name: Cooled 1550 nm DFB laser module, 20 mW
  ratings: {current: 220 mA, optical_power: 55 mW, junction_temperature: 125 °C}
  cooled: yes
use:
  life: 15 years
  low_storage_temperature: -30 °C
  high_storage_temperature: 70 °C
  profile:
    - {name: Link in sunlight, share: 90 %, temperature: 20 °C, junction_temperature: 28 °C, current: 125 mA,
       optical_power: 20 mW}
    - {name: Acquisition, share: 10 %, temperature: 30 °C, junction_temperature: 38 °C, current: 140 mA,
       optical_power: 22 mW}
screening:
  burn_in:
    criteria:
      threshold: {parameter: threshold_current, increase: 10 %}
tests:
  endurance:
    conditions: {temperature: {min: 85 °C}, duration: {min: 5000 h}}
    sample: {min: 15}
    controls: {min: 2, criteria: {wavelength: {parameter: wavelength, change: 0.01 nm}}}
    lots: {min: 3}
waivers:
  tests.endurance.lots:
    lot: S2504
    up_to: {min: 2}
    reason: Only two wafer lots of this design exist
    approved_by: Parts control board
