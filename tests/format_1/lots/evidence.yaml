# Synthetic.
format: 1
tests:
  htol:
    lots: 3
    counts: {devices: 3 x 77, duration: 1000 h, failures: 0, group: oven 1}
  arrays:
    measurements: {file: arrays.csv, device: [Array, Channel]}
  field:
    lifetimes: field.csv
