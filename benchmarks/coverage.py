"""How often each kind of bound really holds, over simulated lots. Prints the tables of docs/life-data.md.

    python benchmarks/coverage.py [--rounds 10] [--minutes 5] [--only TEXT] [--save tally.json]

The figures are the lower bound on the 1 % life, and the upper bound on the failure rate at the time when
2 % have failed. A lot that gives no estimate has the empty bound, which holds; the table gives their share.
The designs take turns until the rounds or the minutes are used up. With --save a run can be stopped at any
time, and the next one goes on from there.

A round draws a large pool of lots, ranks them by a cheap statistic, and bounds those at evenly spaced ranks.
Every lot has the same chance to be picked, so the share that holds is unbiased, and it scatters far less
than in a plain sample of that size. The simulation error is taken from the scatter between rounds.
"""

import argparse
import json
import time
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import TypedDict

import numpy as np

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import Method, bound
from qualcheck.life.data import History, Lives
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.fitting import Fit, fit_lives, fit_rates
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.parameters import Parameters, Population
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt, Side, Target

LEVELS = (0.6, 0.9, 0.95)
METHODS: tuple[Method, ...] = ("calibrated", "likelihood", "wald")
LOTS_PER_ROUND = 100
POOL_PER_LOT = 60
# The other methods miss by so much that a share of the rounds is enough to show it.
OTHERS_EVERY = 5
SPREAD = 0.7
MORE_PARAMETERS = {
    "single": [],
    "limited": ["weak_fraction"],
    "mixed": ["weak_fraction", "early_location", "early_spread"],
}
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
    stated_spread: float | None = None
    share_of_lots: float = 1.0
    distributions: tuple[str, ...] = ("lognormal", "weibull")

    def truth(self, distribution: str) -> Parameters:
        slopes = np.array([0.7, 2.0])[: self.cells.shape[1]]
        family = DISTRIBUTIONS[distribution]
        single = Parameters(family, np.array(12.0), slopes, np.array(family.spread or SPREAD))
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

    def simulate(self, truth: Parameters, lots: int, random: np.random.Generator) -> tuple[Array, Array]:
        """The lower and upper limits of the lives, with a row for each lot."""
        # A Latin hypercube: each lot is an ordinary random lot, but together they scatter less.
        strata = random.permuted(np.tile(np.arange(lots)[:, None], self.devices), axis=0)
        log_ages = truth.log_age_at(np.log((strata + random.random(strata.shape)) / lots))
        blank, length = self.blank(), np.array(self.length(truth))
        lower = upper = lives = np.array([blank.hours_to(lot, truth.slopes) for lot in log_ages])
        if self.stop_at_failure:
            length = np.sort(lives)[:, [self.stop_at_failure - 1]]
        if self.read_outs:
            gap = length / self.read_outs
            lower, upper = np.floor(lives / gap) * gap, (np.floor(lives / gap) + 1) * gap
        return np.where(lives <= length, lower, length), np.where(lives <= length, upper, np.inf)

    @property
    def is_linear(self) -> bool:
        return self.steps is None and self.population == "single"

    def wald_statistics(self, truth: Parameters, lower: Array, upper: Array, targets: list[Target]) -> Array:
        """For each target and lot, by how many standard errors the estimate misses the truth."""
        fits = (self.fit(*lot, truth.distribution.name) for lot in zip(lower, upper, strict=True))
        misses = [
            [
                (each.working(fit.estimate) - each.working(truth)) / fit.standard_error(each)
                for each in targets
            ]
            for fit in fits
        ]
        return np.transpose(misses)

    def score_statistics(self, truth: Parameters, lower: Array, upper: Array, targets: list[Target]) -> Array:
        """The same to first order, for the models that are slow to fit."""
        pool = replace(
            self.blank().select(np.tile(np.arange(self.devices), len(lower))),
            lower=lower.ravel(),
            upper=upper.ravel(),
        )
        names = ["location", "spread", *MORE_PARAMETERS[self.population], *["slopes"] * len(truth.slopes)]
        moved = [replace(truth, **{name: getattr(truth, name) + 1e-5}) for name in names]
        at_truth = truth.row_log_likelihoods(pool)
        scores = np.array(
            [(each.row_log_likelihoods(pool) - at_truth).reshape(lower.shape).sum(axis=1) for each in moved]
        )
        slopes = np.array(
            [[target.working(each) - target.working(truth) for each in moved] for target in targets]
        )
        return np.asarray(slopes @ np.linalg.solve(np.cov(scores), scores))

    def fit(self, lower: Array, upper: Array, distribution: str) -> Fit:
        lives = replace(self.blank(), lower=lower, upper=upper)
        if distribution != "exponential":
            return fit_lives(lives, distribution, spread=self.stated_spread, population=self.population)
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
    Design("100, spread stated, 8 expected", 100, expected=8, stated_spread=SPREAD),
    Design("10, three read-outs, 6 expected", 10, expected=6, read_outs=3),
    Design("20, five read-outs, 12 expected", 20, expected=12, read_outs=5),
    Design("12 at three temperatures, 7 expected", 12, expected=7, cells=OVENS),
    Design("30 at three temperatures, 18 expected", 30, expected=18, cells=OVENS),
    Design("12 under two stresses, 10 expected", 12, expected=10, cells=TWO_STRESSES),
    Design("30 in three steps, 25 expected", 30, 25, cells=np.zeros((1, 1)), steps=STEPS),
    Design("Counts at three temperatures, 15 expected", 300, 15, cells=OVENS, distributions=("exponential",)),
    Design("Thin: 11, stopped at the 2nd failure", 11, stop_at_failure=2, share_of_lots=0.3),
    Design("Thin: 22, fixed time, 2.5 expected", 22, expected=2.5, share_of_lots=0.3),
    Design("Limited: 100, 20 % weak, 19 expected", 100, 19, population="limited"),
    Design("Limited: 40, 20 % weak, 6 expected", 40, 6, population="limited"),
    Design("Mixed: 60, 20 % early, 50 expected", 60, 50, population="mixed", share_of_lots=0.5),
    Design("Mixed: 30, 20 % early, 15 expected", 30, 15, population="mixed", share_of_lots=0.5),
]


