"""A plan as sentences and one table."""

from collections.abc import Iterator, Sequence

import numpy as np

from qualcheck.core.exhibits import Column, Note, Table
from qualcheck.core.formatting import (
    capitalised,
    count_of,
    format_number,
    format_quantity,
    in_words,
    listing,
    percent,
)
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.good_lot import good_figure
from qualcheck.engine.planning.planned_conditions import PlannedTest, broken_conditions
from qualcheck.engine.planning.planned_readings import true_exponent
from qualcheck.engine.planning.plans import Option, Plan
from qualcheck.engine.planning.sizing import REMEDY, Size
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.requirement_in_words import figure_name, figure_text, rule_in_words
from qualcheck.engine.predictions.validity_checks import distribution_name
from qualcheck.engine.tally import accept_number
from qualcheck.spec.predictions import DegradationPrediction
from qualcheck.spec.specification import Specification


def plan_exhibits(spec: Specification, plan: Plan, brief: Brief) -> Iterator[Note | Table]:
    if plan.shape is None:
        yield Note(f"No plan. {plan.obstacle}")
        return
    yield Note(f"{capitalised(rule_in_words(plan.requirement, plan.shape))}.")
    yield Note(_good_lot(plan.shape, brief))
    settings = [option.setting for option in plan.options]
    varied = [_varied(tests) for tests in zip(*settings, strict=True)]
    for test, names in zip(settings[0], varied, strict=True):
        if sentence := _conditions(test, names, plan.shape, brief):
            yield Note(sentence)
    if plan.is_feasible or brief.devices:
        yield _table(plan.options, varied, brief)
    yield from map(Note, dict.fromkeys(_remarks(spec, plan, brief)))


def _good_lot(shape: Assessment, brief: Brief) -> str:
    figure = figure_text(shape, good_figure(shape, brief.margin))
    sentences = [
        f"A good lot is {format_number(brief.margin)} times better than the limit: its true "
        f"{figure_name(shape.asked)} is {figure}"
        + (", and its predictions share the failures equally." if len(shape.members) > 1 else ".")
    ]
    for forecast in shape.lives.values():
        assert forecast.fit is not None
        model, acceleration = forecast.fit.model, forecast.acceleration
        terms = [acceleration.terms[column] for column in acceleration.fitted]
        taken = [f"{term.constant_name} {brief.constant(term)}" for term in terms]
        if model.spread is None:
            is_weibull = model.distribution.name == "weibull"
            spread = (
                f"shape {format_number(1 / brief.sigma)}" if is_weibull else f"σ {format_number(brief.sigma)}"
            )
            taken.insert(0, f"{distribution_name(model.distribution.name)} lives of {spread}")
        if taken:
            sentences.append(f"For '{forecast.name}' it has {listing(taken)}.")
    return " ".join(sentences)


def _conditions(test: PlannedTest, varied: Sequence[str], shape: Assessment, brief: Brief) -> str:
    """Those that all rows share, without the stresses that every prediction declares not to matter."""
    predictions = [member.forecast.prediction for member in shape.members]
    asked = {*test.run.rules.conditions.first_choice.stresses, *brief.stresses}
    fixed = [
        f"{in_words(name)} {_levels(test, name)}"
        for name in test.cells[0]
        if name not in varied
        and (name in asked or any(name in each.laws or name not in each.stated_laws for each in predictions))
    ]
    cells = f" That makes {count_of(len(test.cells), 'cell')}." * (len(test.cells) > 1)
    return f"Test '{test.run.name}': {'; '.join(fixed)}.{cells}" if fixed else ""


def _levels(test: PlannedTest, name: str) -> str:
    return listing(
        [*dict.fromkeys(format_quantity(c[name].value, c[name].unit.symbol, 5) for c in test.cells)]
    )


def _varied(tests: Sequence[PlannedTest]) -> list[str]:
    return [name for name in tests[0].cells[0] if len({_levels(test, name) for test in tests}) > 1]


