# evidence.yaml
format: 1
supplier: Example Photonics
lot: L2547
remarks: Synthetic example data. No real part was measured.

tests:
  life:
    conditions: {temperature: 85 °C}
    measurements:
      - file: life-test.xlsx
