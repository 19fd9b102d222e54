"""The dossier's pages on the paths: readings and fits, residuals, what other laws give, and every life."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from qualcheck.core.arrays import Floats, Indices
from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Rule, Series, Table, details
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity
from qualcheck.dossier.sections.thermal_drift import (
    correction_exhibits,
    feedback_exhibits,
    step_energies_table,
)
from qualcheck.engine.predictions.degradation.lot import Lot
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.path_remarks import extrapolation_factor
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.thresholds import drift_unit
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.degradation.censoring import Basis
from qualcheck.life.degradation.choice import SIGNIFICANCE, p_of_better_fit, unanchored
from qualcheck.life.degradation.path_fitting import Paths
from qualcheck.spec.limits import amounts_of

# Fits the prediction to other lives, and gives its main figures as (heading, value, unit).
Refit = Callable[[Mapping[str, Lifetimes]], Sequence[tuple[str, float, str]]]

_MOST_DEVICES_DRAWN = 60
_MOST_CELLS_DRAWN = 6
_BASIS_IN_WORDS = {
    Basis.READ_PAST_LIMIT: "read past the limit",
    Basis.SUDDEN_FAILURE: "sudden failure",
    Basis.PROJECTED: "projected",
    Basis.RANDOM_FAILURE: "sudden failure, counted as random",
    Basis.TOO_FEW_READINGS: "too few readings",
    Basis.NOT_SIGNIFICANT: "no significant drift",
    Basis.LEVELS_OFF: "path levels off",
    Basis.PAST_HORIZON: "past the horizon",
}


def exhibits(paths: PathLives, refit: Refit) -> Iterator[Exhibit]:
    if paths.projection:
        yield from _projected(paths.projection, refit)
    if paths.steps:
        yield step_energies_table(paths.steps)


def _projected(projection: Projection, refit: Refit) -> Iterator[Exhibit]:
    yield _facts(projection)
    for cell in range(min(projection.lot.cells.max() + 1, _MOST_CELLS_DRAWN)):
        yield _paths_chart(projection, cell)
    if (projection.paths.degrees > 0).any():
        yield from details([_residuals_chart(projection)])
    yield from details([_laws_table(projection, refit)])
    if projection.keys.path.law == "thermal_feedback":
        yield from feedback_exhibits(projection.feedback)
    yield from details([_lives_table(projection)])
    yield from correction_exhibits(projection)


def time_axis(lot: Lot) -> Axis:
    return Axis(
        f"{'Equivalent time at the last step' if lot.is_stepped else 'Time on test'} ({lot.time_unit})"
    )


def strokes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Columns as one series, with the pen lifted between them."""
    x, y = (np.vstack([each, np.full(each.shape[1], np.nan)]).T.ravel() for each in np.broadcast_arrays(x, y))
    return x, np.where(np.isfinite(y), y, np.nan)


