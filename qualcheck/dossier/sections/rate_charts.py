"""The failure rate over the service life, and each part's share of it."""

from collections.abc import Iterator, Sequence

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Axis, Chart, Rule, Series
from qualcheck.core.units import HOURS_PER_YEAR
from qualcheck.dossier.sections.life_charts import drawable
from qualcheck.engine.predictions.assessment import FIT_PER_RATE, Member

_MOST_DECADES = 6
# A rate that falls by this factor is drawn against the logarithm of time, where early losses can be seen.
_STEEP_FALL = 3.0


def _rates(members: Sequence[Member], times: Floats) -> dict[str, Floats]:
    """In FIT, of each member that has an estimate."""
    rates = {}
    for member in members:
        forecast = member.forecast
        if (not forecast.fit or forecast.fit.peak) and (own := member.rates(times)) is not None:
            label = forecast.title if member.count == 1 else f"{member.count} × {forecast.title}"
            label += f" ({forecast.name})" * (label in rates)
            rates[label] = FIT_PER_RATE * own
    return rates


def _curves(members: Sequence[Member], hours: float) -> tuple[Axis, Floats, dict[str, Floats]] | None:
    """The time axis, places on it, and the rates there; None where there is no rate to draw."""
    if np.isnan(hours):
        return None
    times = np.linspace(0, 1, 161)[1:] ** 1.5 * hours
    rates = _rates(members, times)
    if not rates or not 0 < (whole := np.nansum(list(rates.values()), axis=0)).max() < np.inf:
        return None
    if whole[0] > _STEEP_FALL * whole.min():
        times = np.geomspace(min(1.0, hours / 1000), hours, 160)
        return Axis("Operating time (h)", True, span=(times[0], hours)), times, _rates(members, times)
    unit, per = ("years", HOURS_PER_YEAR) if hours >= 2 * HOURS_PER_YEAR else ("h", 1.0)
    return Axis(f"Operating time ({unit})", span=(0, hours / per)), times / per, rates


def rate_chart(
    members: Sequence[Member],
    hours: float,
    marks: Sequence[tuple[str, float]] = (),
    limit: float | None = None,
) -> Iterator[Chart]:
    """Each member's estimated rate and their sum. `marks` and `limit` are levels in FIT."""
    if (curves := _curves(members, hours)) is None:
        return
    axis, x, rates = curves
    whole, several = np.nansum(list(rates.values()), axis=0), len(rates) > 1
    series = [Series("line", x, drawable(whole), "Together" if several else next(iter(rates)))]
    for group, (label, rate) in enumerate(rates.items() if several else (), 1):
        series.append(Series("line", x, drawable(rate), label, group=group))
    marks = [(label, rate) for label, rate in marks if 0 < rate < np.inf]
    series += [Series("dashed", x[[0, -1]], [rate, rate], label) for label, rate in marks]
    levels = [float(whole.max()), *(rate for _, rate in marks), *([limit] if limit else [])]
    least = min(float(np.nanmin([*rates.values()])), *levels)
    lowest = max(least, min(levels) / 1e3, max(levels) / 10**_MOST_DECADES)
    yield Chart(
        "Failure rate over the service life",
        axis,
        Axis("Failure rate (FIT)", logarithmic=True, span=(lowest / 3, 3 * max(levels))),
        series,
        [Rule("y", limit, "Limit")] if limit else [],
        "The curves are estimates, among the devices that still work.",
    )


def share_chart(members: Sequence[Member], hours: float) -> Iterator[Chart]:
    if (curves := _curves(members, hours)) is None or len(curves[2]) < 2:
        return
    axis, x, rates = curves
    whole = drawable(np.nansum(list(rates.values()), axis=0))
    shares = [(label, 100 * rate / whole) for label, rate in rates.items()]
    series = [Series("line", x, share, label, group=group) for group, (label, share) in enumerate(shares, 1)]
    yield Chart("Each part's share of the failure rate", axis, Axis("Share (%)", span=(-2, 102)), series)
