format: 1
id: iec-62572-2/predictions
title: IEC TR 62572-2, failure rate
description: >-
  A summary of clause 7: wear-out from the drift of threshold in the module life test, random failures, and
  their sum. Both are accelerated by the laser's junction, wherever the service gives its temperature. The
  confidence of 60 % is that of the report's example. It leaves out the dependence of life on current, so a
  higher test current earns no credit.

include: [iec-62572-2/module-life, iec-62572-2/activation-energies]

asks:
  max_failure_rate: the highest total failure rate in service, such as 4000 FIT

confidence: 60 %

predictions:
  wear_out:
    title: Laser wear-out
    clause: IEC TR 62572-2, 7.1 a, 7.2 a and Table 6
    model: degradation
    tests: [life]
    criterion: threshold
    distribution: lognormal
    acceleration:
      temperature: {law: arrhenius, activation_energy: $laser_activation_energy, sees: junction}
  random:
    title: Random failures
    clause: IEC TR 62572-2, 7.2 b and Table 6
    model: constant_rate
    tests: [life]
    acceleration:
      temperature: {law: arrhenius, activation_energy: $random_activation_energy, sees: junction}

requirements:
  total_rate:
    title: Total failure rate
    clause: IEC TR 62572-2, 7.2 c
    of: [wear_out, random]
    failure_rate: {max: $max_failure_rate}
