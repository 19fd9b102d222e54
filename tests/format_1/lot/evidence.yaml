format: 1
supplier: Example Optics
lot: L1
part_number: EX-1
remarks: Synthetic data.
screening:
  burn_in: {counts: [{devices: 60, duration: 96 h, failures: 1, temperature: 100 °C}]}
tests:
  life: {conditions: {temperature: 85 °C}, measurements: life.csv}
  overstress: {conditions: {temperature: 125 °C}, lifetimes: {file: lives.csv}}
claims:
  data_sheet:
    of: random
    failure_rate: 50 FIT
    confidence: 60 %
    assumes: {activation_energy: 0.7 eV, temperature: 25 °C}
