format: 1
supplier: Example Ceramics
lot: K2545
laboratory: Example Test Laboratory
date: "2025-11-14"
remarks: Synthetic example data. No real part was measured.

tests:
  endurance: {conditions: {temperature: 125 °C, voltage: 100 V}, measurements: endurance.csv}
  overstress: {lifetimes: overstress.csv}
