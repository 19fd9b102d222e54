# Synthetic.
format: 1
id: FORMAT-1-LOTS
parameters:
  power: {unit: mW}
tests:
  htol:
    aliases: [Operating life]
    sample: {min: 77, per: lot}
    lots: {min: 3}
  arrays:
    criteria:
      power: {parameter: power, decrease: 10 %}
  field:
    sample: {accept: 1}
waivers:
  tests.arrays.ledger: {lot: any, reason: The emitter was read again after cleaning, approved_by: Quality}
