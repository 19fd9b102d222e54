"""Whether the laws can carry the tests to service at all. A stress with no law earns no credit."""

from collections.abc import Mapping

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import format_number, format_quantity, in_words, listing
from qualcheck.core.stresses import (
    COLDEST_TEST_K,
    CYCLE_ENDS,
    HOTTEST_TEST_K,
    OVEN_TOLERANCE_K,
    SWING,
    TEMPERATURES,
    StressColumn,
    convert_stress,
    stress_in,
)
from qualcheck.core.units import CELSIUS, CYCLES, HOUR, KELVIN, Quantity, time_unit_of
from qualcheck.engine.comparison import breaks, meets
from qualcheck.engine.predictions.acceleration_factors import Acceleration, Term, cycles_per_hour, linear_unit
from qualcheck.engine.predictions.obstacles import Remarks, called
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.predictions.steps import stresses_seen
from qualcheck.engine.stress_columns import Stresses, set_points, step_levels, values_in
from qualcheck.engine.test_run import TestRun
from qualcheck.life.laws import arrhenius_factor
from qualcheck.spec.acceleration import BazLaw, TabulatedLaw
from qualcheck.spec.junction import JUNCTION, may_be_cooled
from qualcheck.spec.prediction_keys import PredictionKeys
from qualcheck.spec.predictions import BurnIn

# A junction that so much of its own heat takes past the limit is no slip of a unit.
_MOST_SELF_HEATING_K = 100.0
# More than a laser module heats itself.
_MOST_ON_TRUST_K = 30.0
_RISE = "junction_temperature_rise"


def check_coverage(
    prediction: PredictionKeys,
    acceleration: Acceleration,
    burn_in: BurnIn | None,
    sources: tuple[Source, ...],
    remarks: Remarks,
) -> None:
    """Adds an obstacle for each reason why these tests say nothing about this service."""
    _check_service(acceleration, sources, remarks)
    check_stated_temperatures(burn_in, acceleration, [source.run for source in sources], remarks)
    for source in sources:
        if any(time_unit_of(step.duration.unit) != source.table.time_unit for step in source.steps):
            remarks.obstruct(
                f"The steps and the lives of the test {called(source.run)} are not both in hours or both "
                "in cycles. Give them in the same unit."
            )
            continue
        for seen in stresses_seen(source, acceleration.part):
            check_stresses(source.run, seen, prediction, acceleration, remarks)


def check_stresses(
    run: TestRun, seen: Stresses, prediction: PredictionKeys, acceleration: Acceleration, remarks: Remarks
) -> None:
    """Adds an obstacle for each reason why these stresses of a test cannot be carried to the service."""
    if _measures_alike(run, seen, acceleration.service, remarks):
        check_temperatures(run, seen, remarks)
        _check_lawful(run, seen, acceleration, remarks)
        _check_lawless(run, seen, prediction, acceleration, remarks)
        _check_cooler(run, seen, prediction, acceleration, remarks)


def _check_service(acceleration: Acceleration, sources: tuple[Source, ...], remarks: Remarks) -> None:
    service, units = acceleration.service, {source.table.time_unit for source in sources}
    if len(units) > 1:
        remarks.obstruct("Some tests count hours and others cycles. Give each kind its own prediction.")
    elif units == {CYCLES} and acceleration.use.cycle_rate is None:
        remarks.obstruct("The lives are counted in cycles. State 'cycle_rate' under 'use', such as 60 /h.")
    if acceleration.idle(service, len(acceleration.shares)).all():
        remarks.obstruct(
            "A stress with a power law is zero throughout the service, where that law sets no life."
        )
    for term in acceleration.terms:
        if isinstance(term.rule, BazLaw) and meets(share := term.levels(service).max(), "min", 1.0):
            stress, level = f"The {in_words(term.stress)} in service", f"burnout level, {term.rule.burnout}"
            if breaks(share, "max", 1.0):
                remarks.obstruct(f"{stress} exceeds its {level}.")
            else:
                remarks.caution("load_factor", f"{stress} is at its {level}, where a part fails at once.")


def check_stated_temperatures(
    burn_in: BurnIn | None, acceleration: Acceleration, runs: list[TestRun], remarks: Remarks
) -> None:
    """A slip of the unit in the specification earns as much false credit as one in the evidence."""
    if acceleration.temperature not in acceleration.needed:
        return
    # One cold phase of a mission can be real, and is then written in °C.
    in_kelvin = [
        t.value for _, phase in acceleration.use.phases for t in _temperatures(phase) if t.unit == KELVIN
    ]
    service = min([values_in(acceleration.service, acceleration.temperature, KELVIN).max(), *in_kelvin])
    extremes = [("The service", float(service))] if service < COLDEST_TEST_K else []
    for kelvin in (each.to(KELVIN) for each in _temperatures(burn_in.stresses if burn_in else {})):
        extremes += [] if COLDEST_TEST_K <= kelvin <= HOTTEST_TEST_K else [("The burn-in", kelvin)]
    for subject, kelvin in extremes:
        if not any(_asks_for(run, kelvin) for run in runs):
            _implausible(remarks, subject, kelvin, "")


