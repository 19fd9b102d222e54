"""Reduces the readings of a degradation prediction to a table of lives."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from qualcheck.core.arrays import Mask
from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.record import Assumption, Caution
from qualcheck.engine.predictions.degradation.ageing_stresses import Acceleration
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import gather
from qualcheck.engine.predictions.degradation.path_remarks import (
    assumptions_of,
    cautions_of,
    extrapolation_factor,
)
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.degradation.step_energies import StepEnergies
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.degradation.censoring import Basis
from qualcheck.spec.predictions import DegradationPrediction
from qualcheck.spec.specification import Specification

_UNWEIGHED = (
    "The stress changes during the test. Its steps can be weighed only where the stress is known throughout, "
    "and the constant of each acceleration law is stated."
)


@dataclass(frozen=True)
class PathLives:
    """`projection` is None, and `problem` says why, where the readings give no lives."""

    about: str
    projection: Projection | None = None
    problem: str = ""
    tables: Mapping[str, Lifetimes] = field(default_factory=dict)
    steps: StepEnergies | None = None

    @cached_property
    def cautions(self) -> list[Caution]:
        found = cautions_of(self.projection) if self.projection else ()
        return [Caution(code, message, self.about) for code, message in found]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        found = assumptions_of(self.projection) if self.projection else ()
        return [Assumption(message, self.about) for message in found]

    def figures(self) -> dict[str, Any]:
        figures = self.steps.figures() if self.steps else {}
        if self.projection is None:
            return figures
        lot, lives, paths = self.projection.lot, self.projection.lives, self.projection.paths
        names = lot.names.to_list()
        exponent = (
            float(paths.shape) if paths.law.clock.shape == "exponent" and paths.rule != "device" else None
        )

        def times(which: Mask) -> dict[str, float]:
            return dict(zip(lot.names_of(which), lives.time[which].tolist(), strict=True))

        counts = np.bincount(lives.basis, minlength=len(Basis))
        return figures | {
            "path": {"law": paths.law.name, "exponent": exponent},
            "extrapolation_factor": extrapolation_factor(self.projection),
            f"device_lives_{lot.time_unit}": dict.fromkeys(names) | times(lives.failed),
            f"survivors_{lot.time_unit}": times(~lives.failed),
            "devices_by_basis": {basis.name.lower(): int(counts[basis]) for basis in Basis},
        }


def reduce_paths(
    spec: Specification,
    name: str,
    prediction: DegradationPrediction,
    runs: Sequence[TestRun],
    *,
    random_deaths: Collection[str] = (),
    acceleration: Acceleration | None = None,
) -> PathLives:
    """`random_deaths` holds the ids of the tests whose sudden deaths a constant-rate prediction counts.

    `acceleration` weighs the steps of a step-stress test, and is None unless every law's constant is given.
    """
    about, steps = f"predictions.{name}", None
    with_laws = tuple(prediction.acceleration)
    try:
        lot = gather(spec, prediction.criterion, runs, prediction.correction, with_laws, acceleration)
        projection = Projection(lot, prediction, random_deaths)
        if lot.is_stepped:
            steps = StepEnergies.of(projection)
            if not all(np.isfinite(member.exposure.time).all() for member in lot.members):
                raise UnusableReadingsError(f"{_UNWEIGHED} {steps.summary}" if steps else _UNWEIGHED)
        return PathLives(about, projection, tables=projection.tables(projection.lives), steps=steps)
    except UnusableReadingsError as error:
        return PathLives(about, problem=str(error), steps=steps)
