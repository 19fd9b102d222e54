"""The parts of an STDF file: who each is, which records are its own, and which test of it counts."""

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices, Integers
from qualcheck.readers.formats.stdf import Kind, Records, StdfFile

_NO_COORDINATE = -32768
# PART_FLG
_SAME_ID, _SAME_DIE, _ABNORMAL_END, _FAILED, _NO_VERDICT = 1, 2, 4, 8, 16
_DIE = ("wafer", "x", "y")


class Parts:
    """`rows` has one for each time that a part was tested. Results that no PRR closes make one more each."""

    def __init__(self, file: StdfFile, *, is_one_of_several: bool) -> None:
        closed = _closed(file)
        self.rows = pl.concat([closed, _unclosed(file, closed)], how="diagonal_relaxed").with_row_index("row")
        self.unfinished = len(self.rows) - len(closed)
        self.rows = _named(_with_wafers(self.rows, file), is_one_of_several)

    def owners(self, starts: Integers, places: Integers) -> Indices:
        """The row of the part that each record belongs to: the next to end on its head and site."""
        ends = _in_order(self.rows["start"].to_numpy(), self.rows["place"].to_numpy())
        order = np.argsort(ends)
        return order[np.searchsorted(ends[order], _in_order(starts, places))]

    def with_retests_named_alike(self) -> None:
        """A die that supersedes its earlier test under a new id lends that test its name."""
        by_die = pl.col("supersedes_die") & pl.col("x").is_not_null()
        later = pl.when(by_die).then("name").backward_fill().over(_DIE)
        last = pl.when(by_die).then("name").drop_nulls().last().over(_DIE)
        self.rows = self.rows.with_columns(
            first_name="name", name=pl.when(later.is_not_null()).then(last).otherwise("name")
        )

    @property
    def superseded(self) -> Indices:
        """The rows that the tester itself marks as replaced by a later one."""
        is_retest = pl.col("supersedes_id") | pl.col("supersedes_die")
        last = pl.when(is_retest).then("row").max().over("name")
        return self.rows.filter(pl.col("row") < last)["row"].to_numpy().astype(np.int64)


def _in_order(starts: Integers, places: Integers) -> Integers:
    return places.astype(np.int64) << 40 | starts


def _closed(file: StdfFile) -> pl.DataFrame:
    records = file.records(Kind.PRR)
    columns = {"start": records.start, "place": records.taken(np.arange(len(records))).numbers("u2")}
    columns |= {"head": records.numbers("u1"), "site": records.numbers("u1")}
    flags = records.numbers("u1")
    columns["bin"] = records.skip(2).numbers("u2")
    x, y = records.skip(2).numbers("i2", _NO_COORDINATE), records.numbers("i2", _NO_COORDINATE)
    ids, texts = records.skip(4).texts(), records.texts()
    is_placed = (x != _NO_COORDINATE) & (y != _NO_COORDINATE)
    # Packaged parts often all stand at 0, 0.
    is_placed &= len(np.unique(x.astype(np.int64) << 16 | y.astype(np.uint16))) > 1
    return pl.DataFrame(
        columns
        | {
            "x": pl.Series(x).set(pl.Series(~is_placed), None),
            "y": pl.Series(y).set(pl.Series(~is_placed), None),
            "id": pl.Series(ids.names).replace("", None).gather(ids.codes),
            "text": pl.Series(texts.names).replace("", None).gather(texts.codes),
            "supersedes_id": flags & _SAME_ID > 0,
            "supersedes_die": flags & _SAME_DIE > 0,
            "ended_abnormally": flags & _ABNORMAL_END > 0,
            "has_failed": pl.Series(flags & _FAILED > 0).set(pl.Series(flags & _NO_VERDICT > 0), None),
        }
    )


def executed(file: StdfFile, kind: Kind) -> tuple[Records, Integers, Integers]:
    """The records of the tests that were run, with the head and site and the TEST_FLG of each."""
    records = file.records(kind)
    places, flags = records.skip(4).numbers("u2"), records.numbers("u1")
    is_run = flags & 0b10000 == 0
    return file.records(kind).taken(is_run), places[is_run], flags[is_run]


def _unclosed(file: StdfFile, closed: pl.DataFrame) -> pl.DataFrame:
    begun = file.records(Kind.PIR)
    latest, ends = np.zeros((2, 2**16), np.int64)
    np.maximum.at(latest, begun.numbers("u2"), begun.start)
    for kind in (Kind.PTR, Kind.MPR, Kind.FTR):
        records, places, _ = executed(file, kind)
        np.maximum.at(latest, places, records.start)
    np.maximum.at(ends, closed["place"].to_numpy(), closed["start"].to_numpy())
    places = np.flatnonzero(latest > ends)
    names = pl.Series([f"unfinished {each}" for each in range(1, len(places) + 1)], dtype=pl.String)
    return pl.DataFrame({"start": latest[places], "place": places.astype(np.uint16), "id": names})


def _with_wafers(rows: pl.DataFrame, file: StdfFile) -> pl.DataFrame:
    """Each part is of the wafer that was last begun on its head."""
    records = file.records(Kind.WIR)
    heads, names = records.numbers("u1"), records.skip(5).texts().tolist()
    wafers = pl.DataFrame(
        {
            "start": records.start,
            "head": heads,
            "wafer": [name or f"W{at}" for at, name in enumerate(names, 1)],
        },
        schema_overrides={"wafer": pl.String},
    )
    if wafers["head"].n_unique() < 2:
        return rows.sort("start").join_asof(wafers.drop("head"), on="start").sort("row")
    return rows.sort("start").join_asof(wafers, on="start", by="head", check_sortedness=False).sort("row")


def _named(rows: pl.DataFrame, is_one_of_several: bool) -> pl.DataFrame:
    """By its id, or else its coordinates or its row. Where wafers may number their dies alike, W1/7."""
    name = pl.coalesce("id", pl.format("x{} y{}", "x", "y"), pl.format("part {}", pl.col("row") + 1))
    rows = rows.with_columns(pl.col("^supersedes_.*$").fill_null(False), name=name)
    if is_one_of_several or rows.n_unique(["wafer", "name"]) > rows.n_unique("name"):
        return rows.with_columns(name=pl.concat_str("wafer", "name", separator="/", ignore_nulls=True))
    return rows
