"""Parquet files. Their rows are numbered from 1, and the headings stand in none."""

import io
from collections.abc import Iterator

import polars as pl

from qualcheck.core.errors import Place, refuse
from qualcheck.readers.formats.binary_files import refusing_damage
from qualcheck.readers.formats.grid import ColumnGrid, Origin

MOST_PARQUET_CELLS = 1_000_000_000


class ParquetGrid(ColumnGrid):
    def __init__(self, content: bytes, file: str) -> None:
        with refusing_damage(file, "Parquet file"):
            lazy = pl.scan_parquet(io.BytesIO(content))
            if lazy.select(pl.len()).collect().item() * len(lazy.collect_schema()) > MOST_PARQUET_CELLS:
                raise refuse(Place(file), f"The table has more than the limit of {MOST_PARQUET_CELLS} cells.")
            columns = [_plain(field) for column in lazy.collect() for field in _fields(column)]
        super().__init__(Origin(file), columns or [pl.Series("", [])])
        self.facts = [("Format", "Parquet")]


def _fields(column: pl.Series) -> Iterator[pl.Series]:
    """A struct is a column for each field, under both names."""
    if column.dtype != pl.Struct:
        yield column
        return
    for field in column.struct.unnest():
        yield from _fields(field.alias(f"{column.name} {field.name}"))


def _plain(column: pl.Series) -> pl.Series:
    """As numbers or as text."""
    if column.dtype == pl.Float32:
        return column.cast(pl.String).cast(pl.Float64)  # 20.4, and not 20.399999618
    if column.dtype.is_integer() or column.dtype == pl.Float64:
        return column
    if column.dtype.is_decimal():
        return column.cast(pl.Float64)
    if column.dtype == pl.Duration:
        return (column.dt.total_milliseconds().cast(pl.String) + " ms").alias(column.name)
    if column.dtype.is_nested() or column.dtype == pl.Binary:
        return pl.Series(column.name, [_spelt_out(cell) or None for cell in column.to_list()], pl.String)
    return column.cast(pl.String)


def _spelt_out(cell: object) -> str:
    """All that a nested or binary cell holds, since any of it may tell of a failure."""
    if isinstance(cell, dict):
        cell = [f"{name}: {text}" for name, each in cell.items() if (text := _spelt_out(each))]
    if isinstance(cell, list):
        return "; ".join(filter(None, map(_spelt_out, cell)))
    return cell.decode(errors="replace") if isinstance(cell, bytes) else "" if cell is None else str(cell)
