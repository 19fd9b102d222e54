"""Which devices were aged under the same conditions."""

import numpy as np

from qualcheck.core.arrays import Indices
from qualcheck.core.stresses import StressColumn
from qualcheck.engine.stress_columns import set_points
from qualcheck.evidence.tables import Measurements


def cells_of(table: Measurements) -> Indices:
    """A number for each device, from 0 up, shared by those of one lot at the same set points."""
    count = len(table.devices)
    last = np.append(table.starts[1:], len(table.device)) - 1
    # The row at 0 h may give the room's conditions.
    stressed = np.minimum(table.starts + (table.time[table.starts] == 0), last)
    cells: Indices = np.zeros(count, dtype=int)
    columns = {
        name: set_points(StressColumn(column.values[stressed], column.unit))
        for name, column in table.stresses.items()
    }
    if "lot" in table.labels:
        columns["lot"] = table.labels["lot"].rank("dense").cast(float).to_numpy()
    for name, levels in columns.items():
        _, key, sizes = np.unique(levels, return_inverse=True, return_counts=True)
        # Were a blank, a logged current or a lot of one device to make a cell, a device that vanished
        # would be a cell that ended early.
        if (name == "temperature" or sizes.min() > 1) and not np.isnan(levels).any():
            cells = np.unique(cells * (count + 1) + key, return_inverse=True)[1]
    return cells
