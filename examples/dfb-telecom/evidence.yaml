format: 1
supplier: Example Photonics
lot: W2511-04
laboratory: Example Test Laboratory
date: "2025-11-14"
remarks: Synthetic example data. No real part was measured.

screening:
  acc: {conditions: {temperature: 100 °C, current: 150 mA}, measurements: burn-in-1.csv}
  apc: {conditions: {temperature: 70 °C, optical_power: 20 mW, current: 140 mA}, measurements: burn-in-2.csv}

tests:
  life:
    conditions: {temperature: 70 °C, junction_temperature: 78 °C, current: 150 mA, optical_power: 20 mW}
    measurements: life.csv
    sweeps: life-sweeps.csv
    performed_by: buyer
    specimen: module
  cycling:
    conditions: {temperature_swing: 125 K}
    measurements: cycling.csv
    performed_by: buyer
    specimen: module
  storage:
    conditions: {temperature: 85 °C}
    measurements: storage.csv
    performed_by: buyer
    specimen: module

claims:
  data_sheet:
    title: Median life in the data sheet
    of: wear_out
    median_life: 3.5e6 h
    confidence: 60 %
    assumes: {activation_energy: 0.7 eV, temperature: 25 °C}
