# An example: put your own part's figures in. 'qualcheck validate' shows all that the packs add.
format: 1
id: DS-CAP-01
title: Multilayer ceramic capacitor
revision: A
buyer: Example Systems
include: [ecss-q-st-30-11/capacitor]
confidence: 90 %
part: {name: "Ceramic capacitor, 1 µF, 50 V", ratings: {voltage: 50 V}}
parameters:
  capacitance: {unit: nF}
  insulation_resistance: {unit: GΩ}
use:
  life: 15 years
  voltage: 24 V
  profile:
    - {name: Normal, share: 95 %, temperature: 60 °C}
    - {name: Hot, share: 5 %, temperature: 95 °C}
tests:
  endurance:
    conditions: {temperature: {min: 125 °C}, voltage: {min: 200 %}, duration: {min: 1000 h}}
    sample: {ltpd: 10 %}
    criteria:
      capacitance: {parameter: capacitance, change: 15 %}
      insulation: {parameter: insulation_resistance, min: 0.1 GΩ, read_at: end}
  overstress: {sample: {min: 60, accept: any}}
predictions:
  breakdown:
    model: lifetimes
    tests: [overstress]
    distribution: weibull
    acceleration:
      temperature: {law: arrhenius, activation_energy: fit}
      voltage: {law: power, exponent: fit}
requirements:
  early_life: {of: breakdown, life: {min: 15 years}, fraction: 0.1 %}
