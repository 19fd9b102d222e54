format: 1
id: bensoussan-2015/temperature-ranges
title: Case and storage temperatures after Bensoussan et al.
description: >-
  A summary of the two ranges in the data sheet that the paper quotes; give your own part's as values. A
  temperature that the service does not state raises a caution. It leaves out the wider case range that the
  paper's discussion mentions.

values:
  min_case_temperature: 0 °C
  max_case_temperature: 65 °C
  min_storage_temperature: -40 °C
  max_storage_temperature: 85 °C

derating:
  temperature:
    title: Case temperature
    clause: Bensoussan et al. (2015), Table 1
    min: $min_case_temperature
    max: $max_case_temperature
    if_stated: yes
  low_storage_temperature:
    title: Coldest storage
    clause: Bensoussan et al. (2015), Table 1
    min: $min_storage_temperature
    max: $max_storage_temperature
    if_stated: yes
  high_storage_temperature:
    title: Hottest storage
    clause: Bensoussan et al. (2015), Table 1
    min: $min_storage_temperature
    max: $max_storage_temperature
    if_stated: yes
