"""An assembly of parts in series, with each part's share of its failures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qualcheck.core.exhibits import Column, Exhibit, Facts, Table
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.assessment import Member, members_of, service_figures
from qualcheck.engine.predictions.forecast import Forecast, Inquiry
from qualcheck.engine.predictions.life_exhibits import service_facts
from qualcheck.engine.predictions.lives import operating_hours
from qualcheck.engine.predictions.rate_charts import rate_chart, share_chart
from qualcheck.spec.part import Use
from qualcheck.spec.predictions import SeriesPrediction


@dataclass(frozen=True, kw_only=True)
class SeriesForecast(Forecast):
    members: tuple[Member, ...]
    use: Use


def forecast_series(inquiry: Inquiry, prediction: SeriesPrediction) -> SeriesForecast:
    spec, remarks = inquiry.case.spec, inquiry.new_remarks()
    members = members_of(spec, [inquiry.name], inquiry.forecast_of)
    for member in members:
        if not member.forecast.estimable:
            remarks.obstruct(f"Its part '{member.forecast.title}' has no estimate.")
    return SeriesForecast(**inquiry.identity, remarks=remarks, members=tuple(members), use=spec.use)


def report_series(forecast: SeriesForecast) -> Outcome:
    remarks, whole = forecast.remarks.copy(), service_figures(forecast.members, forecast.use)
    remarks.assume(
        f"The parts of '{forecast.title}' fail independently, and the first failure ends its life."
    )
    parts = {}
    for member in forecast.members:
        own = service_figures([member], forecast.use)
        with np.errstate(invalid="ignore"):
            share = float(np.divide(own["average_failure_rate_fit"], whole["average_failure_rate_fit"]))
        parts[member.forecast.name] = {"count": member.count, **own, "share": share}
    return forecast.outcome(remarks, whole | {"parts": parts}, lambda: _exhibits(forecast, whole, parts))


def _exhibits(
    forecast: SeriesForecast, whole: dict[str, float], parts: dict[str, dict[str, Any]]
) -> Iterator[Exhibit]:
    if facts := service_facts(whole, forecast.use):
        yield Facts("The assembly in service", facts)
    members = sorted(
        forecast.members, key=lambda member: -np.nan_to_num(parts[member.forecast.name]["share"])
    )

    is_any_unfailed = any(member.forecast.fit and not member.forecast.fit.failures for member in members)

    def column(key: str) -> list[float]:
        return [parts[member.forecast.name][key] for member in members]

    yield Table(
        "Each part's share of the failures",
        [
            Column("Part", [member.forecast.title for member in members]),
            Column("Number", column("count")),
            Column("Median life", column("median_life_h"), "h"),
            Column("Rate at the end", column("failure_rate_fit"), "FIT"),
            Column("Average rate", column("average_failure_rate_fit"), "FIT"),
            Column("Share", 100 * np.array(column("share")), "%"),
        ],
        "Each row holds all the parts of its kind together. Rates add, and the share is that of the "
        "average rate."
        + " A part without a failure shows as zero: only a bound speaks for it."
        * is_any_unfailed,
    )
    yield from rate_chart(members, operating_hours(forecast.use))
    yield from share_chart(members, operating_hours(forecast.use))
