"""Whether current or power reaches its derating limit first, for each laser of the lot.

After Bensoussan et al. (2015). Their equation 8, P = η·(I − Ith), gives the current at which a laser reaches
the power limit. As a share of the rated current that is their equation 9, which is written for a laser that
reaches both ratings together.
"""

from collections.abc import Iterator

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.record import Caution
from qualcheck.core.stresses import OVEN_TOLERANCE_K
from qualcheck.core.units import CELSIUS, Quantity, Unit, convert, parse_unit
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import breaks
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.rules.derating import upper_limit
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification

_SECTION = "derating.operating_point"
MILLIAMPERE, _MILLIWATT = parse_unit("mA"), parse_unit("mW")
_LINE = {"threshold_current": MILLIAMPERE, "slope_efficiency": parse_unit("W/A")}
_ROOM_TEMPERATURE = 25.0


@dataclass(frozen=True)
class LaserLines:
    """In mA and mW. `current` and `power` are per phase of the service, and NaN where not stated."""

    names: pl.Series
    threshold: Floats
    slope: Floats
    current_limit: float
    power_limit: float
    current: Floats
    power: Floats

    def current_for(self, power: float) -> Floats:
        return self.threshold + power / self.slope

    @property
    def power_first(self) -> Mask:
        return self.current_for(self.power_limit) < self.current_limit


def judge_operating_point(case: Case) -> Outcome:
    spec = case.spec
    current_limit = in_unit(upper_limit(spec, "current"), MILLIAMPERE)
    power_limit = in_unit(upper_limit(spec, "optical_power"), _MILLIWATT)
    if current_limit is None or power_limit is None or (lasers := _lasers(case)).is_empty():
        return Outcome()
    lot = LaserLines(
        lasers["device"],
        lasers["threshold_current"].to_numpy(),
        lasers["slope_efficiency"].to_numpy(),
        current_limit,
        power_limit,
        np.abs(_in_service(spec, "current", MILLIAMPERE)),
        _in_service(spec, "optical_power", _MILLIWATT),
    )
    section = Section(_SECTION, "Operating point of the lasers", "laser_lines", (spec, lot))
    return Outcome(cautions=list(_cautions(lot)), sections=[section])


def in_unit(quantity: Quantity | None, unit: Unit) -> float | None:
    return quantity.to(unit) if quantity and quantity.unit.measures_same(unit) else None


def _in_service(spec: Specification, stress: str, unit: Unit) -> Floats:
    shares, stresses = use_stresses(spec)
    is_stated = stress in stresses and stresses[stress].unit.measures_same(unit)
    return values_in(stresses, stress, unit) if is_stated else np.full(len(shares), np.nan)


def _lasers(case: Case) -> pl.DataFrame:
    """Each laser's first line at the temperature nearest to service, without the screening's rejects."""
    runs = [run for run in case.runs.values() if not run.rules.component]
    rejects = [name for run in runs if run.stage == "screening" for name in run.names(run.failed)]
    service = float(np.nan_to_num(_in_service(case.spec, "temperature", CELSIUS)[0], nan=_ROOM_TEMPERATURE))
    lines = [frame for run in runs if (frame := _lines(case.spec, run)) is not None]
    if not lines:
        return pl.DataFrame()
    distance = ((pl.col("at").fill_nan(service) - service) / (2 * OVEN_TOLERANCE_K)).abs().round()
    kept = pl.concat(lines).filter(~pl.col("device").is_in(rejects))
    return kept.sort(distance, maintain_order=True).unique("device", keep="first", maintain_order=True)


def _lines(spec: Specification, run: TestRun) -> pl.DataFrame | None:
    table = run.measurements
    if table is None or not all(
        name in table.values and spec.parameters[name].unit.measures_same(unit)
        for name, unit in _LINE.items()
    ):
        return None
    line = {
        name: convert(table.values[name], spec.parameters[name].unit, unit) for name, unit in _LINE.items()
    }
    is_usable = ~table.dead
    for name, values in line.items():
        is_usable = is_usable & (values > 0) & (table.bounds.get(name, 0) == 0)
    at = np.full(len(is_usable), np.nan) if table.measured_at is None else table.measured_at
    return pl.DataFrame({"device": table.devices.gather(table.device), "at": at, **line}).filter(is_usable)


def _cautions(lot: LaserLines) -> Iterator[Caution]:
    """The stresses under `use` are those of a typical laser, and the lot's spread can carry one past."""
    current, power = np.fmax.reduce(lot.current), np.fmax.reduce(lot.power)
    too_dim = breaks(lot.current_for(power), "max", lot.current_limit)
    too_bright = breaks(lot.slope * (current - lot.threshold), "max", lot.power_limit)
    for which, driven, limit in (
        (too_dim, format_quantity(power, "mW"), format_quantity(lot.current_limit, "mA")),
        (too_bright, format_quantity(current, "mA"), format_quantity(lot.power_limit, "mW")),
    ):
        if which.any():
            message = (
                f"Held at the {driven} of service, {count_of(int(which.sum()), 'laser')} would exceed the "
                f"derating limit of {limit}: {listing(lot.names.filter(which).to_list())}."
            )
            yield Caution("operating_point", message, _SECTION)
