"""Data frames as evidence. They are written out as files, so that they are embedded and replayed like any."""

import io
import os
import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import yaml

from qualcheck.core.errors import refuse
from qualcheck.core.files import DiskFolder, StoredFolder
from qualcheck.core.formatting import as_written


def as_folder(evidence: Any) -> tuple[StoredFolder, str]:
    """The files that stand for a frame, or for a mapping like an evidence file, and the name of the first."""
    if is_frame(evidence):
        return StoredFolder("evidence", [("table.parquet", _parquet(evidence))]), "table.parquet"
    if not isinstance(evidence, Mapping):
        raise refuse(
            None,
            f"Evidence is a path, a polars or pandas frame, or a mapping, not {type(evidence).__name__}.",
        )
    files: dict[str, bytes] = {}
    data = _plain({"format": 1, **evidence}, (), files)
    text = yaml.safe_dump(data, allow_unicode=True, sort_keys=False)
    return StoredFolder("evidence", [("evidence.yaml", text.encode()), *files.items()]), "evidence.yaml"


def is_frame(value: object) -> bool:
    is_pandas = any(
        kind.__name__ == "DataFrame" and kind.__module__.startswith("pandas") for kind in type(value).__mro__
    )
    return is_pandas or isinstance(value, pl.DataFrame | pl.LazyFrame)


def _plain(value: Any, path: tuple[str, ...], files: dict[str, bytes]) -> Any:
    """`value` as YAML can hold it, with each table moved into `files`."""
    keys = [step for step in path[2:] if not step.isdigit()]
    names_a_table = keys[:1] in (["measurements"], ["lifetimes"], ["sweeps"]) and keys[1:] in ([], ["file"])
    if is_frame(value) or (names_a_table and isinstance(value, str | os.PathLike)):
        stem = re.sub(r"[^\w-]", "_", "-".join(step for step in path[1:] if step != "file"))
        name = f"{stem}.parquet" if is_frame(value) else re.sub(r"[{}*]", "_", Path(value).name)
        name = f"{len(files) + 1}-{name}" if name in files or name == "evidence.yaml" else name
        files[name] = (
            _parquet(value) if is_frame(value) else DiskFolder("evidence", Path()).read(os.fspath(value))
        )
        return name
    is_mapping = isinstance(value, Mapping)
    if getattr(value, "shape", ()) or (names_a_table and is_mapping and _are_columns(value)):
        raise refuse(
            None,
            f"'{'.'.join(path)}' is a {type(value).__name__}. Give a table as a polars or pandas DataFrame, "
            "and several values as a list.",
        )
    if is_mapping:
        return {str(key): _plain(item, (*path, str(key)), files) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, (*path, str(index)), files) for index, item in enumerate(value)]
    if isinstance(value, datetime | np.datetime64):
        return str(value)[: len("YYYY-MM-DD")]
    # A frame turns counts into floats. In a claim, the digits show how it was rounded.
    if isinstance(value, float | np.floating) and path[0] != "claims":
        return str(value).removesuffix(".0")
    return None if value is None else as_written(value)


def _are_columns(table: Mapping[Any, Any]) -> bool:
    """As against the settings of a table, which name its file."""
    return "file" not in table and any(isinstance(each, list | tuple | range) for each in table.values())


def _parquet(frame: Any) -> bytes:
    table = frame.lazy().collect() if isinstance(frame, pl.DataFrame | pl.LazyFrame) else _from_pandas(frame)
    if objects := [name for name, dtype in table.schema.items() if dtype == pl.Object]:
        table = table.with_columns(
            pl.Series(name, [None if each is None else str(each) for each in table[name]]) for name in objects
        )
    stream = io.BytesIO()
    try:
        table.write_parquet(stream)
    except pl.exceptions.PolarsError as error:
        raise refuse(None, f"The frame cannot be stored. {error}") from None
    return stream.getvalue()


def with_named_index(frame: Any) -> Any:
    """A pandas frame in which a named index is a column too."""
    is_named = any(name is not None for name in frame.index.names)
    return frame.reset_index(allow_duplicates=True) if is_named else frame


def _from_pandas(frame: Any) -> pl.DataFrame:
    """Column by column, since polars' own conversion needs pyarrow."""
    columns: dict[str, pl.Series] = {}
    for label, column in with_named_index(frame).items():
        name = " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
        while name in columns:
            name += " "
        values = column.to_numpy()
        if values.dtype.kind in "mM":
            columns[name] = pl.Series(values.astype(f"{values.dtype.kind}8[us]"))
        elif values.dtype.kind in "iufb":
            columns[name] = pl.Series(values, nan_to_null=True)
        else:
            columns[name] = _of_objects(values, column.isna().to_numpy())
    return pl.DataFrame(columns)


def _of_objects(values: Any, is_missing: Any) -> pl.Series:
    return pl.Series(
        [None if missing else str(value) for value, missing in zip(values, is_missing, strict=True)],
        dtype=pl.String,
    )
