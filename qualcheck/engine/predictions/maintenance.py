"""The light maintenance of LEDs as a prediction."""

from dataclasses import dataclass

from qualcheck.dossier.sections import tm21_projection
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.coverage import check_temperatures
from qualcheck.engine.predictions.degradation.tm21 import Maintenance, project_tm21
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.engine.predictions.samples import lack, question_ledgers
from qualcheck.engine.predictions.steps import rows_of
from qualcheck.engine.stress_columns import with_junction_temperature
from qualcheck.spec.predictions import Tm21Prediction


@dataclass(frozen=True, kw_only=True)
class MaintenanceForecast(Forecast):
    maintenance: Maintenance


def forecast_maintenance(inquiry: Inquiry, prediction: Tm21Prediction) -> MaintenanceForecast:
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
        return MaintenanceForecast(**inquiry.identity, remarks=remarks, maintenance=maintenance)
    maintenance = project_tm21(case.spec, inquiry.name, prediction, runs)
    if maintenance.problem:
        remarks.obstruct(maintenance.problem)
    remarks.cautions += maintenance.cautions
    remarks.assumptions += maintenance.assumptions
    return MaintenanceForecast(**inquiry.identity, remarks=remarks, maintenance=maintenance)


def report_maintenance(forecast: MaintenanceForecast) -> Outcome:
    return forecast.outcome(
        forecast.remarks,
        forecast.maintenance.figures(),
        lambda: tm21_projection.exhibits(forecast.maintenance),
    )
