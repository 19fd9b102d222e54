"""Whether each stress is spelt and measured alike wherever its name stands."""

from collections.abc import Iterator

from qualcheck.core.errors import closest
from qualcheck.core.stresses import COMMON_STRESSES, KNOWN_STRESS_UNITS, is_difference
from qualcheck.core.units import CYCLES, KELVIN, NUMBER, PERCENT, Quantity, Unit
from qualcheck.spec.limits import LOWER_KEYS, Amount, Curve, RatingMinus, ServiceLevel, amounts_of, terms_of
from qualcheck.spec.prediction_keys import mission_keys
from qualcheck.spec.rules import StressRange
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault
from qualcheck.spec.yaml_loader import KeyPath

_FIXED_KEYS = ("duration", "life", "duty", "cycle_rate", "profile", "share")
_WORDS_FOR_DURATION = ("time", "test_time", "hours")
_COUNTS = {NUMBER, CYCLES}

# Where a stress is named, its name, and the figure given for it there, if any.
_Mention = tuple[KeyPath, str, Quantity | None]


def stress_units(spec: Specification) -> dict[str, Unit | None]:
    """Every stress that the specification names, with its unit where the specification shows one."""
    units: dict[str, Unit | None] = {}
    for _, name, quantity in _mentions(spec):
        units[name] = units.get(name) or KNOWN_STRESS_UNITS.get(name) or (quantity.unit if quantity else None)
    missions = [mission_keys(test.covers_mission) for test in spec.tests.values() if test.covers_mission]
    for prediction in (*spec.predictions.values(), *missions):
        for name in prediction.stated_laws:
            units.setdefault(name, KNOWN_STRESS_UNITS.get(name))
    return units


def is_share(amount: Amount, stress: str, rule: StressRange, spec: Specification) -> bool:
    """Whether a limit is a share of a rating. Humidity, for one, is itself in %."""
    if amount.quantity.unit != PERCENT:
        return False
    rating = spec.part.ratings.get(rule.of or stress)
    return rating is not None and (rule.of is not None or not rating.unit.measures_same(PERCENT))


def stress_faults(spec: Specification) -> Iterator[Fault]:
    units = stress_units(spec)
    for path, name, quantity in _mentions(spec):
        unit = units[name]
        if name in _WORDS_FOR_DURATION:
            yield Fault(path, f"'{name}' is no stress. Write '{'life' if path[0] == 'use' else 'duration'}'.")
        elif name in _FIXED_KEYS and "derating" in path:
            yield Fault(path, f"'{name}' is no stress, so it cannot be derated.")
        elif likely := _misspelt(name):
            yield Fault(path, f"'{name}' would be a stress of your own. Did you mean '{likely}'?")
        elif quantity and unit and not quantity.unit.is_like(unit) and {quantity.unit, unit} != _COUNTS:
            yield Fault(
                path, f"{name}: '{quantity}' is {quantity.unit.kind}, but {name} is in '{unit}' elsewhere."
            )
        elif name == "dissipation" and quantity and quantity.value < 0 and not quantity.unit.logarithmic:
            yield Fault(path, f"dissipation: '{quantity}' would cool the part. Write it without its sign.")
    for path, name, rule in _stress_rules(spec):
        yield from _rating_faults(spec, path, name, rule, units[name])
    yield from _phase_faults(spec)


def _misspelt(name: str) -> str | None:
    """The usual name that this is a slip for. 'temperature_range' is none for 'temperature_swing'."""
    likely = closest(name, (*COMMON_STRESSES, *_FIXED_KEYS), cutoff=0.82)
    if likely is None or likely in name:
        return None
    words, usual = name.split("_"), likely.split("_")
    has_another_word = len(words) == len(usual) and not all(
        closest(word, [other], cutoff=0.7) for word, other in zip(words, usual, strict=True)
    )
    return None if has_another_word else likely


def _phase_faults(spec: Specification) -> Iterator[Fault]:
    """A hot phase would inherit the junction temperature of a cool one, and pass its derating."""
    junction = "junction_temperature"
    is_derated = any(path[0] == "derating" and name == junction for path, name, _ in _mentions(spec))
    for index, phase in enumerate(spec.use.profile if is_derated and junction in spec.use.stresses else ()):
        for name in ("temperature", "dissipation") if junction not in phase.stresses else ():
            if name in phase.stresses and phase.stresses[name] != spec.use.stresses.get(name):
                message = (
                    f"This phase has its own {name}, but would inherit the {junction} of 'use'. State the "
                    f"{junction} in each phase, or leave it to the thermal resistance."
                )
                yield Fault(("use", "profile", index, name), message)


