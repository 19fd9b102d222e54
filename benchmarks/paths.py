"""Fits 100,000 degradation paths, and compares the time with a loop over scipy's curve_fit.

Run: python benchmarks/paths.py. The loop is timed on 2000 of the devices and scaled up.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import curve_fit

from qualcheck.life.degradation.censoring import Fates, device_lives
from qualcheck.life.degradation.path_fitting import ShapeRule, fit_paths
from qualcheck.life.degradation.path_shapes import LAWS
from qualcheck.life.numerics import Floats

DEVICES, LOOPED = 100_000, 2000
LEAST_RATIO = 30
HOURS = np.array([0.0, 100, 250, 500, 1000, 1500, 2000, 3000, 4000, 5000])
FIRST_MA, LIMIT_MA = 20.0, 30.0


def readings(exponent: float) -> Floats:
    random = np.random.default_rng(1)
    rise = random.lognormal(np.log(2), 0.3, DEVICES) * (HOURS[:, None] / HOURS[-1]) ** exponent
    return FIRST_MA + rise + random.normal(0, 0.01, rise.shape)


def at_once(law: str, rule: ShapeRule, values: Floats) -> Floats:
    none, end = np.zeros(DEVICES, dtype=bool), np.full(DEVICES, HOURS[-1])
    limits = np.full(DEVICES, -np.inf), np.full(DEVICES, LIMIT_MA)
    paths = fit_paths(LAWS[law], HOURS[:, None], values, rule)
    return device_lives(paths, limits, Fates(none, none, end, end), np.zeros(DEVICES, dtype=int)).time


def line_by_scipy(values: Floats) -> float:
    (level, slope), _ = curve_fit(lambda t, a, b: a + b * t, HOURS, values, (FIRST_MA, 1e-3))
    return float((LIMIT_MA - level) / slope)


def power_by_scipy(values: Floats) -> float:
    (size, exponent), _ = curve_fit(lambda t, a, n: a * t**n, HOURS[1:], values[1:] - values[0], (0.03, 0.5))
    return float(((LIMIT_MA - values[0]) / size) ** (1 / exponent))


def looped(fit: Callable[[Floats], float], values: Floats) -> Floats:
    return np.array([fit(device) for device in values.T[:LOOPED]])


def timed(work: Callable[[], Floats]) -> tuple[float, Floats]:
    """The best of three runs, in processor seconds."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        lives = work()
        seconds.append(time.process_time() - start)
    return min(seconds), lives


def main() -> int:
    cases: list[tuple[str, str, ShapeRule, float, Callable[[Floats], float]]] = [
        ("straight line", "linear", "lot", 1.0, line_by_scipy),
        ("power law, n per device", "power", "device", 0.5, power_by_scipy),
    ]
    is_met = True
    for title, law, rule, exponent, by_scipy in cases:
        values = readings(exponent)
        seconds, lives = timed(partial(at_once, law, rule, values))
        loop_seconds, expected = timed(partial(looped, by_scipy, values))
        ratio, difference = (
            loop_seconds * DEVICES / LOOPED / seconds,
            np.abs(lives[:LOOPED] / expected - 1).max(),
        )
        print(f"{title}: {seconds:.2f} s, {ratio:.0f} times as fast; lives differ by {difference:.0e}")
        is_met &= ratio >= LEAST_RATIO and difference < 1e-4
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
