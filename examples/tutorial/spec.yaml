# spec.yaml
format: 1
id: DS-1310-01
title: 1310 nm laser module
include: [bensoussan-2015/laser-derating]

part:
  ratings: {current: 100 mA, optical_power: 12 mW, junction_temperature: 125 °C}

use:
  life: 10 years
  temperature: 25 °C
  junction_temperature: 32 °C
  current: 45 mA
  optical_power: 5 mW

tests:
  life:
    conditions:
      temperature: {min: 85 °C}
      duration: {min: 2000 h}
    sample: {min: 11, accept: 0}
    criteria:
      threshold: {parameter: threshold_current, increase: 50 %}
      power: {parameter: fibre_power, change: 10 %}

predictions:
  wear_out:
    model: degradation
    tests: [life]
    criterion: threshold
    acceleration:
      temperature: {law: arrhenius, activation_energy: 0.5 eV}

requirements:
  early_life: {of: wear_out, life: {min: 5 years}, fraction: 1 %, confidence: 90 %}
