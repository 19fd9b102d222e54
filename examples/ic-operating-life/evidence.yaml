format: 1
supplier: Example Semiconductor
lot: "2642"
part_number: EX-741
remarks: Synthetic example data. No real part was measured.

screening:
  burn_in:
    counts: [{devices: 500, duration: 168 h, failures: 4, temperature: 125 °C}]

tests:
  operating_life:
    conditions: {temperature: 125 °C, voltage: 18 V, output_current: 10 mA, dissipation: 120 mW}
    counts:
      - {lot: "2618", devices: 77, duration: 1000 h, failures: 0}
      - {lot: "2630", devices: 77, duration: 1000 h, failures: 0}
      - {lot: "2642", devices: 77, duration: 1000 h, failures: 0}
