format: 1
id: bensoussan-2015/evaluation
title: Six-stage laser evaluation after Bensoussan et al.
description: >-
  A summary of the evaluation programme that the paper recommends. Stage 4 is the endurance test. The other
  stages gather data or run to failure, so their rules ask that the work was done, and allow failures. The
  paper gives no figures for stages 2 to 5: the three steps, the 1000 h, and storage from the data sheet's
  highest case temperature up are this pack's own. It leaves out the fitting of an activation energy to stage
  2 and the span of temperature that this takes, the current-voltage curves, and pulsed and radiation tests.

include: [bensoussan-2015/end-of-life]

values:
  evaluation_storage_temperature: 65 °C
  evaluation_duration: 1000 h
  evaluation_steps: 3

parameters:
  burnout_current: {unit: mA}

tests:
  characterisation:
    title: Stage 1, characterisation
    clause: Bensoussan et al. (2015), 3.2, stage 1
    criteria:
      threshold:
        title: Threshold read from 10 to 90 °C
        clause: Bensoussan et al. (2015), 3.2, stage 1
        parameter: threshold_current
        above: 0 mA
        measured_at: [10 °C, 30 °C, 50 °C, 70 °C, 90 °C]
      slope_efficiency:
        title: Slope read from 10 to 90 °C
        clause: Bensoussan et al. (2015), 3.2, stage 1
        parameter: slope_efficiency
        above: 0 W/A
        measured_at: [10 °C, 30 °C, 50 °C, 70 °C, 90 °C]
      wavelength:
        title: Wavelength read at 20 °C
        clause: Bensoussan et al. (2015), 3.2, stage 1
        parameter: wavelength
        above: 0 nm
        measured_at: 20 °C
  burnout:
    title: Stage 1, burnout
    clause: Bensoussan et al. (2015), 3.2, stage 1
    criteria:
      current:
        title: Burnout current read at 20 °C
        clause: Bensoussan et al. (2015), 3.2, stage 1
        parameter: burnout_current
        above: 0 mA
        above_stress: current
        measured_at: 20 °C
  three_temperature_storage:
    title: Stage 2, storage for the activation energy
    clause: Bensoussan et al. (2015), 3.2, stage 2
    at_junction: yes
    conditions:
      temperature:
        title: Temperature
        clause: Bensoussan et al. (2015), 3.2, stage 2
        min: $evaluation_storage_temperature
      duration:
        title: Duration
        clause: Bensoussan et al. (2015), 3.2, stage 2
        min: $evaluation_duration
    sample:
      title: Lasers stored
      clause: Bensoussan et al. (2015), 3.2, stage 2
      accept: any
    set_points:
      temperature:
        title: Number of temperatures
        clause: Bensoussan et al. (2015), 3.2, stage 2
        min: 3
        with_ageing: yes
  first_step_stress:
    title: Stage 3, first step stress
    clause: Bensoussan et al. (2015), 3.2, stage 3
    at_junction: yes
    conditions:
      current:
        title: Drive current
        clause: Bensoussan et al. (2015), 3.2, stage 3
        above: 0 mA
        above_reading: threshold_current
        if_stated: yes
    sample:
      title: Lasers stressed
      clause: Bensoussan et al. (2015), 3.2, stage 3
      accept: any
    steps:
      title: Steps of stress
      clause: Bensoussan et al. (2015), 3.2, stage 3
      min: $evaluation_steps
  endurance:
    conditions:
      current: {if_stated: no}
      junction_temperature:
        title: Junction temperature
        clause: Bensoussan et al. (2015), 3.2, stage 4
        above: 0 °C
        min: in_service
        if_stated: yes
      duration:
        title: Duration
        clause: Bensoussan et al. (2015), 3.2, stage 4
        min: $evaluation_duration
  step_stress:
    title: Stage 5, step stress
    clause: Bensoussan et al. (2015), 3.2, stage 5
    at_junction: yes
    conditions:
      current:
        title: Drive current
        clause: Bensoussan et al. (2015), 3.2, stage 5
        above: 0 mA
        above_reading: threshold_current
        if_stated: yes
    sample:
      title: Lasers stressed
      clause: Bensoussan et al. (2015), 3.2, stage 5
      min: 15
      accept: any
    steps:
      title: Steps of stress
      clause: Bensoussan et al. (2015), 3.2, stage 5
      min: $evaluation_steps
    controls:
      title: Control devices
      clause: Bensoussan et al. (2015), 3.2, stage 5
      min: 2
  designed_experiment:
    title: Stage 6, designed experiment
    clause: Bensoussan et al. (2015), 3.2, stage 6
    at_junction: yes
    conditions:
      current:
        title: Drive current
        clause: Bensoussan et al. (2015), 3.2, stage 6
        above: 0 mA
        min: in_service
        above_reading: threshold_current
        read_as: operating_current
    failures:
      title: Lasers brought to fail
      clause: Bensoussan et al. (2015), 3.2, stage 6
      above: 50 %
    sample:
      title: Lasers aged
      clause: Bensoussan et al. (2015), 3.2, stage 6
      accept: any
    set_points:
      temperature:
        title: Number of temperatures
        clause: Bensoussan et al. (2015), 3.2, stage 6
        min: 3
      current:
        title: Number of biases
        clause: Bensoussan et al. (2015), 3.2, stage 6
        min: 3
        apart_from: temperature
