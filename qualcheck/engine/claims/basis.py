"""The assumptions on which a figure is worked out: the supplier's, the buyer's, or some of each."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.units import CELSIUS, WATT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.claims import AssumedLimits, Claim
from qualcheck.life.bounds import Method
from qualcheck.life.targets import RateKind
from qualcheck.spec.acceleration import NoLaw, StressLaw, ThermalLaw
from qualcheck.spec.part import KELVIN_PER_WATT
from qualcheck.spec.predictions import Prediction, parts_of
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.specification import Specification

AMBIENT, JUNCTION = "temperature", "junction_temperature"


@dataclass(frozen=True, kw_only=True)
class Basis:
    """From `temperature` on, a field that is left empty is as the specification has it."""

    of: tuple[str, ...]
    confidence: float | None
    bounds: Method = "calibrated"
    by_whole_lot: bool = False  # as a requirement judges drift; a supplier takes each device's own life
    rate: RateKind = "greater"
    over: Quantity | None = None
    temperature: Quantity | None = None  # in service, of the kind that `heat` names
    heat: str = ""  # the temperature that the thermal law acts on
    stresses: Mapping[str, Quantity] = field(default_factory=dict)
    activation_energy: Quantity | Literal["fit"] | None = None
    laws: Mapping[str, StressLaw] = field(default_factory=dict)
    spread: Mapping[str, Any] = field(default_factory=dict)  # distribution, sigma and shape
    criteria: Mapping[str, AssumedLimits] = field(default_factory=dict)
    mode: str | None = None
    drops_excluded: bool = False
    tests_left_out: tuple[str, ...] = ()  # by id


def parts_behind(spec: Specification, names: Sequence[str]) -> dict[str, Prediction]:
    """The single predictions, by name."""
    return {name: spec.predictions[name] for name in parts_of(spec.predictions, dict.fromkeys(names, 1))}


def tests_behind(case: Case, names: Sequence[str]) -> list[TestRun]:
    tests = tuple(test for part in parts_behind(case.spec, names).values() for test in part.test_names)
    return list({run.id: run for run in case.runs_of(tests)}.values())


def is_buyers(case: Case, run: TestRun) -> bool:
    tester = run.evidence.stated.performed_by.strip().casefold() if run.evidence else ""
    return bool(tester) and tester in ("buyer", case.spec.buyer.strip().casefold())


def thermal_law(prediction: Prediction) -> tuple[str, ThermalLaw] | None:
    """With the name of the temperature that it acts on."""
    laws = prediction.laws.items()
    return next(((stress, law) for stress, law in laws if isinstance(law, ThermalLaw)), None)


def in_service(spec: Specification, basis: Basis, stress: str) -> list[Quantity]:
    """The levels that the specification itself states for a stress, for the predictions of a basis."""
    parts = parts_behind(spec, basis.of).values()
    uses = [part.conditions_in(spec.use) for part in parts]
    return list(dict.fromkeys(phase[stress] for use in uses for _, phase in use.phases if stress in phase))


def buyers_basis(spec: Specification, claim: Claim) -> Basis:
    """That of the requirement which the claim speaks to, so that the verified figure is the one judged."""
    stated = claim.confidence if claim.is_on_acceleration else spec.confidence or claim.confidence
    requirement = _requirement_for(spec, claim)
    stated = (requirement and requirement.confidence) or stated
    basis = Basis(of=claim.of, confidence=None if stated == "none" else stated, by_whole_lot=True)
    if requirement is None:
        return basis
    return replace(
        basis, of=requirement.of, bounds=requirement.bounds, rate=requirement.rate, over=requirement.over
    )


def _requirement_for(spec: Specification, claim: Claim) -> Requirement | None:
    """One on the same predictions; for a constant rate, else one that adds wear-out to it."""
    if claim.is_on_acceleration:
        return None
    measure = "life" if claim.kind in ("life", "median_life") else "failure_rate"
    alike = [r for r in spec.requirements.values() if r.measure == measure and r.fraction == claim.fraction]
    found = [each for each in alike if set(each.of) == set(claim.of)]
    if not found and all(spec.predictions[name].has_constant_rate for name in claim.of):
        found = [
            each
            for each in alike
            if set(each.of) > set(claim.of) and any(spec.predictions[n].stated_distribution for n in each.of)
        ]
    return found[0] if found else None


def suppliers_basis(case: Case, claim: Claim) -> Basis:
    spec, assumed, buyers = case.spec, claim.assumes, buyers_basis(case.spec, claim)
    stated = claim.confidence or (None if claim.is_on_acceleration else spec.confidence or buyers.confidence)
    runs = tests_behind(case, claim.of)
    temperature, heat = _temperature(case, claim, runs)
    spread = {key: getattr(assumed, key) for key in ("distribution", "sigma", "shape")}
    tested = [run.evidence for run in runs if run.evidence]
    has_others = any(run.evidence and not is_buyers(case, run) for run in runs)
    return Basis(
        of=claim.of,
        confidence=None if stated == "none" else stated,
        bounds=assumed.bounds or buyers.bounds,
        rate=assumed.rate or buyers.rate,
        over=assumed.life or buyers.over,
        temperature=temperature,
        heat=heat,
        stresses={name: level for name, level in assumed.stresses.items() if name not in (AMBIENT, JUNCTION)},
        activation_energy="fit" if claim.kind == "activation_energy" else assumed.activation_energy,
        laws=assumed.acceleration,
        spread=spread if any(spread.values()) else {},
        criteria=assumed.criteria,
        mode=assumed.mode,
        drops_excluded=any(each.counts and each.counts.excluded.any() for each in tested),
        tests_left_out=tuple(run.id for run in runs if has_others and is_buyers(case, run)),
    )


def _temperature(case: Case, claim: Claim, runs: list[TestRun]) -> tuple[Quantity | None, str]:
    """A supplier who states only an ambient temperature has not counted the junction's own heat."""
    stresses, resistance = claim.assumes.stresses, case.spec.part.thermal_resistance
    if JUNCTION in stresses:
        return stresses[JUNCTION], JUNCTION
    if AMBIENT not in stresses:
        return None, ""
    laws = filter(None, map(thermal_law, parts_behind(case.spec, claim.of).values()))
    if any(stress == JUNCTION for stress, _ in laws):
        if "dissipation" in stresses and resistance:
            rise = resistance.to(KELVIN_PER_WATT) * stresses["dissipation"].to(WATT)
            return Quantity(stresses[AMBIENT].to(CELSIUS) + rise, CELSIUS), JUNCTION
        if not all(_states_ambient(run) for run in runs if run.evidence):
            return stresses[AMBIENT], JUNCTION
    return stresses[AMBIENT], AMBIENT


