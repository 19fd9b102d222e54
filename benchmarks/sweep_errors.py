"""False alarms and misses of the kink and snap-on readings on simulated light-current curves.

Run: python benchmarks/sweep_errors.py [CURVES]. It prints the tables of docs/sweeps.md.
"""

import sys

import numpy as np
from scipy.special import expit

from qualcheck.life.light_current_curves import characterise

FULL_CURRENT = 120.0
# Title, points, and noise as a share of full power.
SET_UPS = [
    ("240 points, 0.01 %", 240, 1e-4),
    ("240 points, 0.05 %", 240, 5e-4),
    ("240 points, 0.2 %", 240, 2e-3),
    ("240 points, 0.5 %", 240, 5e-3),
    ("60 uneven points, 0.02 %", -60, 2e-4),
    ("24 points, 0.02 %", 24, 2e-4),
]
# Title, figure, limit, whether the laser is truly bad, and the fault.
LASERS = [
    ("Sound: kink", "kink", 0.10, False, {}),
    ("5 % dip, 10 % wide", "kink", 0.10, False, {"dip": 0.05, "width": 0.1}),
    ("15 % dip, 10 % wide", "kink", 0.10, True, {"dip": 0.15, "width": 0.1}),
    ("15 % rounded dip, 25 % wide", "kink", 0.10, True, {"dip": 0.15, "width": 0.25, "edge": 0.03}),
    ("30 % dip, 3 % wide", "kink", 0.10, True, {"dip": 0.3, "width": 0.03}),
    ("15 % lasting loss of slope", "kink", 0.10, True, {"dip": 0.15, "width": 2.0}),
    ("Sound: snap-on", "snap_on", 0.15, False, {}),
    ("Jump of 2 % of full power", "snap_on", 0.15, True, {"jump": 0.02}),
]


def simulate(rng, points, noise, dip=0.0, width=0.1, edge=0.003, jump=0.0):
    """A curve integrated from its slope: a soft knee, up to 40 % roll-over, and the fault."""
    fine = np.linspace(0, FULL_CURRENT, 4801)
    threshold, roll_over, start = rng.uniform(8, 35), rng.uniform(0, 0.4), rng.uniform(0.15, 0.75)
    along = np.maximum(fine - threshold, 0) / (FULL_CURRENT - threshold)
    slope = 0.25 * expit((fine - threshold) / rng.uniform(0.1, 0.5)) * (1 - roll_over * along**1.5) + 0.002
    slope *= 1 - dip * (expit((along - start) / edge) - expit((along - start - width) / edge))
    power = np.cumsum(slope) * fine[1]
    if jump:
        power = np.where(power - 0.002 * fine < jump * power[-1], 0.002 * fine, power)
    steps = np.ones(points) if points > 0 else rng.uniform(0.4, 1.6, -points)
    current = np.append(0, np.cumsum(steps)) * FULL_CURRENT / steps.sum()
    return (
        current,
        np.interp(current, fine, power) + rng.normal(0, noise * power[-1], len(current)),
        threshold,
    )


def main(curves):
    rng = np.random.default_rng(62572)
    print("| Laser |", " | ".join(title for title, *_ in SET_UPS), "|")
    print("|---" * (len(SET_UPS) + 1) + "|")
    for title, figure, limit, is_bad, fault in LASERS:
        cells = []
        for _, points, noise in SET_UPS:
            lot = [characterise(*simulate(rng, points, noise, **fault)[:2]) for _ in range(curves)]
            readings = [getattr(each, figure) for each in lot]
            failed = np.array([reading.value > limit for reading in readings])
            unread = np.array([reading.doubt is not None for reading in readings]) & ~failed
            wrong = ~failed & ~unread if is_bad else failed
            cells.append(f"{100 * wrong.mean():.1f} ({100 * unread.mean():.0f})")
        print(f"| {title} |", " | ".join(cells), "|")
    cells = []
    for _, points, noise in SET_UPS:
        lot = [simulate(rng, points, noise) for _ in range(curves)]
        errors = [
            characterise(current, power).threshold_current.value / true - 1 for current, power, true in lot
        ]
        cells.append(f"{100 * np.nanmean(errors):+.1f} ± {100 * np.nanstd(errors):.1f}")
    print("| Error of the threshold |", " | ".join(cells), "|")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
