"""Whether the predictions and requirements agree with the rest of the specification."""

from collections.abc import Iterable, Iterator, Mapping

from qualcheck.core.errors import suggest
from qualcheck.core.stresses import SWING, is_difference, stress_in
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, KELVIN, NUMBER, PERCENT, Quantity, Unit
from qualcheck.spec.acceleration import ActingLaw, BazLaw, ExponentialLaw, TabulatedLaw, ThermalLaw
from qualcheck.spec.criterion_checks import numeric_parameter_faults
from qualcheck.spec.degradation_checks import degradation_faults
from qualcheck.spec.part import Use
from qualcheck.spec.prediction_keys import PredictionKeys, mission_keys
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault
from qualcheck.spec.yaml_loader import KeyPath


def prediction_faults(spec: Specification, service: str = "use") -> Iterator[Fault]:
    """`service` is the key under which a stress of service that is missing should be written."""
    for name, prediction in spec.predictions.items():
        path = ("predictions", name)
        yield from _part_faults(spec, name)
        yield from _test_faults(spec, (*path, "tests"), prediction.test_names)
        yield from _input_faults(spec, path, prediction)
        yield from _acceleration_faults(spec, path, prediction, service)
    for name, requirement in spec.requirements.items():
        yield from _requirement_faults(spec, ("requirements", name), requirement)
    yield from degradation_faults(spec)


def mission_faults(spec: Specification) -> Iterator[Fault]:
    for stage, name, test in spec.all_tests():
        if test.covers_mission is None:
            continue
        path, keys = (stage, name, "covers_mission"), mission_keys(test.covers_mission)
        yield from _acceleration_faults(spec, path, keys, "use")
        for stress in (stress for stress, law in keys.laws.items() if law.constant == "fit"):
            yield Fault((*path, "acceleration", stress), "Nothing is fitted here. State the law's constant.")
        if stage == "screening":
            yield Fault(path, "'covers_mission' is for a test. Screening must not use up the life.")
        if spec.use.life is None:
            yield Fault(path, "State the service life under 'use', like life: 15 years.", ("use", "life"))
        if SWING in keys.laws and spec.use.cycle_rate is None:
            message = "A law on the swing needs 'cycle_rate' under 'use', such as 10 /day."
            yield Fault(path, message, ("use", "cycle_rate"))
        if "humidity" in keys.laws and spec.use.duty < 1:
            message = (
                "Moisture acts while the part is off too, and 'duty' leaves that time out. Remove 'duty', "
                "and give the time off as a phase of the 'profile'."
            )
            yield Fault(path, message)


def _test_faults(spec: Specification, path: KeyPath, names: tuple[str, ...]) -> Iterator[Fault]:
    seen = set()
    for name in names:
        if (found := spec.run_id(name)) is None:
            known = [*spec.tests, *spec.screening]
            yield Fault(path, f"There is no test '{name}'. {suggest(name, known)}", ("tests", name))
        elif found in seen:
            yield Fault(path, f"The test '{name}' is named twice, which would count its devices twice.")
        elif any(test.is_set_aside for stage, own, test in spec.all_tests() if f"{stage}.{own}" == found):
            yield Fault(path, f"The test '{name}' is said not to apply, so no prediction can rest on it.")
        seen.add(found)


def _part_faults(spec: Specification, name: str) -> Iterator[Fault]:
    for part in spec.predictions[name].parts:
        path, found = ("predictions", name, "of", part), spec.predictions.get(part)
        if found is None:
            yield _unknown_prediction(spec, path, part)
        elif "failure_rate" not in found.gives:
            yield Fault(path, f"'{part}' gives no failure rate, so it cannot be a part of a series.")
        elif name in _reached_from(spec.predictions, part):
            yield Fault(path, f"The series '{name}' would contain itself, through '{part}'.")


def _reached_from(predictions: Mapping[str, Prediction], start: str) -> set[str]:
    reached, waiting = set(), [start]
    while waiting:
        name = waiting.pop()
        prediction = predictions.get(name)
        if prediction and name not in reached:
            waiting += prediction.parts
        reached.add(name)
    return reached


def _unknown_prediction(spec: Specification, path: KeyPath, name: str) -> Fault:
    message = f"There is no prediction '{name}'. {suggest(name, spec.predictions)}"
    return Fault(path, message, ("predictions", name))


