"""The readings of one parameter, lot by lot and read point by read point, and the outliers among them."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import format_quantity
from qualcheck.core.units import Quantity
from qualcheck.engine.comparison import breaks
from qualcheck.engine.criteria.limit_checks import LimitCheck, Readings
from qualcheck.engine.criteria.schedule import Channel, Schedule
from qualcheck.engine.thresholds import DIRECTIONS
from qualcheck.spec.limits import Amount

# The interquartile range of a normal distribution, in standard deviations.
QUARTILES_APART = 1.35
# Among fewer, one wild reading moves a quartile itself.
FEWEST_DEVICES = 5


@dataclass(frozen=True)
class Population:
    """The rows of one lot and cell, at one read point and measurement temperature."""

    rows: Indices
    lot: str
    when: str  # such as '168 h, measured at 85 °C'; empty where there is but one

    @property
    def name(self) -> str:
        return (f"lot {self.lot}" if self.lot else "the lot") + f" ({self.when})" * bool(self.when)


def populations(schedule: Schedule, channel: Channel) -> Iterator[Population]:
    """Pooled, one lot could hide in the spread of another, or make up for it."""
    table, rows = schedule.table, np.flatnonzero(channel.is_read)
    device = table.device[rows]
    keys = {
        "lot": table.roster["lot"].gather(device),
        "cell": schedule.cells[device],
        "point": table.point[rows],
    }
    groups = pl.DataFrame(keys | {"row": rows}).group_by(list(keys), maintain_order=True).agg("row")
    has_cells, has_points = schedule.cells.any(), len(table.read_points) > 1
    for (lot, cell, point), own in zip(groups.drop("row").iter_rows(), groups["row"], strict=True):
        time = format_quantity(table.read_points[point], table.time_unit.symbol, 5)
        when = [
            f"cell {cell + 1}" * bool(has_cells),
            (time if table.timed else "after the test" if point else "before the test") * has_points,
            f"measured{channel.where}" * bool(channel.where),
        ]
        yield Population(own.to_numpy(), lot or "", ", ".join(filter(None, when)))


def median_and_deviation(values: Floats) -> tuple[float, float]:
    """The robust deviation. Quartiles are interpolated linearly, as by a spreadsheet's QUARTILE."""
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75])
    return float(median), float(upper - lower) / QUARTILES_APART


def check_outliers(beyond: float, readings: Readings) -> Iterator[LimitCheck]:
    """Each side's fence is a limit, which each device meets at the read point where it lies furthest out."""
    table, values = readings.schedule.table, readings.nominal
    median, deviation = np.full((2, len(values)), np.nan)
    is_open: Mask = readings.least < readings.most
    for population in populations(readings.schedule, readings.channel):
        rows = population.rows
        centre, spread = median_and_deviation(values[rows])
        if len(rows) >= FEWEST_DEVICES and spread > 0:
            median[rows], deviation[rows] = centre, spread
        else:  # where the quartiles coincide, a single step of the instrument lies infinitely far out
            is_open[rows] |= (values[rows] != centre) | (len(rows) < FEWEST_DEVICES)
    for direction in DIRECTIONS["change"]:
        distances = direction * (values - median) / deviation
        furthest = np.lexsort((-np.nan_to_num(distances, nan=-np.inf), table.device))[table.starts]
        failed = table.any_row(breaks(distances, "max", beyond) & ~is_open)
        yield LimitCheck(
            readings=readings,
            limit=Amount(Quantity(0, readings.unit)),
            direction=direction,
            extreme=values[furthest],
            threshold=(median + direction * beyond * deviation)[furthest],
            span=beyond * deviation[furthest],
            failed=failed,
            undecided=table.any_row(is_open) & ~failed,
            deviations=distances[furthest],
        )
