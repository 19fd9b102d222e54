"""What each test must be, beyond its own rules, for a good lot to meet the requirements. From `plan`."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import ceil

import numpy as np

from qualcheck.core.formatting import count_of, in_words, listing, percent
from qualcheck.core.stresses import SWING, stress_in
from qualcheck.core.units import CYCLES, HOUR, NUMBER, Quantity, time_unit_of
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.planned_conditions import asked_levels, broken_conditions
from qualcheck.engine.planning.plans import Option, Plan, plan_tests
from qualcheck.engine.planning.sizing import Size
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.stress_columns import as_columns
from qualcheck.engine.tally import accept_number
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.junction import JUNCTION, may_be_cooled
from qualcheck.spec.prediction_keys import mission_keys
from qualcheck.spec.predictions import parts_of
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import LoadedSpecification, Specification

# Enough for a note. `plan` itself simulates more.
_LOTS = 40
# Where a power law is to be fitted: a good lot's exponent, and the levels in multiples of the rating or use.
_EXPONENT, _OVERSTRESS = 3.0, (2.0, 4.0)


@dataclass
class Demand:
    """`levels` holds a stress's least level, or those that a law is fitted from. `devices` are per cell."""

    levels: dict[str, list[Quantity]] = field(default_factory=dict)
    duration: float = 0.0
    devices: int = 0
    remarks: list[str] = field(default_factory=list)

    def add(self, name: str, levels: list[Quantity]) -> None:
        """Of two demands, several levels win, and then the harsher."""
        unit = levels[0].unit
        choices = [each for each in (self.levels.get(name), levels) if each]
        self.levels[name] = max(choices, key=lambda each: (len(each), stress_in(name, each[0], unit)))


def demands_of(loaded: LoadedSpecification) -> dict[str, Demand]:
    """By the id of each test."""
    spec = loaded.spec
    runs = {
        (run := TestRun(stage=stage, name=name, rules=rules)).id: run
        for stage, name, rules in spec.all_tests()
    }
    demands = {name: Demand(duration=_mission_time(spec, run)) for name, run in runs.items()}
    for run in (each for each in runs.values() if each.rules.confirms):
        # No gentler than service, or it cannot speak for it.
        for _, phase in spec.use.phases:
            for name, level in phase.items():
                demands[run.id].add(name, [level])
    for name, requirement in spec.requirements.items():
        parts = [
            spec.predictions[each] for each in parts_of(spec.predictions, dict.fromkeys(requirement.of, 1))
        ]
        used = list(
            dict.fromkeys(runs[found].id for p in parts for t in p.test_names if (found := spec.run_id(t)))
        )
        if not (requirement.measure and used):
            continue
        alone = replace(loaded, spec=spec.model_copy(update={"requirements": {name: requirement}}))
        for brief in _briefs(spec, requirement, [runs[each] for each in used]):
            [plan] = plan_tests(alone, brief)
            if chosen := _chosen(spec, plan):
                _adopt(demands, plan, brief, *chosen)
                break
        else:
            for test in used:
                demands[test].remarks.append(
                    f"'{plan.title}' rests on this test, and the figures above may not be enough for it. "
                    "Agree on the test with the buyer first"
                )
    return demands


def _briefs(spec: Specification, requirement: Requirement, runs: list[TestRun]) -> Iterator[Brief]:
    """The gentlest way to run the tests first."""
    parts = [spec.predictions[each] for each in parts_of(spec.predictions, dict.fromkeys(requirement.of, 1))]
    stresses, constants = dict[str, list[Quantity]](), {}
    for name, law in (each for part in parts for each in part.laws.items()):
        levels = [phase[name] for _, phase in spec.use.phases if name in phase]
        if law.law == "power" and law.constant == "fit" and levels:
            usual = spec.part.ratings.get(name) or max(levels, key=lambda each: each.to(levels[0].unit))
            if not (usual.unit.offset or usual.unit.logarithmic):
                stresses[name] = [Quantity(usual.value * times, usual.unit) for times in _OVERSTRESS]
                constants[name] = Quantity(_EXPONENT, NUMBER)
    brief = Brief(stresses=stresses, constants=constants, lots=_LOTS)
    ovens = [asked["temperature"] for run in runs if "temperature" in (asked := asked_levels(spec, run))]
    by_junction = [part for part in parts if JUNCTION in part.laws and part.laws[JUNCTION].constant != "fit"]
    if ovens and any(may_be_cooled(spec.part, part.laws) for part in by_junction):
        # With its cooler off, a chip is at least as hot as its oven.
        yield replace(brief, stresses=stresses | {JUNCTION: ovens[:1]})
    yield brief


def _chosen(spec: Specification, plan: Plan) -> tuple[Option, Size] | None:
    """Where the test's own rules allow no failure, a plan that counts on some is of no use."""
    for option in reversed(plan.options):
        if any(broken_conditions(spec, test) for test in option.setting):
            continue
        size = option.likely or option.smallest
        judged = [test.run for test in option.setting if test.run.rules.sample or test.run.rules.criteria]
        if size and size.failures and any(accept_number(run, size.devices) < size.failures for run in judged):
            size = option.smallest
        if size:
            return option, size
    return None


def _adopt(demands: dict[str, Demand], plan: Plan, brief: Brief, option: Option, size: Size) -> None:
    failures = {None: "", 0: " if no device fails"}.get(
        size.failures, f" with up to {count_of(size.failures or 0, 'failure')}"
    )
    taken = [f"an exponent of {constant} for {in_words(name)}" for name, constant in brief.constants.items()]
    remark = (
        f"these figures are planned to show '{plan.title}'{failures}. A lot that is {brief.margin:g} times "
        f"better than the limit{f', with {listing(taken)},' * bool(taken)} then meets it about "
        f"{percent(min(round(size.chance * 20) / 20, 0.95))} of the time"
    )
    for test in option.setting:
        demand = demands[test.run.id]
        for name in test.cells[0]:
            demand.add(name, list(dict.fromkeys(cell[name] for cell in test.cells)))
        demand.duration = max(demand.duration, test.duration)
        demand.devices = max(demand.devices, size.devices)
        demand.remarks.append(remark)


def _mission_time(spec: Specification, run: TestRun) -> float:
    """How long the test takes to cover the mission at the least stresses that it allows; 0 if unknown."""
    if run.rules.covers_mission is None or spec.use.life is None:
        return 0.0
    keys, rule = mission_keys(run.rules.covers_mission), run.rules.conditions.first_choice.duration
    unit = time_unit_of(rule.amounts[0].quantity.unit) if rule else CYCLES if SWING in keys.laws else HOUR
    laws = Acceleration.of(spec, keys, unit == CYCLES)
    factor = laws.factor_with(laws.given_slopes)(as_columns([asked_levels(spec, run)]))[0]
    if run.rules.conditions.one_of or not 0 < factor < np.inf:
        return 0.0
    least = [amount.quantity.to(unit) for amount in rule.amounts] if rule and rule.min else []
    return max([ceil(spec.use.life.to(HOUR) * spec.use.duty / factor), *least[:1]])
