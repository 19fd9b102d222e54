format: 1
id: ecss-q-st-60-05/lost-parts
title: ECSS burn-in, with lost parts counted as failed
description: >-
  A summary of 10.4 of ECSS-Q-ST-60-05C, added to the class 1 burn-in: a part that is lost counts as failed,
  and parts that an earlier step rejected do not count. It leaves out the rest of that standard.

include: [ecss-q-st-60-13/burn-in]

screening:
  burn_in:
    sample:
      clause: ECSS-Q-ST-60-13C Rev. 1, class 1 burn-in; ECSS-Q-ST-60-05C Rev. 1, 10.4
      lost: failed
