"""A claim, and each of the assumptions behind it, in words."""

from collections.abc import Callable, Iterable

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import (
    count_of,
    format_number,
    format_quantity,
    format_span,
    in_words,
    listing,
    percent,
)
from qualcheck.core.units import CELSIUS
from qualcheck.engine.claims.basis import (
    AMBIENT,
    JUNCTION,
    Basis,
    parts_behind,
    spec_under,
    tests_behind,
    thermal_law,
)
from qualcheck.engine.claims.recomputation import Calculator
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.evidence.claims import Claim
from qualcheck.spec.acceleration import ThermalLaw
from qualcheck.spec.limits import DRIFT_KEYS, LEVEL_KEYS
from qualcheck.spec.prediction_keys import StatedDistribution
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.specification import Specification

_RATES = {"greater": "greater of end and average", "end": "at the end", "average": "average", "peak": "peak"}


def figure_name(claim: Claim) -> str:
    if claim.kind == "life" and claim.fraction != 0.5:
        return f"life to {percent(claim.fraction)} failed"
    return claim.kind.upper() if claim.kind in ("mtbf", "mttf") else in_words(claim.kind)


def figure_text(claim: Claim, value: float, digits: int = 3) -> str:
    """In the unit that the supplier chose."""
    unit = claim.figure.unit
    return format_quantity(value * claim.unit.scale / unit.scale, unit.symbol, digits)


def times(calculator: Calculator, value: float) -> str:
    """How a figure stands to the claim, such as '86 times as high'."""
    if not (value > 0 and calculator.claimed > 0):
        return "far from the claim"
    ratio = value / calculator.claimed
    if 0.5 < ratio < 2:
        return f"{format_quantity(100 * abs(ratio - 1), '%', 2)} {'higher' if ratio > 1 else 'lower'}"
    return f"{format_number(max(ratio, 1 / ratio), 2)} times {'higher' if ratio > 1 else 'lower'}"


def _joined(texts: Iterable[str]) -> str:
    return listing([text for text in dict.fromkeys(texts) if text])


def _accelerated(spec: Specification, basis: Basis) -> list[Prediction]:
    return [part for part in parts_behind(spec, basis.of).values() if "acceleration" in part.assumable]


