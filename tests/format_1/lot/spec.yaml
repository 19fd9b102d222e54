format: 1
id: DS-STORED-1
title: A specification of format 1
include: [ecss-q-st-30-11/led]
confidence: 90 %
decision_rule: guard_band
part:
  number: EX-1
  ratings: {current: 100 mA, reverse_voltage: 5 V, junction_temperature: 125 °C}
  thermal_resistance: 100 K/W
values: {led_current_limit: 60 %}
parameters:
  power: {unit: mW, aliases: [Po], uncertainty: 0.01 mW}
use: {life: 5 years, temperature: 40 °C, current: 50 mA, reverse_voltage: 2 V, dissipation: 0.1 W}
screening:
  burn_in:
    conditions: {temperature: {min: 100 °C}, duration: {min: 96 h}}
    sample: {accept: {greater_of: [5 %, 1]}}
tests:
  life:
    conditions: {temperature: {min: 85 °C}, duration: {min: 4000 h}}
    sample: {min: 5, accept: 0}
    criteria:
      power: {parameter: power, decrease: {lesser_of: [30 %, 5 mW]}}
  overstress: {}
predictions:
  wear_out:
    model: degradation
    tests: [life]
    criterion: power
    path: {law: linear}
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.6 eV}}
  random:
    model: constant_rate
    tests: [overstress]
    acceleration: {temperature: {law: arrhenius, activation_energy: 0.4 eV}}
requirements:
  early_life: {of: wear_out, life: {min: 5 years}, fraction: 1 %}
  rate: {of: random, failure_rate: {max: 1000 FIT}}
waivers:
  tests.life.conditions.duration: {lot: L1, reason: Interim release, approved_by: Quality, up_to: {min: 3000 h}}