def _temperatures(stresses: Mapping[str, Quantity]) -> list[Quantity]:
    return [stresses[name] for name in TEMPERATURES if name in stresses]


def _measures_alike(run: TestRun, seen: Stresses, service: Stresses, remarks: Remarks) -> bool:
    unlike = [
        name for name in service if name in seen and not seen[name].unit.measures_same(service[name].unit)
    ]
    for name in unlike:
        remarks.obstruct(
            f"The test {called(run)} gives its {in_words(name)} as {seen[name].unit.kind}, but in service "
            f"it is {service[name].unit.kind}. Give both in the same kind of unit."
        )
    return not unlike


def check_temperatures(run: TestRun, seen: Stresses, remarks: Remarks) -> None:
    """Adds an obstacle and a caution where a temperature of the test is hard to believe."""
    rise = _with_self_heating(seen).get(_RISE)
    is_heated = rise is not None and bool((np.abs(rise.values) <= _MOST_SELF_HEATING_K).all())
    for name in TEMPERATURES[: 1 if is_heated else 2]:
        kelvin = convert_stress(name, set_points(seen[name]), seen[name].unit, KELVIN) if name in seen else ()
        for level in (np.fmin.reduce(kelvin), np.fmax.reduce(kelvin)) if len(kelvin) else ():
            if (level < COLDEST_TEST_K or level > HOTTEST_TEST_K) and not _asks_for(run, level):
                request = f"Please confirm the temperatures of the test {called(run)}, and their unit."
                place = "The test" if name == "temperature" else "The junction in the test"
                _implausible(remarks, f"{place} {called(run)}", level, request)
                return


def _asks_for(run: TestRun, kelvin: float) -> bool:
    """Whether the specification's conditions ask for a temperature as extreme in kind."""
    rules = [part.stresses.get(name) for part in run.rules.conditions.parts.values() for name in TEMPERATURES]
    amounts = [amount.quantity for rule in rules if rule for amount in rule.amounts]
    asked = [each.to(KELVIN) for each in amounts if each.unit.measures_same(KELVIN)]
    return any(k <= COLDEST_TEST_K if kelvin < COLDEST_TEST_K else k >= HOTTEST_TEST_K for k in asked)


def _implausible(remarks: Remarks, subject: str, kelvin: float, request: str) -> None:
    celsius = float(convert_stress("temperature", kelvin, KELVIN, CELSIUS))
    message = (
        f"{subject} is stated to be at {format_quantity(kelvin, 'K')} ({format_quantity(celsius, '°C')}), "
        "which is hard to believe: a unit may be wrong, such as kelvin for Celsius. If it is right, ask for "
        "such a temperature under the test's 'conditions'."
    )
    remarks.caution("implausible_temperature", message)
    remarks.obstruct(message, request)


def _check_lawful(run: TestRun, seen: Stresses, acceleration: Acceleration, remarks: Remarks) -> None:
    for name in acceleration.needed:
        if name not in seen or np.isnan(seen[name].values).any():
            where = " for every device and step" if name in seen else ""
            follows = name == JUNCTION and not acceleration.part.cooled
            instead = ", or its temperature and dissipation" if follows else ""
            remarks.obstruct(
                f"The evidence does not state the {in_words(name)} of the test {called(run)}{where}, which "
                "the acceleration needs.",
                f"Please state the {in_words(name)} of the test {called(run)}{instead}.",
            )
    for term in acceleration.terms:
        if term.rule.law == "power" and term.stress in seen:
            levels = [values_in(each, term.stress, term.unit) for each in (seen, acceleration.service)]
            if np.nanmin(np.concatenate(levels)) < 0 < np.nanmax(np.concatenate(levels)):
                remarks.obstruct(
                    f"The {in_words(term.stress)} changes sign between the test {called(run)} and service, "
                    "which a power law cannot bridge. Write both with the same sign if they act alike."
                )
        if isinstance(term.rule, TabulatedLaw) and term.stress in seen:
            _check_reach(run, term, term.rule.reach, seen, acceleration.service, remarks)
        shares = [term.levels(each) for each in (seen, acceleration.service) if term.stress in each]
        if isinstance(term.rule, BazLaw) and (np.concatenate(shares) < 0).any():
            remarks.obstruct(
                f"The {in_words(term.stress)} has the opposite sign to its burnout level, "
                f"{term.rule.burnout}. Write the test, the service and the burnout with the same sign."
            )


