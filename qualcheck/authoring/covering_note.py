"""The note that tells a supplier what to test and read, so that a good lot would pass."""

import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from qualcheck.authoring.planned_tests import Demand
from qualcheck.authoring.sheet_headings import Needs
from qualcheck.core.formatting import capitalised, format_quantity, in_words, listing
from qualcheck.core.stresses import stress_in
from qualcheck.core.units import NUMBER, Quantity
from qualcheck.engine.levels import plain_limits
from qualcheck.engine.rules.failure_criteria import criterion_in_words
from qualcheck.engine.stress_limits import StressLimits, conditions_in_words
from qualcheck.life.sampling import ltpd_sample_size
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.junction import JUNCTION
from qualcheck.spec.limits import LEVEL_WORDS, LOWER_KEYS, Amount
from qualcheck.spec.rules import Sample, ScreeningStep
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units

_ADVICE = {
    "measurements": "One row for each device and time of reading, and for each temperature of reading where "
    "there is a column measured_at. Begin at time 0. Leave a cell empty if nothing was read, and write OPEN "
    "or SHORT for a device that died. Answer a question with yes or no.",
    "sweeps": "One row for each point of a light-current curve, from below threshold, in 100 steps or more.",
    "parts": "One row for each line of the parts list. Write each figure with its unit, such as 12 V.",
    "lifetimes": "One row for each device, with the status failed or survived. A row may stand for several "
    "devices if it has a count. For a failure found at an inspection, 'after' is the inspection before.",
}


def covering_note(
    spec: Specification, tests: list[tuple[Needs, dict[str, str]]], demands: Mapping[str, Demand]
) -> Iterator[str]:
    yield f"Data sheets for {spec.id}" + (f": {spec.title}" if spec.title else "")
    yield ""
    yield from textwrap.wrap(
        "Please fill in evidence.yaml and the sheets, and return the whole folder. Keep the headings; give "
        "each figure in its heading's unit. A stress such as temperature is that of the test, and stands in "
        "every row. Leave the sheet of a test that was not run as it is.",
        100,
    )
    for line in _general(spec):
        yield ""
        yield from textwrap.wrap(line, 100)
    kinds = [kind for _, sheets in tests for kind in sheets] + ["parts"] * spec.takes_parts
    for kind in dict.fromkeys(kinds):
        yield ""
        yield from textwrap.wrap(f"{capitalised(kind)}: {_ADVICE[kind]}", 100)
    for test, sheets in tests:
        title = test.rules.title or capitalised(in_words(test.name))
        yield f"\n{title} ({', '.join(sheets.values())})"
        for line in dict.fromkeys(_asked(test, demands.get(f"{test.stage}.{test.name}", Demand()))):
            # A figure stays on one line with its unit.
            text = re.sub(r"(?<=\d) ", "\0", capitalised(line))
            rows = textwrap.wrap(text, 100, initial_indent="  - ", subsequent_indent="    ")
            yield from (row.replace("\0", " ") for row in rows)


def _general(spec: Specification) -> Iterator[str]:
    if spec.tests or spec.screening:
        yield "Give times as hours under stress: pulsed or multiplexed drive counts only while it is on."
    if spec.screening:
        yield (
            "Screen the whole lot, in the order below. Each survivor goes on to the next step, and no reject "
            "does. Take the devices of the tests from the survivors, under the same serial numbers."
        )
    if rule := spec.evidence.part_number:
        yield f"Every test must be of the part {listing(rule.one_of, conjunction='or')}."
    if spec.evidence.age:
        yield f"The age of each test must be {spec.evidence.age.levels_in_words()} when it is checked."