def _stress_rules(spec: Specification) -> Iterator[tuple[KeyPath, str, StressRange]]:
    for stage, test_name, test in spec.all_tests():
        for path, part in test.conditions.parts.items():
            for name, rule in part.stresses.items():
                yield (stage, test_name, "conditions", *path, name), name, rule
    for name, rule in spec.derating.items():
        yield ("derating", name), name, rule
    for family_name, family in spec.families.items():
        for name, rule in family.derating.items():
            yield ("families", family_name, "derating", name), name, rule


def _mentions(spec: Specification) -> Iterator[_Mention]:
    stated = {("part", "ratings"): spec.part.ratings, ("use",): spec.use.stresses} | {
        ("use", "profile", index): phase.stresses for index, phase in enumerate(spec.use.profile)
    }
    for path, stresses in stated.items():
        yield from (((*path, name), name, quantity) for name, quantity in stresses.items())
    for stage, test_name, test in spec.all_tests():
        yield from (((stage, test_name, "set_points", name), name, None) for name in test.set_points)
    for rule_path, name, rule in _stress_rules(spec):
        yield rule_path, name, spec.part.ratings.get(rule.of) if rule.of else None
        for key, limit in rule.levels.items():
            for amount in amounts_of(limit):
                if amount.quantity.unit != PERCENT:
                    yield (*rule_path, key), name, amount.quantity
            for term in terms_of(limit):
                if isinstance(term, Curve):
                    yield (*rule_path, key), term.over, term.points[0][0]


def _rating_faults(
    spec: Specification, path: KeyPath, name: str, rule: StressRange, unit: Unit | None
) -> Iterator[Fault]:
    is_temperature = unit is not None and unit.measures_same(KELVIN) and not is_difference(name)
    for option, parameter in (("above_reading", rule.above_reading), ("read_as", rule.read_as)):
        read = spec.parameters.get(parameter or "")
        is_alike = read and read.type == "number" and unit and read.unit.is_like(unit)
        if parameter is not None and (path[0] == "derating" or not is_alike):
            message = f"'{option}' is for a test's condition, and names a parameter that is like {name}."
            yield Fault((*path, option), message, ("parameters", parameter))
    in_service = [key for key, limit in rule.levels.items() if ServiceLevel() in terms_of(limit)]
    if in_service and (path[0] == "derating" or set(in_service) - set(LOWER_KEYS)):
        yield Fault(path, "'in_service' is a lower limit on a test's stress. Write {min: in_service}.")
    elif in_service and not rule.amounts and not any(name in phase for _, phase in spec.use.phases):
        yield Fault(path, f"'in_service' needs '{name}' under 'use'.", ("use",))
    for key, limit in rule.levels.items():
        for amount in amounts_of(limit):
            if amount.basis:
                yield Fault((*path, key), f"'{amount}' is a drift. Write a level, or a share of the rating.")
            elif amount.quantity.unit == PERCENT and is_temperature:
                message = (
                    "A share of a temperature has no meaning. Write a temperature or {rating_minus: 40 K}."
                )
                yield Fault((*path, key), message)
        for term in terms_of(limit):
            if isinstance(term, RatingMinus) and unit and not term.margin.unit.measures_same(unit):
                example = KELVIN if unit.offset else unit
                yield Fault(
                    (*path, key), f"rating_minus: Write a difference in {example}, not '{term.margin}'."
                )
            elif (
                isinstance(term, RatingMinus) and unit and (unit.logarithmic or term.margin.unit.logarithmic)
            ):
                yield Fault((*path, key), "rating_minus takes no powers in dBm. Write a share of the rating.")
            elif isinstance(term, RatingMinus) and term.margin.value < 0 and key not in LOWER_KEYS:
                message = (
                    f"rating_minus: '{term.margin}' would allow more than the rating. Leave out the sign."
                )
                yield Fault((*path, key), message)
