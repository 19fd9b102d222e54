"""How each test was run, by its evidence and not by what was asked of it."""

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import format_span, in_words, listing
from qualcheck.core.names import UNNAMED_LOT
from qualcheck.core.record import AsRun
from qualcheck.core.units import CYCLES, HOUR
from qualcheck.engine.case import Case
from qualcheck.engine.rules.conditions import applied_stresses
from qualcheck.engine.stress_columns import values_in
from qualcheck.engine.tally import lots_of, tally_of
from qualcheck.engine.test_run import TestRun

# Their units say what they are.
_UNNAMED = ("temperature", "current", "voltage", "optical_power")
_SHORT = {
    "humidity": "{} RH",
    "junction_temperature": "junction {}",
    "temperature_swing": "swing {}",
    "low_temperature": "from {}",
    "high_temperature": "to {}",
}


def as_run(case: Case, run: TestRun) -> AsRun:
    if run.evidence is None:
        return AsRun(run.title)
    tally, declared = tally_of(case, run), run.evidence.stated.conditions.duration
    stresses = stress_levels(case, run)
    if {"low_temperature", "high_temperature"} <= stresses.keys():
        stresses.pop("temperature_swing", None)
    levels = [
        level if name in _UNNAMED else _SHORT.get(name, f"{in_words(name)} {{}}").replace("{}", level)
        for name, level in stresses.items()
        if level
    ]
    return AsRun(
        run.title,
        conditions=", ".join(levels).replace(", to ", " to "),
        duration=duration_shown(run) or (f"{declared} declared" if declared else ""),
        lots=tuple("" if each.startswith(UNNAMED_LOT) else each for each in lots_of(case, run)),
        failed=None if run.ledger.accounts[0].kind == "reported" else tally.failures,
        unread=tally.unread + tally.undecided,
        tested=tally.devices,
    )


def span_in_words(values: Floats, unit: str) -> str:
    known = values[~np.isnan(values)]
    return format_span(known.min(), known.max(), unit, 5) if len(known) else ""


def stress_levels(case: Case, run: TestRun) -> dict[str, str]:
    tables = applied_stresses(case.spec, run)
    units = {name: column.unit for each in tables for name, column in each.items()}
    return {
        name: span_in_words(
            np.concatenate([values_in(each, name, unit) for each in tables if name in each]), unit.symbol
        )
        for name, unit in units.items()
    }


def duration_shown(run: TestRun) -> str:
    """How long the devices ran that did not fail."""
    spans = (span_in_words(run.ledger.times(unit)[0], unit.symbol) for unit in (HOUR, CYCLES))
    return listing(list(filter(None, spans)))
