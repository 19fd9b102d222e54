"""Judges device measurements and a supplier's claims against a detail specification.

The names in `__all__` are the library. Everything else in the package may change.
"""

from typing import TYPE_CHECKING

from qualcheck.core.errors import InputError
from qualcheck.core.lazy_names import loader
from qualcheck.core.version import __version__

if TYPE_CHECKING:
    from qualcheck.api.checking import check
    from qualcheck.api.claim_checking import claim
    from qualcheck.api.comparing import Comparison, compare
    from qualcheck.api.inspecting import Inspection, inspect
    from qualcheck.api.life_fits import Estimate, LifeFit, fit
    from qualcheck.api.result import Claim, Prediction, Result
    from qualcheck.api.sealing import SignedDossier, Verification, sign, verify
    from qualcheck.api.test_planning import Plan, RequirementPlan, plan
    from qualcheck.api.validating import Validation, validate
    from qualcheck.core.record import Finding, Verdict

__all__ = [
    "Claim",
    "Comparison",
    "Estimate",
    "Finding",
    "InputError",
    "Inspection",
    "LifeFit",
    "Plan",
    "Prediction",
    "RequirementPlan",
    "Result",
    "SignedDossier",
    "Validation",
    "Verdict",
    "Verification",
    "__version__",
    "check",
    "claim",
    "compare",
    "fit",
    "inspect",
    "plan",
    "sign",
    "validate",
    "verify",
]

if not TYPE_CHECKING:  # so that a type checker still finds a misspelt name
    __getattr__ = loader(__name__, {"api": " ".join(__all__)})


def __dir__() -> list[str]:
    return __all__
