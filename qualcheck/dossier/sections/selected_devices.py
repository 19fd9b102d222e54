"""A selection by projection: its yield against the risk, and each device."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Rule, Series, Table
from qualcheck.core.formatting import count_of, format_number
from qualcheck.core.units import PERCENT
from qualcheck.dossier.sections.drift_paths import evenly
from qualcheck.engine.predictions.degradation.selection import (
    LEAST_RISK_SHOWN,
    Sorting,
    risk_in_words,
    rough_percent,
)
from qualcheck.engine.thresholds import level_in


def exhibits(sorting: Sorting) -> Iterator[Exhibit]:
    lot, selected, rule = sorting.projection.lot, sorting.selected, sorting.rule
    errors = [f"{rough_percent(rule.projection_error)} stated"] if rule.projection_error is not None else []
    if not np.isnan(sorting.back_tested):
        errors.append(
            f"{rough_percent(sorting.back_tested)} when the first half of the readings foretells the last"
        )
    chosen = f"{selected.sum()} of {count_of(len(selected), 'device')} ({rough_percent(selected.mean())})"
    error = "; ".join(errors) or "none stated, and too few readings to measure it"
    items = [("Selected", chosen), ("Projection error, beyond noise", error)]
    if selected.any():
        expected = format_number(max(sorting.remaining_risk, LEAST_RISK_SHOWN) * selected.sum(), 2)
        risk = f"{risk_in_words(sorting.remaining_risk)} a device; {expected} failures expected among them"
        items.append(("Remaining risk", risk))
    yield Facts("Outcome", items)
    shown = 100 * np.maximum(sorting.risk, LEAST_RISK_SHOWN)
    eligible = np.sort(shown[selected | (sorting.too_risky & ~sorting.failed)])
    if eligible.size:
        ranks = evenly(len(eligible))
        yield Chart(
            "Yield against risk",
            Axis("Yield (%)", span=(0, 100)),
            Axis("Risk of the last device selected (%)", logarithmic=True),
            [Series("points", 100 * (ranks + 1) / len(selected), eligible[ranks])],
            [
                Rule("y", 100 * rule.risk, "Greatest risk"),
                Rule("x", level_in(next(iter(rule.least_yield.levels.values())), PERCENT), "Least yield"),
            ],
            f"Devices in order of risk. Smaller risks are shown as {rough_percent(LEAST_RISK_SHOWN)}.",
        )
    projected = np.where(np.isnan(sorting.risk), np.nan, sorting.projection.paths.at(sorting.time))
    causes = {
        "failed": sorting.failed,
        "risk too high": sorting.too_risky,
        "drift speeds up": sorting.speeds_up,
    }
    reasons = np.select(list(causes.values()), list(causes), "readings missing")
    for title, which in (("Devices fit for service", selected), ("Devices not selected", ~selected)):
        if which.any():
            columns = [
                Column("Device", lot.names_of(which)),
                Column("First reading", lot.readings[0, which], str(lot.unit), 4),
                Column("Projected to the end of service", projected[which], str(lot.unit), 4),
                Column("Risk", shown[which], "%", 2),
            ]
            columns += [] if which is selected else [Column("Reason", reasons[which].tolist())]
            yield Table(title, columns)