def _service_unit(spec: Specification, use: Use, stress: str) -> Unit | None:
    """The unit of a stress that every phase of the service has."""
    phases = [stresses for _, stresses in use.phases]
    if stress == "junction_temperature" and spec.part.thermal_resistance is not None:
        known = all(stress in phase or {"temperature", "dissipation"} <= phase.keys() for phase in phases)
        return CELSIUS if known else None
    return phases[0][stress].unit if all(stress in phase for phase in phases) else None


def _missing_in_service(path: KeyPath, stress: str, use: Use, service: str = "use") -> Fault:
    message = f"'{stress}' is needed under '{service}'" + (
        ", for every phase of the profile." if use.profile else "."
    )
    if stress == "junction_temperature":
        message += (
            " State it, or state temperature and dissipation there and thermal_resistance under 'part'."
        )
    return Fault(path, message, ("use",))


def _acceleration_faults(
    spec: Specification, path: KeyPath, prediction: PredictionKeys, service: str
) -> Iterator[Fault]:
    use = prediction.conditions_in(spec.use)
    has_temperature = (
        "junction_temperature" in prediction.laws or _service_unit(spec, use, "temperature") is not None
    )
    for stress, law in prediction.laws.items():
        at: KeyPath = (*path, "acceleration", stress)
        if (unit := _service_unit(spec, use, stress)) is None:
            yield _missing_in_service(at, stress, use, service)
        elif message := _law_problem(stress, law, unit):
            yield Fault(at, message)
        elif law.law == "zhurkov" and not has_temperature:
            yield _missing_in_service(at, "temperature", use, service)
    if {"temperature", "junction_temperature"} <= prediction.laws.keys():
        message = "Laws on both temperature and junction_temperature would count the heat twice. Keep one."
        yield Fault((*path, "acceleration"), message)
    changes = [
        ((*path, "use"), prediction.own_stresses, spec.use),
        ((*path, "burn_in"), prediction.burn_in_stresses, use),
    ]
    for at, stresses, before in changes:
        yield from _own_stress_faults(
            at, stresses, before, [*prediction.stated_laws, *prediction.stresses_borne]
        )
    if "junction_temperature" in prediction.laws:
        for at, stresses, before in changes:
            if any("junction_temperature" in phase for _, phase in before.phases):
                yield from _unheeded_heat_faults(at, stresses)
        if "junction_temperature" in spec.use.stresses.keys() - prediction.own_stresses.keys():
            for position, phase in enumerate(spec.use.profile):
                yield from _unheeded_heat_faults(("use", "profile", position), phase.stresses)


def _unheeded_heat_faults(path: KeyPath, stresses: Mapping[str, Quantity]) -> Iterator[Fault]:
    """A stated junction temperature overrules the one that follows from temperature and dissipation."""
    for stress in ("temperature", "dissipation") if "junction_temperature" not in stresses else ():
        if stress in stresses:
            yield Fault(
                (*path, stress),
                f"This {stress} would have no effect, since 'use' states a junction_temperature. "
                "State the junction_temperature here too.",
            )


def _own_stress_faults(
    path: KeyPath, stresses: Mapping[str, Quantity], use: Use, further: Iterable[str]
) -> Iterator[Fault]:
    units = {name: level.unit for _, phase in use.phases for name, level in phase.items()}
    known = [*units, *further, "temperature", "junction_temperature", "dissipation"]
    for stress, level in stresses.items():
        if stress not in known:
            advice = suggest(stress, dict.fromkeys(known))
            yield Fault(
                (*path, stress), f"'{stress}' is no stress of 'use' or 'acceleration'. {advice}", ("use",)
            )
        elif not level.unit.measures_same(units.get(stress, level.unit)):
            yield Fault(
                (*path, stress), f"{stress}: '{level}' is not {units[stress].kind}, as it is under 'use'."
            )


