"""How often each kind of bound really holds, over simulated lots. Prints the tables of docs/life-data.md.

    python benchmarks/coverage.py [--lots 1600] [--only TEXT]

The figures are the lower bound on the 1 % life, and the upper bound on the failure rate at the time when
2 % have failed. A lot that gives no estimate has the empty bound, which holds; the table gives their share.
"""

import argparse
import time
from dataclasses import dataclass, field, replace

import numpy as np

from qualcheck.life.bounds import Method, bound
from qualcheck.life.data import History, Lives
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.fitting import Fit, fit_lives, fit_rates
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.parameters import Parameters, Population
from qualcheck.life.service import Service
from qualcheck.life.targets import FailureRate, LifeAt, Side, Target

LEVELS = (0.6, 0.9, 0.95)
METHODS: tuple[Method, ...] = ("calibrated", "likelihood", "wald")
BOLTZMANN = 8.617333262e-5


def arrhenius(*celsius: float) -> Array:
    """1/kT, relative to service at 40 °C."""
    return (1 / (np.array(celsius) + 273.15) - 1 / 313.15) / BOLTZMANN


@dataclass(frozen=True)
class Design:
    """`devices` are spread evenly over the cells. The test ends when `expected` should have failed."""

    name: str
    devices: int
    expected: float | None = None
    stop_at_failure: int | None = None
    read_outs: int = 0
    cells: Array = field(default_factory=lambda: np.zeros((1, 0)))
    steps: History | None = None
    population: Population = "single"
    share_of_lots: float = 1.0
    distributions: tuple[str, ...] = ("lognormal", "weibull")

    def truth(self, distribution: str) -> Parameters:
        slopes = np.array([0.7, 2.0])[: self.cells.shape[1]]
        family = DISTRIBUTIONS[distribution]
        single = Parameters(family, np.array(12.0), slopes, np.array(family.spread or 0.7))
        if self.population == "single":
            return single
        weak = replace(single, population=self.population, weak_fraction=np.array(0.2))
        return replace(weak, early_location=np.array(7.0), early_spread=np.array(1.0))

    def blank(self) -> Lives:
        covariates = np.repeat(self.cells, self.devices // len(self.cells), axis=0)
        hours = np.ones(self.devices)
        return Lives.of(hours, hours, covariates=covariates, histories=[self.steps] if self.steps else [])

    def length(self, truth: Parameters) -> float:
        if self.expected is None:
            return np.inf
        blank, hours = self.blank(), np.geomspace(1, 1e7, 2000)
        failures = [
            np.exp(truth.log_failed(blank.log_age(blank.lower * t, truth.slopes))).sum() for t in hours
        ]
        return float(np.interp(self.expected, failures, hours))

    def simulate(self, truth: Parameters, length: float, draws: Array) -> Lives:
        blank = self.blank()
        lives = blank.hours_to(truth.log_age_at(np.log(draws)), truth.slopes)
        if self.stop_at_failure:
            length = np.sort(lives)[self.stop_at_failure - 1]
        lower = upper = lives
        if self.read_outs:
            gap = length / self.read_outs
            lower, upper = np.floor(lives / gap) * gap, (np.floor(lives / gap) + 1) * gap
        failed = lives <= length
        return replace(blank, lower=np.where(failed, lower, length), upper=np.where(failed, upper, np.inf))

    def fit(self, lives: Lives, distribution: str) -> Fit:
        if distribution != "exponential":
            return fit_lives(lives, distribution, population=self.population)
        by_cell = (len(self.cells), -1)
        failures, hours = lives.failed.reshape(by_cell).sum(axis=1), lives.lower.reshape(by_cell).sum(axis=1)
        return fit_rates(failures, hours, self.cells)


OVENS = arrhenius(85, 105, 125)[:, None]
TWO_STRESSES = np.column_stack([arrhenius(85, 85, 125, 125), -np.log([1.5, 3, 1.5, 3])])
STEPS = History.of([3000, 1000, 1000], OVENS)

DESIGNS = [
    Design("11, complete", 11),
    Design("10, stopped at the 5th failure", 10, stop_at_failure=5),
    Design("10, fixed time, 5 failures expected", 10, expected=5),
    Design("100, fixed time, 10 expected", 100, expected=10),
    Design("500, fixed time, 5 expected", 500, expected=5, share_of_lots=0.5),
    Design("20, five read-outs, 12 expected", 20, expected=12, read_outs=5),
    Design("30 at three temperatures, 18 expected", 30, expected=18, cells=OVENS),
    Design("12 under two stresses, 10 expected", 12, expected=10, cells=TWO_STRESSES),
    Design("30 in three steps, 25 expected", 30, 25, cells=np.zeros((1, 1)), steps=STEPS, share_of_lots=0.3),
    Design("Counts at three temperatures, 15 expected", 300, 15, cells=OVENS, distributions=("exponential",)),
    Design("Thin: 11, stopped at the 2nd failure", 11, stop_at_failure=2, share_of_lots=0.3),
    Design("Thin: 22, fixed time, 2.5 expected", 22, expected=2.5, share_of_lots=0.3),
    Design("Limited: 100, 20 % weak, 19 expected", 100, 19, population="limited", share_of_lots=0.1),
    Design("Mixed: 60, 20 % early, 50 expected", 60, 50, population="mixed", share_of_lots=0.05),
]


def levels_held(fit: Fit, target: Target, side: Side, method: Method, true: float) -> list[bool]:
    """A bound widens with confidence, so the first level that holds settles the higher ones."""
    for missed, level in enumerate(LEVELS):
        value = bound(fit, target, level, side, method).value
        if value <= true if side == "lower" else value >= true:
            return [False] * missed + [True] * (len(LEVELS) - missed)
    return [False] * len(LEVELS)


@quietly()
def measure(design: Design, distribution: str, lots: int) -> list[str]:
    """One table row for the life and one for the rate."""
    truth, random = (
        design.truth(distribution),
        np.random.default_rng([2026, *design.name.encode(), len(distribution)]),
    )
    length = design.length(truth)
    life = LifeAt(Service(), 0.01)
    rate = FailureRate(Service(), float(np.exp(LifeAt(Service(), 0.02).working(truth))))
    figures: list[tuple[Target, Side]] = [(life, "lower"), (rate, "upper")]
    held, unfitted = np.zeros((2, len(METHODS), len(LEVELS))), 0
    # A Latin hypercube: each lot is an ordinary random lot, but together they scatter less.
    strata = random.permuted(np.tile(np.arange(lots)[:, None], design.devices), axis=0)
    for draws in (strata + random.random(strata.shape)) / lots:
        fit = design.fit(design.simulate(truth, length, draws), distribution)
        unfitted += fit.problem is not None
        for counts, (target, side) in zip(held, figures, strict=True):
            true = target.figure(float(target.working(truth)))
            counts += [levels_held(fit, target, side, method, true) for method in METHODS]
    start = f"| {design.name} | {distribution} | {lots} | {100 * unfitted / lots:.0f} % |"
    return [start + _cells(100 * counts / lots) for counts in held]


def _cells(percent: Array) -> str:
    """Calibrated figures more than two points off are in bold."""
    calibrated = [
        f"**{found:.1f}**" if round(abs(found - 100 * level), 1) > 2 else f"{found:.1f}"
        for found, level in zip(percent[0], LEVELS, strict=True)
    ]
    others = [" / ".join(f"{found:.0f}" for found in row) for row in percent[1:]]
    return "".join(f" {cell} |" for cell in [*calibrated, *others])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lots", type=int, default=1600)
    parser.add_argument("--only", default="", help="only the designs whose name holds this text")
    options = parser.parse_args()
    rows = [
        measure(design, distribution, round(options.lots * design.share_of_lots))
        for design in DESIGNS
        if options.only in design.name
        for distribution in design.distributions
    ]
    for title, table in zip(("1 % life", "Failure rate"), zip(*rows, strict=True), strict=True):
        print(f"\n{title}\n")
        print("| Devices and plan | Lives | Lots | No estimate | 60 % | 90 % | 95 % | Likelihood | Wald |")
        print("|---" * 9 + "|", *table, sep="\n")
    print(f"\n{time.process_time() / 60:.1f} CPU minutes")


if __name__ == "__main__":
    main()
