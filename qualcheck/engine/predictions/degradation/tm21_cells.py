"""The LEDs that were tested under one condition, normalised and averaged as TM-21 asks."""

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import count_of, format_quantity, listing
from qualcheck.core.units import HOUR, WATT, convert
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import Lot, Member
from qualcheck.life.degradation.light_decay import Decay, fit_decay, observed_life
from qualcheck.spec.tm21_limits import tm21_limits


@dataclass(frozen=True)
class LedCell:
    """`output` is over each unit's first reading, and of shape (readings, units). It ends at `share`."""

    label: str
    device: int  # one of its devices in the lot, to look its stresses up by
    hours: Floats
    output: Floats
    share: float
    kelvin: float = np.nan

    def at(self, kelvin: float) -> "LedCell":
        return replace(self, kelvin=kelvin)

    @property
    def units(self) -> int:
        return int(self.output.shape[1])

    @property
    def window(self) -> Mask:
        return _fitted_window(self.hours)

    @property
    def mean(self) -> Floats:
        read = np.isfinite(self.output)
        return np.asarray(np.where(read, self.output, 0).sum(axis=1) / read.sum(axis=1))

    @property
    def cap(self) -> float:
        multiples = tm21_limits().projection_limits
        return float(self.hours[-1]) * multiples[max(least for least in multiples if least <= self.units)]

    def decay(self, confidence: float | None = None) -> Decay:
        return fit_decay(self.hours[self.window], self.output[self.window], confidence)

    def life(self, confidence: float | None = None) -> float:
        return min(self.decay(confidence).life(self.share), observed_life(self.hours, self.mean, self.share))

    def reported_life(self) -> float:
        return min(self.life(), self.cap)


def _fitted_window(hours: Floats) -> Mask:
    limits, end = tm21_limits(), hours[-1]
    start = end - max(limits.fitted_last.to(HOUR), limits.fitted_last_share * end)
    return np.asarray(hours >= max(start, limits.fitted_from.to(HOUR)) - limits.read_tolerance.to(HOUR))


def led_cells(lot: Lot) -> tuple[list[LedCell], list[str]]:
    """The cells, and the names of the units that are in none. Production lots are pooled."""
    if lot.time_unit != HOUR or lot.is_stepped:
        raise UnusableReadingsError("TM-21 needs readings over hours of constant stress.")
    cells, averaged = [], np.zeros(len(lot.cells), dtype=bool)
    for member, span in lot.spans():
        output, share = _normalised(member)
        conditions = _conditions(member)
        for condition in range(conditions.max() + 1):
            devices = np.flatnonzero(conditions == condition)
            label = lot.cell_label(int(lot.cells[span][devices[0]]), with_lot=False)
            read = np.isfinite(output[:, devices]).any(axis=1)
            hours = member.followed.schedule.table.read_points[read]
            _check_length(label, hours)
            complete = np.asarray((output[read][_fitted_window(hours)][:, devices] > 0).all(axis=0))
            _check_units(lot, label, span.start + devices, complete)
            kept = devices[complete]
            read &= np.isfinite(output[:, kept]).any(axis=1)
            hours = member.followed.schedule.table.read_points[read]
            cells.append(
                LedCell(
                    label, span.start + int(kept[0]), hours, output[read][:, kept], float(share[kept].mean())
                )
            )
            averaged[span.start + kept] = True
    return cells, lot.names_of(~averaged)


def _normalised(member: Member) -> tuple[Floats, Floats]:
    """The output of shape (read points, units), and each unit's limit, both over its reading at 0 h."""
    followed = member.followed
    table, unit, rows = followed.schedule.table, followed.unit, followed.is_exact
    linear = WATT if unit.logarithmic else unit
    first = convert(followed.baseline, unit, linear)
    first = np.where(first > 0, first, np.nan)
    output = np.full((len(table.read_points), len(first)), np.nan)
    output[table.point[rows], table.device[rows]] = convert(followed.values[rows], unit, linear)
    return output / first, convert(followed.limits[0], unit, linear) / first


def _conditions(member: Member) -> Indices:
    """A number for each device, shared by the cells that differ only in their production lot."""
    cells = member.run.cells
    settings = np.zeros((cells.max() + 1, len(member.exposure.stresses) + 1))
    for index, column in enumerate(member.exposure.stresses.values()):
        settings[cells, index] = np.nan_to_num(column.values)
    return np.asarray(np.unique(settings, axis=0, return_inverse=True)[1].ravel()[cells])


def _check_length(label: str, hours: Floats) -> None:
    if not hours.size:
        raise UnusableReadingsError(
            f"TM-21 needs each unit's output at 0 h, and '{label}' has none above zero."
        )
    least = tm21_limits().least_duration.to(HOUR)
    if hours[-1] < least - tm21_limits().read_tolerance.to(HOUR):
        raise UnusableReadingsError(
            f"TM-21 needs a test of {format_quantity(least, 'h')}, and the readings of '{label}' "
            f"end at {format_quantity(hours[-1], 'h', 5)}."
        )
    if _fitted_window(hours).sum() < 3:
        raise UnusableReadingsError(
            f"'{label}' has fewer than three read points in the time that TM-21 fits."
        )


def _check_units(lot: Lot, label: str, devices: Indices, complete: Mask) -> None:
    withdrawn = devices[~complete & lot.fates.worn[devices]]
    if withdrawn.size:
        raise UnusableReadingsError(
            "Units that fell past the limit lack later readings "
            f"({listing(lot.names.gather(withdrawn).to_list())}), so the mean of the others would overstate "
            "the life."
        )
    if complete.sum() < (fewest := min(tm21_limits().projection_limits)):
        raise UnusableReadingsError(
            f"TM-21 needs {fewest} units, and '{label}' has {count_of(int(complete.sum()), 'unit')} "
            "with every reading."
        )
