"""The records of STDF V4, the Standard Test Data Format, with each field read for all records at once.

A record is a length, a type and a subtype, and then its fields. It may end after any field.
"""

import struct
from array import array
from enum import IntEnum
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from qualcheck.core.arrays import Indices, Integers, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place, refuse
from qualcheck.readers.formats.binary_files import STDF_MARKS

_HEADER = 4
_WORD = 8


class Kind(IntEnum):
    """REC_TYP in the high byte and REC_SUB in the low one."""

    FAR = 0 << 8 | 10
    MIR = 1 << 8 | 10
    MRR = 1 << 8 | 20
    PCR = 1 << 8 | 30
    HBR = 1 << 8 | 40
    SBR = 1 << 8 | 50
    PMR = 1 << 8 | 60
    RDR = 1 << 8 | 70
    WIR = 2 << 8 | 10
    WRR = 2 << 8 | 20
    PIR = 5 << 8 | 10
    PRR = 5 << 8 | 20
    TSR = 10 << 8 | 30
    PTR = 15 << 8 | 10
    MPR = 15 << 8 | 15
    FTR = 15 << 8 | 20
    DTR = 50 << 8 | 30


# The bytes that the specification does not let a record omit.
_SHORTEST = {Kind.PIR: 2, Kind.PRR: 7, Kind.PTR: 8, Kind.MPR: 8, Kind.FTR: 7}


@dataclass(frozen=True)
class Texts:
    """A field of text, as an index into its distinct `names`. Code 0 is a field that is empty or omitted."""

    names: list[str]
    codes: Indices

    def tolist(self) -> list[str]:
        return [self.names[code] for code in self.codes.tolist()]


@dataclass
class Records:
    """Records of one layout. Each call reads the next field of all of them. `start` gives their order."""

    content: bytes
    byte_order: str
    start: Integers
    at: Integers
    end: Integers

    def __len__(self) -> int:
        return len(self.at)

    def taken(self, rows: Indices | Mask) -> Self:
        return replace(self, start=self.start[rows], at=self.at[rows], end=self.end[rows])

    def skip(self, size: int | Integers) -> Self:
        self.at = self.at + size
        return self

    def skip_texts(self, count: int) -> Self:
        for _ in range(count):
            size = self.numbers("u1")
            self.skip(size)
        return self

    def numbers(self, form: str, omitted: float = 0) -> NDArray[Any]:
        """`form` is numpy's, such as u2 or f4."""
        kind = np.dtype(self.byte_order + form)
        is_there = self.at + kind.itemsize <= self.end
        found = np.full(len(self), omitted, form)
        found[is_there] = self._view(kind)[self.at[is_there]]
        self.skip(kind.itemsize)
        return found

    def span(self, size: Integers) -> Self:
        """The next bytes, such as those of an array, as records of their own."""
        own = replace(self, end=np.minimum(self.at + size, self.end))
        self.skip(size)
        return own

    def texts(self) -> Texts:
        """Millions of records hold a few hundred texts, so they are told apart by a hash of their bytes."""
        size = self.numbers("u1").astype(np.int64)
        size = np.clip(self.end - self.at, 0, size)
        rows = np.flatnonzero(size)
        at, left = self.at[rows], size[rows]
        hashes, words = left.astype(np.uint64), self._view(np.dtype("<u8"))
        for done in range(0, int(left.max(initial=0)), _WORD):
            # Each word is read backwards from where it ends, so that none reaches past the file.
            own = np.flatnonzero(left > done)
            length = np.minimum(left[own] - done, _WORD)
            word = words[at[own] + done + length - _WORD] >> (8 * (_WORD - length)).astype(np.uint64)
            mixed = (hashes[own] ^ word) * np.uint64(0x9E3779B97F4A7C15)
            hashes[own] = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93)
        _, first, inverse = np.unique(hashes, return_index=True, return_inverse=True)
        codes = np.zeros(len(self), np.int32)
        codes[rows] = inverse + 1
        spans = zip(at[first].tolist(), left[first].tolist(), strict=True)
        self.skip(size)
        return Texts(["", *(_decoded(self.content[start : start + count]) for start, count in spans)], codes)

    def _view(self, kind: np.dtype[Any]) -> NDArray[Any]:
        """The number that begins at each byte."""
        return np.ndarray(max(len(self.content) - kind.itemsize + 1, 0), kind, self.content, strides=(1,))


def _decoded(text: bytes) -> str:
    try:
        plain = text.decode()
    except UnicodeDecodeError:
        plain = text.decode("latin-1")
    return " ".join(plain.replace("\0", " ").split())


class StdfFile:
    """`is_cut` where it ends within a record."""

    def __init__(self, content: bytes, file: str) -> None:
        if len(content) < 6 or content[5] != 4 or content[4] == 0:
            raise refuse(Place(file), "Only STDF V4 with IEEE numbers is read. Ask for that, or for CSV.")
        self.byte_order = STDF_MARKS[content[:4]]
        starts = _starts(content, self.byte_order)
        self.is_cut = starts[-1] != len(content) and any(content[starts[-1] :])
        self._all = Records(content, self.byte_order, starts[:-1], starts[:-1] + 2, starts[1:])
        self.kinds = self._all.numbers("u1").astype(np.uint16) << 8 | self._all.numbers("u1")
        if (self.kinds == Kind.FAR).sum() > 1 or (self.kinds == Kind.MIR).sum() > 1:
            raise refuse(Place(file), "Several STDF files are joined in this one. Name each by itself.")
        for kind, size in _SHORTEST.items():
            records = self.records(kind)
            for start in records.start[records.end - records.at < size][:1]:
                message = f"This STDF file is damaged: the {kind.name} at byte {start} is too short."
                raise refuse(Place(file), f"{message} Ask for it again.")

    def records(self, kind: Kind) -> Records:
        return self._all.taken(np.flatnonzero(self.kinds == kind))


def _starts(content: bytes, byte_order: str) -> Integers:
    """Where each whole record begins, and where the last one ends. Zeros that pad the file are none."""
    starts, length = array("q"), struct.Struct(f"{byte_order}H").unpack_from
    at, note = 0, starts.append
    last = min(len(content) - _HEADER, len(content.rstrip(b"\0")) - 1)
    while at <= last:
        note(at)
        at += length(content, at)[0] + _HEADER
    if at <= len(content):
        note(at)
    return np.frombuffer(starts, np.int64)
