"""The stress analysis of one family: each part against its limit, and against the derating curve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Series, Table
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.core.record import Verdict
from qualcheck.core.references import in_ranges
from qualcheck.core.stresses import stress_in
from qualcheck.core.units import PERCENT
from qualcheck.engine.board import Board
from qualcheck.engine.part_stresses import PartStresses
from qualcheck.engine.stress_columns import values_in
from qualcheck.spec.limits import Curve

_MOST_MARKED = 300


def exhibits(board: Board, family: str, analyses: Sequence[PartStresses]) -> Iterator[Exhibit]:
    for found in analyses:
        yield _table(board, found)
        yield from _curve_chart(found, f"families.{family}.derating.{found.limits.stress}")


def alike_together(
    board: Board, parts: Indices, *figures: Floats | Mask
) -> tuple[Indices, list[str], Indices]:
    """Sets of one part number and equal figures: the first and the names of each, and each part's set."""
    sets: dict[object, list[int]] = {}
    rows = np.nan_to_num(np.column_stack(figures), nan=-1e300).tolist()
    for position, (part, row) in enumerate(zip(parts.tolist(), rows, strict=True)):
        sets.setdefault((board.parts.part_numbers[part], *row), []).append(position)
    names = board.parts.names
    together = [", ".join(in_ranges([names[part] for part in sorted(parts[each])])) for each in sets.values()]
    members = list(sets.values())
    owners = np.repeat(np.arange(len(members)), list(map(len, members)))[np.argsort(np.concatenate(members))]
    return np.array([each[0] for each in members], int), together, owners


def naming_columns(board: Board, parts: Indices, references: list[str]) -> list[Column]:
    numbers = [board.parts.part_numbers[each] for each in parts]
    return [Column("Reference", references), *[Column("Part number", numbers)] * any(numbers)]


def _table(board: Board, found: PartStresses) -> Table:
    rows, references, _ = alike_together(
        board, found.parts, found.stress, found.rating, found.limit, found.is_unread
    )
    unit, is_failed = found.unit.symbol, found.is_failed[rows]
    stress, rating = found.stress[rows], found.rating[rows]
    limit, margin = (np.where(np.isinf(each), np.nan, each)[rows] for each in (found.limit, found.margin))
    figures = [Column("Stress", stress, unit, 4, flagged=is_failed), Column("Rating", rating, unit, 4)]
    if found.has_ratio:
        figures += [
            Column("Ratio", 100 * stress / rating, "%", decimals=1, flagged=is_failed),
            Column("Limit", 100 * limit / rating, "%", decimals=1),
            Column("Margin", 100 * margin / rating, "points", decimals=1),
        ]
    else:
        figures += [
            Column("Limit", limit, unit, 4),
            Column("Margin", margin, "K" if found.unit.offset else unit),
        ]
    verdicts = [
        Verdict.FAIL if failed else Verdict.INCONCLUSIVE if unread else Verdict.PASS
        for failed, unread in zip(is_failed, found.is_unread[rows], strict=True)
    ]
    over = [
        Column(
            capitalised(in_words(curve.over)),
            found.over[curve.over].values[rows],
            found.over[curve.over].unit.symbol,
        )
        for curve in _curves(found)[:1]
    ]
    return Table(
        f"{capitalised(in_words(found.limits.stress))} of each part, worst first",
        [*naming_columns(board, found.parts[rows], references), *over, *figures, Column("Verdict", verdicts)],
    )


def _curves(found: PartStresses) -> list[Curve]:
    return [
        each
        for each in found.limits.rule.levels.values()
        if isinstance(each, Curve) and each.over in found.over
    ]


def _curve_chart(found: PartStresses, finding: str) -> Iterator[Chart]:
    """Only a curve of shares is the same for parts of all ratings."""
    for curve in _curves(found):
        if not found.has_ratio or any(amount.quantity.unit != PERCENT for _, amount in curve.points):
            continue
        unit = curve.points[0][0].unit
        x, y = values_in(found.over, curve.over, unit), 100 * found.stress / found.rating
        if not (is_known := ~np.isnan(x + y)).any():
            continue
        corners = np.array([stress_in(curve.over, stress, unit) for stress, _ in curve.points])
        over = np.insert(corners, 0, np.nanmin([*x, corners[0]]) - 0.25 * (np.ptp(corners) or 1))
        allowed = replace(found.limits, ratings=100.0).curve_at(curve, found.keys[0], over)
        series = [Series("limit", np.append(over, over[-1]), np.append(allowed, 0), "Limit")]
        for label, which in {"Within the limit": ~found.is_failed, "Over it": found.is_failed}.items():
            if len(shown := np.flatnonzero(which & is_known)[:_MOST_MARKED]):
                series.append(
                    Series(
                        "flagged_points" if which is found.is_failed else "points", x[shown], y[shown], label
                    )
                )
        capped = [f"The {_MOST_MARKED} worst are drawn."] * (len(x) > _MOST_MARKED)
        yield Chart(
            f"{capitalised(in_words(found.limits.stress))} against the derating curve",
            Axis(f"{capitalised(in_words(curve.over))} ({unit})"),
            Axis("Stress over rating (%)"),
            series,
            caption=" ".join(["Nothing is allowed past the last point of the curve.", *capped]),
            finding=finding,
            used=np.inf if found.is_failed.any() else np.nan,
        )