def _table(options: Sequence[Option], varied: Sequence[Sequence[str]], brief: Brief) -> Table:
    columns, several = [], len(varied) > 1
    for position, names in enumerate(varied):
        tests = [option.setting[position] for option in options]
        suffix = f" of '{tests[0].run.name}'" * several
        columns += [Column(capitalised(in_words(n)) + suffix, [_levels(t, n) for t in tests]) for n in names]
        columns.append(
            Column(f"Duration{suffix}", [format_quantity(t.duration, t.unit.symbol, 6) for t in tests])
        )
    per = " per cell" if any(len(t.cells) > 1 for t in options[0].setting) else " per test" * several
    if any(option.smallest for option in options):
        columns += _size_columns(f"Devices{per} if none fails", [option.smallest for option in options])
    likely = [option.likely for option in options]
    if any(likely):
        aim = "" if brief.devices else f" for {percent(brief.chance)}"
        devices, chance = _size_columns(f"Devices{per}{aim}", likely)
        allowed = [format_number(size.failures, 9) if size else "–" for size in likely]
        columns += [devices, *[Column("Failures allowed", allowed)] * (set(allowed) != {"–"}), chance]
    return Table("", columns)


def _size_columns(heading: str, sizes: Sequence[Size | None]) -> list[Column]:
    return [
        Column(heading, [format_number(size.devices, 9) if size else "–" for size in sizes]),
        Column("Good lot passes", [_chance(size) if size else "–" for size in sizes]),
    ]


def _chance(size: Size) -> str:
    if size.error and size.chance == 1:
        return f"over {100 * (1 - 3 * size.error):.0f} %"
    if size.error:
        return f"{100 * size.chance:.0f} ± {max(100 * size.error, 1):.0f} %"
    return "over 99 %" if size.chance > 0.99 else f"{100 * size.chance:.0f} %"


def _on_readings(shape: Assessment, brief: Brief) -> Iterator[str]:
    for name, lives in shape.lives.items():
        if not isinstance(lives.prediction, DegradationPrediction):
            continue
        if not brief.noise:
            yield (
                "Each device's drift is taken to give its life exactly. Real readings need more devices or "
                "hours: give --noise, and --bench, to plan for them."
            )
            continue
        yield (
            f"The drift of '{name}' grows with time to the power "
            f"{format_number(true_exponent(lives.prediction, brief))}, and is read "
            f"{brief.read_points} times. Its noise is {percent(brief.noise)} of the way to the limit, and "
            f"the bench's error {percent(brief.bench)}."
        )


def _remedies(plan: Plan, brief: Brief) -> str:
    planned, *others = plan.remedies.items()
    ways = {
        "hours": f"{REMEDY} times the duration",
        "devices": f"{REMEDY} times the devices",
        "bench": f"a bench whose errors are {REMEDY} times smaller",
    }
    enough = [ways[name] for name, size in others if size.chance >= brief.chance - size.error]
    where = "the last of these conditions" if len(plan.options) > 1 else "these conditions"
    per = " per cell" * any(len(test.cells) > 1 for test in plan.options[-1].setting)
    return (
        f"With {count_of(planned[1].devices, 'device')}{per} in {where}, a good lot passes "
        f"{_chance(planned[1])} of the time; "
        + "; ".join(f"with {ways[name]}, {_chance(size)}" for name, size in others)
        + (
            f". What would settle it: {listing(enough, conjunction='or')}."
            if enough
            else ". None does alone."
        )
    )


def _remarks(spec: Specification, plan: Plan, brief: Brief) -> Iterator[str]:
    assert plan.shape is not None
    most, options = count_of(plan.most_devices, "device"), plan.options
    if not plan.is_feasible and not brief.devices:
        longest = max((test for option in options for test in option.setting), key=lambda test: test.duration)
        yield (
            f"No test of up to {most} and {format_quantity(longest.duration, longest.unit.symbol, 6)} "
            "would do. Try a higher --temperature or --stress, or a longer --duration."
        )
    elif any(option.sized and not option.likely for option in options):
        yield f"A good lot would need more than {most} in some of these conditions."
    if not all(option.sized for option in options):
        yield "Only the last row is simulated. For another, give its --temperature and --duration."
    if any(option.likely and option.likely.error for option in options):
        yield f"Simulated chances rest on {count_of(brief.lots, 'lot')} each; ± is one standard error."
    yield from _on_readings(plan.shape, brief)
    if plan.remedies:
        yield _remedies(plan, brief)
    for option in options:
        for test in option.setting:
            if broken := broken_conditions(spec, test):
                names = listing([*map(in_words, broken)])
                yield f"Not every row meets the specification's {names} for '{test.run.name}'."
            size, rules = option.likely, test.run.rules
            if size and size.chance and (rules.sample or rules.criteria):
                accept = accept_number(test.run, size.devices * len(test.cells))
                if accept < (np.inf if size.failures is None else size.failures):
                    yield (
                        f"The chance is for this requirement alone. The test '{test.run.name}' has its own "
                        "'accept' number, which may fail the lot on fewer failures."
                    )
