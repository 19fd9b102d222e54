"""What an STDF file says of its lot as a whole, and whether it holds all of it."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.formatting import count_of
from qualcheck.readers.formats.grid import Doubt, Row
from qualcheck.readers.formats.stdf import Kind, StdfFile
from qualcheck.readers.instruments.stdf_parts import Parts

ASK_FOR_ALL = "Ask the supplier for the whole file."

# The texts of the MIR, in their order, as far as they are read.
_TEXTS = "lot part_number node tester program revision sublot operator system version step temperature remark"
_ALL_HEADS = 255
_NOT_COUNTED = 2**32 - 1
_MOST_NOTES = 200


@dataclass(frozen=True)
class Lot:
    texts: dict[str, str]
    date: str
    is_retest: bool

    @classmethod
    def of(cls, file: StdfFile) -> "Lot":
        """From the MIR, and the RDR that lists the bins which were tested again."""
        records = file.records(Kind.MIR)
        started, retest = records.skip(4).numbers("u4"), records.skip(2).numbers("u1")
        records.skip(4)
        texts = {name: "".join(records.texts().tolist()) for name in _TEXTS.split()}
        date = "".join(str(datetime.fromtimestamp(each, UTC).date()) for each in started.tolist() if each)
        is_retest = any(chr(each) in "Y123456789" for each in retest) or len(file.records(Kind.RDR)) > 0
        return cls(texts, date, is_retest)


def notes_of(file: StdfFile, lot: Lot) -> tuple[list[Row], bool]:
    """Its free text, once for each wording, and whether that is all of it."""
    closing = file.records(Kind.MRR).skip(5)
    texts = [lot.texts["remark"], *closing.texts().names, *closing.texts().names]
    texts += file.records(Kind.WRR).skip(26).skip_texts(4).texts().names
    texts += sorted(file.records(Kind.DTR).texts().names)
    wordings = list({re.sub(r"\d*[1-9]\d*", "9", text): text for text in texts if text}.values())
    dated = [Row(0, ["Test date:", lot.date])] if lot.date else []
    return dated + [Row(0, [text]) for text in wordings[:_MOST_NOTES]], len(wordings) <= _MOST_NOTES


def gaps_in(file: StdfFile, parts: Parts, *, is_whole: bool) -> Iterator[Doubt]:
    """Signs that parts or results are missing. `is_whole` unless the packed file was cut short."""
    closed = len(parts.rows) - parts.unfinished
    if file.is_cut or not is_whole or not len(file.records(Kind.MRR)):
        yield Doubt(f"The file is cut short after {count_of(closed, 'part')}.", ASK_FOR_ALL)
    elif parts.unfinished or len(file.records(Kind.PIR)) > closed:
        yield Doubt("The test of a part begins, and no record ends it.", ASK_FOR_ALL)
    if (counted := _parts_counted(file)) > closed:
        message = f"The file's summary counts {count_of(counted, 'part')}, but it holds {closed}."
        yield Doubt(message, "Ask the supplier for a datalog of every part.")
    others = file.kinds[(file.kinds >> 8 == Kind.PTR >> 8) & ~np.isin(file.kinds, list(Kind))]
    if len(others):
        message = f"{count_of(len(others), 'record')} of test results are of a kind that is not read."
        yield Doubt(message, "Ask the supplier whether they show a failure.")


def _parts_counted(file: StdfFile) -> int:
    """The most that the counts of parts, of bins or of wafers come to."""
    totals = []
    for kind, gap in ((Kind.PCR, 1), (Kind.HBR, 3), (Kind.WRR, 5)):
        records = file.records(kind)
        is_total, counts = records.numbers("u1") == _ALL_HEADS, records.skip(gap).numbers("u4")
        counts = np.where(counts == _NOT_COUNTED, 0, counts).astype(np.int64)
        totals += [counts[is_total].sum(), counts[~is_total].sum()]
    return int(max(totals))
