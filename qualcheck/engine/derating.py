"""Stresses in service against the share of their ratings that the specification allows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from qualcheck.arrays import Floats
from qualcheck.engine.case import Case
from qualcheck.engine.levels import Standing, is_lower
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.engine.stresses import use_stresses, values_in
from qualcheck.exhibits import Axis, Calculation, Chart, Column, Exhibit, Section, Series, Step, Table
from qualcheck.formatting import capitalised, format_quantity, in_words, listing
from qualcheck.result import Finding, Verdict
from qualcheck.spec.limits import Curve, LevelKey, terms_of
from qualcheck.spec.part import KELVIN_PER_WATT
from qualcheck.spec.specification import Specification
from qualcheck.units import CELSIUS, WATT, Quantity

_SECTION = "derating"


def judge_derating(case: Case) -> Outcome:
    rules = [_limits_of(case.spec, stress) for stress in case.spec.derating]
    section = Section(_SECTION, "Stresses in service", partial(_exhibits, case.spec, rules))
    return Outcome(findings=[_finding(case, limits) for limits in rules], sections=[section] if rules else [])


def upper_limit(spec: Specification, stress: str) -> Quantity | None:
    """The tightest upper derating limit on a stress in any phase of the service, if it is known."""
    if stress not in spec.derating:
        return None
    limits = _limits_of(spec, stress)
    uppers = [np.min(limit) for key, limit in limits.resolved().items() if not is_lower(key)]
    return Quantity(float(np.min(uppers)), limits.unit) if uppers and np.isfinite(uppers).all() else None


def _limits_of(spec: Specification, stress: str) -> StressLimits:
    return StressLimits(spec, stress, spec.derating[stress], use_stresses(spec)[1])


def _applied(limits: StressLimits) -> Floats:
    """The stress in each phase. A reverse voltage of −5 V is a stress of 5 V."""
    if limits.stress not in limits.stresses:
        return np.full(len(limits.spec.use.phases), np.nan)
    values = values_in(limits.stresses, limits.stress, limits.unit)
    is_a_ceiling = all(
        not is_lower(key) and not np.any(limit <= 0) for key, limit in limits.resolved().items()
    )
    return np.abs(values) if limits.has_polarity and (limits.uses_rating or is_a_ceiling) else values


def _phase_name(spec: Specification, index: int) -> str:
    return spec.use.profile[index].name or f"phase {index + 1}"


def _finding(case: Case, limits: StressLimits) -> Finding:
    applied = _applied(limits)
    found = limits.standing_of(applied)
    name = in_words(limits.stress)
    if found.verdict is Verdict.INCONCLUSIVE:
        every_phase = " in every phase" if case.spec.use.profile else ""
        lacking = [f"the {name} in service{every_phase}"] if np.isnan(applied).any() else []
        message = f"The specification does not state {listing([*lacking, *dict.fromkeys(limits.unknown)])}."
        if lacking and limits.stress == "junction_temperature":
            message += " Give it, or give the temperature, the dissipation and the part's thermal resistance."
    else:
        message = _message(case.spec, limits, found)
        if limits.stress == "junction_temperature":
            message = " ".join([message, *(each.message for each in case.loaded.cautions)])
    title, requirement = f"Derating of {name}", limits.in_words()
    return case.finding(
        f"derating.{limits.stress}",
        limits.rule,
        title,
        message=message,
        requirement=requirement,
        section=_SECTION,
        **found.figures,
    )


def _message(spec: Specification, limits: StressLimits, found: Standing) -> str:
    during = "in service"
    if spec.use.profile:
        name = spec.use.profile[found.index].name
        during = f"in the phase '{name}'" if name else f"in {_phase_name(spec, found.index)}"
    applied = f"The {in_words(limits.stress)} {during} is {found.value_text}"
    if np.isinf(found.limit):
        return (
            f"{applied}, but the service lies past the end of the derating curve, where nothing is allowed."
        )
    rated = f" (rating {limits.rating})" if limits.uses_rating and limits.rating else ""
    return f"{applied}; it must be {found.limit_text}{rated}."


def _exhibits(spec: Specification, rules: list[StressLimits]) -> Iterator[Exhibit]:
    yield _table(spec, rules)
    if "junction_temperature" in spec.derating and (steps := _junction_steps(spec)):
        yield Calculation("Junction temperature = temperature + thermal resistance × dissipation", steps)
    for limits in rules:
        for key, limit in limits.rule.levels.items():
            for term in terms_of(limit):
                if isinstance(term, Curve) and {term.over, limits.stress} <= limits.stresses.keys():
                    yield _curve_chart(limits, term, key)


def _table(spec: Specification, rules: list[StressLimits]) -> Table:
    rows = []
    for limits in rules:
        applied = _applied(limits)
        for phase in range(len(applied)):
            own = {name: replace(each, values=each.values[[phase]]) for name, each in limits.stresses.items()}
            found = replace(limits, stresses=own).standing_of(applied[[phase]])
            name = capitalised(in_words(limits.stress))
            name += f", {_phase_name(spec, phase)}" if spec.use.profile else ""
            allowed = (
                "nothing" if np.isinf(found.limit) else "–" if np.isnan(found.limit) else found.limit_text
            )
            rows.append((name, str(limits.rating or "–"), allowed, found.value_text, found.verdict))
    headings = ("Stress", "Rating", "Allowed", "In service", "Verdict")
    return Table(
        "Each stress against its limit",
        [Column(*each) for each in zip(headings, zip(*rows, strict=True), strict=True)],
    )


def _junction_steps(spec: Specification) -> list[Step]:
    resistance, steps = spec.part.thermal_resistance, []
    junction = use_stresses(spec)[1].get("junction_temperature")
    for index, (_, stated) in enumerate(spec.use.phases):
        is_derived = "junction_temperature" not in stated and {"temperature", "dissipation"} <= stated.keys()
        if resistance and junction and is_derived:
            terms = [
                (stated["temperature"], CELSIUS),
                (resistance, KELVIN_PER_WATT),
                (stated["dissipation"], WATT),
            ]
            working = "{} + {} × {}".format(*(Quantity(figure.to(unit), unit) for figure, unit in terms))
            label = capitalised(_phase_name(spec, index)) if spec.use.profile else "In service"
            steps.append(Step(label, working, format_quantity(junction.values[index], "°C", 4)))
    return steps


def _curve_chart(limits: StressLimits, curve: Curve, key: LevelKey) -> Chart:
    unit = curve.points[0][0].unit
    in_service = values_in(limits.stresses, curve.over, unit)
    corners = np.array([stress.to(unit) for stress, _ in curve.points])
    over = np.insert(corners, 0, np.nanmin([*in_service, corners[0]]) - 0.25 * (np.ptp(corners) or 1))
    name = capitalised(in_words(limits.stress))
    return Chart(
        f"{name} against its derating curve",
        Axis(f"{capitalised(in_words(curve.over))} ({unit})"),
        Axis(f"{name} ({limits.unit})"),
        [
            Series(
                "limit", np.append(over, over[-1]), np.append(limits.curve_at(curve, key, over), 0), "Limit"
            ),
            Series("points", in_service, _applied(limits), "In service"),
        ],
        caption="Nothing is allowed past the last point of the curve.",
    )