def evenly(count: int, most: int = 400) -> Indices:
    """Positions spread evenly over so many, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _labelled(title: str, unit: object) -> str:
    return capitalised(f"{title} ({unit})" if str(unit) else title)


def _facts(projection: Projection) -> Facts:
    lot, paths, factor = projection.lot, projection.paths, extrapolation_factor(projection)
    counts = np.bincount(projection.lives.basis, minlength=len(Basis))
    kinds = ", ".join(f"{counts[basis]} {words}" for basis, words in _BASIS_IN_WORDS.items() if counts[basis])
    items = [
        ("Parameter", capitalised(lot.parameter_title)),
        ("Path", f"{capitalised(projection.describe(paths))}: {paths.law.formula}"),
        ("Lives", f"{count_of(len(lot.cells), 'device')}: {kinds}"),
    ]
    if projection.keys.path.law == "auto":
        left = not np.isnan(projection.choice.p_value)
        reason = (
            "it fits significantly better than the power law"
            if left
            else "no other law fits significantly better"
        )
        items.insert(2, ("Choice of law", f"Automatic: {reason}"))
    if not np.isnan(factor):
        where = ", in the cell extended furthest" if lot.cells.max() else ""
        items.append(
            ("Extrapolation factor", f"{format_number(factor, 2)} (median life over length of test{where})")
        )
    return Facts("From readings to lives", items, is_detail=True)


def _drawn(projection: Projection, devices: Indices) -> Indices:
    """Of many devices, some evenly spread from the shortest life to the longest."""
    ordered = devices[np.argsort(projection.lives.time[devices], kind="stable")]
    return ordered[evenly(len(ordered), _MOST_DEVICES_DRAWN)]


def _paths_chart(projection: Projection, cell: int) -> Chart:
    lot, paths, lives = projection.lot, projection.paths, projection.lives
    members = np.flatnonzero(lot.cells == cell)
    drawn, length = _drawn(projection, members), lot.test_length[cell]
    # Far enough to see the first lives end, but not so far that the readings vanish in a corner.
    end = float(np.clip(np.nan_to_num(projection.median_lives(lives)[cell]) * 1.2, 1.1 * length, 4 * length))
    drifts = lot.members[0].followed.criterion.drifts
    is_drift = bool(drifts)
    is_relative = any(drift_unit(each) == "%" for limit in drifts.values() for each in amounts_of(limit))
    origin = (lot.baseline if is_drift else np.zeros(len(lot.cells)))[drawn]
    in_percent = is_relative and not (lot.unit.logarithmic or lot.unit.offset) and bool((origin > 0).all())
    size = origin / 100 if in_percent else 1.0

    def shown(values: Floats) -> Floats:
        return np.asarray((values[..., drawn] - origin) / size)

    times = paths.start + np.linspace(0, 1, 40)[:, None] ** 2 * np.maximum(end - paths.start, 0)
    readings, limits = shown(lot.readings), [shown(limit) for limit in projection.limits]
    series = [
        Series(
            "faint",
            *strokes(times[:, drawn], shown(np.where(np.isnan(paths.slope), np.nan, paths.at(times)))),
            "Fitted paths",
            group=cell,
        ),
        Series("points", *strokes(lot.time[:, drawn], shown(paths.values)), "Readings", group=cell),
    ]
    left_out = np.where(np.isnan(paths.values[:, drawn]), readings, np.nan)
    if np.isfinite(left_out).any():
        series.append(Series("open_points", *strokes(lot.time[:, drawn], left_out), "Not fitted", group=cell))
    rules = [rule for limit in limits for rule in _limit_rules(limit)]
    title = f"Change in {lot.parameter_title}" if is_drift else lot.parameter_title
    unit = "%" if in_percent else "dB" if is_drift and lot.unit.logarithmic else lot.unit
    caption = f"{len(drawn)} of {count_of(len(members), 'device')}, from the shortest life to the longest."
    return Chart(
        f"Paths: {lot.cell_label(cell)}" if lot.cells.max() else "Readings and fitted paths",
        time_axis(lot),
        Axis(_labelled(title, unit), span=_span(np.append(readings, [rule.at for rule in rules]))),
        series,
        [*rules, Rule("x", length, "End of test", is_limit=False)],
        caption if len(drawn) < len(members) else "",
    )


def _limit_rules(limits: Floats) -> list[Rule]:
    finite = limits[np.isfinite(limits)]
    if not finite.size:
        return []
    if np.allclose(finite, finite[0]):
        return [Rule("y", float(finite[0]), "Limit")]
    is_close = np.ptp(finite) < 0.1 * np.abs(finite).max()
    low, high = ("", "Limits") if is_close else ("Lowest limit", "Highest limit")
    return [Rule("y", float(finite.min()), low), Rule("y", float(finite.max()), high)]


def _span(values: Floats) -> tuple[float, float] | None:
    finite = values[np.isfinite(values)]
    if not finite.size or not (room := 0.08 * np.ptp(finite)):
        return None
    return float(finite.min() - room), float(finite.max() + room)


def _residuals_chart(projection: Projection) -> Chart:
    lot, paths = projection.lot, projection.paths
    residuals, series = np.where(paths.degrees > 0, paths.residuals, np.nan), []
    for cell in range(min(lot.cells.max() + 1, _MOST_CELLS_DRAWN)):
        members = np.flatnonzero(lot.cells == cell)
        drawn, label = _drawn(projection, members), lot.cell_label(cell) if lot.cells.max() else ""
        series.append(Series("points", *strokes(lot.time[:, drawn], residuals[:, drawn]), label, group=cell))
        read = np.isfinite(residuals[:, members])
        count = read.sum(axis=1)
        time, mean = (
            np.where(read, each[:, members], 0).sum(axis=1)[count > 0] / count[count > 0]
            for each in (lot.time, residuals)
        )
        series.append(Series("line", time, mean, group=cell))
    return Chart(
        "Residuals",
        time_axis(lot),
        Axis(_labelled("Residual", "dB" if lot.unit.logarithmic else lot.unit)),
        series,
        [Rule("y", 0, is_limit=False)],
        "Each reading less its path. The line joins the means, and stays near zero if the law suits.",
    )


def _laws_table(projection: Projection, refit: Refit) -> Table:
    lot, laws = projection.lot, [projection.paths, *projection.other_laws()]
    lives = [projection.lives_by(paths) for paths in laws]
    free = [unanchored(paths) for paths in laws]
    columns = [
        Column("Path law", [capitalised(projection.describe(paths)) for paths in laws]),
        Column(
            "Scatter",
            [np.sqrt(s / d) if d >= 1 else np.nan for s, d in (p.misfit for p in free)],
            str(lot.unit),
            2,
        ),
        Column("Fit", ["used", *(_compared(paths, free[0]) for paths in free[1:])]),
        Column("Lives found", [int(each.worn_out.sum()) for each in lives]),
    ]
    figures = zip(*(refit(projection.tables(each)) for each in lives), strict=True)
    columns += [Column(each[0][0], [value for _, value, _ in each], each[0][2]) for each in figures]
    return Table(
        "What each path law would give",
        columns,
        "The readings often cannot settle which law holds beyond them. Scatter is the "
        "standard deviation of the readings about each law. Fit compares a law with the one used, by an F "
        f"test at {format_quantity(100 * SIGNIFICANCE, '%')}. Devices without a life count as survivors.",
    )


def _compared(paths: Paths, used: Paths) -> str:
    if p_of_better_fit(paths, used) < SIGNIFICANCE:
        return "better"
    return "worse" if p_of_better_fit(used, paths) < SIGNIFICANCE else "as good"


def _lives_table(projection: Projection) -> Table:
    lot, paths, lives = projection.lot, projection.paths, projection.lives
    order, unit = np.lexsort((lives.time, ~lives.failed, lot.cells)), str(lot.time_unit)
    columns = [Column("Device", lot.names.gather(order).to_list())]
    if lot.cells.max():
        labels = np.array([lot.cell_label(cell) for cell in range(lot.cells.max() + 1)])
        columns.append(Column("Cell", labels[lot.cells[order]].tolist()))
    if paths.rule == "device":
        columns.append(Column("Exponent", np.where(np.isnan(paths.slope), np.nan, paths.shape)[order]))
    if not np.isnan(lives.after).all():
        columns.append(Column("Failed after", lives.after[order], unit))
    columns.append(Column("Life", np.where(lives.failed, lives.time, np.nan)[order], unit))
    if not lives.failed.all():
        columns.append(Column("Survives", np.where(lives.failed, np.nan, lives.time)[order], unit))
    words = np.array([_BASIS_IN_WORDS[basis] for basis in Basis])
    return Table(
        "Life of each device, in test conditions",
        [*columns, Column("Basis", words[lives.basis[order]].tolist())],
    )
