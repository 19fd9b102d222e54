format: 1
id: bensoussan-2015/module
title: A laser module for space, after Bensoussan et al.
description: >-
  A summary of what the paper asks of a lot: derating, the ranges of temperature, the end-of-life criteria and
  the wavelength life. It leaves out the evaluation programme, which is done once for a design.

include:
  - bensoussan-2015/laser-derating
  - bensoussan-2015/wavelength-life
  - bensoussan-2015/temperature-ranges
