"""How often a 90 % bound on life from drift holds, in simulated lots of lasers whose true life is known.

Each lot is judged against a limit of exactly the true life, so every pass is a wrong one. A lot that lack of
fit keeps from passing counts as held, and is also shown as stopped. "Alone" counts only bounds that are below
the true life.

Usage: python benchmarks/drift_coverage.py [--lots 1000] [--bounds calibrated] [SCENARIO ...]
"""

import argparse
import tempfile
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
from scipy import special

from qualcheck.api.checking import open_evidence, open_specification
from qualcheck.core.record import Verdict
from qualcheck.engine.case import Case
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.life.importance import lattice
from qualcheck.life.laws import arrhenius_factor
from qualcheck.life.numerics import bisect

HOURS = 5000
TEN = (0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1)
SPECIFICATION = """
format: 1
id: COVERAGE
parameters: {{threshold: {{unit: mA}}}}
use: {{life: 10 years, temperature: 25 °C}}
tests:
  life:
    sample: {{accept: any, destructive: {lot.destructive}}}
    criteria: {{rise: {{parameter: threshold, {limit}}}}}
predictions:
  wear:
    {model}
    tests: [life]
    criterion: rise
    path: {lot.path}
    acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}
requirements:
  life: {{of: wear, life: {{min: {life:.1f} h}}, fraction: {lot.percent} %, confidence: 90 %}}
"""
ROOT, OWN, SHARED = (f"{{law: power, exponent: {each}}}" for each in (0.5, "fit", "lot"))


@dataclass(frozen=True)
class Lot:
    """Drift and errors are in percent of the first reading, and ages in lengths of the hottest test."""

    path: str
    noise: float
    drift: float = 5.0  # the median, at an age of 1
    sigma: float = 0.5  # of ln rate
    exponent: float = 0.5
    exponent_sigma: float = 0.0  # of ln exponent
    curve: Callable | None = None  # in place of the power of age
    wander: float = 0.0  # for a straight path
    jumps: float = 0.0  # a straight path grows as a gamma process of this shape at an age of 1
    bench: float = 0.0
    devices: int = 16  # at each temperature
    celsius: tuple[int, ...] = (85,)
    points: tuple[float, ...] = TEN
    percent: int = 1
    distribution: str = "lognormal"
    heavy_tails: bool = False  # Student's t with 3 degrees of freedom
    missing: float = 0.0
    jitter: float = 0.0  # of the hour of each reading
    resolution: float = 1e-4  # in mA
    weak: tuple[float, float] = (0.0, 1.0)  # a share of the devices, and how many times faster they drift
    deaths: tuple[float, float] = (0.0, 1.0)  # the cumulative hazard at an age of 1, and its Weibull shape
    ripple: float = 0.0  # noise as a share of the drift
    destructive: bool = False  # each device is read at one of the points, against a limit of 30 mA

    def specification(self, life):
        energy = "fit" if len(self.celsius) > 1 else "0.6 eV"
        model, limit = f"model: degradation\n    distribution: {self.distribution}", "increase: 50 %"
        if self.destructive:
            model, limit = "model: destructive", "max: 30 mA"
        return SPECIFICATION.format(lot=self, energy=energy, life=life, model=model, limit=limit)

    def pace(self, celsius):
        return 1 / arrhenius_factor(0.6, max(self.celsius) + 273.15, celsius + 273.15)

    def paths(self, uniform, age):
        """Of the devices that three columns of uniform variates stand for."""
        first, second = uniform[:, :1], special.ndtri(uniform[:, 1:2])
        score = special.ndtri(first)
        if self.distribution == "weibull":
            score = -np.log(-np.log(first)) * np.sqrt(6) / np.pi
        shape = (
            self.curve(age) if self.curve else age ** (self.exponent * np.exp(self.exponent_sigma * second))
        )
        faster = np.where(uniform[:, 2:] < self.weak[0], self.weak[1], 1)
        return self.drift * faster * np.exp(self.sigma * score) * shape

    def survival(self, age):
        """Of sudden death."""
        return np.exp(-self.deaths[0] * age ** self.deaths[1])

    def true_life(self):
        devices = lattice(200_000, 3)

        def failed_by(log_age):
            age = np.exp(log_age)
            mean = self.paths(devices, age)
            if self.destructive:
                return special.ndtr(20 - 30 / (1 + mean / 100)).mean()
            if self.jumps:
                return special.gammaincc(self.jumps * age, 50 * self.jumps * age / mean).mean()
            if not self.wander:
                return 1 - (mean <= 50).mean() * self.survival(age)
            stray = self.wander * np.sqrt(age)  # the inverse Gaussian law
            back = 100 * mean / stray**2 + special.log_ndtr(-(mean + 50) / stray)
            return (special.ndtr((mean - 50) / stray) + np.exp(back)).mean()

        log_age = bisect(lambda log_age: failed_by(log_age) - self.percent / 100, -8.0, 17.0, steps=18)
        return float(np.exp(log_age) * HOURS / self.pace(25))

    def readings(self, random):
        celsius = np.repeat(self.celsius, self.devices)[:, None]
        size = (len(celsius), len(self.points))
        hours = (HOURS * np.array(self.points) * (1 + self.jitter * random.uniform(-1, 1, size))).round()
        age = hours / HOURS * self.pace(celsius)
        drift, steps = self.paths(random.random((size[0], 3)), age), np.diff(age, prepend=0)
        if self.jumps:
            drift = drift[:, -1:] / age[:, -1:] * random.gamma(self.jumps * steps).cumsum(axis=1) / self.jumps
        drift += self.wander * (np.sqrt(steps) * random.normal(size=size)).cumsum(axis=1)
        noise = random.standard_t(3, size) / np.sqrt(3) if self.heavy_tails else random.normal(size=size)
        drift += np.hypot(self.noise, self.ripple * drift) * noise + self.bench * random.normal(size=size[1])
        current = random.normal(20, 1, celsius.shape) * (1 + drift / 100)
        is_read = (random.random(size) >= self.missing) | (hours == 0) | (np.array(self.points) == 1)
        if self.destructive:
            is_read = np.arange(size[0])[:, None] % size[1] == np.arange(size[1])
        columns = {
            "device": np.char.add("L", np.arange(size[0]).astype(str))[:, None],
            "temperature (°C)": celsius,
            "time (h)": hours,
            "threshold (mA)": ((current / self.resolution).round() * self.resolution).round(4),
        }
        if self.deaths[0]:
            is_dead = self.survival(age) < random.random(celsius.shape)
            is_read &= is_dead.cumsum(axis=1) < 2
            columns["threshold (mA)"] = np.where(is_dead, "OPEN", columns["threshold (mA)"].astype(str))
        return pl.DataFrame({name: np.broadcast_to(each, size)[is_read] for name, each in columns.items()})