def _asked(test: Needs, demand: Demand) -> Iterator[str]:
    rules, spec = test.rules, test.spec
    if rules.applies and rules.applies.answer is None:
        yield f"only for some parts. {rules.applies.question}"
    yield from _stresses(test, demand)
    if alternatives := rules.conditions.one_of:
        yield f"one of: {'; or '.join(conditions_in_words(spec, each) for each in alternatives)}"
    if demand.duration:
        yield f"duration: at least {format_quantity(demand.duration, test.time_unit, 6)}"
    if rules.conditions.duration and not (
        demand.duration and set(rules.conditions.duration.levels) <= {*LOWER_KEYS}
    ):
        yield f"duration: {rules.conditions.duration.levels_in_words()}"
    if rules.covers_mission and not demand.duration:
        yield f"long enough to equal {spec.use.life} in service; ask the buyer for the time at your stresses"
    if rules.equivalent:
        yield (
            f"or an equivalent time, by {rules.equivalent.activation_energy}, at a temperature of "
            f"{rules.equivalent.temperature.levels_in_words()}"
        )
    if rules.at_junction:
        yield "the temperatures are meant for the chip. If a cooler holds it, state its temperature too"
    for name, count in rules.set_points.items():
        apart = f", two of them at one {in_words(count.apart_from)}" if count.apart_from else ""
        apart += ", each with readings before and after, or with failures" * count.with_ageing
        yield f"levels of {in_words(name)}: {count.levels_in_words()}{apart}"
    counts = {
        "rising steps of stress, logged or stated, that end above the stress in service": rules.steps,
        "go on until the share that has failed is": rules.failures,
        "production lots": rules.lots,
        "age of the test when it is checked": rules.age,
    }
    yield from (f"{what}: {rule.levels_in_words()}" for what, rule in counts.items() if rule)
    yield from _sample(test, demand)
    if rules.controls:
        yield f"unstressed control devices, read with the others: at least {rules.controls.min}"
    for what, choice in (("run by", rules.performed_by), ("tested", rules.specimen)):
        if choice:
            yield f"{what}: {listing(choice.one_of, conjunction='or')}"
    if rules.screened and rules.screened.required:
        yield "use only devices that passed the production screening"
    if rules.sweeps and "sweeps" in test.tables():
        yield f"sweep to at least {rules.sweeps.reach} of {rules.sweeps.nominal_power}"
    yield from (_reading(spec, criterion, test) for criterion in rules.all_criteria)
    for name in (name for each in test.predictions for name in each.parameters_read):
        yield f"read {spec.parameter_title(name)} once for each device, by taking it to destruction"
    followed = {each.followed_criterion for each in test.predictions}
    if names := [
        spec.parameter_title(rule.parameter) for key, rule in rules.criteria.items() if key in followed
    ]:
        yield (
            f"read {listing(names)} at three or more times in between too, at one temperature, and finely "
            "enough to show the drift, since it is to be projected"
        )
    if isinstance(rules, ScreeningStep) and (slower := rules.slower_than):
        yield (
            f"the {spec.parameter_title(slower.parameter)} must drift at least {slower.factor:g} times more "
            f"slowly than in '{slower.step}'"
        )
    yield from demand.remarks


def _stresses(test: Needs, demand: Demand) -> Iterator[str]:
    """One line for each column of a stress."""
    conditions = test.rules.conditions
    for name in test.stresses():
        levels, rule = demand.levels.get(name, []), conditions.stresses.get(name)
        # In the unit of the sheet's column.
        if unit := stress_units(test.spec).get(name):
            levels = [Quantity(float(f"{stress_in(name, each, unit):.6g}"), unit) for each in levels]
        limits = StressLimits(test.spec, name, rule, {}) if rule else None
        if len(levels) > 1:
            yield f"{in_words(name)}: each of {listing([str(each) for each in levels])}"
        elif limits and not (levels and _is_beyond(levels[0], limits)):
            read = limits.rule.above_reading
            beyond = f", and above the {test.spec.parameter_title(read)}" if read else ""
            yield f"{in_words(name)}: {_in_figures(limits)}{beyond}"
        elif levels:
            yield f"{in_words(name)}: at least {levels[0]}"
        elif not any(name in each.stresses for each in conditions.one_of):
            yield f"state the {in_words(name)}"
    if JUNCTION in test.stresses() and "temperature" in test.stresses():
        yield "the junction temperature is that of the chip itself, after any cooler and its own heat"


