"""Tests that have not been run, judged by the same predictions and bounds as real ones."""

from collections.abc import Callable

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import dataclass
from qualcheck.engine.case import Case
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.good_lot import GoodLives
from qualcheck.engine.planning.planned_conditions import PlannedTest, Setting
from qualcheck.engine.planning.planned_readings import sample_of_readings
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.stress_columns import as_columns, rows_of
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.numerics import Array
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.requirements import Requirement

# The cell, the time and the count of each row, and how many of the rows, which come first, are failures.
_Rows = tuple[Indices, Array, Array, int]


@dataclass(frozen=True)
class Bench:
    """One requirement, with its single `predictions` by name, in one setting of their tests."""

    case: Case
    requirement: Requirement
    predictions: dict[str, Prediction]
    setting: Setting
    brief: Brief

    def tests_of(self, name: str) -> list[PlannedTest]:
        used = {run.id for run in self.case.runs_of(self.predictions[name].test_names)}
        return [test for test in self.setting if test.run.id in used]

    @property
    def read_with_errors(self) -> list[str]:
        """The predictions whose readings are simulated, and not only their lives."""
        return [
            name for name, each in self.predictions.items() if each.followed_criterion and self.brief.noise
        ]

    def counted(self, devices: float, failures: int = 0) -> Assessment:
        """With so many devices in each cell, and so many failures among them in the first."""

        def rows(_: str, test: PlannedTest) -> _Rows:
            cells = np.append(0, np.arange(len(test.cells)))
            count = np.append([failures, devices - failures], np.full(len(test.cells) - 1, devices))
            return cells, np.full(len(cells), test.duration), count, 1

        return self._judge(rows)

    def drawn(self, lot: dict[str, GoodLives], devices: int, random: np.random.Generator) -> Assessment:
        """With so many devices of a good lot in each cell. Each prediction's lives are independent."""

        def rows(name: str, test: PlannedTest) -> _Rows:
            lives = lot[name]
            end = lives.forecast.horizon(test.duration, test.unit)
            shares, every = -np.expm1(lives.log_survivals(test, end)), np.arange(len(test.cells))
            failures = random.binomial(devices, shares)
            if self.predictions[name].has_constant_rate:
                cells, times, count = every, np.full(len(every), end), failures.astype(float)
            else:
                cells = np.repeat(every, failures)
                log_survival = np.log1p(-shares[cells] * random.random(len(cells)))
                times, count = (
                    lives.lives_at(log_survival, lives.log_factors(test)[cells]),
                    np.ones(len(cells)),
                )
            ends = np.full(len(every), end)
            return (
                np.append(cells, every),
                np.append(times, ends),
                np.append(count, devices - failures),
                len(cells),
            )

        read = {
            name: sample_of_readings(self.case, self.tests_of(name), lot[name], self.brief, devices, random)
            for name in self.read_with_errors
        }
        return self._judge(rows, **read)

    def _judge(self, rows: Callable[[str, PlannedTest], _Rows], /, **read: Sample) -> Assessment:
        samples = {
            name: read.get(name)
            or Sample(
                tuple(self._source(test, rows(name, test)) for test in self.tests_of(name)),
                Remarks(f"predictions.{name}"),
            )
            for name in self.predictions
        }
        return Forecasts(self.case, samples).assess(self.requirement)

    def _source(self, test: PlannedTest, rows: _Rows) -> Source:
        cells, time, count, failures = rows
        kept = np.flatnonzero(count > 0)
        table = Lifetimes(
            time=time[kept].astype(float),
            time_unit=test.unit,
            failed=kept < failures,
            after=np.full(len(kept), np.nan),
            count=count[kept],  # type: ignore[arg-type]  # a search passes through fractions of a device
            stresses=rows_of(as_columns(test.cells), cells[kept]),
            locate=lambda row, _: self.case.loaded.place(test.run.id),
        )
        return Source(test.run, table, test.duration)
