"""Which devices were aged under the same conditions."""

import numpy as np

from qualcheck.engine.stresses import set_points
from qualcheck.evidence.tables import Indices, Measurements, StressColumn


def cells_of(table: Measurements) -> Indices:
    """A number for each device, from 0 up, shared by those of one lot at the same set points."""
    count = len(table.devices)
    last = np.append(table.starts[1:], len(table.device)) - 1
    # The row at 0 h may give the room's conditions.
    stressed = np.minimum(table.starts + (table.time[table.starts] == 0), last)
    cells: Indices = np.zeros(count, dtype=int)
    keys = [table.labels["lot"].fill_null("").rank("dense").to_numpy()] if "lot" in table.labels else []
    for name, column in table.stresses.items():
        levels = set_points(StressColumn(column.values[stressed], column.unit))
        _, key, sizes = np.unique(levels, return_inverse=True, return_counts=True)
        # A current that differs from device to device was logged, not set. Were it to make cells, a
        # device that vanished would be a cell that ended early.
        if name == "temperature" or sizes.min() > 1:
            keys.append(key)
    for key in keys:
        cells = np.unique(cells * (count + 1) + key, return_inverse=True)[1]
    return cells
