"""The parametric results of an STDF file (PTR and MPR), and which of them a name stands for."""

import re
from functools import cached_property

import numpy as np
import polars as pl

from qualcheck.core.arrays import Indices
from qualcheck.core.data_classes import dataclass
from qualcheck.readers.formats.stdf import Kind, Records, StdfFile
from qualcheck.readers.words import key

# TEST_FLG: alarm, no value, unreliable, timeout and abort. PARM_FLG: scale error, drift and oscillation.
_INVALID_TEST, _INVALID_PARAMETER = 0b101111, 0b111
_PAST_A_LIMIT, _OTHER_LIMITS = 0b11000, 0b100000
NOT_EXECUTED = 0b10000
# OPT_FLAG: the scale, the low limit and the high limit are not given.
_NO_SCALE, _NO_LOW, _NO_HIGH = 0b1, 0b1010000, 0b10100000
_POSITION = re.compile(r"(.*?) ?\[(\d{1,5})\]")


@dataclass(frozen=True)
class Choice:
    """The results of one test under one text: all, or those of one pin or at one position, from 1."""

    number: int
    text: str
    pin: int | None = None
    position: int | None = None


class Results:
    def __init__(self, file: StdfFile) -> None:
        self._file = file
        self._records = {kind: file.records(kind) for kind in (Kind.PTR, Kind.MPR)}
        self._index = {kind: self._indexed(kind) for kind in self._records}

    def _indexed(self, kind: Kind) -> pl.DataFrame:
        """Each record's test, without its figures. Only the tests that are asked for are decoded in full."""
        records = self._file.records(kind)
        number = records.numbers("u4")
        records.skip(4)
        if kind == Kind.MPR:
            pins, values = (records.numbers("u2").astype(np.int64) for _ in range(2))
            records.skip((pins + 1) // 2 + 4 * values)
        else:
            records.skip(4)
        texts = records.texts()
        _, first, test = np.unique(number, return_index=True, return_inverse=True)
        codes = np.where(texts.codes == 0, texts.codes[first][test], texts.codes)
        text = pl.Series(texts.names, dtype=pl.Categorical).gather(codes)
        return pl.DataFrame({"number": number, "text": text, "first": first[test].astype(np.int32)})

    @cached_property
    def tests(self) -> pl.DataFrame:
        """A row for each number and text, with the unit and the limits that its first record gives."""
        found = []
        for kind, index in self._index.items():
            rows = index.select(pl.struct("number", "text").is_first_distinct().arg_true()).to_series()
            found.append(self._decoded(kind, rows.to_numpy(), first_only=True))
        return pl.concat(found).sort("start").unique(["number", "text"], keep="first", maintain_order=True)

    @cached_property
    def _pins(self) -> dict[str, int]:
        """By each name of a pin in the pin map."""
        records = self._file.records(Kind.PMR)
        indices = records.numbers("u2").tolist()
        records.skip(2)
        names = [records.texts().tolist() for _ in range(3)]
        return {key(name): pin for each in names for name, pin in zip(each, indices, strict=True) if name}

    @cached_property
    def _by_name(self) -> dict[str, list[Choice]]:
        """Under its number, its text, the text before its pins or its name in the synopsis, or both."""
        synopsis = self._file.records(Kind.TSR).skip(3)
        names = dict(zip(synopsis.numbers("u4").tolist(), synopsis.skip(12).texts().tolist(), strict=True))
        found: dict[str, list[Choice]] = {}
        for number, text in self.tests.select("number", "text").iter_rows():
            texts = {text, text.partition("<>")[0], names.get(number, "")}
            keys = {key(each) for each in texts if not key(each).isdigit()} - {""}
            for name in {f"{number}", f"test{number}", *keys, *(f"{number}{each}" for each in keys)}:
                found.setdefault(name, []).append(Choice(number, text))
        return found

    def named(self, spelling: str) -> list[Choice]:
        """By `1000` or `VOH`; one of several results by `1000[2]` or `VOH PIN_A`."""
        if whole := self._whole(spelling):
            return whole
        if found := _POSITION.fullmatch(spelling):
            return [Choice(each.number, each.text, position=int(found[2])) for each in self._whole(found[1])]
        test, _, pin = spelling.rpartition(" ")
        tests = self._whole(test) if key(pin) in self._pins else []
        return [Choice(each.number, each.text, pin=self._pins[key(pin)]) for each in tests]

    def _whole(self, spelling: str) -> list[Choice]:
        is_other_number = key(spelling).isdigit() and not spelling.isdigit()  # 1.1 and 1[1] are not 11
        return [] if is_other_number else self._by_name.get(key(spelling), [])

    def of_tests(self, numbers: list[int]) -> pl.DataFrame:
        """Every result of these tests, in the order of the file. `value` is NaN where it is not valid."""
        frames = [
            self._decoded(kind, index["number"].is_in(numbers).arg_true().to_numpy())
            for kind, index in self._index.items()
        ]
        return pl.concat(frames).filter("is_executed").sort("start", maintain_order=True)

    def _decoded(self, kind: Kind, rows: Indices, *, first_only: bool = False) -> pl.DataFrame:
        """A row for each result. What a record leaves blank, its test's first record gives."""
        index = self._index[kind][rows]
        firsts, first = np.unique(index["first"].to_numpy(), return_inverse=True)
        own, values, pins = _fields(kind, self._records[kind].taken(rows))
        defaults, _, default_pins = _fields(kind, self._records[kind].taken(firsts))
        own = own.with_columns(
            *(own[name].fill_null(defaults[name].gather(first)) for name in ("unit", "scale", "low", "high")),
            number=index["number"],
            text=index["text"].cast(pl.String),
        )
        counts = np.ones(len(rows), np.int64) if first_only else np.maximum(own["count"].to_numpy(), 1)
        record = np.repeat(np.arange(len(rows)), counts)
        position = np.arange(len(record)) - (np.cumsum(counts) - counts)[record]
        value = values.taken(record).skip(4 * position).numbers("f4", np.nan)
        pin = pins.taken(record).skip(2 * position).numbers("u2")
        pin = np.where(pin == 0, default_pins.taken(first[record]).skip(2 * position).numbers("u2"), pin)
        value[~own["is_valid"].to_numpy()[record]] = np.nan
        return own[record].with_columns(value=_in_decimal(value), pin=pin)


def _in_decimal(values: np.typing.NDArray[np.float32]) -> pl.Series:
    """0.9, and not 0.899999976, which would break a lower limit of 0.9."""
    return pl.Series(values).cast(pl.String).cast(pl.Float64)


def _fields(kind: Kind, records: Records) -> tuple[pl.DataFrame, Records, Records]:
    """What all the results of a record share, and where its values and the indices of its pins stand."""
    place = records.skip(4).numbers("u2")
    test, parameter = records.numbers("u1"), records.numbers("u1")
    pins, count = np.zeros(len(records), np.int64), np.ones(len(records), np.int64)
    if kind == Kind.MPR:
        pins, count = (records.numbers("u2").astype(np.int64) for _ in range(2))
        records.skip((pins + 1) // 2)
    values = records.span(4 * count)
    options = records.skip_texts(2).numbers("u1", 0xFF)
    scale = records.numbers("i1", -128)
    low, high = records.skip(2).numbers("f4", np.nan), records.numbers("f4", np.nan)
    indices = records.skip(8 * (kind == Kind.MPR)).span(2 * pins)
    units = records.texts()
    frame = pl.DataFrame(
        {
            "start": records.start,
            "place": place,
            "count": np.clip((values.end - values.at) // 4 + 1, 0, count),
            "is_executed": test & NOT_EXECUTED == 0,
            "is_valid": (test & _INVALID_TEST == 0) & (parameter & _INVALID_PARAMETER == 0),
            "has_failed": (test >> 6 == 0b10)
            | (parameter & _PAST_A_LIMIT > 0) & (parameter & _OTHER_LIMITS == 0),
            "unit": pl.Series([None, *units.names[1:]], dtype=pl.String).gather(units.codes),
            "scale": pl.Series(scale).set(pl.Series((options & _NO_SCALE > 0) | (scale == -128)), None),
            "low": _in_decimal(np.where(options & _NO_LOW, np.float32("nan"), low)).fill_nan(None),
            "high": _in_decimal(np.where(options & _NO_HIGH, np.float32("nan"), high)).fill_nan(None),
        }
    )
    return frame, values, indices
