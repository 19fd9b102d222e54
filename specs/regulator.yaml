# An example: put your own part's figures in. The aliases are the numbers or names of the tester's tests.
format: 1
id: DS-LDO-01
title: Voltage regulator, production lot
revision: A
buyer: Example Systems
part: {name: "Low-dropout regulator, 3.3 V", number: LDO-33}
parameters:
  output_voltage: {unit: V, aliases: [1000]}
  quiescent_current: {unit: µA, aliases: [IQ]}
  dropout_voltage: {unit: mV, aliases: [DROPOUT]}
tests:
  final:
    sample: {min: 100}
    criteria:
      output:
        parameter: output_voltage
        min: 3.234 V
        max: 3.366 V
        cpk: {min: 1.33}
        shift: {max: 1.5, from: {mean: 3.3 V, standard_deviation: 8 mV}}
      quiescent: {parameter: quiescent_current, max: 80 µA, outliers: {beyond: 6}}
      dropout: {parameter: dropout_voltage, max: 250 mV, cpk: {min: 1.67}}
