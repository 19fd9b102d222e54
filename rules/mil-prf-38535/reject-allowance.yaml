format: 1
id: mil-prf-38535/reject-allowance
title: MIL-PRF-38535 rejects allowed in burn-in
description: >-
  A summary of the percent defective allowable, for the screening step named burn_in. It leaves out the
  conditions of the burn-in, its failure criteria and the resubmission of a lot.

screening:
  burn_in:
    title: Burn-in
    clause: MIL-PRF-38535K, A.4.6.1.2
    sample:
      title: Rejects
      clause: MIL-PRF-38535K, A.4.6.1.2
      accept: {greater_of: [5 %, 1]}
