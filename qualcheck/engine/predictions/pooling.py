"""A sample as the fitter takes it, with the cell of like conditions that each row belongs to."""

from typing import Any

import numpy as np

from qualcheck.core.arrays import Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import count_of, format_quantity, format_span
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.obstacles import Remarks, called
from qualcheck.engine.predictions.sources import Source
from qualcheck.engine.predictions.steps import label_conditions, step_groups, stepped_stresses
from qualcheck.engine.stress_columns import (
    Stresses,
    across_tables,
    rows_of,
    set_points,
    with_junction_temperature,
)
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.data import History, Lives
from qualcheck.life.reported import reported_lives


@dataclass(frozen=True)
class Cell:
    """Devices of one test under like conditions. `stresses` hold one level each, or one per phase."""

    source: Source
    stresses: Stresses
    label: str


@dataclass(frozen=True)
class Pooled:
    """`cell` gives each row of `lives` its index into `cells`."""

    lives: Lives
    cell: Indices
    cells: tuple[Cell, ...]

    def lives_in(self, index: int) -> Lives:
        return self.lives.select(self.cell == index)


def pool(sources: tuple[Source, ...], acceleration: Acceleration, remarks: Remarks) -> Pooled | None:
    """None where no device aged. The dead on arrival stay out."""
    lives: list[Lives] = []
    labels: list[Indices] = []
    cells: list[Cell] = []
    for source in _with_one_level_snapped(sources, acceleration):
        convert = _stepped if source.steps else _steady
        found = convert(source, acceleration, remarks)
        if found is not None:
            lives.append(found.lives)
            labels.append(found.cell + len(cells))
            cells += found.cells
    if not lives:
        return None
    if len(lives) > 1:
        cells = [replace(cell, label=f"{cell.source.run.title}, {cell.label}".strip(", ")) for cell in cells]
    cells = [replace(cell, label=cell.label or cell.source.run.title) for cell in cells]
    return Pooled(Lives.join(lives), np.concatenate(labels), tuple(cells))


def _with_one_level_snapped(sources: tuple[Source, ...], acceleration: Acceleration) -> list[Source]:
    """An oven's scatter about one set point must not pass for the several levels that a fitted law needs."""
    snapped = [
        source
        if source.steps
        else _with_stresses(source, with_junction_temperature(source.table.stresses, acceleration.part))
        for source in sources
    ]
    for term in (acceleration.terms[column] for column in acceleration.fitted):
        steady = [
            i for i, each in enumerate(snapped) if not each.steps and term.stress in each.table.stresses
        ]
        if not steady:
            continue
        tables = [snapped[i].table for i in steady]
        column = across_tables([table.stresses for table in tables], term.stress)
        levels = set_points(column)
        if len(np.unique(levels[np.concatenate([t.failed & (t.time > 0) for t in tables])])) <= 1:
            parts = np.split(levels, np.cumsum([len(table.time) for table in tables[:-1]], dtype=int))
            for i, table, values in zip(steady, tables, parts, strict=True):
                changed = {**table.stresses, term.stress: replace(column, values=values)}
                snapped[i] = _with_stresses(snapped[i], changed)
    return snapped


def _with_stresses(source: Source, stresses: Stresses) -> Source:
    return replace(source, table=replace(source.table, stresses=stresses))


def _lives(table: Lifetimes, rows: Mask, **stresses: Any) -> Lives:
    lower = np.where(table.failed & ~np.isnan(table.after), table.after, table.time)
    upper = np.where(table.failed, table.time, np.inf)
    entry = None if table.entry is None else table.entry[rows]
    return Lives.of(lower[rows], upper[rows], table.count[rows], entry=entry, **stresses)


def _ran(table: Lifetimes) -> Mask:
    """Without the dead on arrival, and the survivors that left as they entered."""
    ran = table.time > 0
    return ran if table.entry is None else ran & (table.failed | (table.time > table.entry))


def _steady(source: Source, acceleration: Acceleration, remarks: Remarks) -> Pooled | None:
    table, ran = source.table, _ran(source.table)
    if not ran.any():
        return None
    idle = ran & acceleration.idle(table.stresses, len(ran))
    _note_idle(source, idle, remarks)
    rows = ran & ~idle
    if not rows.any():
        return None
    stresses = table.stresses if rows.all() else rows_of(table.stresses, rows)
    covariates, offset = acceleration.design(stresses, int(rows.sum()))
    labels = label_conditions(stresses, acceleration.needed, len(offset))
    levels = {
        name: replace(stresses[name], values=set_points(stresses[name])) for name in acceleration.needed
    }
    own = [rows_of(levels, np.array([row])) for row in np.unique(labels, return_index=True)[1]]
    cells = tuple(Cell(source, each, conditions_text(each)) for each in own)
    if reported := source.reported:
        spread = 1 / reported.shape if reported.shape else reported.sigma or 1.0
        figures = float(table.time[0]), spread, reported.devices, reported.failures
        lives = reported_lives(reported.distribution, *figures, covariates[0], offset[0]).informative()
        return Pooled(lives, np.zeros(len(lives.count), dtype=np.intp), cells)
    return Pooled(_lives(table, rows, covariates=covariates, offset=offset), labels, cells)


def _note_idle(source: Source, idle: Mask, remarks: Remarks) -> None:
    table, name = source.table, called(source.run)
    if (idle & table.failed).any():
        remarks.obstruct(
            f"Devices of the test {name} have lives at a stress of zero, where a power law allows no "
            "ageing. Use 'law: exponential' for that stress, or give that test a prediction of its own."
        )
    elif idle.any():
        remarks.assume(
            f"{count_of(int(table.count[idle].sum()), 'device')} of the test {name} ran at a stress of "
            "zero, where a power law allows no ageing. They earn no credit."
        )


def _stepped(source: Source, acceleration: Acceleration, remarks: Remarks) -> Pooled | None:
    table, rows = source.table, _ran(source.table)
    if not rows.any():
        return None
    groups, firsts = step_groups(source)
    used, labels = np.unique(groups[rows], return_inverse=True)
    histories, cells = [], []
    for first in firsts[used]:
        lengths, stresses = stepped_stresses(source, int(first), acceleration.part)
        histories.append(History.of(lengths, *acceleration.design(stresses, len(lengths))))
        own = {name: stresses[name] for name in acceleration.needed}
        steady = conditions_text({name: column for name, column in own.items() if not np.ptp(column.values)})
        cells.append(Cell(source, own, f"{steady}, in steps" if steady else "Steps"))
    if table.time.max() > 1.001 * (planned := histories[0].hours.sum()):
        remarks.doubt(
            f"The steps of the test {called(source.run)} end at "
            f"{format_quantity(planned, table.time_unit.symbol, 4)}, but its lives go on. The last step "
            "is taken to have lasted.",
            f"Please state the steps of the test {called(source.run)} up to its end.",
        )
    covariates = np.zeros((len(labels), len(acceleration.terms)))
    lives = _lives(table, rows, covariates=covariates, histories=histories, history=labels)
    return Pooled(lives, labels, tuple(cells))


def conditions_text(stresses: Stresses) -> str:
    """Such as '85 °C, 35 V'; a stress that was stepped reads '70 to 100 °C'."""
    columns = stresses.values()
    return ", ".join(
        format_span(each.values.min(), each.values.max(), each.unit.symbol, 4) for each in columns
    )
