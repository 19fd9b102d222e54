format: 1
supplier: Example Semiconductor
lot: R2610
date: "2026-03-02"
remarks: Synthetic example data. No real part was measured.

tests:
  final: {measurements: R2610.stdf}
