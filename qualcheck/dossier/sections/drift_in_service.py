"""The spread of the drift at the end of service, and its tolerance limit."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from qualcheck.core.exhibits import (
    Axis,
    Calculation,
    Chart,
    Column,
    Exhibit,
    Rule,
    Series,
    Step,
    Table,
)
from qualcheck.core.formatting import count_of, format_number, format_quantity
from qualcheck.dossier.sections.drift_paths import evenly
from qualcheck.engine.predictions.degradation.drift import Side
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.thresholds import drift_unit
from qualcheck.spec.limits import Amount

_PROBABILITY_TICKS = (0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999)


def exhibits(
    projection: Projection, side: Side, amount: Amount, confidence: float | None
) -> Iterator[Exhibit]:
    lot, unit, spread = projection.lot, drift_unit(amount), side.spread
    change = "Rise" if side.rises else "Fall"
    ordered = np.sort(side.drifts[np.isfinite(side.drifts)])
    ranks = evenly(len(ordered))
    scores, wanted = special.ndtri((ranks + 0.7) / (len(ordered) + 0.4)), special.ndtri(side.share)
    z = np.linspace(scores[0] - 0.3, max(scores[-1], wanted) + 0.3, 40)
    series = [Series("points", ordered[ranks], scores, "Devices"), Series("line", spread.at(z), z, "Fit")]
    if confidence:
        bound = [spread.quantile(share, confidence) for share in special.ndtr(z)]
        series.append(Series("dashed", bound, z, f"{format_quantity(100 * confidence, '%')} bound"))
    ticks = [(float(special.ndtri(p)), format_number(100 * p, 4)) for p in _PROBABILITY_TICKS]
    yield Chart(
        "Spread of the projected drift",
        Axis(f"{change} in {lot.parameter_title} after {lot.spec.use.life}" + (f" ({unit})" if unit else "")),
        Axis("Devices within (%)", ticks=ticks, span=(z[0], z[-1])),
        series,
        [
            Rule("x", amount.quantity.value, "Limit"),
            Rule("y", wanted, format_quantity(100 * side.share, "%", 6), False),
        ],
    )
    k, mean, deviation, shift = (
        format_number(each, 4)
        for each in (spread.k_factor(side.share, confidence), spread.mean, spread.deviation, spread.shift)
    )
    yield Calculation(
        "Tolerance limit",
        [
            Step("Shift c", "room for noise, and for devices that improve", f"{shift} {unit}"),
            Step(
                "Mean and deviation of ln(drift + c)",
                count_of(spread.devices, "device"),
                f"{mean} and {deviation}",
            ),
            Step("Factor k", "noncentral t" if confidence else "normal quantile", k),
            Step(
                "Drift",
                f"exp({mean} + {k} × {deviation}) − {shift}",
                format_quantity(spread.quantile(side.share, confidence), unit),
            ),
            Step(
                "Drift judged",
                "not less than the devices themselves show",
                format_quantity(side.figure(confidence), unit),
            ),
        ],
    )
    order = np.argsort(-side.drifts, kind="stable")
    yield Table(
        "Projected drift of each device",
        [
            Column("Device", lot.names.gather(order).to_list()),
            Column("End of service, in test conditions", side.time[order], str(lot.time_unit)),
            Column(change, side.drifts[order], unit),
        ],
    )
