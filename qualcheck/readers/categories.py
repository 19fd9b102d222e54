"""A column of text as its distinct names and an index into them, so that each name is looked at once."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass

_SAMPLE = 1000
_FEW = 3


@dataclass(frozen=True)
class Coded:
    """`names` are in the order of their first appearance, and hold null if any row is blank."""

    names: pl.Series
    codes: Indices

    @classmethod
    def of(cls, texts: pl.Series) -> "Coded":
        if len(texts) > _SAMPLE and (coded := cls._of_few(texts)):
            return coded
        if len(texts) > _SAMPLE and len(texts.head(_SAMPLE).rle()) <= _SAMPLE // 2:
            # Rows mostly come device by device, and comparing neighbours is far cheaper than hashing.
            runs = texts.rle().struct
            coded = cls._hashed(runs.field("value"))
            return cls(coded.names, np.repeat(coded.codes, runs.field("len").to_numpy()))
        return cls._hashed(texts)

    @classmethod
    def _of_few(cls, texts: pl.Series) -> "Coded | None":
        """A column such as the status, whose first rows hold all of its two or three words."""
        names = texts.head(_SAMPLE).unique(maintain_order=True).alias("name")
        if len(names) > _FEW:
            return None
        codes, found = np.zeros(len(texts), np.int32), 0
        for code, name in enumerate(names):
            rows = texts.is_null() if name is None else texts.eq_missing(name)
            found += int(rows.sum())
            if code:
                codes += rows.to_numpy() * np.int8(code)
        return cls(names, codes) if found == len(texts) else None

    @classmethod
    def _hashed(cls, texts: pl.Series) -> "Coded":
        names = texts.unique(maintain_order=True).alias("name")
        if len(names) == len(texts):
            return cls(names, np.arange(len(names), dtype=np.int32))
        index = names.to_frame().with_row_index("code")
        found = texts.to_frame("name").join(
            index, on="name", how="left", nulls_equal=True, maintain_order="left"
        )
        return cls(names, found["code"].to_numpy().view(np.int32))

    @classmethod
    def constant(cls, name: str, rows: int) -> "Coded":
        return cls(pl.Series([name]), np.zeros(rows, np.int32))

    @classmethod
    def joined(cls, parts: Sequence["Coded"]) -> "Coded":
        merged = cls._hashed(pl.concat([part.names for part in parts]))
        starts = np.cumsum([0, *(len(part.names) for part in parts)])
        codes = [merged.codes[start:][part.codes] for part, start in zip(parts, starts, strict=False)]
        return cls(merged.names, np.concatenate(codes))

    def renamed(self, names: pl.Series) -> "Coded":
        """With other names, of which some may now be equal."""
        if names.equals(self.names):
            return self
        merged = self._hashed(names)
        return Coded(merged.names, merged.codes[self.codes])

    def taken(self, rows: Indices) -> "Coded":
        """Of these rows alone."""
        codes = self.codes[rows]
        used = pl.Series(codes).unique(maintain_order=True).to_numpy()
        renumbered = np.zeros(len(self.names), np.int32)
        renumbered[used] = np.arange(len(used))
        return Coded(self.names.gather(used), renumbered[codes])

    def rows_where(self, names: pl.Series | Sequence[bool]) -> Mask:
        """The rows whose name is selected by a mask over `names`."""
        selected = pl.Series(names, dtype=pl.Boolean).fill_null(False).to_numpy()
        return selected[self.codes] if selected.any() else np.zeros(len(self.codes), bool)

    def first_row(self, code: int) -> int:
        return int((self.codes == code).argmax())

    def texts(self) -> pl.Series:
        return self.names.gather(self.codes)

    def __getitem__(self, row: int) -> str | None:
        name: str | None = self.names[int(self.codes[row])]
        return name


def distinct(values: Floats) -> tuple[Floats, Indices]:
    """As numpy's `unique` with its inverse, but by searching, which is quicker for a few read points."""
    levels = np.unique(values) + 0.0  # never -0
    return levels, np.searchsorted(levels, values).astype(np.int32)
