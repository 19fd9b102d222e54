"""Which changes to an included file are deviations: all but those that certainly tighten it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place
from qualcheck.core.record import Deviation
from qualcheck.core.stresses import is_difference
from qualcheck.core.units import NUMBER, PERCENT
from qualcheck.spec.limits import DRIFT_KEYS, LEVEL_KEYS, Amount, Combination, Limit, RatingMinus, read_limit
from qualcheck.spec.yaml_loader import KeyPath, dotted

TIGHTER_WHEN_HIGHER = {"min", "above", "confidence", "factor", "up_to"}
_TIGHTER_WHEN_LOWER = {"max", "below", "accept", "ltpd", "beyond", *DRIFT_KEYS}
_DESCRIPTIVE = {"title", "clause", "aliases", "unit", "name", "number", "buyer"}
# Added to a rule of a pack, these keys can make it easier to meet.
_LOOSENING_ADDITIONS = {
    "destructive",
    "applies",
    "baseline",
    "if_stated",
    "measured_at",
    "statistic",
    "per",
    "equivalent",
    "of",
    "component",
    "formula",
    "sweeps",
    "nominal_power",
    "instead_of",
}


@dataclass(frozen=True)
class Change:
    """`before` is None for a key added to something that was there; `reason` marks a switch-off."""

    path: KeyPath
    before: Any
    after: Any
    at: Place
    before_at: Place
    reason: str | None = None


def deviations(changes: Iterable[Change], filled: Callable[[Any], Any]) -> tuple[Deviation, ...]:
    found = [
        Deviation(dotted(change.path), message, change.at, change.before_at)
        for whole in changes
        for change in _with_added_accept_number(whole)
        if (message := _message(replace(change, before=filled(change.before), after=filled(change.after))))
    ]
    return tuple(dict.fromkeys(found))


def _with_added_accept_number(change: Change) -> Iterator[Change]:
    yield change
    if change.before is None and change.path[-1] == "sample" and "accept" in (change.after or ()):
        yield replace(change, path=(*change.path, "accept"), after=change.after["accept"])


def _message(change: Change) -> str | None:
    path, before, after = change.path, change.before, change.after
    if change.reason is not None:
        return f"Switched off: {change.reason}"
    if path[0] in ("asks", "waivers") or before == after:
        return None
    if path[-1] in _DESCRIPTIVE and (len(path) > 2 or path[0] in ("part", "buyer")):
        return None
    if before is None and path[-2:] == ("sample", "accept"):
        before = "0" if path[0] == "tests" else "any"
    if before is None:
        added = f"Added '{path[-1]}: {as_written(after)}' to the included rule."
        return added if may_loosen(path) else None
    if tightens(path, before, after):
        return None
    verb = "Loosened" if tightens(path, after, before) else "Changed"
    return f"{verb} from {as_written(before)} to {as_written(after)}."


def may_loosen(path: KeyPath) -> bool:
    if len(path) < 3 or path[-2] in ("criteria", "conditions"):
        return False
    if path[0] in ("predictions", "requirements"):
        return path[-1] not in LEVEL_KEYS
    return path[-1] in _LOOSENING_ADDITIONS


def tightens(path: KeyPath, before: Any, after: Any) -> bool:
    """Whether `after` is at least as strict as `before` for every device."""
    key = path[-1]
    if (key, after) in (("lost", "failed"), ("decision_rule", "guard_band"), ("if_stated", "no")):
        return True
    if path[-2:] == ("confirms", "factor"):
        return tightens(("max",), before, after)
    if (key, before) in (("accept", "any"), ("confidence", "none")):
        return True
    if key not in TIGHTER_WHEN_HIGHER | _TIGHTER_WHEN_LOWER:
        return False
    try:
        earlier, later = read_limit(before), read_limit(after)
        lower, higher = (earlier, later) if key in TIGHTER_WHEN_HIGHER else (later, earlier)
        return _never_exceeds(lower, higher, key in DRIFT_KEYS or is_difference(str(path[-2:][0])))
    except ValueError:
        return False


def _never_exceeds(first: Limit, second: Limit, difference: bool) -> bool:
    match first, second:
        case Combination("greater_of", terms), _:
            return all(_never_exceeds(term, second, difference) for term in terms)
        case _, Combination("lesser_of", terms):
            return all(_never_exceeds(first, term, difference) for term in terms)
        case Combination(_, terms), _:
            return any(_never_exceeds(term, second, difference) for term in terms)
        case _, Combination(_, terms):
            return any(_never_exceeds(first, term, difference) for term in terms)
        case RatingMinus(margin), RatingMinus(other):
            return margin.to(other.unit, difference=True) >= other.value
        case Amount(quantity, basis), Amount(other, other_basis) if basis == other_basis:
            if {quantity.unit, other.unit} == {NUMBER, PERCENT} or not quantity.unit.measures_same(
                other.unit
            ):
                return quantity.value == 0 and quantity.unit == NUMBER
            return quantity.to(other.unit, difference=difference) <= other.value
    return first == second


def as_written(data: Any) -> str:
    if isinstance(data, list):
        return f"[{', '.join(map(as_written, data))}]"
    if not isinstance(data, dict):
        return str(data)
    try:
        return str(read_limit(data))
    except ValueError:
        return "{" + ", ".join(f"{key}: {as_written(value)}" for key, value in data.items()) + "}"