def _temperature(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    if basis.temperature:
        level = format_quantity(basis.temperature.to(CELSIUS), "°C", 4)
        return f"{level} {'at the junction' if basis.heat == JUNCTION else 'ambient'}"
    texts = []
    for part in parts_behind(spec, basis.of).values():
        law = thermal_law(part)
        name, stresses = law[0] if law else AMBIENT, use_stresses(spec)[1]
        if law and (name == JUNCTION or name in stresses or name in part.conditions_in(spec.use).stresses):
            stresses = dict(Acceleration.of(spec, part).service)
        if name in stresses:
            levels = values_in(stresses, name, CELSIUS)
            place = {JUNCTION: "at the junction", AMBIENT: "ambient"}.get(name, in_words(name))
            texts.append(f"{format_span(levels.min(), levels.max(), '°C', 4)} {place}")
    return _joined(texts)


def _stresses(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    phases = [phase for part in _accelerated(spec, basis) for _, phase in part.conditions_in(spec.use).phases]
    names = calculator.suppliers.stresses
    stated = _joined(f"{in_words(name)} {phase[name]}" for name in names for phase in phases if name in phase)
    return stated or ("not stated" if names else "")


def _energy(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    laws = filter(None, map(thermal_law, _accelerated(spec, basis)))
    return _joined("fitted" if law.constant == "fit" else str(law.constant) for _, law in laws) or "none"


def _laws(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    laws = [each for part in _accelerated(spec, basis) for each in part.laws.items()]
    stated = _joined(
        f"{in_words(stress)}: {law.law}, {law.constant_key} {law.constant}"
        for stress, law in laws
        if not isinstance(law, ThermalLaw)
    )
    return stated or ("none" if calculator.suppliers.laws else "")


def _distribution(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    def words(part: StatedDistribution) -> str:
        spread = f", shape {part.shape:g}" if part.shape else f", σ {part.sigma:g}" if part.sigma else ""
        return (part.name or "default").replace("weibull", "Weibull") + spread

    stated = [each for part in _accelerated(spec, basis) if (each := part.stated_distribution)]
    is_known = calculator.suppliers.spread or any(each.name or each.shape or each.sigma for each in stated)
    return _joined(map(words, stated)) if is_known else ""


def _service_life(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    life, ages = basis.over or spec.use.life, any(p.stated_distribution for p in _accelerated(spec, basis))
    is_rate = calculator.claim.kind == "failure_rate" or basis.rate != "greater" or basis.over
    return f"{life}, {_RATES[basis.rate]}" if life and ages and is_rate else ""


def _drift_model(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    if not any(part.followed_criterion for part in parts_behind(spec, basis.of).values()):
        return ""
    found = calculator.on(basis).assessment
    is_whole = found and any(lives.whole_lot for lives in found.lives.values())
    return "the whole lot" if is_whole else "each device’s own life"


def _confidence(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    if basis.confidence is None:
        return "" if calculator.claim.kind == "acceleration_factor" else "point estimate"
    return percent(basis.confidence) + ("" if basis.bounds == "calibrated" else f", {basis.bounds} bounds")


def _criteria(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    rules = [
        (in_words(name), basis.criteria.get(name, run.rules.criteria[name]))
        for name in calculator.suppliers.criteria
        for run in tests_behind(calculator.case, basis.of)
        if name in run.rules.criteria
    ]
    limits = ((name, key, getattr(rule, key)) for name, rule in rules for key in (*LEVEL_KEYS, *DRIFT_KEYS))
    return _joined(f"{name}: {key} {limit}" for name, key, limit in limits if limit)


def _left_out(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    tables = [run.evidence.counts for run in tests_behind(calculator.case, basis.of) if run.evidence]
    excluded = sum(int(table.excluded.sum()) for table in tables if table) * basis.drops_excluded
    modes = [part.followed_mode for part in _accelerated(spec, basis)]
    found = [f"modes other than '{mode}'" for mode in modes if mode]
    found += [count_of(excluded, "failure")] if excluded else []
    return _joined(found) or "none"


def _tests(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    if not calculator.suppliers.tests_left_out:
        return ""
    return "left out" if basis.tests_left_out else "pooled with the supplier’s"


def _predictions(calculator: Calculator, spec: Specification, basis: Basis) -> str:
    return _joined(in_words(name) for name in basis.of)


@dataclass(frozen=True)
class Aspect:
    """One assumption: the `fields` of a basis that hold it."""

    title: str
    fields: tuple[str, ...]
    words: Callable[[Calculator, Specification, Basis], str]

    def in_words(self, calculator: Calculator, basis: Basis) -> str:
        """What a basis takes for it; empty where that does not apply."""
        return self.words(calculator, spec_under(calculator.case, basis), basis)


# In the order in which a bridge changes them.
ASPECTS = {
    "use_temperature": Aspect("Use temperature", (), _temperature),
    "junction_heating": Aspect("Junction heating", ("temperature", "heat"), _temperature),
    "other_stresses": Aspect("Other stresses", ("stresses",), _stresses),
    "activation_energy": Aspect("Activation energy", ("activation_energy",), _energy),
    "other_laws": Aspect("Other laws", ("laws",), _laws),
    "distribution": Aspect("Distribution", ("spread",), _distribution),
    "service_life": Aspect("Service life", ("over", "rate"), _service_life),
    "confidence": Aspect("Confidence", ("confidence", "bounds"), _confidence),
    "failure_criterion": Aspect("Failure criterion", ("criteria",), _criteria),
    "failures_left_out": Aspect("Failures left out", ("mode", "drops_excluded"), _left_out),
    "buyers_tests": Aspect("Buyer’s own tests", ("tests_left_out",), _tests),
    "wear_out_left_out": Aspect("Wear-out left out", ("of",), _predictions),
    "whole_lot": Aspect("Model of the drift", ("by_whole_lot",), _drift_model),
}
