"""The light maintenance of LEDs as a prediction."""

from dataclasses import dataclass

from qualcheck.engine.degradation.tm21 import Maintenance, project_tm21
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.accounting import trials_of
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.spec.degradation import Tm21Prediction


@dataclass(frozen=True, kw_only=True)
class MaintenanceForecast(Forecast):
    maintenance: Maintenance


def forecast_maintenance(inquiry: Inquiry, prediction: Tm21Prediction) -> MaintenanceForecast:
    case, remarks = inquiry.case, inquiry.new_remarks()
    maintenance = project_tm21(case.spec, inquiry.name, prediction, trials_of(case, prediction.tests))
    if maintenance.problem:
        remarks.obstruct(maintenance.problem)
    remarks.cautions += maintenance.cautions
    remarks.assumptions += maintenance.assumptions
    return MaintenanceForecast(**inquiry.identity, remarks=remarks, maintenance=maintenance)


def report_maintenance(forecast: MaintenanceForecast) -> Outcome:
    return forecast.outcome(forecast.remarks, forecast.maintenance.figures(), forecast.maintenance.exhibits)
