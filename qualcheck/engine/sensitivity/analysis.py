"""How the verdict on a life, a failure rate or a fraction failed depends on its assumptions."""

from collections.abc import Sequence
from typing import Any

from qualcheck.core.data_classes import dataclass
from qualcheck.core.record import Verdict
from qualcheck.core.units import HOUR
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.sensitivity.alternatives import Alternative, alternatives_of
from qualcheck.engine.sensitivity.break_even import BreakEven, energy_break_evens, temperature_break_even
from qualcheck.engine.sensitivity.caution_and_request import flips, request
from qualcheck.engine.sensitivity.more_evidence import MoreEvidence, more_evidence
from qualcheck.engine.sensitivity.path_laws import has_many_readings
from qualcheck.engine.sensitivity.variations import StandIns, Variations
from qualcheck.spec.requirements import Requirement

_SKIPPED = (
    "its firmness was not examined. The lives are too many to refit, and too varied to gather into classes."
)


@dataclass(frozen=True)
class Sensitivity:
    """`caution` is (code, words that follow the finding's title), and `request` is for the supplier."""

    found: Assessment
    energies: Sequence[BreakEven] = ()
    temperature: BreakEven | None = None
    alternatives: Sequence[Alternative] = ()
    more: MoreEvidence | None = None
    caution: tuple[str, str] | None = None
    request: str = ""
    is_condensed: bool = False
    is_reported: bool = False
    has_many_readings: bool = False

    def details(self) -> dict[str, Any]:
        """Under the keys of the JSON result."""
        alternatives = [
            {"kind": each.kind, "prediction": each.prediction, "description": each.description}
            | {"estimate": each.found.estimate, "value": each.found.value, "verdict": each.found.verdict}
            for each in self.alternatives
            if each.is_reasonable
        ]
        more = _more_evidence_details(self.more) if self.more else None
        return {"break_even": self._break_even_details(), "alternatives": alternatives, "more_evidence": more}

    def _break_even_details(self) -> dict[str, Any] | None:
        if not self.energies and not self.temperature:
            return None
        distances = {
            each.value: abs(each.value - each.used) for each in self.energies if each.value is not None
        }
        level, used = (self.temperature.value, self.temperature.used) if self.temperature else (None, 0.0)
        return {
            "activation_energy_ev": min(distances, key=distances.__getitem__, default=None),
            "activation_energies_ev": {each.prediction: each.value for each in self.energies},
            "temperature_c": level if self.temperature and self.temperature.unit == "°C" else None,
            "temperature_rise_k": None if level is None else level - used,
        }


def examine(stand_ins: StandIns, requirement: Requirement, found: Assessment) -> Sensitivity:
    """Nothing can be varied while a prediction has no fit, or has failures that settle on none."""
    fits = [member.forecast.fit for member in found.members]
    if not all(fit and (fit.peak or not fit.failures) for fit in fits):
        return Sensitivity(found)
    if found.asked.is_mean and len(found.members) > 1:
        return Sensitivity(found)  # each of its bounds takes dozens of others
    variations = Variations(stand_ins, requirement, found)
    if not variations.adopt_condensed():
        return Sensitivity(found, caution=("firmness_skipped", _SKIPPED))
    searched = variations.for_searches()
    energies, alternatives = energy_break_evens(searched), list(alternatives_of(variations))
    more = more_evidence(searched) if found.verdict == Verdict.INCONCLUSIVE else None
    turns = flips(variations, alternatives, energies)
    return Sensitivity(
        found,
        energies,
        temperature_break_even(searched),
        alternatives,
        more,
        ("not_firm", turns) if turns else None,
        request(variations, more) if more else "",
        is_condensed=bool(variations.condensed),
        is_reported=any(source.reported for each in variations.samples.values() for source in each.sources),
        has_many_readings=any(has_many_readings(each.sample) for each in variations.lives.values()),
    )


def _more_evidence_details(more: MoreEvidence) -> dict[str, Any]:
    keys = ("test", "conditions", "device_hours", "devices", "duration", "further_time", "time_unit")
    details: dict[str, Any] = {"feasible": more.is_feasible, **dict.fromkeys(keys)}
    if extension := more.extension:
        details |= {
            "test": extension.run.name,
            "conditions": extension.conditions,
            "device_hours": extension.device_time if extension.unit == HOUR else None,
            "devices": extension.whole_devices,
            "duration": extension.duration if extension.whole_devices else None,
            "further_time": extension.further_time,
            "time_unit": extension.unit.symbol,
        }
    details |= {
        "devices_like_tested": more.like_devices,
        "longer_test": None,
        "steady_bench": more.steady_bench,
    }
    if more.longer:
        details |= {"longer_test": more.longer.value, "time_unit": more.longer.unit.symbol}
    return details