def _states_ambient(run: TestRun) -> bool:
    assert run.evidence is not None
    conditions = run.evidence.stated.conditions
    return any(AMBIENT in holder.stresses for holder in (*run.tables, conditions, *conditions.steps))


def case_under(case: Case, basis: Basis, *, lenient: bool = False) -> Case:
    if basis.drops_excluded:
        tests = dict(case.evidence.tests)
        for name, test in tests.items():
            if (counts := test.counts) is not None:
                kept = replace(
                    counts, failures=counts.failures - counts.excluded, excluded=0 * counts.excluded
                )
                tests[name] = replace(test, counts=kept)
        case = replace(case, evidence=replace(case.evidence, tests=tests))
    return case.with_spec(spec_under(case, basis, lenient=lenient))


def spec_under(case: Case, basis: Basis, *, lenient: bool = False) -> Specification:
    """`lenient` passes over the stresses of service that have no law, unless the basis states them."""
    spec, stresses = case.spec, dict(basis.stresses)
    if basis.temperature:
        stresses[basis.heat] = basis.temperature
    profile = tuple(phase.model_copy(update=stresses) for phase in spec.use.profile)
    use = spec.use.model_copy(update={**stresses, "profile": profile})
    predictions = dict(spec.predictions)
    for name, part in parts_behind(spec, basis.of).items():
        own = tuple(t for t in part.test_names if case.runs_of((t,))[0].id not in basis.tests_left_out)
        changes: dict[str, Any] = {"tests": own or part.test_names}
        if "acceleration" in part.assumable:
            in_use = [stress for _, phase in part.conditions_in(use).phases for stress in phase]
            ignored = {stress: NoLaw(law="none") for stress in in_use if lenient and stress not in stresses}
            changes["acceleration"] = ignored | _laws(part, basis)
        if basis.spread and (stated := part.stated_distribution):
            changes |= {**basis.spread, "distribution": basis.spread["distribution"] or stated.name}
        if basis.mode and "mode" in part.assumable:
            changes["mode"] = basis.mode
        changed = part.model_copy(update=changes)
        predictions[name] = changed.with_own_stresses(lambda own: own.model_copy(update=stresses))
    return spec.model_copy(update={"use": use, "predictions": predictions} | _criteria(case, basis))


def _laws(prediction: Prediction, basis: Basis) -> dict[str, StressLaw]:
    laws = {**prediction.stated_laws, **basis.laws}
    stress, law = thermal_law(prediction) or (AMBIENT, None)
    if basis.activation_energy is not None:
        kind = law.law if law else "arrhenius"
        law = ThermalLaw.model_construct(law=kind, activation_energy=basis.activation_energy)
    if law is not None:
        laws.pop(stress, None)
        # A law on a temperature of another name, such as that of the case, stays there.
        laws[(stress in (AMBIENT, JUNCTION) and basis.heat) or stress] = law
    return laws


def _criteria(case: Case, basis: Basis) -> dict[str, Any]:
    if not basis.criteria:
        return {}
    stages: dict[str, Any] = {"screening": dict(case.spec.screening), "tests": dict(case.spec.tests)}
    for run in tests_behind(case, basis.of):
        criteria = {
            name: rule.model_copy(update=basis.criteria[name].limits) if name in basis.criteria else rule
            for name, rule in run.rules.criteria.items()
        }
        stages[run.stage][run.name] = run.rules.model_copy(update={"criteria": criteria})
    return stages