def _is_beyond(level: Quantity, limits: StressLimits) -> bool:
    least = [np.max(each) for key, each in limits.resolved().items() if key in LOWER_KEYS]
    return stress_in(limits.stress, level, limits.unit) > max(least, default=np.inf) + 1e-9


def _in_figures(limits: StressLimits) -> str:
    """A supplier cannot be expected to work out a share of a rating, or a choice between limits."""
    found = {key: float(np.max(each)) for key, each in limits.resolved().items()}
    if not np.isfinite(list(found.values())).all():
        return limits.in_words()
    if found.get("min", -np.inf) > found.get("above", np.inf):
        del found["above"]
    return " and ".join(
        f"{LEVEL_WORDS[key]} {format_quantity(at, limits.unit.symbol, 6)}" for key, at in found.items()
    )


def _sample(test: Needs, demand: Demand) -> Iterator[str]:
    sample = test.rules.sample or Sample()
    accept = sample.accept or ("any" if test.stage == "screening" else Amount(Quantity(0, NUMBER)))
    each_lot = " in each lot" * bool(sample.per)
    if demand.devices:
        whole = plain_limits(size, NUMBER).get("min", 1) if (size := test.rules.group_size) else 1
        demand = replace(demand, devices=int(whole * np.ceil(demand.devices / whole)))
        each_cell = " at each combination of the levels" * any(
            len(each) > 1 for each in demand.levels.values()
        )
        yield f"devices: at least {demand.devices}{each_cell}"
    if (sample.min or sample.ltpd) and (sample.per or not demand.devices):
        yield f"devices: {_devices(sample)}{each_lot}"
    elif test.rules.confirms and not demand.devices:
        yield "devices: at least 2, and enough to show their mean drift; 10 will usually do"
    if accept != "any" and (test.rules.sample or test.rules.criteria):
        yield f"devices that may fail: {accept}{each_lot}"
    if size := test.rules.group_size:
        yield f"devices in each group: {size.levels_in_words()}"
    if size or any(each.per == "group" for each in test.rules.all_criteria):
        yield "under 'group', name the assembly that each device belongs to"


def _devices(sample: Sample) -> str:
    if sample.ltpd is None:
        return f"at least {sample.min}"
    plan = f"an LTPD of {100 * sample.ltpd:g} %"
    accept = sample.accept or Amount(Quantity(0, NUMBER))
    if isinstance(accept, Amount) and accept.quantity.unit == NUMBER:
        fewest = ltpd_sample_size(sample.ltpd, int(accept.quantity.value))
        return f"at least {max(fewest, sample.min or 0)}, for {plan}"
    return f"enough for {plan}" + (f", and at least {sample.min}" if sample.min else "")


def _reading(spec: Specification, criterion: Criterion, test: Needs) -> str:
    points = [criterion.baseline or f"0 {test.time_unit}", "end"] if criterion.drifts else []
    points += [*criterion.read_at] or ["end"]
    times = ["the end" if point == "end" else str(point) for point in points]
    text = f"read {spec.parameter_title(criterion.parameter)}"
    if formula := spec.parameters[criterion.parameter].formula:
        text += f" (from {listing([in_words(name) for name in formula.names])})"
    is_timed = (
        criterion.read_at
        or test.rules.conditions.durations
        or any(each.drifts for each in test.rules.all_criteria)
    )
    text += f" at least at {listing(list(dict.fromkeys(times)), most=50)}" if is_timed else " at least once"
    if criterion.measured_at:
        text += f", measured at {listing([str(each) for each in criterion.measured_at], most=50)}"
    if other := test.rules.criteria.get(criterion.instead_of or ""):
        how = "unless it is held constant" if other.instead_of else "if you wish"
        text += f", {how}; it can stand in for {spec.parameter_title(other.parameter)}"
    limit = criterion_in_words(criterion.model_copy(update={"measured_at": (), "and_between": False}))
    whose = "" if any(criterion is each for each in test.rules.criteria.values()) else " for the controls"
    return f"{text}. Limit{whose}: {limit}"
