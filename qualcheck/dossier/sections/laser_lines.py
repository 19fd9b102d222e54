"""Each laser as a straight line through the region that derating allows."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import (
    Axis,
    Calculation,
    Chart,
    Column,
    Exhibit,
    Note,
    Series,
    Step,
    Table,
    details,
)
from qualcheck.core.formatting import count_of, format_number, format_quantity
from qualcheck.engine.rules.operating_point import MILLIAMPERE, LaserLines, in_unit
from qualcheck.spec.specification import Specification

_MOST_LINES_DRAWN = 150


def exhibits(spec: Specification, lot: LaserLines) -> Iterator[Exhibit]:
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
    yield from details([_chart(lot), _calculation(spec, lot)])
    reached = lot.current_for(lot.power_limit)
    order = np.argsort(reached, kind="stable")
    columns = [
        Column("Laser", lot.names.gather(order).to_list()),
        Column("Threshold", lot.threshold[order], "mA"),
        Column("Slope", lot.slope[order], "W/A"),
        Column("Current at the power limit", reached[order], "mA"),
        Column("First limit", np.where(lot.power_first[order], "power", "current").tolist()),
    ]
    yield Table("Where each laser reaches its first limit", columns, is_detail=True)


def _calculation(spec: Specification, lot: LaserLines) -> Calculation:
    reached, steps = lot.current_for(lot.power_limit), []
    rating = in_unit(spec.part.ratings.get("current"), MILLIAMPERE)
    for index, which in {int(reached.argmin()): "Earliest", int(reached.argmax()): "Latest"}.items():
        threshold, slope = format_number(lot.threshold[index], 4), format_number(lot.slope[index], 4)
        share = f" = {format_number(100 * reached[index] / rating)} % of the rating" if rating else ""
        working = f"{threshold} mA + {format_number(lot.power_limit, 4)} mW / {slope} W/A"
        steps.append(
            Step(f"{which}: {lot.names[index]}", working + share, format_quantity(reached[index], "mA"))
        )
    return Calculation("Current at the power limit = threshold + power limit / slope", steps)


def _chart(lot: LaserLines) -> Chart:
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
