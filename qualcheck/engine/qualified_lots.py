"""The mean and the spread of the qualified lots: as the specification states them, or from its tables."""

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.core.files import StoredFolder
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.record import Assumption
from qualcheck.core.stresses import OVEN_TOLERANCE_K
from qualcheck.core.units import Unit
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import breaks
from qualcheck.engine.criteria.capability import Normal
from qualcheck.engine.criteria.populations import FEWEST_DEVICES, median_and_deviation
from qualcheck.engine.derived_parameters import with_formulas
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.evidence_file import StatedTest
from qualcheck.evidence.identity import is_named, pairs, roster_of
from qualcheck.evidence.measurements import read_measurements
from qualcheck.evidence.stated_context import StatedContext
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.criteria import Reference

_WILD = 6  # robust deviations


@dataclass(frozen=True)
class QualifiedLots:
    """`temperatures` holds that of each of the `values`, in °C; NaN where none is stated."""

    stated: Normal | None = None
    values: np.typing.NDArray[np.float64] | None = None
    temperatures: np.typing.NDArray[np.float64] | None = None
    assumptions: tuple[Assumption, ...] = ()

    def at(self, celsius: float) -> Normal | None:
        """None where they were read at another temperature, or at several that would widen their spread."""
        if self.values is None or self.temperatures is None:
            return self.stated
        known = self.temperatures[~np.isnan(self.temperatures)]
        celsius = known[0] if np.isnan(celsius) and len(known) else celsius
        is_alike = np.abs(self.temperatures - celsius) <= OVEN_TOLERANCE_K
        values = self.values[is_alike] if len(known) else self.values
        found = Normal.of(values) if len(values) >= FEWEST_DEVICES else None
        return found if found and found.deviation > 0 else None

    @property
    def has_several_temperatures(self) -> bool:
        known = () if self.temperatures is None else self.temperatures[~np.isnan(self.temperatures)]
        return bool(len(known) and np.ptp(known) > 2 * OVEN_TOLERANCE_K)


def qualified_lots(case: Case, run: TestRun, name: str, limits: tuple[float, float]) -> QualifiedLots:
    """Of the criterion `name`. Rejects and later read points would widen the spread, and so hide a shift."""
    criterion, rule = run.rules.criteria[name], f"{run.id}.criteria.{name}.shift"
    assert criterion.shift is not None
    if stated := _stated(criterion.shift.reference, case.spec.parameters[criterion.parameter].unit):
        return QualifiedLots(stated)
    files, title = case.loaded.references[rule], case.spec.parameter_title(criterion.parameter)
    table, is_marked, assumptions = _read(case, run, rule)
    values = table.values.get(criterion.parameter, np.full(len(table.point), np.nan))
    is_first = ~np.isnan(values) & (table.point == table.point[~np.isnan(values)].min(initial=len(values)))
    is_reject = is_first & (breaks(values, "min", limits[0]) | breaks(values, "max", limits[1]))
    is_bound = is_first & (table.bounds.get(criterion.parameter, 0) != 0)
    is_reject |= is_first & (is_marked[table.device] | _is_wild(values, is_first, table))
    is_used = is_first & ~is_reject
    is_unsound = is_bound.any() or 2 * is_reject.sum() > is_first.sum() or _has_two_scales(values[is_used])
    if is_unsound or is_used.sum() < FEWEST_DEVICES:
        raise refuse(
            case.loaded.place(f"{rule}.from"),
            f"The qualified lots need at least {FEWEST_DEVICES} readings of {title}, all exact, of one size "
            f"and most within its limits. Check {listing(list(files))} and its units, or write a mean and a "
            "standard_deviation.",
        )
    left_out = f", without {count_of(int(is_reject.sum()), 'reject')}" * bool(is_reject.any())
    readings = count_of(int(is_used.sum()), "first reading" if len(table.read_points) > 1 else "reading")
    message = (
        f"{run.title}: the qualified lots are {readings} of {title} in {listing(list(files))}{left_out}."
    )
    temperatures = np.full(len(values), np.nan) if table.measured_at is None else table.measured_at
    return QualifiedLots(
        None, values[is_used], temperatures[is_used], (Assumption(message, run.id), *assumptions)
    )


def _stated(reference: Reference, unit: Unit) -> Normal | None:
    if reference.mean is None or (deviation := reference.standard_deviation) is None:
        return None
    spread = deviation.value if unit.logarithmic else deviation.to(unit, difference=True)
    return Normal(reference.mean.to(unit), spread)


def _read(case: Case, run: TestRun, rule: str) -> tuple[Measurements, Mask, list[Assumption]]:
    """With the devices that the files themselves mark as failed, or leave in doubt."""
    files, place = case.loaded.references[rule], case.loaded.place(f"{rule}.from")
    stated = StatedTest.model_validate({"measurements": list(files)})
    folder = StoredFolder("specification", files.items())
    context = StatedContext.of(folder, case.spec, None, (run.stage, run.name), stated, "measurements")
    try:
        table: Measurements | None = read_measurements(context, None).get("measurements")
    except InputError as error:
        advice = "These are the qualified lots. They take no settings, so mend the table itself."
        raise InputError(*error.problems, Problem(place, advice)) from None
    if table is None or (is_control := is_named(table.roster, context.controls)).all():
        raise refuse(place, f"{listing(list(files))} holds no readings.")
    table = with_formulas(table.only(~is_control), case.spec)
    marked = [each for query in context.notes.queries for each in query.devices]
    lots, names = (pl.Series([each[at] for each in marked], dtype=pl.String) for at in (0, 1))
    is_marked = np.isin(
        np.arange(len(table.devices)), pairs(table.roster, roster_of(names, {"lot": lots}))["first"]
    )
    return table, is_marked, context.notes.assumptions


def _has_two_scales(values: Floats) -> bool:
    """Lots in mA beside lots in µA would pool to a spread that hides any shift."""
    sizes = np.sort(np.abs(values[values != 0]))
    inner = sizes[len(sizes) // 10 : len(sizes) - len(sizes) // 10]
    return bool((inner[1:] > 100 * inner[:-1]).any())


def _is_wild(values: Floats, among: Mask, table: Measurements) -> Mask:
    """A few readings far from the rest would make most of the standard deviation."""
    is_wild = np.zeros(len(values), bool)
    levels = np.zeros(len(values)) if table.measured_at is None else np.nan_to_num(table.measured_at)
    for level in np.unique(levels[among]):
        median, deviation = median_and_deviation(values[own := among & (levels == level)])
        is_wild |= own & (np.abs(values - median) > _WILD * deviation) & (deviation > 0)
    return is_wild
