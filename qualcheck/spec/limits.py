"""The one limit grammar: amounts, their combinations, and the forms that only derating has."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

from pydantic import WithJsonSchema

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import suggest
from qualcheck.core.formatting import in_words, listing
from qualcheck.core.units import NUMBER, PERCENT, Quantity, parse_quantity
from qualcheck.spec.fields import Cited, scalar, validated_by

LevelKey = Literal["min", "above", "max", "below"]
DriftKey = Literal["increase", "decrease", "change"]
LEVEL_KEYS: tuple[LevelKey, ...] = get_args(LevelKey)
DRIFT_KEYS: tuple[DriftKey, ...] = get_args(DriftKey)
LOWER_KEYS = ("min", "above")
LIMIT_FORMS = ("greater_of", "lesser_of", "rating_minus", "over", "points")

LEVEL_WORDS = {"min": "at least", "above": "above", "max": "at most", "below": "below"}


@dataclass(frozen=True)
class Amount:
    """A quantity. On a parameter in %, `basis` tells '10 points' from '10 % of initial'."""

    quantity: Quantity
    basis: Literal["points", "initial"] | None = None

    def __str__(self) -> str:
        if self.basis == "points":
            return str(self.quantity).replace("%", "points")
        return f"{self.quantity} of initial" if self.basis else str(self.quantity)


@dataclass(frozen=True)
class RatingMinus:
    margin: Quantity

    def __str__(self) -> str:
        if self.margin.value < 0:
            return f"the rating plus {str(self.margin).lstrip('-−')}"
        return f"the rating minus {self.margin}"


@dataclass(frozen=True)
class ServiceLevel:
    """The harshest level of the stress under `use`. Where there is none, it sets no limit."""

    def __str__(self) -> str:
        return "the level in service"


@dataclass(frozen=True)
class Curve:
    """Straight lines through `points` (stress, limit); level before the first, nothing past the last."""

    over: str
    points: tuple[tuple[Quantity, Amount], ...]

    def __str__(self) -> str:
        corners = [f"{limit} at {stress}" for stress, limit in self.points]
        return f"the curve over {in_words(self.over)} through {listing(corners)}"


@dataclass(frozen=True)
class Combination:
    pick: Literal["greater_of", "lesser_of"]
    terms: tuple["Limit", ...]

    def __str__(self) -> str:
        amounts = [term for term in self.terms if isinstance(term, Amount)]
        if (
            len(amounts) == len(self.terms)
            and len({(each.quantity.unit, each.basis) for each in amounts}) == 1
        ):
            # Like amounts, as a pack's values can give, leave nothing to choose.
            pick = max if self.pick == "greater_of" else min
            return str(pick(amounts, key=lambda each: each.quantity.value))
        return f"the {in_words(self.pick)} {listing([str(term) for term in self.terms])}"


Term = Amount | RatingMinus | ServiceLevel | Curve
Limit = Term | Combination


def terms_of(limit: Limit) -> Iterator[Term]:
    if isinstance(limit, Combination):
        for term in limit.terms:
            yield from terms_of(term)
    else:
        yield limit


def amounts_of(limit: Limit) -> Iterator[Amount]:
    for term in terms_of(limit):
        if isinstance(term, Curve):
            yield from (amount for _, amount in term.points)
        elif isinstance(term, Amount):
            yield term


def value_of(limit: Limit, worth: Callable[[Amount], float]) -> float:
    """The figure that a plain limit comes to, from what each of its amounts is worth."""
    if isinstance(limit, Combination):
        pick = max if limit.pick == "greater_of" else min
        return pick(value_of(term, worth) for term in limit.terms)
    assert isinstance(limit, Amount)
    return worth(limit)


def read_limit(data: Any) -> Limit:
    if isinstance(data, str):
        return ServiceLevel() if data == "in_service" else _read_amount(data)
    if not isinstance(data, dict) or not data:
        raise ValueError("Write a quantity such as 10 mA, or a choice such as {greater_of: [50 %, 10 mA]}.")
    for key in data:
        if key not in LIMIT_FORMS:
            raise ValueError(f"Unknown key '{key}'. {suggest(key, LIMIT_FORMS)}")
    if data.keys() == {"over", "points"}:
        return _read_curve(scalar(data["over"]), data["points"])
    (form, content), *others = data.items()
    if others or form in ("over", "points"):
        raise ValueError("Write one of greater_of, lesser_of and rating_minus, or over with points.")
    if form == "rating_minus":
        return RatingMinus(parse_quantity(scalar(content)))
    if not isinstance(content, list) or len(content) < 2:
        raise ValueError(f"{form} takes a list of two or more limits, such as [50 %, 10 mA].")
    return Combination(form, tuple(map(read_limit, content)))


def _read_amount(text: str) -> Amount:
    if found := re.fullmatch(r"(.*\d) ?(?:percentage )?points?", text):
        return Amount(parse_quantity(f"{found[1]} %"), "points")
    if found := re.fullmatch(r"(.*%) of initial", text):
        return Amount(parse_quantity(found[1]), "initial")
    return Amount(parse_quantity(text))


def _read_curve(over: str, rows: Any) -> Curve:
    if not isinstance(rows, list) or not rows or any(not isinstance(r, list) or len(r) != 2 for r in rows):
        raise ValueError("points takes pairs of a stress and a limit: [[85 °C, 60 %], [110 °C, 40 %]].")
    points = tuple((parse_quantity(scalar(stress)), _read_amount(scalar(limit))) for stress, limit in rows)
    for (earlier, _), (later, _) in pairwise(points):
        if later.to(earlier.unit) <= earlier.value:
            raise ValueError(f"The points must rise in {in_words(over)}, but {later} follows {earlier}.")
    return Curve(over, points)


def _read_plain_limit(data: Any) -> Limit:
    limit = read_limit(data)
    if not all(isinstance(term, Amount) for term in terms_of(limit)):
        raise ValueError(
            "Curves, rating_minus and in_service are for derating or conditions. Write a quantity."
        )
    return limit


def _read_accept(data: Any) -> Limit | Literal["any"]:
    if data == "any":
        return "any"
    advice = "Write a whole number of devices, a percentage of the sample up to 100 %, or 'any'."
    if isinstance(data, str) and not re.search(r"\d", data):
        raise ValueError(advice)
    limit = _read_plain_limit(data)
    for amount in amounts_of(limit):
        value, unit = amount.quantity.value, amount.quantity.unit
        is_valid = (unit == NUMBER and value.is_integer()) or (unit == PERCENT and value <= 100)
        if value < 0 or amount.basis or not is_valid:
            raise ValueError(advice)
    return limit


_LIMIT_SCHEMA = WithJsonSchema({"type": ["string", "number", "object"]})
PlainLimit = Annotated[Limit, validated_by(_read_plain_limit), _LIMIT_SCHEMA]
StressLimit = Annotated[Limit, validated_by(read_limit), _LIMIT_SCHEMA]
AcceptNumber = Annotated[Limit | Literal["any"], validated_by(_read_accept), _LIMIT_SCHEMA]


class Levels(Cited):
    """Limits on a level. `min` and `max` include the limit; `above` and `below` exclude it."""

    min: PlainLimit | None = None
    """The least that is allowed."""
    above: PlainLimit | None = None
    """A lower limit that itself fails."""
    max: PlainLimit | None = None
    """The most that is allowed."""
    below: PlainLimit | None = None
    """An upper limit that itself fails."""

    @property
    def levels(self) -> dict[LevelKey, Limit]:
        return {key: limit for key in LEVEL_KEYS if (limit := getattr(self, key)) is not None}

    @property
    def amounts(self) -> list[Amount]:
        """Those of all its levels."""
        return [amount for limit in self.levels.values() for amount in amounts_of(limit)]

    @property
    def has_rating_minus(self) -> bool:
        return any(isinstance(term, RatingMinus) for each in self.levels.values() for term in terms_of(each))

    @property
    def follows_service(self) -> bool:
        return any(ServiceLevel() in terms_of(each) for each in self.levels.values())

    def levels_in_words(self) -> str:
        return " and ".join(f"{LEVEL_WORDS[key]} {limit}" for key, limit in self.levels.items())
