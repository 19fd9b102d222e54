"""What firmness adds to the finding on a life, a failure rate or a fraction failed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from qualcheck.core.exhibits import Exhibit, Note
from qualcheck.core.formatting import count_of
from qualcheck.core.record import Verdict
from qualcheck.core.units import HOUR
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.sensitivity import exhibits, wording
from qualcheck.engine.sensitivity.alternatives import Alternative, alternatives_of
from qualcheck.engine.sensitivity.break_even import BreakEven, energy_break_evens, temperature_break_even
from qualcheck.engine.sensitivity.more_evidence import MoreEvidence, more_evidence
from qualcheck.engine.sensitivity.path_laws import MOST_READINGS, has_many_readings
from qualcheck.engine.sensitivity.variations import StandIns, Variations
from qualcheck.spec.requirements import Requirement

_CONDENSED = (
    "For these variations the many lives were gathered into narrow classes, which give the figure judged "
    "within 0.2 %. The verdict itself rests on every life."
)
_FEW_PATHS = (
    f"With more than {count_of(MOST_READINGS, 'reading')}, only the straight line is tried as another path."
)
_REPORTED = "Reported figures cannot be tried under another distribution, or without one of their devices."
_SKIPPED = (
    "its firmness was not examined. The lives are too many to refit, and too varied to gather into classes."
)


@dataclass(frozen=True)
class Firmness:
    """`caution` is (code, words that follow the finding's title), and `request` is for the supplier."""

    found: Assessment
    energies: Sequence[BreakEven] = ()
    temperature: BreakEven | None = None
    alternatives: Sequence[Alternative] = ()
    more: MoreEvidence | None = None
    caution: tuple[str, str] | None = None
    request: str = ""
    notes: Sequence[str] = ()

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

    def exhibits(self) -> Iterator[Exhibit]:
        if self.more:
            yield exhibits.more_evidence_facts(self.more)
        if self.alternatives:
            yield exhibits.alternatives_table(self.found, self.alternatives)
        if break_evens := [*self.energies, *([self.temperature] if self.temperature else [])]:
            yield exhibits.break_even_facts(break_evens)
            nearest = sorted(
                self.energies, key=lambda e: abs(e.used - e.value) if e.value is not None else 99
            )
            for each in (*nearest[:1], *break_evens[len(self.energies) :]):
                yield from exhibits.break_even_chart(each)
        yield from map(Note, self.notes)


def examine(stand_ins: StandIns, requirement: Requirement, found: Assessment) -> Firmness:
    """Nothing can be varied while a prediction has no fit, or has failures that settle on none."""
    fits = [member.forecast.fit for member in found.members]
    if not all(fit and (fit.peak or not fit.failures) for fit in fits):
        return Firmness(found)
    variations = Variations(stand_ins, requirement, found)
    if not variations.adopt_condensed():
        return Firmness(found, caution=("firmness_skipped", _SKIPPED))
    searched = variations.for_searches()
    energies, alternatives = energy_break_evens(searched), list(alternatives_of(variations))
    more = more_evidence(searched) if found.verdict == Verdict.INCONCLUSIVE else None
    flips = wording.flips(variations, alternatives, energies)
    notes = [_CONDENSED] if variations.condensed else []
    is_reported = any(source.reported for each in variations.samples.values() for source in each.sources)
    notes += [_REPORTED] if is_reported else []
    notes += [_FEW_PATHS] if any(has_many_readings(each.sample) for each in variations.lives.values()) else []
    return Firmness(
        found,
        energies,
        temperature_break_even(searched),
        alternatives,
        more,
        ("not_firm", flips) if flips else None,
        wording.request(variations, more) if more else "",
        notes,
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
    return details | {"devices_like_tested": more.like_devices}
