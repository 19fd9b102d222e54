format: 1
id: iec-62572-2/photodiode-screening
title: IEC TR 62572-2, monitor photodiode screening
description: >-
  A summary of the reverse-bias burn-in of Table 2. State breakdown_voltage under the part's ratings. It
  leaves out the upper end of the table's 48 h to 96 h, so that a longer burn-in passes, and any limit on the
  number of rejects.

include: [laser-parameters]

screening:
  photodiode:
    title: Photodiode burn-in under reverse bias
    clause: IEC TR 62572-2, Table 2
    component: photodiode
    conditions:
      reverse_voltage:
        title: Reverse bias
        clause: IEC TR 62572-2, Table 2
        min: 80 %
        of: breakdown_voltage
      temperature:
        title: Temperature
        clause: IEC TR 62572-2, Table 2
        min: 125 °C
        max: 200 °C
      duration:
        title: Duration
        clause: IEC TR 62572-2, Table 2
        min: 48 h
    criteria:
      dark_current:
        title: Dark current
        clause: IEC TR 62572-2, Table 2
        parameter: dark_current
        increase: 100 %
