"""Queries on rows of data, which the failure of their devices answers."""

import math

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Query
from qualcheck.readers.roles import Role
from qualcheck.readers.values.attributes import labels_of, names_of

_MOST_ASKED_SINGLY = 20


def ask_of_rows(
    table: Table,
    column: Column | None,
    rows: Mask,
    message: str,
    mend: str,
    *,
    text: str = "",
    failures: float = math.inf,
    is_flag: bool = False,
    is_of_failure: bool = True,
) -> None:
    """One query for each device of these rows. See `Query` for the keywords."""
    if not len(which := np.flatnonzero(rows)):
        return
    names, lots = names_of(table), labels_of(table, Role.LOT).get("lot")
    nobody = pl.repeat(None, len(which), dtype=pl.String, eager=True)
    owners = pl.DataFrame(
        {
            "row": which,
            "lot": nobody if lots is None else lots.gather(which),
            "name": nobody if names is None else names.names.gather(names.codes[which]),
        }
    ).unique(["lot", "name"], keep="first", maintain_order=True)
    singly = [owners.slice(each, 1) for each in range(min(len(owners), _MOST_ASKED_SINGLY))]
    for some in filter(len, [*singly, owners.slice(_MOST_ASKED_SINGLY)]):
        devices = tuple(some.select("lot", "name").drop_nulls("name").iter_rows())
        point = table.point(some["row"][0], column, message, mend)
        table.context.notes.queries.append(Query(point, text, devices, failures, is_flag, is_of_failure))