def levels_held(fit: Fit, target: Target, side: Side, method: Method, true: float) -> list[bool]:
    """A bound widens with confidence, so the first level that holds settles the higher ones."""
    for missed, level in enumerate(LEVELS):
        value = bound(fit, target, level, side, method).value
        if value <= true if side == "lower" else value >= true:
            return [False] * missed + [True] * (len(LEVELS) - missed)
    return [False] * len(LEVELS)


class Round(TypedDict):
    """`held` counts lots by method, figure and level. `seconds` is the CPU time of one calibrated bound."""

    lots: int
    unfitted: int
    seconds: float
    held: dict[str, list[list[int]]]


@quietly()
def measure(design: Design, distribution: str, number: int) -> Round:
    truth, lots = design.truth(distribution), round(LOTS_PER_ROUND * design.share_of_lots)
    random = np.random.default_rng([2026, number, *design.name.encode(), len(distribution)])
    life = LifeAt(Service(), 0.01)
    rate = FailureRate(Service(), float(np.exp(LifeAt(Service(), 0.02).working(truth))))
    figures: list[tuple[Target, Side]] = [(life, "lower"), (rate, "upper")]
    lower, upper = design.simulate(truth, lots * POOL_PER_LOT, random)
    at_true_life = FractionFailed(Service(), life.figure(float(life.working(truth))))
    statistics = design.wald_statistics if design.is_linear else design.score_statistics
    ranked = np.argsort(statistics(truth, lower, upper, [at_true_life, rate]))
    picked = ranked[:, POOL_PER_LOT * np.arange(lots) + random.integers(POOL_PER_LOT, size=lots)]
    fits = {lot: design.fit(lower[lot], upper[lot], distribution) for lot in np.unique(picked)}
    unfitted = sum(fits[lot].problem is not None for lot in picked[0])
    found = Round(lots=lots, unfitted=unfitted, seconds=0.0, held={})
    for method in METHODS[: 1 if number % OTHERS_EVERY else None]:
        start, held = time.process_time(), []
        for (target, side), sample in zip(figures, picked, strict=True):
            true = target.figure(float(target.working(truth)))
            held.append(
                np.sum([levels_held(fits[lot], target, side, method, true) for lot in sample], axis=0)
            )
        found["held"][method] = np.array(held).tolist()
        if method == "calibrated":
            bounds_taken = sum(len(LEVELS) * lots - counts[:-1].sum() for counts in held)
            found["seconds"] = (time.process_time() - start) / int(bounds_taken)
    return found


