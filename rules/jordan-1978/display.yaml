format: 1
id: jordan-1978/display
title: An LED display, after Jordan et al.
description: >-
  A summary of the paper's programme: the failure criteria, and life under bias and under thermal cycling. It
  leaves out infant mortality, as the paper does.

include:
  - jordan-1978/failure-criteria
  - jordan-1978/bias-ageing
  - jordan-1978/thermal-cycling
