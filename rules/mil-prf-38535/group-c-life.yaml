format: 1
id: mil-prf-38535/group-c-life
title: MIL-PRF-38535K group C life test, 45 devices for 1000 h
description: >-
  A summary of one of the two plans for the life test of group C. It leaves out the rest of group C, the
  other groups, other temperatures, the bias circuit and the failure criteria.
scope: >-
  This audit uses a summary of the group C life test of MIL-PRF-38535K. A later revision exists, and was not
  read. A pass does not mean that the part is qualified to the standard. Left out: the rest of group C, the
  other groups, other temperatures, the bias circuit and the failure criteria.

tests:
  life:
    title: Life test
    clause: MIL-PRF-38535K, Table IV
    aliases: [HTOL, Steady-state Life, Operating Life, Operating Life Test, High Temperature Operating Life]
    conditions:
      temperature: {min: 125 °C, clause: "MIL-PRF-38535K, Table IV"}
      duration: {min: 1000 h, clause: "MIL-PRF-38535K, Table IV"}
      bias: {above: 0 %, if_stated: yes, clause: "MIL-PRF-38535K, Table IV"}
    sample: {min: 45, clause: "MIL-PRF-38535K, Table IV"}
