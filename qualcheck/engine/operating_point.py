"""Whether current or power reaches its derating limit first, for each laser of the lot.

After Bensoussan et al. (2015). Their equation 8, P = η·(I − Ith), gives the current at which a laser reaches
the power limit. As a share of the rated current that is their equation 9, which is written for a laser that
reaches both ratings together.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from qualcheck.arrays import Floats, Mask
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import breaks
from qualcheck.engine.derating import upper_limit
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.stresses import use_stresses, values_in
from qualcheck.engine.trial import Trial
from qualcheck.exhibits import Axis, Calculation, Chart, Column, Exhibit, Note, Section, Series, Step, Table
from qualcheck.formatting import count_of, format_number, format_quantity, listing
from qualcheck.result import Caution
from qualcheck.spec.specification import Specification
from qualcheck.stresses import OVEN_TOLERANCE_K
from qualcheck.units import CELSIUS, Quantity, Unit, convert, parse_unit

_SECTION = "derating.operating_point"
_MILLIAMPERE, _MILLIWATT = parse_unit("mA"), parse_unit("mW")
_LINE = {"threshold_current": _MILLIAMPERE, "slope_efficiency": parse_unit("W/A")}
_ROOM_TEMPERATURE = 25.0
_MOST_LINES_DRAWN = 150


@dataclass(frozen=True)
class _Lot:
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
    current_limit = _in(upper_limit(spec, "current"), _MILLIAMPERE)
    power_limit = _in(upper_limit(spec, "optical_power"), _MILLIWATT)
    if current_limit is None or power_limit is None or (lasers := _lasers(case)).is_empty():
        return Outcome()
    lot = _Lot(
        lasers["device"],
        lasers["threshold_current"].to_numpy(),
        lasers["slope_efficiency"].to_numpy(),
        current_limit,
        power_limit,
        np.abs(_in_service(spec, "current", _MILLIAMPERE)),
        _in_service(spec, "optical_power", _MILLIWATT),
    )
    section = Section(_SECTION, "Operating point of the lasers", partial(_exhibits, spec, lot))
    return Outcome(cautions=list(_cautions(lot)), sections=[section])


def _in(quantity: Quantity | None, unit: Unit) -> float | None:
    return quantity.to(unit) if quantity and quantity.unit.measures_same(unit) else None


def _in_service(spec: Specification, stress: str, unit: Unit) -> Floats:
    shares, stresses = use_stresses(spec)
    is_stated = stress in stresses and stresses[stress].unit.measures_same(unit)
    return values_in(stresses, stress, unit) if is_stated else np.full(len(shares), np.nan)


def _lasers(case: Case) -> pl.DataFrame:
    """Each laser's first line at the temperature nearest to service, without the screening's rejects."""
    trials = [trial for trial in case.trials.values() if not trial.rules.component]
    rejects = [name for trial in trials if trial.stage == "screening" for name in trial.names(trial.failed)]
    service = float(np.nan_to_num(_in_service(case.spec, "temperature", CELSIUS)[0], nan=_ROOM_TEMPERATURE))
    lines = [frame for trial in trials if (frame := _lines(case.spec, trial)) is not None]
    if not lines:
        return pl.DataFrame()
    return (
        pl.concat(lines)
        .filter(~pl.col("device").is_in(rejects))
        .sort(
            ((pl.col("at").fill_nan(service) - service) / (2 * OVEN_TOLERANCE_K)).abs().round(),
            maintain_order=True,
        )
        .unique("device", keep="first", maintain_order=True)
    )


def _lines(spec: Specification, trial: Trial) -> pl.DataFrame | None:
    table = trial.measurements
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


def _cautions(lot: _Lot) -> Iterator[Caution]:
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


def _exhibits(spec: Specification, lot: _Lot) -> Iterator[Exhibit]:
    count, by_power = len(lot.names), int(lot.power_first.sum())
    if by_power in (0, count):
        first = f"{'power' if by_power else 'current'} reaches its derating limit first in each"
    else:
        first = f"power reaches its derating limit first in {by_power}, and current in {count - by_power}"
    yield Note(
        f"The evidence gives a threshold and a slope for {count_of(count, 'laser')}; {first}. A laser is "
        "taken as a straight line (Bensoussan et al., 2015, equations 8 and 9), from its first reading at "
        "the temperature nearest to service."
    )
    yield _chart(lot)
    yield _calculation(spec, lot)
    reached = lot.current_for(lot.power_limit)
    order = np.argsort(reached, kind="stable")
    columns = [
        Column("Laser", lot.names.gather(order).to_list()),
        Column("Threshold", lot.threshold[order], "mA"),
        Column("Slope", lot.slope[order], "W/A"),
        Column("Current at the power limit", reached[order], "mA"),
        Column("First limit", np.where(lot.power_first[order], "power", "current").tolist()),
    ]
    yield Table("Where each laser reaches its first limit", columns)


def _calculation(spec: Specification, lot: _Lot) -> Calculation:
    reached, steps = lot.current_for(lot.power_limit), []
    rating = _in(spec.part.ratings.get("current"), _MILLIAMPERE)
    for index, which in {int(reached.argmin()): "Earliest", int(reached.argmax()): "Latest"}.items():
        threshold, slope = format_number(lot.threshold[index], 4), format_number(lot.slope[index], 4)
        share = f" = {format_number(100 * reached[index] / rating)} % of the rating" if rating else ""
        working = f"{threshold} mA + {format_number(lot.power_limit, 4)} mW / {slope} W/A"
        steps.append(
            Step(f"{which}: {lot.names[index]}", working + share, format_quantity(reached[index], "mA"))
        )
    return Calculation("Current at the power limit = threshold + power limit / slope", steps)


def _chart(lot: _Lot) -> Chart:
    right = 1.15 * np.nanmax([lot.current_limit, *lot.current])
    top = 1.3 * np.nanmax([lot.power_limit, *lot.power])
    ranks = np.linspace(0, len(lot.names) - 1, min(len(lot.names), _MOST_LINES_DRAWN)).astype(int)
    drawn = np.argsort(lot.current_for(lot.power_limit))[ranks]
    ends, gaps = np.minimum(lot.current_for(top), right)[drawn], np.full(len(drawn), np.nan)
    current = np.column_stack([lot.threshold[drawn], ends, gaps]).ravel()
    power = (current - np.repeat(lot.threshold[drawn], 3)) * np.repeat(lot.slope[drawn], 3)
    corner, height = lot.current_limit, lot.power_limit
    series = [
        Series("band", [0, corner], [0, 0], "Allowed", y_upper=[height, height]),
        Series("faint", current, power, "Lasers"),
        Series("limit", [0, corner, corner], [height, height, 0], "Derating limits"),
    ]
    if not np.isnan(lot.current + lot.power).all():
        series.append(Series("points", lot.current, lot.power, "In service", group=1))
    axes = Axis("Current (mA)", span=(0, right)), Axis("Optical power (mW)", span=(0, top))
    return Chart("The operating point in the allowed region", *axes, series)