def _law_problem(stress: str, law: ActingLaw, unit: Unit) -> str | None:
    if isinstance(law, ThermalLaw) and (not unit.measures_same(KELVIN) or is_difference(stress)):
        return f"'{stress}' is no temperature, as '{law.law}' needs. Use the law 'power' or 'exponential'."
    if isinstance(law, TabulatedLaw):
        if not all(level.unit.is_like(unit) for level, _ in law.corners):
            return f"The levels of this law must be {unit.kind}, as {stress} is."
        levels = [stress_in(stress, level, unit) for level, _ in law.corners]
        is_signed = unit.offset or unit.logarithmic
        if levels != sorted(set(levels)) or (levels[0] < 0 and not is_signed):
            return "The levels must rise, from 'use' to 'test' or along 'points'. Write them without a sign."
    if isinstance(law, BazLaw):
        if not law.burnout.unit.measures_same(unit):
            return f"burnout: '{law.burnout}' is not {unit.kind}, as {stress} is."
        if law.burnout.value == 0 and not (law.burnout.unit.logarithmic or law.burnout.unit.offset):
            return "burnout: This cannot be zero."
    if isinstance(law, ExponentialLaw) and isinstance(law.coefficient, Quantity):
        given, is_zhurkov = law.coefficient.unit, law.law == "zhurkov"
        needed = (ELECTRONVOLT if is_zhurkov else NUMBER) / unit
        # Without its unit, a coefficient on a humidity could be per point or per whole.
        if not given.measures_same(needed) or (unit == PERCENT and "/" not in given.symbol):
            symbol = "K" if unit.offset else "mW" if unit.logarithmic else unit.symbol
            return f"coefficient: Write it per unit of {stress}, like 0.05 {'eV' * is_zhurkov}/{symbol}."
    return None


def _input_faults(spec: Specification, path: KeyPath, prediction: Prediction) -> Iterator[Fault]:
    """Of the parameters and the stresses that it names itself."""
    use, read, borne = prediction.conditions_in(spec.use), {}, {}
    for name, key in prediction.parameters_read.items():
        yield from (faults := list(numeric_parameter_faults(spec, name, (*path, key))))
        if not faults:
            read[name] = spec.parameters[name].unit
    for stress, key in prediction.stresses_borne.items():
        if (unit := _service_unit(spec, use, stress)) is None:
            yield _missing_in_service((*path, key), stress, use)
            return
        borne[stress] = unit
    yield from (Fault((*path, key), message) for key, message in prediction.unit_misfits(read, borne))


def _requirement_faults(spec: Specification, path: KeyPath, requirement: Requirement) -> Iterator[Fault]:
    unknown = [name for name in requirement.of if name not in spec.predictions]
    yield from (_unknown_prediction(spec, (*path, "of"), name) for name in unknown)
    if (requirement.measure or requirement.drift) and (requirement.confidence or spec.confidence) is None:
        advice = (
            "Write one such as 'confidence: 90 %', here or at the top; 'none' asks for the point estimate."
        )
        yield Fault(path, f"'{path[-1]}' states no confidence. {advice}", ("confidence",))
    if unknown:
        return
    predictions = [spec.predictions[name] for name in requirement.of]
    if message := next(filter(None, (each.misfit(requirement) for each in predictions)), ""):
        yield Fault(path, message)
    elif not requirement.measure and (len(predictions) > 1 or predictions[0].parts):
        message = f"A requirement on '{requirement.kind}' takes one prediction under 'of', and no series."
        yield Fault(path, message)
    elif requirement.truncation and (len(predictions) > 1 or not predictions[0].stated_distribution):
        yield Fault(path, "'truncation' takes one prediction of a distribution of lives under 'of'.")
    elif requirement.is_mean and not all(
        spec.predictions[each].has_mean
        for name in requirement.of
        for each in _reached_from(spec.predictions, name) & spec.predictions.keys()
    ):
        yield Fault(path, "With 'population: limited' most devices never fail, so there is no mean life.")
    elif _needs_service_life(spec, requirement) and not (requirement.over or spec.use.life):
        message = (
            f"'{requirement.kind}' refers to the service life. State it under 'use', like life: 10 years."
        )
        yield Fault(path, message, ("use", "life"))
    if requirement.in_cycles and spec.use.cycle_rate is None:
        message = "A life in cycles needs 'cycle_rate' under 'use', such as 60 /h."
        yield Fault(path, message, ("use", "cycle_rate"))


def _needs_service_life(spec: Specification, requirement: Requirement) -> bool:
    """It must bear a series that is at fault."""
    reached = (each for name in requirement.of for each in _reached_from(spec.predictions, name))
    found = map(spec.predictions.get, reached)
    is_ageless = all(each and (each.parts or not each.needs_age(requirement.kind)) for each in found)
    return requirement.measure in ("failure_rate", "fraction_failed") and not is_ageless
