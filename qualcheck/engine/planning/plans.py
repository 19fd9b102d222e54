"""A specification to a plan for each of its requirements."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

import numpy as np

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.core.progress import in_steps
from qualcheck.core.units import CYCLES
from qualcheck.engine.case import Case
from qualcheck.engine.planning.bench import Bench
from qualcheck.engine.planning.brief import Brief, NoPlanError
from qualcheck.engine.planning.good_lot import good_lot, true_slopes
from qualcheck.engine.planning.planned_conditions import PlannedTest, Setting, settings_of, time_unit
from qualcheck.engine.planning.sizing import (
    Lot,
    Size,
    by_counts,
    by_simulation,
    failure_free,
    most_devices,
    remedies,
)
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.sensitivity.caution_and_request import rounded_up
from qualcheck.engine.sensitivity.extension import longest_test
from qualcheck.engine.stress_columns import as_columns
from qualcheck.evidence.evidence import Evidence
from qualcheck.evidence.evidence_file import EvidenceFile
from qualcheck.spec.predictions import (
    Prediction,
    parts_of,
)
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import LoadedSpecification, Specification

_MOST_SIMULATED = 6


@dataclass(frozen=True)
class Option:
    """One setting. `smallest` passes without a failure; `likely` lets a good lot pass as often as asked.

    Either is None where no feasible test does that, and `likely` also where it was not `sized`.
    """

    setting: Setting
    smallest: Size | None
    likely: Size | None
    sized: bool


@dataclass(frozen=True, kw_only=True)
class Plan:
    """`obstacle` says why there is none. `shape` is the requirement as judged on some planned test.

    Where the last option for drift falls short, `remedies` holds the chances of other tests.
    """

    id: str
    title: str
    requirement: Requirement
    shape: Assessment | None = None
    options: Sequence[Option] = ()
    obstacle: str = ""
    most_devices: int = 0
    remedies: Mapping[str, Size] = field(default_factory=dict)

    @property
    def is_feasible(self) -> bool:
        return any(size and size.chance > 0 for each in self.options for size in (each.smallest, each.likely))


def plan_tests(loaded: LoadedSpecification, brief: Brief) -> Iterator[Plan]:
    """For each requirement on a life, a failure rate or a fraction failed."""
    nothing = Evidence(stated=EvidenceFile.model_construct(format=1), document=loaded.document, tests={})
    case = Case(loaded, nothing, date.min)
    for name, requirement in in_steps(loaded.spec.requirements.items()):
        if requirement.measure:
            title = requirement.title or capitalised(in_words(name))
            plan = Plan(id=f"requirements.{name}", title=title, requirement=requirement)
            try:
                yield _planned(plan, case, brief)
            except NoPlanError as error:
                yield replace(plan, obstacle=str(error))


def _planned(plan: Plan, case: Case, brief: Brief) -> Plan:
    spec, requirement = case.spec, plan.requirement
    predictions = {
        name: _plannable(spec, name) for name in parts_of(spec.predictions, dict.fromkeys(requirement.of, 1))
    }
    laws: dict[str, list[Acceleration]] = {}
    for prediction in predictions.values():
        for run in case.runs_of(prediction.test_names):
            in_cycles = requirement.in_cycles or time_unit(spec, run, list(prediction.laws)) == CYCLES
            laws.setdefault(run.id, []).append(Acceleration.of(spec, prediction, in_cycles))
    settings = settings_of(spec, laws, [case.runs[test] for test in laws], brief)
    benches = [Bench(case, requirement, predictions, setting, brief) for setting in settings]
    shapes = [bench.counted(100) for bench in benches]
    for member in (member for shape in shapes for member in shape.members if member.forecast.fit is None):
        raise NoPlanError(" ".join(obstacle.reason for obstacle in member.forecast.remarks.obstacles))
    if not brief.durations:
        longer = (_outlasting(bench, shapes[0], brief) for bench in benches)
        benches = [next(alike) for _, alike in groupby(longer, _conditions)]
    lot = good_lot(shapes[0], brief)
    # Simulation takes seconds, so of settings that nobody asked for it is spent on the harshest alone.
    is_chosen = bool(brief.stresses or brief.durations) and len(benches) <= _MOST_SIMULATED
    options = [
        _option(bench, shapes[0], lot, brief, is_chosen or bench is benches[-1])
        for bench in in_steps(benches)
    ]
    last, bench = options[-1].likely, benches[-1]
    falls_short = bench.read_with_errors and (last is None or last.chance < brief.chance - last.error)
    return replace(
        plan,
        shape=shapes[0],
        options=[each for each in options if each.sized or each.smallest],
        most_devices=most_devices(bench),
        remedies=remedies(bench, lot) if falls_short else {},
    )


def _conditions(bench: Bench) -> list[object]:
    return [(test.cells, test.duration) for test in bench.setting]


def _plannable(spec: Specification, name: str) -> Prediction:
    prediction = spec.predictions[name]
    if (feature := prediction.beyond_planning()) is None:
        raise NoPlanError(f"There are no plans for the model '{prediction.model}', which '{name}' has.")
    if feature:
        raise NoPlanError(f"There are no plans for a prediction with {feature}, as '{name}' is.")
    return prediction


def _outlasting(bench: Bench, shape: Assessment, brief: Brief) -> Bench:
    """Without a stated spread, survivors show nothing past their age, so they must outlast the service."""
    hours = shape.limit / shape.scale if shape.asked.measure == "life" else shape.asked.hours

    def lengthened(test: PlannedTest) -> PlannedTest:
        for name, lives in shape.lives.items():
            prediction, ends_with_test = lives.prediction, not lives.prediction.followed_criterion
            is_open = ends_with_test and lives.fit and lives.fit.model.spread is None
            if is_open and any(each.run is test.run for each in bench.tests_of(name)):
                laws = Acceleration.of(bench.case.spec, prediction, test.unit == CYCLES)
                factor = float(np.max(laws.factor_with(true_slopes(laws, brief))(as_columns(test.cells))))
                needed = rounded_up(hours / factor * (1 + 1e-9))
                test = replace(test, duration=max(test.duration, min(needed, longest_test(test.unit))))
        return test

    return replace(bench, setting=tuple(map(lengthened, bench.setting)))


def _option(bench: Bench, shape: Assessment, lot: Lot, brief: Brief, may_simulate: bool) -> Option:
    predictions = list(bench.predictions.values())
    has_paths = any(each.followed_criterion for each in predictions)
    smallest = None if has_paths else failure_free(bench, lot)
    is_one_cell = len(predictions) == len(bench.setting) == len(bench.setting[0].cells) == 1
    if is_one_cell and predictions[0].has_constant_rate and shape.confidence:
        return Option(bench.setting, smallest, by_counts(bench, lot, brief), sized=True)
    if smallest and smallest.chance >= brief.chance and not brief.devices:
        return Option(bench.setting, smallest, smallest, sized=True)
    return Option(
        bench.setting, smallest, by_simulation(bench, lot, brief) if may_simulate else None, may_simulate
    )
