format: 1
id: iec-62572-2/component-screening
title: IEC TR 62572-2, screening of the other components
description: >-
  A summary of the three screens of 5.3.3. It leaves out conditions and limits, since the report gives none:
  coolers and active parts need only a recorded outcome each.

asks:
  insertion_loss_repeatability: how far a repeated reading of insertion loss may differ, such as 0.1 dB

parameters:
  passed_screen: {type: yes_no}
  insertion_loss: {unit: dB}

screening:
  cooler:
    title: Power cycling of coolers
    clause: IEC TR 62572-2, 5.3.3 a
    component: cooler
    criteria:
      outcome:
        title: Outcome of power cycling
        clause: IEC TR 62572-2, 5.3.3 a
        parameter: passed_screen
        is: yes
  active_parts:
    title: Hot reverse bias of active parts
    clause: IEC TR 62572-2, 5.3.3 b
    component: active part
    criteria:
      outcome:
        title: Outcome of reverse bias
        clause: IEC TR 62572-2, 5.3.3 b
        parameter: passed_screen
        is: yes
  optical_parts:
    title: Repeatability of optical parts
    clause: IEC TR 62572-2, 5.3.3 c
    component: optical part
    criteria:
      insertion_loss:
        title: Insertion loss
        clause: IEC TR 62572-2, 5.3.3 c
        parameter: insertion_loss
        change: $insertion_loss_repeatability