def _check_reach(
    run: TestRun,
    term: Term,
    reach: tuple[Quantity, Quantity],
    seen: Stresses,
    service: Stresses,
    remarks: Remarks,
) -> None:
    """Stated figures are not extended. Past their other ends, a level earns only what that end does."""
    tested, used = (np.abs(values_in(each, term.stress, term.unit)) for each in (seen, service))
    gentlest, harshest = (stress_in(term.stress, each, term.unit) for each in reach)
    name = in_words(term.stress)
    if np.any(breaks(tested, "min", gentlest)):
        remarks.obstruct(
            f"The law for {name} speaks only for tests at {reach[0]} or more, and {called(run)} is gentler.",
            f"Please supply results of the test {called(run)} at a {name} of {reach[0]} or more.",
        )
    if np.any(breaks(used, "max", harshest)):
        remarks.obstruct(f"The law for {name} speaks only for service at {reach[1]} or less.")


def _check_lawless(
    run: TestRun, seen: Stresses, prediction: PredictionKeys, acceleration: Acceleration, remarks: Remarks
) -> None:
    service, laws = dict(acceleration.service), prediction.stated_laws
    covered = set(laws)
    if laws.keys() & set(CYCLE_ENDS):
        covered.add(SWING)
    if "junction_temperature" in laws:
        covered |= {"temperature", "dissipation"}
    elif not _compares_junctions(seen, prediction, acceleration):
        covered.add("junction_temperature")
    elif "temperature" in laws:
        seen, service = _with_self_heating(seen), _with_self_heating(service)
    if acceleration.use.cycle_rate and not acceleration.in_cycles and "temperature_swing" in service:
        service["cycle_rate"] = StressColumn(np.array([cycles_per_hour(acceleration.use)]), HOUR**-1)
    unstated = []
    # What a part meets in storage is no stress of its operating life.
    for name in [name for name in service if name not in covered and "storage" not in name.split("_")]:
        if name not in seen or np.isnan(seen[name].values).any():
            unstated.append(in_words(name))
        # No ambient was hotter than its junction.
        tested = seen.get(name) or (seen.get("junction_temperature") if name == "temperature" else None)
        if tested and tested.unit.measures_same(service[name].unit):
            remedy = f"give {in_words(name)} a law under 'acceleration' ('none' if it does not matter)"
            compare_with_service(run, name, tested, service[name], remedy, remarks)
    if unstated:
        remarks.assume(
            f"The evidence does not state the {listing(unstated)} of the test {called(run)}. It is taken "
            "to have been no gentler than service."
        )


def _check_cooler(
    run: TestRun, seen: Stresses, prediction: PredictionKeys, acceleration: Acceleration, remarks: Remarks
) -> None:
    """An oven does not age a chip that a cooler holds (IEC TR 62572-2, 7.1 e)."""
    laws, part, service = prediction.laws, acceleration.part, acceleration.service
    rise = _with_self_heating(seen).get(_RISE)
    is_held = rise is not None and bool((rise.values < -OVEN_TOLERANCE_K).any())
    by_oven = "temperature" in laws and JUNCTION not in prediction.stated_laws
    if run.evidence is None or not (by_oven or JUNCTION in laws):
        return
    if may_be_cooled(part, laws) and JUNCTION in laws:
        _doubt_the_heat(run, seen, remarks)
    if by_oven and JUNCTION not in service and (part.cooled or is_held):
        remarks.obstruct(
            f"A cooler may hold the junction below the oven of the test {called(run)}, so the oven earns no "
            "credit. State 'junction_temperature' under 'use'."
        )
    elif by_oven and JUNCTION not in service and may_be_cooled(part, laws):
        remarks.caution(
            "junction_unknown",
            f"The temperatures of the test {called(run)} and of the service are taken as those of the chip. "
            "If a cooler holds the chip, that is wrong: state 'junction_temperature' under 'use'. If there "
            "is no cooler, write 'cooled: no' under 'part'.",
        )
    elif may_be_cooled(part, laws) and not _states_junction(run):
        remarks.obstruct(
            f"The evidence does not state the junction temperature of the test {called(run)}, which a cooler "
            "may have held below the oven."
            + " If there is none, write 'cooled: no' under 'part'."
            * (not part.cooled),
            f"Please state the junction temperature of the test {called(run)}.",
        )
    elif prediction.has_constant_rate and JUNCTION in laws and may_be_cooled(part, laws):
        _doubt_the_case(run, seen, acceleration, remarks)
    elif by_oven and is_held and rise and (in_service := _with_self_heating(service).get(_RISE)):
        remedy = "put the law on 'junction_temperature'"
        compare_with_service(run, _RISE, rise, in_service, remedy, remarks)


