format: 1
supplier: Example Photonics
lot: S2504
laboratory: Example Test Laboratory
date: "2025-11-14"
remarks: Synthetic example data. No real part was measured.

screening:
  burn_in: {conditions: {temperature: 85 °C}, measurements: burn-in.csv}

tests:
  endurance:
    conditions:
      {temperature: 85 °C, junction_temperature: 97 °C, current: 180 mA, optical_power: 22 mW, measured_at: 25 °C}
    measurements: endurance.csv
    controls: [CTRL-1, CTRL-2]
