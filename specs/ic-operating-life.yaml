# An example: put your own part's figures in. 'qualcheck validate' shows all that the packs add.
format: 1
id: DS-IC-01
title: Linear integrated circuit, on operating-life counts
revision: A
buyer: Example Systems
include: [mil-prf-38535/reject-allowance, ecss-q-st-30-11/linear-ic]
confidence: 90 %
part:
  name: Operational amplifier
  number: EX-741
  ratings: {voltage: 18 V, output_current: 25 mA, junction_temperature: 150 °C}
  thermal_resistance: 120 K/W
use: {life: 10 years, temperature: 60 °C, voltage: 15 V, output_current: 10 mA, dissipation: 100 mW}
evidence: {part_number: EX-741}
screening:
  burn_in:
    conditions: {temperature: {min: 125 °C}, duration: {min: 160 h}}
tests:
  operating_life:
    conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}
    sample: {ltpd: 2 %}
    lots: {min: 3}
predictions:
  random:
    model: constant_rate
    tests: [operating_life]
    acceleration:
      junction_temperature: {law: arrhenius, activation_energy: 0.6 eV}
requirements:
  failure_rate: {of: random, failure_rate: {max: 100 FIT}}
