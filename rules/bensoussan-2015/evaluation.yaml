format: 1
id: bensoussan-2015/evaluation
title: Six-stage laser evaluation after Bensoussan et al.
description: >-
  A summary of the evaluation programme that the paper recommends. Stage 4 is the endurance test. The other
  stages gather data or run to failure, so their rules ask that the work was done, and allow failures. It
  leaves out the current-voltage curves, pulsed and radiation tests, the levels of the stress steps, and the
  aim that over half of the lasers fail in stage 6.

include: [bensoussan-2015/end-of-life]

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
        measured_at: 20 °C
  three_temperature_storage:
    title: Stage 2, storage for the activation energy
    clause: Bensoussan et al. (2015), 3.2, stage 2
    sample:
      title: Lasers stored
      clause: Bensoussan et al. (2015), 3.2, stage 2
      accept: any
    set_points:
      temperature:
        title: Number of temperatures
        clause: Bensoussan et al. (2015), 3.2, stage 2
        min: 3
  first_step_stress:
    title: Stage 3, first step stress
    clause: Bensoussan et al. (2015), 3.2, stage 3
    sample:
      title: Lasers stressed
      clause: Bensoussan et al. (2015), 3.2, stage 3
      accept: any
  step_stress:
    title: Stage 5, step stress
    clause: Bensoussan et al. (2015), 3.2, stage 5
    sample:
      title: Lasers stressed
      clause: Bensoussan et al. (2015), 3.2, stage 5
      min: 15
      accept: any
    controls:
      title: Control devices
      clause: Bensoussan et al. (2015), 3.2, stage 5
      min: 2
  designed_experiment:
    title: Stage 6, designed experiment
    clause: Bensoussan et al. (2015), 3.2, stage 6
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
