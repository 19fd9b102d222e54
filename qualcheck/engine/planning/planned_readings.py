"""The readings that a good lot would give on a real bench, as the evidence of a prediction from drift."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from qualcheck.core.data_classes import replace
from qualcheck.engine.case import Case
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.planning.brief import Brief, NoPlanError
from qualcheck.engine.planning.good_lot import GoodLives
from qualcheck.engine.planning.planned_conditions import PlannedTest
from qualcheck.engine.predictions.degradation.lot_devices import LotDevices
from qualcheck.engine.predictions.degradation.path_lives import reduce_paths
from qualcheck.engine.predictions.degradation.whole_lot import WholeLot
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.predictions.sources import Sample, Source
from qualcheck.engine.stress_columns import as_columns, rows_of
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.evidence_file import StatedTest
from qualcheck.evidence.tables import Measurements
from qualcheck.life.degradation.path_shapes import LAWS, PLAIN
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.part import Parameter
from qualcheck.spec.predictions import DegradationPrediction

# Every reading starts at 1, and its limit lies so far from that.
_WAY = 0.5
_EXPONENTS = {"linear": 1.0, "exponential": 1.0, "diffusion": 0.5}


def true_exponent(prediction: DegradationPrediction, brief: Brief) -> float:
    """Of a good lot's path, on the scale of its law."""
    path = prediction.path
    if path.law in ("auto", "power"):
        return brief.exponent if isinstance(path.exponent, str) else path.exponent
    if path.law not in _EXPONENTS:
        raise NoPlanError(f"There are no plans with --noise for the {LAWS[path.law].title}. Leave it out.")
    return _EXPONENTS[path.law]


def sample_of_readings(
    case: Case,
    tests: Sequence[PlannedTest],
    lives: GoodLives,
    brief: Brief,
    devices: int,
    random: np.random.Generator,
) -> Sample:
    """With so many devices in each cell."""
    name, prediction = lives.forecast.name, lives.forecast.prediction
    assert isinstance(prediction, DegradationPrediction)
    stated = tests[0].run.rules.criteria[prediction.criterion]
    falls = bool(stated.min or stated.above or stated.decrease or prediction.path.law == "diffusion")
    limit = {"decrease" if falls else "increase": f"{100 * _WAY} %"}
    criteria = {prediction.criterion: Criterion.model_validate({"parameter": stated.parameter, **limit})}
    scale = LAWS[prediction.path.law].scale if prediction.path.law in LAWS else PLAIN
    start, end = scale.forward(np.array([1, 1 - _WAY if falls else 1 + _WAY]))

    def run_of(test: PlannedTest) -> TestRun:
        cells, time = (
            np.repeat(np.arange(len(test.cells)), devices),
            np.linspace(0, test.duration, brief.read_points),
        )
        life = lives.lives_at(np.log(random.random(len(cells))), lives.log_factors(test)[cells])
        way = (time / life[:, None]) ** true_exponent(prediction, brief)
        errors = random.normal(0, brief.noise, way.shape) + random.normal(0, brief.bench, len(time))
        # A device is taken off once it is well past its limit.
        kept = (way > 1.2).cumsum(axis=1) < 2
        device, point = np.nonzero(kept)
        values = scale.back(start + (end - start) * (np.minimum(way, 50) + errors))[kept]
        table = Measurements(
            devices=pl.Series(np.arange(len(cells))).cast(str),
            device=device,
            read_points=time,
            point=point,
            time=time[point],
            time_unit=test.unit,
            values={stated.parameter: values},
            dead=np.zeros(len(device), dtype=bool),
            stresses=rows_of(as_columns(test.cells), cells[device]),
            locate=lambda row, _: case.loaded.place(test.run.id),
        )
        rules = test.run.rules.model_copy(update={"criteria": criteria})
        evidence = TestEvidence(stated=StatedTest(), measurements=table)
        return replace(test.run, rules=rules, evidence=evidence, schedule=Schedule(table, cells))

    spec = case.spec.model_copy(update={"parameters": {stated.parameter: Parameter.model_construct()}})
    keys, remarks = prediction.model_copy(update={"correction": None}), Remarks(f"predictions.{name}")
    paths = reduce_paths(spec, name, keys, [run_of(test) for test in tests])
    if paths.projection is None:
        remarks.obstruct(paths.problem)
        return Sample((), remarks, paths)
    sources = tuple(Source(test.run, paths.tables[test.run.id], test.duration) for test in tests)
    return Sample(
        sources, remarks, paths, WholeLot(LotDevices(paths.projection, lives.forecast.acceleration))
    )
