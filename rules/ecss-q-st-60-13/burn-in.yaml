format: 1
id: ecss-q-st-60-13/burn-in
title: ECSS-Q-ST-60-13C burn-in, class 1
description: >-
  A summary of the class 1 burn-in. Cooler burn-ins down to 85 °C are converted by Arrhenius, which gives
  882.5 h there against the standard's 885 h. It leaves out the bias, the failure criteria and the rest of
  the screening flow.

screening:
  burn_in:
    title: Burn-in
    clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in
    conditions:
      temperature:
        title: Temperature
        clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in
        min: 125 °C
      duration:
        title: Duration
        clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in
        min: 240 h
    equivalent:
      title: Longer at a lower temperature
      clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in
      activation_energy: 0.4 eV
      temperature: {min: 85 °C, max: 125 °C}
    sample:
      title: Rejects
      clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in
      accept: 5 %
