"""The grammar of a test's conditions.

    conditions  = alternative {"or" alternative}
    alternative = {term | rating | word | sign}
    term        = {label | bound | aside} run [label | bound | aside | rating]
    run         = figure {("to" | "/" | ",") figure}

A term states a stress only if its unit, or else its label, says which. All else is kept as `unread`.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.formatting import format_quantity
from qualcheck.core.stresses import CYCLE_ENDS, SWING
from qualcheck.core.units import AMPERE, CELSIUS, KELVIN, PERCENT, VOLT, ZERO_CELSIUS_K, Unit, parse_unit
from qualcheck.readers.report.condition_tokens import ATMOSPHERE_KPA, Kind, Token, as_pressure, tokens_of

LONGEST = 1000  # characters
_PLACES = ("temperature", "junction_temperature", "case_temperature", "solder_temperature")
# `bias` is a share of the rated voltage, and `load` of the rated power. `pressure` is absolute.
STRESS_UNITS: dict[str, Unit] = dict.fromkeys((*_PLACES, *CYCLE_ENDS), CELSIUS) | {
    SWING: KELVIN,
    "humidity": PERCENT,
    "pressure": parse_unit("kPa"),
    "bias": PERCENT,
    "load": PERCENT,
    "voltage": VOLT,
    "corner_pin_voltage": VOLT,
    "current": AMPERE,
    "current_share": PERCENT,
    "concentration": parse_unit("ppm"),
}
TIMES = ("hours", "cycles")
_COLDEST, _HOTTEST, _HOTTEST_DAMP, _ROOM = -200, 400, 135, (15, 35)  # °C
_BEFORE_THE_TEST = re.compile("msl|reflow|peak|read|measured|e-?test|recovery")
_LONGEST_DWELL_H = 12
_BESIDE_A_LEVEL = "dwell|ramp|trans|rate$|each|nom|typ"
_JOINS = (Kind.SPAN, Kind.JOIN, Kind.COMMA)


@dataclass(frozen=True)
class Conditions:
    """`stresses` are in `STRESS_UNITS`. `times` holds hours and cycles, rising: several are read points."""

    stresses: Mapping[str, float] = field(default_factory=dict)
    times: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    ambiguous: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the readings of a stress or time
    unread: tuple[str, ...] = ()
    floors: frozenset[str] = frozenset()  # the stresses of which only the least is known
    highest_voltage: float | None = None  # at which the bias is capped
    is_intermittent: bool = False

    def beside(self, other: "Conditions") -> "Conditions":
        """With the stresses of another cell of the row. One on which they differ is ambiguous."""
        differing = {
            name: (shown(name, value), shown(name, other.stresses[name]))
            for name, value in self.stresses.items()
            if other.stresses.get(name, value) != value
        }
        ambiguous = {**self.ambiguous, **other.ambiguous, **differing}
        return replace(
            self,
            stresses={
                n: value for n, value in {**self.stresses, **other.stresses}.items() if n not in ambiguous
            },
            ambiguous=ambiguous,
            unread=(*self.unread, *other.unread),
            floors=self.floors | other.floors,
            highest_voltage=self.highest_voltage or other.highest_voltage,
            is_intermittent=self.is_intermittent or other.is_intermittent,
        )


def shown(name: str, value: float) -> str:
    unit = STRESS_UNITS[name].symbol if name in STRESS_UNITS else "h" if name == "hours" else name
    return format_quantity(value, unit, 7 if name in TIMES else 4)


def read_conditions(text: str, rated_junction: float = math.nan) -> Conditions:
    """`rated_junction`, in °C, is what Tjmax stands for, unless the text says."""
    if len(text) > LONGEST:
        return Conditions(unread=(text,))
    tokens = list(tokens_of(text))
    for rating, *after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if rating.kind is Kind.RATED_TEMPERATURE and after[0].text == "=" and after[1].name == "temperature":
            rated_junction = after[1].value if after[1].kind is Kind.FIGURE else rated_junction
    alternatives = list(_alternatives(tokens))
    found = [_Parser(each, rated_junction).conditions() for each in alternatives]
    if len(found) == 1:
        return found[0]
    # Which was run is unsaid, so only what they all share is known.
    readings = tuple(" ".join(token.text for token in each).replace(" ,", ",") for each in alternatives)
    levels = [{**each.stresses, **each.times} for each in found]
    differing = {name for each in levels for name in each if any(o.get(name) != each[name] for o in levels)}
    return Conditions(
        stresses={name: value for name, value in found[0].stresses.items() if name not in differing},
        times={name: values for name, values in found[0].times.items() if name not in differing},
        ambiguous=dict.fromkeys(sorted(differing.union(*(each.ambiguous for each in found))), readings),
        unread=tuple(piece for each in found for piece in each.unread),
        floors=frozenset().union(*(each.floors for each in found)),
        is_intermittent=any(each.is_intermittent for each in found),
    )


def _alternatives(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """'or 100 V max' caps a bias, and is no alternative."""
    own: list[Token] = []
    for index, token in enumerate(tokens):
        following = [(each.kind, each.name) for each in tokens[index + 1 : index + 3]]
        if token.kind is not Kind.OR:
            own.append(token)
        elif following != [(Kind.FIGURE, "voltage"), (Kind.CEILING, "")]:
            yield own
            own = []
    yield own


@dataclass
class _Term:
    figures: list[Token] = field(default_factory=list)
    label: Token | None = None
    bound: Kind | None = None
    aside: str = ""
    is_span: bool = False
    share: str = ""  # the stress, where a rating follows a percentage


def _share_of(rating: Token) -> str:
    if rating.kind is Kind.RATED_CURRENT:
        return "current_share"
    return "load" if "power" in rating.text else "bias"


class _Parser:
    def __init__(self, tokens: Sequence[Token], rated_junction: float) -> None:
        self.tokens, self.position, self.rated_junction = tokens, 0, rated_junction
        self.levels: defaultdict[str, list[float]] = defaultdict(list)
        self.ambiguous: dict[str, tuple[str, ...]] = {}
        self.unread: list[str] = []
        self.floors: set[str] = set()
        self.is_cycle = self.is_intermittent = False

    def conditions(self) -> Conditions:
        term = _Term()
        while token := self._peek():
            if token.kind is Kind.FIGURE or (
                token.kind is Kind.RATED_TEMPERATURE and not self._is_defined(term)
            ):
                self._run(term)
                self._suffix(term)
                self._state(term)
                term = _Term()
            else:
                self.position += 1
                term = self._prefix(term, token)
        self._drop(term)
        return self._settled()

    def _peek(self, ahead: int = 0) -> Token | None:
        return next(iter(self.tokens[self.position + ahead : self.position + ahead + 1]), None)

    def _is(self, ahead: int, *kinds: Kind) -> bool:
        return (token := self._peek(ahead)) is not None and token.kind in kinds

    def _heads_a_figure(self, ahead: int) -> bool:
        """Whether the token there belongs to what follows it."""
        token = self.tokens[self.position + ahead]
        if token.name in (*_PLACES, SWING) and self._is(ahead + 1, Kind.FIGURE):
            is_closed = token.text.count(")") > token.text.count("(")
            return not is_closed and self.tokens[self.position + ahead + 1].name in (
                "",
                "temperature",
                "kelvin",
            )
        while self._is(ahead + 1, Kind.RELATION, Kind.FLOOR, Kind.CEILING, Kind.SPAN):
            ahead += 1
        return self._is(ahead + 1, Kind.FIGURE, Kind.RATED_TEMPERATURE, Kind.RATED_VOLTAGE)

    def _is_defined(self, term: _Term) -> bool:
        """'Tjmax = 150 °C' gives the rating, and 'Tj = Tjmax (150 °C)' the test's own level."""
        following = self._peek(1 + self._is(1, Kind.RELATION, Kind.BRACKET))
        is_defined = (
            following is not None and following.name == "temperature" and following.kind is Kind.FIGURE
        )
        term.aside = term.aside or "peak" * (is_defined and term.label is None)
        return is_defined

    def _prefix(self, term: _Term, token: Token) -> _Term:
        match token.kind:
            case Kind.LABEL:
                # In 'Tj temp', and in 'ΔT junction', the first word says more.
                is_vaguer = token.name in ("temperature", "time") and not re.search("amb|t.?a", token.text)
                if term.label is None or not (is_vaguer or term.label.name == SWING):
                    self._drop(_Term(label=term.label))
                    term.label = token
            case Kind.CEILING | Kind.FLOOR:
                term.bound = token.kind
                self._doubt_bias(
                    token.text, term.label and term.label.name == "voltage" and token.text[0] == "m"
                )
            case Kind.ASIDE:
                term.aside = token.text
                self._doubt_bias("a nominal one", re.match("nom|typ", token.text))
            case Kind.RATED_VOLTAGE if not term.aside:
                is_reduced = self._is(0, Kind.SPAN) or ((less := self._peek()) and less.text.startswith("-"))
                self._doubt_bias(f"less than {token.text}", term.bound is Kind.CEILING or is_reduced)
                ahead = int(self._is(0, Kind.RELATION, Kind.BRACKET))
                if (figure := self._peek(ahead)) and (figure.kind, figure.name) == (Kind.FIGURE, "voltage"):
                    self.levels["rating"].append(abs(figure.value))
                    self.position += ahead + 1
                else:
                    self.levels[_share_of(token)].append(100)
                return _Term()
            case Kind.RATED_CURRENT if not term.aside:
                self.levels["current_share"].append(100)
                return _Term()
            case Kind.UNBIASED:
                self.levels["bias"].append(0)
            case Kind.COMMA | Kind.STOP:
                self._drop(term)
                return _Term()
            case Kind.WORD:
                self.unread.append(token.text)
        return term

    def _doubt_bias(self, text: str, is_in_doubt: object = True) -> None:
        """It speaks of the bias, but gives no share of the rating."""
        if is_in_doubt:
            self.ambiguous["bias"] = ("the rated voltage", text)

    def _drop(self, term: _Term) -> None:
        """A word that finds no figure of its own may be meant for another."""
        if term.label and term.label.name in (*_PLACES[1:], SWING):
            self.unread.append(term.label.text)
        if term.aside == "off":
            self.unread.append(term.aside)
        self.is_intermittent |= "off" in term.aside
        if term.bound is Kind.CEILING and not term.figures:
            self.unread.append("at most")

    def _run(self, term: _Term) -> None:
        while True:
            token = self.tokens[self.position]
            if token.kind is Kind.RATED_TEMPERATURE:
                if not term.figures and not term.label and not self._is(1, Kind.SPAN):
                    term.label = Token(Kind.LABEL, token.text, "junction_temperature")
                token = Token(Kind.FIGURE, token.text, "temperature", self.rated_junction)
            term.figures.append(token)
            self.position += 1
            if not (self._is(0, *_JOINS) and self._is(1, Kind.FIGURE, Kind.RATED_TEMPERATURE)):
                return
            join, following = self.tokens[self.position : self.position + 2]
            is_alike = following.name in ("", token.name) or following.kind is Kind.RATED_TEMPERATURE
            if (token.name or term.is_span) and not ((is_alike or not token.name) and join.kind is Kind.SPAN):
                return
            is_cycle = term.label and term.label.name == "temperature" and token.value * following.value <= 0
            is_level = not token.name and term.label and term.label.name not in ("time", "cycles")
            if is_level and (following.name in TIMES or (join.kind is not Kind.SPAN and not is_cycle)):
                return
            term.is_span |= join.kind is Kind.SPAN
            self.position += 1

    def _suffix(self, term: _Term) -> None:
        measure = term.figures[-1].name
        ahead = int(self._is(0, Kind.BRACKET, Kind.RELATION))
        ahead += (word := self._peek(ahead)) is not None and word.text == "the"
        if (token := self._peek(ahead)) is None:
            return
        if measure == "percent" and token.kind is Kind.LABEL and self._heads_a_figure(ahead):
            return
        if measure == "percent" and (
            token.kind in (Kind.RATED_VOLTAGE, Kind.RATED_CURRENT)
            or re.fullmatch("v_?r|rat(ed|ing)", token.text)
        ):
            is_of_rating = not self._is(ahead + 1, Kind.LABEL, Kind.WORD) or token.kind is not Kind.WORD
            term.share = _share_of(token) * is_of_rating
            term.aside = "" if term.share else token.text
            self.unread += [term.figures[-1].text] * (not term.share)
        elif measure == "percent" and token.kind is Kind.LABEL:
            term.aside = token.text  # a share of something that is no rating
            self.unread += [term.figures[-1].text] * (term.figures[-1].value < 100)
        elif measure == "voltage" and token.name == "corner_pin_voltage" and not self._heads_a_figure(ahead):
            term.label = token
        elif token.kind is Kind.ASIDE and re.match("o(n|ff)", token.text) and measure in ("hours", "minutes"):
            term.aside = token.text
        elif self._heads_a_figure(ahead) and not (
            token.kind is Kind.CEILING and token.text.startswith("max")
        ):
            return
        elif (
            token.kind is Kind.LABEL
            and token.name in (*_PLACES, SWING)
            and measure in ("temperature", "kelvin")
        ):
            term.label = token if term.label is None or term.label.name == "temperature" else term.label
        elif token.kind is Kind.ASIDE and (measure != "temperature" or _BEFORE_THE_TEST.match(token.text)):
            term.aside = "" if token.text == "each" and measure != "minutes" else token.text
            self._doubt_bias(token.text, re.match("nom|typ", token.text) and measure == "voltage")
        elif token.kind in (Kind.CEILING, Kind.FLOOR) and token.text.startswith("m"):
            term.bound = token.kind
        else:
            return
        self.position += ahead + 1

    def _state(self, term: _Term) -> None:
        label = term.label.name if term.label else ""
        shared = next((each.name for each in reversed(term.figures) if each.name), "")
        if shared not in ("", "temperature", "kelvin"):
            self._drop(replace(term, aside=""))
        for figure in term.figures:
            measure = figure.name or shared
            if not figure.name and shared in ("percent", "humidity") and not term.is_span:
                measure = "temperature"  # 85 & 85 %
            if label == "other" or term.aside:
                self.is_intermittent |= "off" in term.aside or bool(term.label and "off" in term.label.text)
                self.unread += ["duty"] * bool(term.label and "duty" in term.label.text)
                is_long = measure == "hours" and figure.value > _LONGEST_DWELL_H
                is_before = _BEFORE_THE_TEST.match(term.aside) or term.aside == "soak"
                self.unread += [figure.text] * (is_long and not is_before)
                # A dwell is short. A level or a count after that word is the test's own.
                if not (re.match(_BESIDE_A_LEVEL, term.aside) and measure in ("temperature", "cycles")):
                    continue
            if found := self._meaning(term, label, measure, figure):
                self._note(term, *found)
            elif measure == "minutes":
                self.is_intermittent = True
            elif measure != "other":
                self.unread.append(figure.text)

    def _meaning(self, term: _Term, label: str, measure: str, figure: Token) -> tuple[str, float] | None:
        value = figure.value
        if label == SWING and measure in ("", "temperature", "kelvin"):
            return (SWING, value) if 0 < value < _HOTTEST else None
        is_heat = label in (*_PLACES, "end")
        if measure == "temperature" or (measure == "kelvin" and is_heat) or (not measure and is_heat):
            value -= ZERO_CELSIUS_K * (measure == "kelvin")
            name = label if is_heat and not term.is_span else "temperature"
            return None if value < _COLDEST or value > _HOTTEST else (name, round(value, 9))
        if not measure and term.is_span and min(each.value for each in term.figures) < 0:
            return ("temperature", value) if _COLDEST <= value <= _HOTTEST else None
        if measure == "percent" and (term.share or label == "voltage"):
            return term.share or "bias", abs(value)
        if measure == "humidity" or (label == "humidity" and measure in ("", "percent")):
            return ("humidity", value) if 1 < value <= 100 else None
        if not measure and label in ("psig", "psia"):
            return "pressure", as_pressure(value, is_gauge=label == "psig")
        if measure == "psi":
            readings = (shown("pressure", value + each) for each in (0, ATMOSPHERE_KPA))
            self.ambiguous["pressure"] = tuple(map("{} ({})".format, readings, ("absolute", "gauge")))
            return "other", value
        if (measure or label) in TIMES and re.search(r"\d\.\d{3}(?!\d)", figure.text):
            self.ambiguous[measure] = (shown(measure, value), shown(measure, 1000 * value))
            return "other", value
        if measure == "voltage" and label == "corner_pin_voltage":
            return label, abs(value)
        measure = measure or "cycles" * (label == "cycles")
        return (
            (measure, abs(value))
            if measure in (*TIMES, "pressure", "voltage", "current", "concentration", "percent")
            else None
        )

    def _note(self, term: _Term, name: str, value: float) -> None:
        if term.bound is Kind.CEILING and not (name == "temperature" and value < 0):
            if name == "voltage":
                self.levels["cap"].append(value)
            else:
                self.ambiguous[name] = (shown(name, value), "anything less")
            return
        if term.bound is Kind.FLOOR or (term.is_span and name == "humidity"):
            self.floors.add(name)
        self._doubt_bias(shown("bias", value), name == "percent" and self.levels["bias"])
        self.is_cycle |= term.is_span and name == "temperature"
        self.levels[name].append(value)

    def _settled(self) -> Conditions:
        levels = self.levels
        self._settle_cycle()
        # A bare percentage is the humidity only where a chamber could hold one.
        heat = levels["temperature"]
        if levels["percent"] and not levels["humidity"] and len(heat) == 1 and heat[0] <= _HOTTEST_DAMP:
            levels["humidity"] = [each for each in levels["percent"] if 1 < each <= 100]
        elif levels["percent"]:
            self._doubt_bias(shown("bias", levels["percent"][0]))
            self.unread += [f"{each:g}%" for each in levels["percent"]]
        if "humidity" in self.floors:
            levels["humidity"] = sorted(levels["humidity"])[:1]
        # A gate that is held at 0 V says nothing of the drain's stress.
        levels["voltage"] = [
            each for each in levels["voltage"] if each or not (any(levels["voltage"]) or levels["bias"])
        ]
        self._settle_bias()
        stresses = {}
        for name in STRESS_UNITS:
            values = sorted({each for each in levels[name] if not math.isnan(each)})
            if len(values) > 1 and not (name == "pressure" and values[-1] < 1.03 * values[0]):
                self.ambiguous[name] = tuple(shown(name, each) for each in values)
            elif values and name not in self.ambiguous and not any(map(math.isnan, levels[name])):
                stresses[name] = values[0]
        return Conditions(
            stresses=stresses,
            times={n: tuple(sorted(set(levels[n]))) for n in TIMES if levels[n] and n not in self.ambiguous},
            ambiguous={
                name: each for name, each in self.ambiguous.items() if name in (*STRESS_UNITS, *TIMES)
            },
            unread=tuple(self.unread),
            floors=frozenset(self.floors),
            highest_voltage=min(levels["cap"], default=None),
            is_intermittent=self.is_intermittent,
        )

    def _settle_bias(self) -> None:
        """'Vdd max = 5.5 V' is the level of the test only where no other is given."""
        levels: dict[str, list[float]] = self.levels
        is_cap_a_rating = levels["voltage"] and set(levels["bias"]) <= {100}
        rated = levels["rating"] or (levels["cap"] if is_cap_a_rating else [])
        if rated and not levels["voltage"] and "bias" not in self.ambiguous:
            levels["voltage"] = [each * min(levels["bias"], default=100) / 100 for each in rated]
            rated = rated if not levels["bias"] else []
        if levels["voltage"] and levels["corner_pin_voltage"]:  # `voltage` is what every pin withstood
            levels["voltage"] = [min(each, *levels["corner_pin_voltage"]) for each in levels["voltage"]]
        highest: float = max(rated, default=0.0)
        if highest and levels["voltage"]:
            levels["bias"] += [round(100 * each / highest, 9) for each in levels["voltage"]]
            levels["cap"] = []
        if levels["bias"] and len(set(levels["voltage"])) > 1:
            self._doubt_bias(shown("voltage", min(levels["voltage"])))
        if levels["current"] and levels["current_share"] == [100]:
            levels["current_share"] = []

    def _settle_cycle(self) -> None:
        """One cold and one hot end, with at most a stop at room temperature between them."""
        every = [*self.levels["temperature"], *self.levels["end"]]
        known = sorted({each for each in every if not math.isnan(each)})
        has_unknown = any(map(math.isnan, every))
        ends = [each for each in known if not _ROOM[0] <= each <= _ROOM[1]]
        ends = known if len(known) + has_unknown == 2 else ends
        if (
            len(ends) + has_unknown == 2
            and (self.is_cycle or ends[0] <= 0)
            and "temperature" not in self.ambiguous
        ):
            self.levels["temperature"] = []
            self.levels.update({name: [end] for name, end in zip(CYCLE_ENDS, ends, strict=False)})
        elif len(known) > 2 or (len(known) == 2 and "temperature" in self.ambiguous):
            self.ambiguous |= dict.fromkeys(CYCLE_ENDS, tuple(shown("temperature", each) for each in known))
