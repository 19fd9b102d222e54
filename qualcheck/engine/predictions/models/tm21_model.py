"""The light maintenance of LEDs as a prediction."""

from collections.abc import Mapping
from typing import ClassVar, Self

from qualcheck.core.data_classes import dataclass
from qualcheck.core.record import Finding
from qualcheck.core.units import HOUR
from qualcheck.engine.case import Case
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.assessment import confidence_of
from qualcheck.engine.predictions.coverage import check_temperatures
from qualcheck.engine.predictions.degradation.tm21 import Maintenance, judge_tm21_life, project_tm21
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.engine.predictions.obstacles import lack
from qualcheck.engine.predictions.samples import question_ledgers
from qualcheck.engine.stress_columns import rows_of, with_junction_temperature
from qualcheck.evidence.claims import Claim
from qualcheck.spec.predictions import Tm21Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.validation import Fault


@dataclass(frozen=True, kw_only=True)
class MaintenanceForecast(Forecast):
    section = "tm21_projection"
    own_figures: ClassVar[Mapping[str, str]] = {
        "life_h": "The projected life of a TM-21 prediction.",
        "reported_life_h": "That life, cut to what the test's length allows.",
        "decay_rate_per_h": "TM-21's α.",
        "initial_constant": "TM-21's B.",
    }

    maintenance: Maintenance

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: Tm21Prediction) -> Self:
        case, remarks = inquiry.case, inquiry.new_remarks()
        runs = case.runs_of(prediction.tests)
        question_ledgers(case, runs, remarks)
        for run in runs:
            if (table := run.measurements) is None:
                lack(remarks, run, "measurements")
            elif (ran := table.time > 0).any():
                seen = with_junction_temperature(rows_of(table.stresses, ran), case.spec.part)
                check_temperatures(run, seen, remarks)
        if remarks.obstacles:
            maintenance = Maintenance(remarks.about, " ".join(each.reason for each in remarks.obstacles))
            return cls(**inquiry.identity, remarks=remarks, maintenance=maintenance)
        maintenance = project_tm21(case.spec, inquiry.name, prediction, runs)
        if maintenance.problem:
            remarks.obstruct(maintenance.problem)
        remarks.cautions += maintenance.cautions
        remarks.assumptions += maintenance.assumptions
        return cls(**inquiry.identity, remarks=remarks, maintenance=maintenance)

    def prescribed_finding(self, case: Case, finding_id: str, requirement: Requirement) -> Finding:
        level = confidence_of(case.spec, requirement)
        return judge_tm21_life(case, finding_id, requirement, requirement.limits, self.maintenance, level)

    def capped_life(self, confidence: float | None) -> tuple[float, float]:
        return self.maintenance.life(confidence), self.maintenance.cap_h

    def report(self) -> Outcome:
        return self.outcome(self.remarks, self.maintenance.figures(), self.maintenance)

    @classmethod
    def claim_fault(cls, name: str, claim: Claim) -> Fault | None:
        is_mean_device = claim.kind in ("life", "median_life") and claim.fraction == 0.5
        if is_mean_device and claim.unit == HOUR and len(claim.of) == 1:
            return None
        message = "TM-21 gives the life of the average device alone. Claim its 'life', in hours."
        return Fault((claim.kind,), message)


MODEL = MaintenanceForecast
