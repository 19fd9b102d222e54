"""An assembly of parts in series, with each part's share of its failures."""

from typing import Self

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.assessment import Member, members_of, service_figures
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.evidence.claims import Claim
from qualcheck.spec.part import Use
from qualcheck.spec.predictions import SeriesPrediction
from qualcheck.spec.validation import Fault


@dataclass(frozen=True, kw_only=True)
class SeriesForecast(Forecast):
    section = "series_prediction"

    members: tuple[Member, ...]
    use: Use

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: SeriesPrediction) -> Self:
        spec, remarks = inquiry.case.spec, inquiry.new_remarks()
        members = members_of(spec, [inquiry.name], inquiry.forecast_of)
        for member in members:
            if not member.forecast.estimable:
                remarks.obstruct(f"Its part '{member.forecast.title}' has no estimate.")
        return cls(**inquiry.identity, remarks=remarks, members=tuple(members), use=spec.use)

    def report(self) -> Outcome:
        remarks, whole = self.remarks.copy(), service_figures(self.members, self.use)
        remarks.assume(
            f"The parts of '{self.title}' fail independently, and the first failure ends its life."
        )
        parts = {}
        for member in self.members:
            own = service_figures([member], self.use)
            with np.errstate(invalid="ignore"):
                share = float(np.divide(own["average_failure_rate_fit"], whole["average_failure_rate_fit"]))
            parts[member.forecast.name] = {"count": member.count, **own, "share": share}
        return self.outcome(remarks, whole | {"parts": parts}, self, whole, parts)

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault | None:
        message = f"The series '{name}' has no '{claim.kind}'. Name one of its parts."
        return Fault(("of",), message) if claim.is_on_acceleration else None


MODEL = SeriesForecast
