"""The light maintenance of LEDs: the decay in each condition, and the life in service."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Calculation, Chart, Column, Exhibit, Rule, Series, Step, Table
from qualcheck.core.formatting import count_of, format_number, format_quantity
from qualcheck.core.units import ZERO_CELSIUS_K
from qualcheck.engine.predictions.degradation.tm21 import Maintenance


def exhibits(found: Maintenance) -> Iterator[Exhibit]:
    if found.cells:
        yield _chart(found)
        yield _table(found)
    if not found.problem:
        yield _calculation(found)


def _chart(found: Maintenance) -> Chart:
    series = []
    for group, cell in enumerate(found.cells):
        hours = np.linspace(cell.hours[cell.window][0], min(cell.cap, max(cell.life(), cell.hours[-1])), 50)
        series.append(Series("points", cell.hours, 100 * cell.mean, cell.label, group=group))
        series.append(Series("line", hours, 100 * cell.decay().at(hours), group=group))
    if len(found.used) > 1:
        hours = np.linspace(found.used[0].hours[-1], found.reported_life_h, 50)
        series.append(
            Series("dashed", hours, 100 * found.decay().at(hours), "In service", group=len(found.cells))
        )
    return Chart(
        "Light maintenance",
        Axis("Time (h)"),
        Axis("Mean output (% of first reading)"),
        series,
        [Rule("y", 100 * max(cell.share for cell in found.cells), "End of life")],
        "Each curve runs from the first reading fitted to the longest life that may be reported.",
    )


def _table(found: Maintenance) -> Table:
    cells = found.cells
    return Table(
        "TM-21 projection of each condition",
        [
            Column("Condition", [cell.label for cell in cells]),
            Column("Units", [cell.units for cell in cells]),
            Column("Fitted from", [cell.hours[cell.window][0] for cell in cells], "h", 5),
            Column("To", [cell.hours[-1] for cell in cells], "h", 5),
            Column("α", [cell.decay().rate for cell in cells], "1/h", 4),
            Column("B", [cell.decay().initial for cell in cells], digits=4),
            Column("Projected", [cell.life() for cell in cells], "h"),
            Column("Reported", [min(cell.life(), cell.cap) for cell in cells], "h"),
        ],
    )


def _calculation(found: Maintenance) -> Calculation:
    decay, steps = found.decay(), []
    rate, initial = format_number(decay.rate, 4), format_number(decay.initial, 4)
    if len(found.used) > 1:
        between = f"between {found.used[0].label} and {found.used[1].label}"
        at = format_quantity(found.service_k - ZERO_CELSIUS_K, "°C")
        falling = all(cell.decay().rate > 0 for cell in found.used)
        how = f"by Arrhenius, {between}" if falling else "the greater of the two"
        mean = "the geometric mean of the two" if falling else "that of the greater α"
        steps = [Step(f"α at {at}", how, f"{rate} /h"), Step("B", mean, initial)]
    projected = f"ln({initial} / {format_number(found.share, 4)}) / {rate} h"
    working = projected if decay.rate > 0 else "the output does not fall"
    if found.life_h < decay.life(found.share):
        working = "as the tested conditions show"
    capping = min(found.used, key=lambda cell: cell.cap)
    tested = capping.hours[-1]
    multiple = f"{format_number(capping.cap / tested)} × {format_quantity(tested, 'h', 5)}"
    cap = f"{multiple}, for {count_of(capping.units, 'unit')}"
    steps += [
        Step("Projected life", working, format_quantity(found.life_h, "h", 4)),
        Step("Longest life that may be reported", cap, format_quantity(found.cap_h, "h", 5)),
        Step("Reported life", "the lesser of the two", format_quantity(found.reported_life_h, "h", 5)),
    ]
    return Calculation("Life in service", steps)