SLIGHT = Lot("auto", 0.1, drift=2.5, sigma=0.2, devices=25)
CURVED = Lot(SHARED, 0.5, drift=2.5, sigma=0.3, exponent=0.7, devices=25)
CELLS = Lot(ROOT, 0.3, drift=12.5, devices=11, celsius=(60, 80, 100))
WANDERING = Lot("linear", 0.1, sigma=0.3, exponent=1, wander=1.5)
WITHIN_THE_MODEL = {
    "known-quiet": Lot(ROOT, 0.1),
    "known-noisy": Lot(ROOT, 1.5, drift=2.5),
    "linear-noisy": Lot("linear", 1.5, drift=2.5, exponent=1),
    "each-exponent": Lot(OWN, 0.3),
    "lot-exponent": CURVED,
    "auto": replace(CURVED, path="auto"),
    "three-cells-known": CELLS,
    "three-cells-each": replace(CELLS, path=OWN),
    "three-cells-lot": replace(CELLS, path=SHARED),
    "wander-linear": WANDERING,
    "wander-auto": replace(WANDERING, path="auto"),
    "median-lot": replace(SLIGHT, path=SHARED, noise=0.2, percent=50),
    "median-auto": replace(SLIGHT, noise=0.2, percent=50),
    "median-wander": replace(SLIGHT, path=SHARED, exponent=1, wander=0.4, percent=50),
    "bench-auto": replace(SLIGHT, bench=0.1),
    "bench-straight-auto": replace(SLIGHT, exponent=1, bench=0.2),
}
FOUR = {"devices": 11, "points": (0, 0.1, 0.4, 1)}
STRAIGHT = Lot("linear", 0.2, sigma=0.3, exponent=1, devices=25)
DESTROYED = replace(STRAIGHT, noise=0, drift=15, devices=40, points=(0, 0.2, 0.5, 1), destructive=True)
FURTHER = {
    "weibull": Lot(SHARED, 0.3, distribution="weibull"),
    "no-drift": Lot("linear", 0.5, drift=0.1, exponent=1),
    "bench-median": replace(SLIGHT, path=SHARED, bench=0.1, percent=50),
    "uneven": Lot(SHARED, 0.3, bench=0.1, missing=0.2, jitter=0.02),
    "four-points": Lot(SHARED, 0.3, **FOUR),
    "four-points-bench": Lot("auto", 0.2, bench=0.2, percent=50, **FOUR),
    "heavy-tails": Lot(SHARED, 0.5, heavy_tails=True),
    "coarse-readings": Lot(SHARED, 0.02, drift=2.5, resolution=0.1),
    "own-exponents": Lot(OWN, 0.2, exponent_sigma=0.15),
    "own-exponents-auto": Lot("auto", 0.5, exponent_sigma=0.1),
    "gamma-process": Lot("linear", 0.05, sigma=0.3, exponent=1, jumps=10),
    "two-stage": Lot("auto", 0.2, curve=lambda age: 0.5 * age - 0.5 * np.expm1(-age / 0.1)),
    "exponential": Lot("auto", 0.2, drift=10, curve=lambda age: np.expm1(0.1 * np.minimum(age, 99)) / 0.1),
    "logarithm": Lot(
        "logarithmic", 0.2, drift=15, sigma=0.2, curve=lambda age: np.log1p(age / 0.2) / np.log(6)
    ),
    "root-plus-line": Lot("auto", 0.2, curve=lambda age: 0.7 * np.sqrt(age) + 0.3 * age),
    "knee": Lot("auto", 0.2, curve=lambda age: 0.6 * age + 2 * np.maximum(age - 0.8, 0)),
    "auto-twin": replace(CURVED, path="auto", curve=lambda age: 0.76 * age - 0.24 * np.expm1(-age / 0.15)),
    "coarse-stable": Lot("linear", 0.05, drift=0.2, exponent=1, resolution=0.1),
    "three-cells-ripple": replace(CELLS, path="linear", exponent=1, noise=0.1, ripple=0.08),
    "wrong-exponent": Lot(ROOT, 0.3, exponent=0.7),
    "deaths": replace(STRAIGHT, deaths=(0.15, 1)),
    "deaths-median": replace(STRAIGHT, deaths=(0.15, 1), percent=50),
    "early-deaths": replace(STRAIGHT, deaths=(0.15, 0.5), percent=5),
    "weak": replace(STRAIGHT, weak=(0.15, 5)),
    "slow-median": replace(STRAIGHT, weak=(0.3, 0.2), percent=50),
    "destructive": DESTROYED,
    "destructive-median": replace(DESTROYED, path="auto", exponent=0.5, percent=50),
    "destructive-cells": replace(DESTROYED, path=ROOT, exponent=0.5, drift=30, celsius=(60, 80, 100)),
}
# The sample often holds no sign of what decides these lives.
UNSEEN = {
    "rare-deaths": replace(STRAIGHT, deaths=(0.02, 1)),
    "rare-weak": replace(STRAIGHT, weak=(0.03, 5)),
    "blended-weak": replace(STRAIGHT, weak=(0.1, 2.5)),
    "hidden-exponent": Lot(ROOT, 1.0, exponent=0.7),
}
SCENARIOS = WITHIN_THE_MODEL | FURTHER | UNSEEN


