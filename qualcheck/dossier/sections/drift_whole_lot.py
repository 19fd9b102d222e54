"""The dossier's pages on the model of the whole lot: its errors, its residuals, and its figures by law."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Rule, Series, Table, details
from qualcheck.core.formatting import capitalised, count_of, format_p, format_quantity, listing, percent
from qualcheck.dossier.sections.drift_paths import evenly, strokes, time_axis
from qualcheck.engine.predictions.assessment import UNITS, Member
from qualcheck.engine.predictions.degradation.whole_lot import WholeLot
from qualcheck.engine.predictions.forecast import Asked, LifeForecast
from qualcheck.engine.predictions.requirement_in_words import figure_name
from qualcheck.life.degradation.lot_fit import LotFit

_CONFIDENCE = 0.9
_MOST_DEVICES_DRAWN = 60


def exhibits(forecast: LifeForecast) -> Iterator[Exhibit]:
    """Nothing where each device's own life serves calibrated bounds too."""
    lives = forecast.as_judged("calibrated", _CONFIDENCE).lives
    whole = lives.whole_lot if lives else None
    if whole and (fit := whole.fit(whole.laws[0])):
        yield Facts("The lot as a whole", list(_facts(whole, fit, forecast)), is_detail=True)
        yield from details([_errors_table(whole, fit), _residuals_chart(whole, fit)])


def _facts(whole: WholeLot, fit: LotFit, forecast: LifeForecast) -> Iterator[tuple[str, str]]:
    devices, law = whole.devices, whole.laws[0]
    yield (
        "Used for",
        "Requirements with calibrated bounds. The figures above rest on each device's own life",
    )
    others = len(devices.counted) - len(devices.followed)
    total = len(whole.projection.lot.cells)
    yield (
        "Evidence",
        f"The readings of {count_of(len(devices.followed), 'device')}"
        + f", and what brackets the lives of {others} more" * bool(others)
        + f", of {count_of(total, 'device')}" * (len(devices.counted) < total),
    )
    yield "Path", capitalised(whole.describe(law))
    rivals = [f"the {whole.describe(each)}" for each in whole.laws[1:]]
    rivals += ["a fast and a slow population"] * any(map(whole.has_two_populations, whole.laws))
    rivals += ["sudden deaths as a cause apart"] * bool(devices.has_died.any())
    if rivals:
        yield "Bounds also hold under", capitalised(listing(rivals))
    draws, slopes = whole.draws(law), whole.slopes(law, forecast.acceleration)
    for column in forecast.acceleration.fitted:
        term = forecast.acceleration.terms[column]
        low, middle, high = (
            term.constant_text(draws.quantile(slopes[:, column], p)) for p in (0.05, 0.5, 0.95)
        )
        yield capitalised(term.constant_name), f"{middle}; from {low} to {high} at 90 % confidence"
    misfit = "More than the errors explain, which stops a pass" if whole.misfits else "None beyond the errors"
    yield "Lack of fit", misfit + f" ({format_p(fit.p_of_misfit)})" * (fit.p_of_misfit < 1)


def _errors_table(whole: WholeLot, fit: LotFit) -> Table:
    draws = whole.draws(whole.laws[0])
    length = format_quantity(whole.devices.length, str(whole.projection.lot.time_unit))
    rate = np.exp(draws.log_rate)
    sizes = 100 * np.vstack([rate, rate * draws.spread, draws.errors.T])
    rows = [
        f"Typical drift in {length}",
        "Its scatter between devices",
        "Noise of a reading",
        f"Wander of a path in {length}",
        "Error of the bench at a read point",
    ]
    return Table(
        "Drift and its errors",
        [
            Column("", rows),
            Column("Size", [draws.quantile(each) for each in sizes], "%", 2),
            Column("At most", [draws.quantile(each, _CONFIDENCE) for each in sizes], "%", 2),
            Column("Share of the doubt", [np.nan, *(100 * fit.shares)], "%", decimals=0),
        ],
        "Sizes are in percent of the way to the limit, at the mean stress of the test. Errors are standard "
        f"deviations, and their bounds hold at {percent(_CONFIDENCE)} confidence. The last column splits the "
        "variance of the lot's mean drift. More devices lessen all of it but the bench's share.",
    )


def _residuals_chart(whole: WholeLot, fit: LotFit) -> Chart:
    readings, length = fit.likelihood.readings, whole.devices.length
    time, residuals = np.array([length * readings.time[readings.pattern].T, 100 * fit.residuals], float)
    read = np.isfinite(residuals)
    point = readings.point[readings.pattern].T[read]
    at, mean = (np.bincount(point, each[read]) / np.bincount(point) for each in (time, residuals))
    # Each test has read points of its own, and so a line of its own.
    ends = np.flatnonzero(np.diff(at) < 0) + 1
    drawn = evenly(residuals.shape[1], _MOST_DEVICES_DRAWN)
    return Chart(
        "Residuals of the whole lot, by read point",
        time_axis(whole.projection.lot),
        Axis("Residual (% of the way to the limit)"),
        [
            Series("faint", *strokes(time[:, drawn], residuals[:, drawn]), "Devices"),
            Series("line", np.insert(at, ends, np.nan), np.insert(mean, ends, np.nan), "Mean", group=1),
        ],
        [Rule("y", 0, is_limit=False)],
        "Noise makes a device's line jump, and wander makes it stray for long. The bench moves the mean.",
    )


def figures_table(member: Member, asked: Asked, confidence: float | None) -> Iterator[Table]:
    """For a member of a requirement that the whole lot judges."""
    lives = member.forecast.lives
    if not (lives and (whole := lives.whole_lot)):
        return
    (unit, scale), target = UNITS[asked.measure], lives.target(asked, member.count)
    levels = [None, confidence] if confidence else [None]
    rows = {
        f"Whole lot: {whole.describe(law)}": [
            whole.figure(law, target, lives.acceleration, c) for c in levels
        ]
        for law in whole.laws
    }
    if member.is_unfailed:
        rows = {name: [np.nan, *figures[1:]] for name, figures in rows.items()}
    rows["Each device’s own life, for comparison"] = [
        LifeForecast.estimate(lives, asked, member.count)
        if level is None
        else LifeForecast.bound(lives, asked, member.count, level, "calibrated").value
        for level in levels
    ]
    figures = scale * np.array(list(rows.values())).T
    yield Table(
        f"{lives.title}: {figure_name(asked)} by each model",
        [
            Column("Model", list(rows)),
            *(
                Column(name, each, unit.symbol)
                for name, each in zip(("Estimate", "Bound"), figures, strict=False)
            ),
        ],
        "They differ because lives fitted one by one take measuring noise for spread between devices, and "
        "take a fitted path and the bench to be free of error.",
    )
