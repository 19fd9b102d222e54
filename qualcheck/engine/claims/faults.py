"""Whether a claim fits the specification that it is audited under."""

from collections.abc import Iterator

from qualcheck.core.errors import InputError, Problem, suggest
from qualcheck.core.stresses import COMMON_STRESSES
from qualcheck.engine.case import Case
from qualcheck.engine.claims.basis import parts_behind, spec_under, suppliers_basis, tests_behind
from qualcheck.engine.predictions.models import model_named
from qualcheck.evidence.claims import Assumed, Claim
from qualcheck.spec.criterion_checks import criterion_faults
from qualcheck.spec.prediction_checks import prediction_faults
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.validation import Fault

_KEYS_OF_MODELS = ("distribution", "sigma", "shape", "mode", "acceleration", "activation_energy")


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
        if fault := model_named(spec.predictions[name].model).claim_fault(name, claim):
            yield fault


def _assumed(case: Case, claim: Claim) -> Iterator[Fault]:
    spec, assumed, units = case.spec, claim.assumes, stress_units(case.spec)
    known = list(dict.fromkeys([*units, *COMMON_STRESSES, *assumed.acceleration]))
    for stress, level in assumed.stresses.items():
        if stress not in known:
            hint = suggest(stress, [*Assumed.model_fields, *known])
            yield Fault(("assumes", stress), f"'{stress}' is no stress of the specification. {hint}")
        elif (unit := units.get(stress)) and not level.unit.is_like(unit):
            yield Fault(("assumes", stress), f"{stress}: '{level}' is not {unit.kind}. Write it in {unit}.")
    criteria = dict.fromkeys(name for run in tests_behind(case, claim.of) for name in run.rules.criteria)
    for name in [name for name in assumed.criteria if name not in criteria]:
        message = f"The tests of this claim have no criterion '{name}'. {suggest(name, criteria)}"
        yield Fault(("assumes", "criteria", name), message)
    parts = list(parts_behind(spec, claim.of).values())
    taken = {key for part in parts for key in part.assumable}
    taken |= {"distribution"} if assumed.distribution == "exponential" else set()
    for key in [key for key in _KEYS_OF_MODELS if key not in taken and getattr(assumed, key)]:
        yield Fault(("assumes", key), f"A {parts[0].model} prediction takes no '{key}'. Remove it.")


def _combined(case: Case, claim: Claim) -> list[Fault]:
    """The specification's own checks, on the specification as the supplier would write it."""
    basis = suppliers_basis(case, claim)
    spec = spec_under(case, basis).model_copy(update={"requirements": {}})
    faults = [Fault(("assumes", "criteria"), fault.message) for fault in criterion_faults(spec)]
    for fault in [] if faults else prediction_faults(spec, service="assumes"):
        # A temperature that nobody states is something to ask for, not a fault.
        if fault.path[-1] not in ("temperature", "junction_temperature"):
            faults.append(Fault(("assumes",), fault.message))
    return faults
