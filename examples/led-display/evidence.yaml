format: 1
supplier: Example Displays
lot: R2538
laboratory: Example Test Laboratory
date: "2025-11-14"
remarks: Synthetic example data. No real part was measured.

tests:
  endurance:
    conditions: {temperature: 60 °C, current: 10 mA, dissipation: 20 mW}
    measurements: endurance.csv
  bias_ageing:
    conditions: {temperature: 125 °C, current: 10 mA, dissipation: 20 mW}
    measurements: bias-ageing.csv
  thermal_cycling:
    conditions: {temperature_swing: 165 K}
    lifetimes: thermal-cycling.csv
