"""Whether a claim fits the specification that it is audited under."""

from collections.abc import Iterator

from qualcheck.core.errors import InputError, Problem, suggest
from qualcheck.core.stresses import COMMON_STRESSES
from qualcheck.core.units import HOUR
from qualcheck.engine.case import Case
from qualcheck.engine.claims.basis import spec_under, suppliers_basis, tests_behind
from qualcheck.evidence.claims import Assumed, Claim
from qualcheck.evidence.stated_conditions import is_alike
from qualcheck.spec.criterion_checks import criterion_faults
from qualcheck.spec.prediction_checks import prediction_faults
from qualcheck.spec.prediction_keys import Accelerated
from qualcheck.spec.predictions import LifeKeys, parts_of
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.validation import Fault


def refuse_faulty_claims(case: Case) -> None:
    problems = [
        Problem(case.evidence.document.place(("claims", name, *fault.path)), fault.message)
        for name, claim in case.evidence.stated.claims.items()
        for fault in _faults(case, claim)
    ]
    if problems:
        raise InputError(*problems)


def _faults(case: Case, claim: Claim) -> list[Fault]:
    """Each stage of checks can run only on what the one before has let through."""
    spec = case.spec
    unknown = [
        Fault(("of",), f"The specification has no prediction '{name}'. {suggest(name, spec.predictions)}")
        for name in claim.of
        if name not in spec.predictions
    ]
    return unknown or list(_misfits(spec, claim)) or list(_assumed(case, claim)) or _combined(case, claim)


def _misfits(spec: Specification, claim: Claim) -> Iterator[Fault]:
    for name in claim.of:
        model, at = spec.predictions[name].model, (claim.kind,)
        is_mean_device = claim.kind in ("life", "median_life") and claim.fraction == 0.5
        if model == "stress_strength":
            yield Fault(("of",), f"'{name}' sets stress against strength, which gives no '{claim.kind}'.")
        elif model == "tm21" and not (is_mean_device and claim.unit == HOUR and len(claim.of) == 1):
            yield Fault(at, "TM-21 gives the life of the average device alone. Claim its 'life', in hours.")
        elif model == "series" and claim.is_on_acceleration:
            yield Fault(("of",), f"The series '{name}' has no '{claim.kind}'. Name one of its parts.")


def _assumed(case: Case, claim: Claim) -> Iterator[Fault]:
    spec, assumed, units = case.spec, claim.assumes, stress_units(case.spec)
    known = list(dict.fromkeys([*units, *COMMON_STRESSES, *assumed.acceleration]))
    for stress, level in assumed.stresses.items():
        if stress not in known:
            hint = suggest(stress, [*Assumed.model_fields, *known])
            yield Fault(("assumes", stress), f"'{stress}' is no stress of the specification. {hint}")
        elif (unit := units.get(stress)) and not is_alike(level.unit, unit):
            yield Fault(("assumes", stress), f"{stress}: '{level}' is not {unit.kind}. Write it in {unit}.")
    criteria = dict.fromkeys(name for run in tests_behind(case, claim.of) for name in run.rules.criteria)
    for name in [name for name in assumed.criteria if name not in criteria]:
        message = f"The tests of this claim have no criterion '{name}'. {suggest(name, criteria)}"
        yield Fault(("assumes", "criteria", name), message)
    parts = [spec.predictions[name] for name in parts_of(spec.predictions, dict.fromkeys(claim.of, 1))]
    takes = dict.fromkeys(("distribution", "sigma", "shape"), any(isinstance(p, LifeKeys) for p in parts))
    takes["mode"] = any(hasattr(part, "mode") for part in parts)
    takes["acceleration"] = takes["activation_energy"] = any(isinstance(p, Accelerated) for p in parts)
    takes["distribution"] |= assumed.distribution == "exponential"
    for key in [key for key, is_taken in takes.items() if not is_taken and getattr(assumed, key)]:
        yield Fault(("assumes", key), f"A {parts[0].model} prediction takes no '{key}'. Remove it.")


def _combined(case: Case, claim: Claim) -> list[Fault]:
    """The specification's own checks, on the specification as the supplier would write it."""
    basis = suppliers_basis(case, claim)
    spec = spec_under(case, basis).model_copy(update={"requirements": {}})
    faults = [Fault(("assumes", "criteria"), fault.message) for fault in criterion_faults(spec)]
    for fault in [] if faults else prediction_faults(spec):
        # A temperature that nobody states is something to ask for, not a fault.
        if fault.path[-1] not in ("temperature", "junction_temperature"):
            faults.append(Fault(("assumes",), fault.message.replace("under 'use'", "under 'assumes'")))
    return faults
