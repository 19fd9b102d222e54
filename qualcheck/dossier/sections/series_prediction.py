"""An assembly in service, and each part's share of its failures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qualcheck.core.exhibits import Column, Exhibit, Facts, Table, details
from qualcheck.dossier.sections.life_prediction import service_facts
from qualcheck.dossier.sections.rate_charts import rate_chart, share_chart
from qualcheck.engine.predictions.forecast import operating_hours
from qualcheck.engine.predictions.models.series_model import SeriesForecast


def exhibits(
    forecast: SeriesForecast, whole: dict[str, float], parts: dict[str, dict[str, Any]]
) -> Iterator[Exhibit]:
    if facts := service_facts(whole, forecast.use):
        yield Facts("The assembly in service", facts)
    members = sorted(
        forecast.members, key=lambda member: -np.nan_to_num(parts[member.forecast.name]["share"])
    )
    unfailed = " A part without a failure shows as zero: only a bound speaks for it."
    unfailed *= any(member.is_unfailed for member in members)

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
        f"average rate.{unfailed}",
    )
    yield from rate_chart(members, operating_hours(forecast.use))
    yield from details(share_chart(members, operating_hours(forecast.use)))
