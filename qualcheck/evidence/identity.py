"""A device is its name within its lot. A roster lists devices: `name` as it is shown, `serial` and `lot`."""

from collections.abc import Collection, Mapping

import numpy as np
import polars as pl

from qualcheck.core.arrays import Mask
from qualcheck.core.names import folded, in_one_spelling, without_lot


def nobody(count: int) -> pl.Series:
    return pl.Series([None], dtype=pl.String).new_from_index(0, count)  # far quicker than pl.repeat


def roster_of(names: pl.Series, labels: Mapping[str, pl.Series]) -> pl.DataFrame:
    lots = labels.get("lot", nobody(len(names)))
    return pl.DataFrame({"name": names, "serial": labels.get("serial", names), "lot": lots})


def within_lots(serials: pl.Series, lots: pl.Series) -> pl.Series:
    """Such as A/7."""
    return (lots + "/" + serials).fill_null(serials)


def shares_serials(roster: pl.DataFrame) -> bool:
    """Whether the lots number their devices each for itself."""
    return bool(roster.select("serial", "lot").drop_nulls().unique()["serial"].is_duplicated().any())


def pairs(first: pl.DataFrame, second: pl.DataFrame) -> pl.DataFrame:
    """The rows, under `first` and `second`, at which two rosters hold the same device.

    Names that have no exact partner are tried again as spreadsheets alter them: 007 as 7. Lots tell devices
    apart only where serial numbers do not, since one table may give wafer lots and another assembly lots.
    """
    lots = in_one_spelling(pl.concat([first["lot"], second["lot"]]))
    left = first.select("serial", lot=lots.head(len(first))).with_row_index("first").drop_nulls("serial")
    right = second.select("serial", lot=lots.tail(len(second))).with_row_index("second").drop_nulls("serial")
    by_lot = left["lot"].is_in(right["lot"].unique().implode()).any() and (
        shares_serials(left) or shares_serials(right)
    )

    def joined(left: pl.DataFrame, right: pl.DataFrame) -> pl.DataFrame:
        both = left.join(right, on="serial")
        if by_lot:
            both = both.filter((pl.col("lot") == pl.col("lot_right")).fill_null(True))
        return both.select("first", "second")

    exact = joined(left, right)
    if exact["first"].n_unique() == len(left) or exact["second"].n_unique() == len(right):
        return exact
    left, right = left.join(exact, on="first", how="anti"), right.join(exact, on="second", how="anti")
    left, right = (
        each.with_columns(serial=folded(without_lot(each["serial"], each["lot"]))) for each in (left, right)
    )
    return pl.concat([exact, joined(left, right)])


def marked(rows: pl.Series, count: int) -> Mask:
    mask = np.zeros(count, bool)
    mask[rows.to_numpy()] = True
    return mask


def is_named(roster: pl.DataFrame, names: Collection[str]) -> Mask:
    """Per device, whether a list such as `controls` names it."""
    if not names:
        return np.zeros(len(roster), bool)
    listed = pl.Series(list(names), dtype=pl.String)
    by_name = roster["name"].is_in(listed.implode()).fill_null(False).to_numpy()
    return np.asarray(by_name | marked(pairs(roster, roster_of(listed, {}))["first"], len(roster)))