def percent_held(rounds: list[Round], method: Method, figure: int) -> Array:
    measured = [each for each in rounds if method in each["held"]]
    held = np.sum([each["held"][method][figure] for each in measured], axis=0)
    return np.asarray(100 * held / sum(each["lots"] for each in measured))


def row(name: str, rounds: list[Round], figure: int) -> str:
    """Calibrated figures more than two points short are in bold, and those that far over in italics."""
    lots = sum(each["lots"] for each in rounds)
    cells = [name, f"{lots}"]
    for found, level in zip(percent_held(rounds, "calibrated", figure), LEVELS, strict=True):
        over = round(found - 100 * level, 1)
        mark = "**" if over < -2 else "*" if over > 2 else ""
        cells.append(f"{mark}{found:.1f}{mark}")
    by_round = [percent_held([each], "calibrated", figure) for each in rounds]
    error = np.std(by_round, axis=0).max() / np.sqrt(len(rounds) - 1) if len(rounds) > 1 else np.nan
    cells.append(f"{error:.1f}")
    for method in METHODS[1:]:
        cells.append(" / ".join(f"{found:.0f}" for found in percent_held(rounds, method, figure)))
    if figure == 0:
        cells.append(f"{100 * sum(each['unfitted'] for each in rounds) / lots:.0f} %")
    else:
        cells.append(f"{1000 * np.median([each['seconds'] for each in rounds]):.0f}")
    return "| " + " | ".join(cells) + " |"


def print_tables(tally: dict[str, list[Round]]) -> None:
    for figure, (title, last) in enumerate([("1 % life", "No estimate"), ("Failure rate", "ms a bound")]):
        print(f"\n{title}\n")
        print(f"| Devices and plan | Lives | Lots | 60 % | 90 % | 95 % | ± | Likelihood | Wald | {last} |")
        print("|---" * 10 + "|")
        print(*(row(name, rounds, figure) for name, rounds in tally.items() if rounds), sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=10)
    parser.add_argument("--minutes", type=float, default=5, help="start no further design after this time")
    parser.add_argument("--only", default="", help="only the designs whose name holds this text")
    parser.add_argument("--save", type=Path, help="keep the tally in this file, and go on from what it holds")
    options = parser.parse_args()
    saved = options.save and options.save.exists()
    tally: dict[str, list[Round]] = json.loads(options.save.read_text()) if saved else {}
    stop = time.monotonic() + 60 * options.minutes
    cases = [
        (design, each) for design in DESIGNS if options.only in design.name for each in design.distributions
    ]
    for number, (design, distribution) in product(range(options.rounds), cases):
        rounds = tally.setdefault(f"{design.name} | {distribution}", [])
        if len(rounds) == number and time.monotonic() < stop:
            rounds.append(measure(design, distribution, number))
            if options.save:
                options.save.write_text(json.dumps(tally))
    print_tables(tally)


if __name__ == "__main__":
    main()
