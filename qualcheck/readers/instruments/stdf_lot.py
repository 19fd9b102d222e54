"""What an STDF file says of its lot as a whole, and whether it holds all of it."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np
import polars as pl

from qualcheck.core.arrays import Integers
from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of
from qualcheck.readers.formats.grid import Doubt, Row
from qualcheck.readers.formats.stdf import Kind, StdfFile
from qualcheck.readers.instruments.stdf_parts import Parts

_ASK_FOR_EVERY_PART = "Ask the supplier for a datalog of every part."
_ASK_FOR_ALL = "Ask the supplier for the whole file."

# The texts of the MIR, in their order, as far as they are read.
_TEXTS = "lot part_number node tester program revision sublot operator system version step temperature remark"
_ALL_HEADS = 255
_NOT_COUNTED = 2**32 - 1
_MOST_NOTES = 200
_ROUNDING = 0.001


@dataclass(frozen=True)
class Lot:
    texts: dict[str, str]
    date: str
    is_retest: bool
    mode: str

    @classmethod
    def of(cls, file: StdfFile) -> "Lot":
        """From the MIR, and the RDR that lists the bins which were tested again."""
        records = file.records(Kind.MIR)
        started, mode, retest = (
            records.skip(4).numbers("u4"),
            records.skip(1).numbers("u1"),
            records.numbers("u1"),
        )
        records.skip(4)
        texts = {name: "".join(records.texts().tolist()) for name in _TEXTS.split()}
        date = "".join(str(datetime.fromtimestamp(each, UTC).date()) for each in started.tolist() if each)
        is_retest = any(chr(each) in "Y123456789" for each in retest) or len(file.records(Kind.RDR)) > 0
        return cls(texts, date, is_retest, "".join(map(chr, mode)))


def notes_of(file: StdfFile, lot: Lot) -> tuple[list[Row], bool]:
    """Its free text, once for each wording, and whether that is all of it."""
    closing = file.records(Kind.MRR).skip(5)
    texts = [
        lot.texts["remark"],
        lot.texts["step"] * bool(re.search("(?i)offline|simul", lot.texts["step"])),
        *closing.texts().names,
        *closing.texts().names,
    ]
    texts += file.records(Kind.WRR).skip(26).skip_texts(4).texts().names
    texts += sorted(file.records(Kind.DTR).texts().names)
    wordings = list({re.sub(r"\d*[1-9]\d*", "9", text): text for text in texts if text}.values())
    dated = [Row(0, ["Test date:", lot.date])] if lot.date else []
    return dated + [Row(0, [text]) for text in wordings[:_MOST_NOTES]], len(wordings) <= _MOST_NOTES


def gaps_in(file: StdfFile, parts: Parts, *, is_whole: bool) -> Iterator[Doubt]:
    """Signs that parts or results are missing. `is_whole` unless the packed file was cut short."""
    closed = len(parts.rows) - parts.unfinished
    if file.is_cut or not is_whole or not len(file.records(Kind.MRR)):
        yield Doubt(f"The file is cut short after {count_of(closed, 'part')}.", _ASK_FOR_ALL)
    elif parts.unfinished or len(file.records(Kind.PIR)) > closed:
        yield Doubt("The test of a part begins, and no record ends it.", _ASK_FOR_ALL)
    if (counted := _parts_counted(file)) > closed:
        message = f"The file's summary counts {count_of(counted, 'part')}, but it holds {closed}."
        yield Doubt(message, _ASK_FOR_EVERY_PART)
    yield from _hidden_parts(file, parts.rows)
    others = file.kinds[(file.kinds >> 8 == Kind.PTR >> 8) & ~np.isin(file.kinds, list(Kind))]
    if len(others):
        message = f"{count_of(len(others), 'record')} of test results are of a kind that is not read."
        yield Doubt(message, "Ask the supplier whether they show a failure.")


def _hidden_parts(file: StdfFile, rows: pl.DataFrame) -> Iterator[Doubt]:
    """Rejects or first tests that the summaries count, and the parts' own records do not show."""
    rejects = []
    for kind in (Kind.HBR, Kind.SBR):
        records = file.records(kind)
        heads, counts = records.numbers("u1"), records.skip(3).numbers("u4")
        rejects.append(_total(heads, counts * (records.numbers("u1") == ord("F"))))
    failed = (rows["has_failed"].fill_null(True) | (rows["bin"] != 1)).sum()
    if max(rejects) > failed:
        message = f"The file's bins count {count_of(max(rejects), 'reject')}, but it holds {failed}."
        yield Doubt(message, _ASK_FOR_EVERY_PART)
    records = file.records(Kind.PCR)
    retests = _total(records.numbers("u1"), records.skip(5).numbers("u4"))
    placed = rows.drop_nulls("x")
    held = max(len(rows) - rows["name"].n_unique(), len(placed) - placed.n_unique(["wafer", "x", "y"]))
    if retests > held:
        message = (
            f"The file's summary counts {count_of(retests, 'retest')}, but it holds both tests of {held}."
        )
        yield Doubt(message, "Ask the supplier for the first tests too.")


def synopsis_doubts(file: StdfFile, results: pl.DataFrame) -> Iterator[Doubt]:
    """The TSR of each of these tests must show no failure and no extreme that their results lack."""
    records = file.records(Kind.TSR)
    heads, numbers = records.numbers("u1"), records.skip(2).numbers("u4")
    failures = records.skip(4).numbers("u4")
    options = records.skip(4).skip_texts(3).numbers("u1", 0xFF)
    least, most = records.skip(4).numbers("f4", np.nan), records.numbers("f4", np.nan)
    is_given = (least != 0) | (most != 0)
    for (number,), own in results.group_by("number", maintain_order=True):
        is_own, values = numbers == number, own["value"].to_numpy()
        if (counted := _total(heads[is_own], failures[is_own])) > (held := own["has_failed"].sum()):
            message = (
                f"The summary of test {number} counts {count_of(counted, 'failure')}, but its results {held}."
            )
            yield Doubt(message, _ASK_FOR_EVERY_PART)
        stated = np.append(
            least[is_own & is_given & (options & 1 == 0)], most[is_own & is_given & (options & 2 == 0)]
        )
        slack = _ROUNDING * np.abs(values).max()  # NaN with an invalid result, which the summary may include
        if ((stated < values.min() - slack) | (stated > values.max() + slack)).any():
            message = f"The summary of test {number} has an extreme beyond all its results in the file."
            yield Doubt(message, _ASK_FOR_EVERY_PART)


def _total(heads: Integers, counts: Integers) -> int:
    """A count is given for all heads together, site by site, or both."""
    counts = np.where(counts == _NOT_COUNTED, 0, counts).astype(np.int64)
    return int(max(counts[heads == _ALL_HEADS].sum(), counts[heads != _ALL_HEADS].sum()))


def _parts_counted(file: StdfFile) -> int:
    """The most that the counts of parts, of bins or of wafers come to."""
    totals = []
    for kind, gap in ((Kind.PCR, 1), (Kind.HBR, 3), (Kind.SBR, 3), (Kind.WRR, 5)):
        records = file.records(kind)
        totals.append(_total(records.numbers("u1"), records.skip(gap).numbers("u4")))
    return max(totals)