def outcomes(name, numbers, bounds, folder):
    """For each lot: whether the bound held, whether a pass was stopped, and the bound over the truth."""
    lot = SCENARIOS[name]
    life = lot.true_life()
    spec = Path(folder, "spec.yaml")
    spec.write_text(lot.specification(life), encoding="utf-8")
    loaded, _ = open_specification(spec)
    requirement = loaded.spec.requirements["life"].model_copy(update={"bounds": bounds})
    for number in numbers:
        readings = lot.readings(np.random.default_rng([zlib.crc32(name.encode()), number]))
        with open_evidence({"tests": {"life": {"measurements": readings}}}, False) as evidence:
            case = Case(loaded, load_evidence(*evidence, loaded.spec), date.today())
        judged = Forecasts(case).assess(requirement)
        is_stopped = bool(judged.doubts) or np.isnan(judged.value)
        yield judged.verdict != Verdict.PASS, is_stopped, judged.value / life


def measure(name, lots, bounds, folder):
    started = time.process_time()
    held, stopped, ratio = np.array(list(outcomes(name, range(lots), bounds, folder))).T
    print(
        f"{name:20} holds {held.mean():6.1%}  alone {(ratio <= 1).mean():6.1%}  "
        f"stopped {stopped.mean():5.1%}  bound / truth {np.nanmedian(ratio):.2f}  "
        f"{(time.process_time() - started) / lots:.3f} s a lot",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="*", default=SCENARIOS)
    parser.add_argument("--lots", type=int, default=1000)
    parser.add_argument("--bounds", default="calibrated")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in given.scenarios:
            measure(name, given.lots, given.bounds, folder)


if __name__ == "__main__":
    main()
