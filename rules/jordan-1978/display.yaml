format: 1
id: jordan-1978/display
title: An LED display, after Jordan et al.
description: >-
  A summary of the paper's programme: the failure criteria, and life under bias and under thermal cycling. The
  endurance test must bear out the hot one, within a factor of 2 that is this pack's own. It leaves out
  infant mortality, as the paper does.

include:
  - jordan-1978/failure-criteria
  - jordan-1978/bias-ageing
  - jordan-1978/thermal-cycling

values:
  agreement_factor: 2

tests:
  endurance:
    confirms:
      title: Agreement with the hot test
      clause: Jordan et al. (1978), 3
      factor: $agreement_factor
