"""Turns the light-current sweeps of a test into readings that criteria can judge."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import refuse
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import capitalised, count_of, in_words, listing
from qualcheck.core.record import Assumption, Caution
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import AMPERE, CELSIUS, NUMBER, WATT, convert
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.stress_columns import cells_of, set_points
from qualcheck.evidence.assembly import join_measurements
from qualcheck.evidence.evidence import TestEvidence
from qualcheck.evidence.tables import Measurements, Sweeps
from qualcheck.life.light_current_curves import Characteristic, Doubt, Reading, characterise
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification

# The parameters that a sweep yields: the unit in which they are worked out, and a usual one.
SWEEP_PARAMETERS = {
    "threshold_current": (AMPERE, "mA"),
    "slope_efficiency": (WATT / AMPERE, "W/A"),
    "kink": (NUMBER, "%"),
    "snap_on": (NUMBER, "%"),
}

# A laser is dead that gives this share of its fellows' light, at this multiple of their threshold.
_DEAD_LIGHT = 0.1
_DEAD_DRIVE = 2.0


def with_sweep_parameters(
    spec: Specification, test_id: str, rules: TestRules, evidence: TestEvidence
) -> tuple[Measurements, Outcome]:
    """The test's measurements with the parameters that its sweeps yield, and how those were found."""
    sweeps, tabled = evidence.sweeps, evidence.measurements
    assert sweeps is not None
    up_to = rules.sweeps.watts if rules.sweeps else None
    found = [
        characterise(sweeps.current[start:stop], sweeps.optical_power[start:stop], up_to)
        for start, stop in pairwise(sweeps.offsets)
    ]
    names = [name for name in SWEEP_PARAMETERS if _is_wanted(spec, name)]
    given = [name for name in names if tabled and np.isfinite(tabled.values.get(name, np.nan)).any()]
    readings = {name: [getattr(each, name) for each in found] for name in names if name not in given}
    curves = _as_table(spec, sweeps.curves, readings, sweeps.curves.dead | _stays_dark(sweeps, found))
    judged = {criterion.parameter for criterion in rules.criteria.values()}
    outcome = Outcome()
    about, title = f"{test_id}.sweeps", rules.title or in_words(test_id.partition(".")[2])
    outcome.cautions += _cautions(
        curves, {name: readings[name] for name in readings if name in judged}, about
    )
    if given:
        message = (
            f"{capitalised(title)}: the readings of {listing([in_words(name) for name in given])} are taken "
            "from the measurement table, not from the sweeps."
        )
        outcome.assumptions.append(Assumption(message, about))
    facts = (spec, rules, replace(sweeps, curves=curves), found)
    outcome.sections.append(Section(about, f"Light-current sweeps: {title}", "light_current", facts))
    return (join_measurements(tabled, curves) if tabled else curves), outcome


def _is_wanted(spec: Specification, name: str) -> bool:
    """Threshold and slope place the operating point. Kink and snap-on are costly, so a rule must use them."""
    if name not in spec.parameters or name not in ("kink", "snap_on"):
        return name in spec.parameters
    formulas = [parameter.formula for parameter in spec.parameters.values() if parameter.formula]
    used = {each for formula in formulas for each in formula.names}
    used |= {each for prediction in spec.predictions.values() for each in prediction.parameters_read}
    used |= {step.slower_than.parameter for step in spec.screening.values() if step.slower_than}
    used |= {criterion.parameter for _, _, rules in spec.all_tests() for criterion in rules.all_criteria}
    return name in used


def _as_table(
    spec: Specification, curves: Measurements, readings: Mapping[str, Sequence[Reading]], dead: Mask
) -> Measurements:
    values, bounds = {}, {}
    for name, column in readings.items():
        (unit, usual), parameter = SWEEP_PARAMETERS[name], spec.parameters[name]
        if parameter.type != "number" or not parameter.unit.measures_same(unit):
            message = f"These sweeps give '{name}'. In the specification, write its unit as \"{usual}\"."
            raise refuse(curves.locate(0, None), message)
        figures = np.array([reading.value for reading in column])
        is_bound = np.array([reading.doubt is not None for reading in column]) & ~np.isnan(figures)
        # A read point without any reading would not be missed, so there 'over zero' stands for unknown.
        is_unknown = _all_unread(curves, np.isnan(figures)) & ~dead
        values[name] = convert(np.where(is_unknown, 0, figures), unit, parameter.unit)
        if (is_bound | is_unknown).any():
            bounds[name] = (is_bound | is_unknown).astype(np.int8)
    return replace(curves, values=values, bounds=bounds, dead=dead)


def _temperatures(curves: Measurements) -> Floats:
    if curves.measured_at is None:
        return np.zeros(len(curves.device))
    return set_points(StressColumn(curves.measured_at, CELSIUS))


def _all_unread(curves: Measurements, is_unread: Mask) -> Mask:
    """Per curve: none of its cell, read point and temperature gave a reading, although others did."""
    if is_unread.all() or not is_unread.any():
        return np.zeros_like(is_unread)
    keys = {"cell": cells_of(curves)[curves.device], "point": curves.point, "at": _temperatures(curves)}
    frame = pl.DataFrame({**keys, "unread": is_unread})
    return frame.select(pl.col("unread").all().over(list(keys))).to_series().to_numpy()


def _stays_dark(sweeps: Sweeps, found: Sequence[Characteristic]) -> Mask:
    """The curves with next to no light at a current where the others at their temperature lase well.

    One curve alone cannot tell a dead laser from a sweep that ends below threshold.
    """
    spans = [slice(start, stop) for start, stop in pairwise(sweeps.offsets)]
    frame = pl.DataFrame(
        {
            "at": _temperatures(sweeps.curves),
            "threshold": pl.Series([each.threshold_current.value for each in found]).fill_nan(None),
            "slope": pl.Series([each.slope_efficiency.value for each in found]).fill_nan(None),
            "drive": [sweeps.current[span].max(initial=0) for span in spans],
            "light": [sweeps.optical_power[span].max(initial=0) for span in spans],
        }
    )
    threshold, slope = (pl.col(name).median().over("at") for name in ("threshold", "slope"))
    is_dark = (
        pl.col("threshold").is_null()
        & (pl.col("drive") >= _DEAD_DRIVE * threshold)
        & (pl.col("light") < _DEAD_LIGHT * slope * (pl.col("drive") - threshold))
    )
    return frame.select(is_dark.fill_null(False)).to_series().to_numpy()


def _cautions(
    curves: Measurements, readings: Mapping[str, Sequence[Reading]], about: str
) -> Iterator[Caution]:
    for doubt in Doubt:
        rows = {
            name: np.array([reading.doubt == doubt for reading in column]) & ~curves.dead
            for name, column in readings.items()
        }
        if names := [in_words(name) for name in rows if rows[name].any()]:
            which = np.logical_or.reduce(list(rows.values()))
            yield Caution(
                "sweep_not_judged",
                f"A sweep that {doubt} cannot show that {listing(names, conjunction='or')} is within its "
                f"limit. In {about.removesuffix('.sweeps')} that holds for "
                f"{count_of(int(which.sum()), 'sweep')}, of {listing(curves.names(curves.any_row(which)))}.",
                about,
            )
