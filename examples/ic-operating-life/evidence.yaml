format: 1
supplier: Example Semiconductor
lot: "2542"
part_number: EX-741
laboratory: Example Test Laboratory
date: "2025-11-14"
remarks: Synthetic example data. No real part was measured.

screening:
  burn_in:
    counts: [{devices: 500, duration: 168 h, failures: 4, temperature: 125 °C}]

tests:
  operating_life:
    conditions: {temperature: 125 °C, voltage: 18 V, output_current: 10 mA, dissipation: 120 mW}
    counts:
      - {lot: "2518", devices: 77, duration: 1000 h, failures: 0}
      - {lot: "2530", devices: 77, duration: 1000 h, failures: 0}
      - {lot: "2542", devices: 77, duration: 1000 h, failures: 0}

claims:
  data_sheet:
    title: Failure rate in the data sheet
    of: random
    failure_rate: 51 FIT
    confidence: 60 %
    assumes: {activation_energy: 0.7 eV, temperature: 55 °C}
