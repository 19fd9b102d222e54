"""Quoted failure rates at the parts' own temperatures, and which parts dominate their sum."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Column, Exhibit, Facts, Table
from qualcheck.dossier.sections.family_stresses import alike_together, naming_columns
from qualcheck.dossier.sections.life_prediction import service_facts
from qualcheck.engine.predictions.models.parts_model import QuotedRates


def exhibits(rates: QuotedRates | None, figures: dict[str, float]) -> Iterator[Exhibit]:
    if rates is None:
        return
    board = rates.board
    # Constant rates say nothing of wear-out, so their median would mislead.
    if facts := service_facts(figures | {"median_life_h": np.nan}, board.spec.use):
        yield Facts("The board in service, on the suppliers' word", facts)
    given = rates.quoted, rates.quoted_at, rates.energy, rates.temperature
    parts = np.arange(len(rates.rate))
    rows, references, sets = alike_together(board, parts, *given)
    number, rate = np.bincount(sets, board.parts.counts).astype(int), np.bincount(sets, rates.rate)
    order = np.argsort(-np.nan_to_num(rate, nan=np.inf), kind="stable")
    rows = rows[order]
    yield Table(
        "Each part's share of the failure rate, greatest first",
        [
            *naming_columns(board, rows, [references[each] for each in order]),
            Column("Number", number[order]),
            Column("Quoted", rates.quoted[rows], "FIT"),
            Column("Quoted at", rates.quoted_at[rows], "°C"),
            Column("Energy", rates.energy[rows], "eV"),
            Column("Runs at", rates.temperature[rows], "°C", 4),
            Column("Together", rate[order], "FIT"),
            Column("Share", 100 * rate[order] / (rate.sum() or np.nan), "%"),
        ],
        "The quoted rates are the suppliers' word. Each is multiplied by exp[(Ea/k)(1/T quoted − 1/T part)], "
        "at the junction where that is known.",
    )
