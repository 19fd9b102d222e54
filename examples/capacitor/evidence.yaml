format: 1
supplier: Example Ceramics
lot: K2645
remarks: Synthetic example data. No real part was measured.

tests:
  endurance: {conditions: {temperature: 125 °C, voltage: 100 V}, measurements: endurance.csv}
  overstress: {lifetimes: overstress.csv}