def _doubt_the_heat(run: TestRun, seen: Stresses, remarks: Remarks) -> None:
    """All the credit for a junction far above its oven rests on one figure that nothing can check."""
    rise = _with_self_heating(seen).get(_RISE)
    if rise is None or any(JUNCTION in each.stresses for each in run.rules.conditions.parts.values()):
        return
    if (highest := np.fmax.reduce(rise.values)) > _MOST_ON_TRUST_K:
        remarks.doubt(
            f"The junction in the test {called(run)} is stated to lie {format_quantity(highest, 'K')} above "
            "the oven. If that is right, ask for it as 'junction_temperature' under the test's 'conditions'.",
            f"Please show how the junction temperature of the test {called(run)} was found.",
        )


def _doubt_the_case(run: TestRun, seen: Stresses, acceleration: Acceleration, remarks: Remarks) -> None:
    """Random failures strike every component, and those outside the cooler may be less accelerated."""
    service, column = acceleration.service, acceleration.thermal_column
    energy = None if column is None else acceleration.terms[column].given
    if energy is None or not all(name in each for name in TEMPERATURES for each in (seen, service)):
        return
    case, chip = (
        arrhenius_factor(energy, values_in(seen, name, KELVIN), values_in(service, name, KELVIN)[:, None])
        for name in TEMPERATURES
    )
    if breaks(excess := float(np.fmax.reduce(chip / case, axis=None)), "max", 1.0):
        remarks.doubt(
            f"The test {called(run)} accelerates the case {format_number(excess, 2)} times less than the "
            "junction. The limit is not shown for random failures of the parts outside the cooler.",
            f"Please supply more devices or hours in the test {called(run)}, or use a hotter oven.",
            excess,
        )


def _states_junction(run: TestRun) -> bool:
    """For every device under stress, and not as worked out from the oven."""
    assert run.evidence is not None
    conditions = run.evidence.stated.conditions
    if all(JUNCTION in each for each in step_levels(conditions)):
        return True
    return bool(run.tables) and all(
        JUNCTION in each.stresses and not np.isnan(each.stresses[JUNCTION].values[each.time > 0]).any()
        for each in run.tables
    )


def _compares_junctions(seen: Stresses, prediction: PredictionKeys, acceleration: Acceleration) -> bool:
    """Whether the junction is a stress of its own, and does not just follow from two that are compared."""
    if any("junction_temperature" in phase for _, phase in acceleration.use.phases):
        return True
    is_excused = "dissipation" in prediction.stated_laws or (
        "temperature" in prediction.stated_laws.keys() - prediction.laws.keys()
    )
    return "junction_temperature" in seen and not (
        is_excused or {"temperature", "dissipation"} <= seen.keys()
    )


def _with_self_heating(stresses: Stresses) -> dict[str, StressColumn]:
    """Where a law follows the ambient, it is the junction's rise over it that has no law."""
    others = {name: column for name, column in stresses.items() if name != "junction_temperature"}
    if set(TEMPERATURES) <= stresses.keys():
        ambient, junction = (values_in(stresses, name, CELSIUS) for name in TEMPERATURES)
        others[_RISE] = StressColumn(np.round(junction - ambient, 9), KELVIN)
    return others


def compare_with_service(
    run: TestRun, name: str, test: StressColumn, service: StressColumn, remedy: str, remarks: Remarks
) -> None:
    """Adds an obstacle where service is harsher than the gentlest cell, in a stress that has no law."""
    tested = convert_stress(name, set_points(test), test.unit, service.unit)
    if np.isnan(tested).all():
        return

    def severity(levels: Floats) -> Floats:
        linear = convert_stress(name, levels, service.unit, linear_unit(service.unit))
        size = linear if name == _RISE else np.abs(linear)
        return -size if name == CYCLE_ENDS[0] else size

    gentlest, harshest = tested[np.nanargmin(severity(tested))], np.nanargmax(severity(service.values))
    if breaks(severity(service.values)[harshest], "max", np.nanmin(severity(tested))):
        more = "or less" if name == CYCLE_ENDS[0] else "or more"
        words, level = in_words(name), format_quantity(service.values[harshest], service.unit.symbol, 4)
        remarks.obstruct(
            f"Service is harsher than the test {called(run)} in {words} ({level} against "
            f"{format_quantity(gentlest, service.unit.symbol, 4)}), and no law carries the test there. "
            f"Test at {level} {more}, or {remedy}.",
            f"Please supply results of the test {called(run)} at a {words} of {level} {more}.",
        )
