"""The findings and the lives of a check as polars frames."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from qualcheck.core.record import Record
from qualcheck.dossier.formats.json_result import plain
from qualcheck.evidence.tables import Lifetimes

_FINDINGS: dict[str, Any] = {
    **dict.fromkeys(("id", "verdict", "title", "requirement", "clause"), pl.String),
    **dict.fromkeys(("value", "limit", "margin"), pl.Float64),
    **dict.fromkeys(("unit", "observed", "message"), pl.String),
    **dict.fromkeys(("failed_devices", "unread_devices"), pl.List(pl.String)),
}
_LIVES: dict[str, Any] = {
    **dict.fromkeys(("source", "device", "lot"), pl.String),
    **{"time": pl.Float64, "unit": pl.String, "failed": pl.Boolean},
    **{"after": pl.Float64, "entry": pl.Float64, "count": pl.Int64},
}


def findings_frame(record: Record) -> pl.DataFrame:
    findings = record.findings.values()
    columns = {name: [plain(getattr(each, name)) for each in findings] for name in _FINDINGS}
    return pl.DataFrame(columns, schema=_FINDINGS)


def lives_frame(record: Record, lifetimes: Mapping[str, Lifetimes]) -> pl.DataFrame:
    parts = [
        *(_observed(test, table) for test, table in lifetimes.items()),
        *(part for name, figures in record.predictions.items() for part in _projected(name, figures)),
    ]
    frames = [pl.DataFrame(schema=_LIVES), *map(pl.DataFrame, parts)]
    return pl.concat(frames, how="diagonal_relaxed").cast(_LIVES).fill_nan(None)  # type: ignore[arg-type]


def _observed(test: str, table: Lifetimes) -> dict[str, Any]:
    return {
        "source": test,
        "unit": table.time_unit.symbol,
        **{name: getattr(table, name) for name in ("time", "failed", "after", "entry", "count")},
        **{name: table.labels.get(name) for name in ("device", "lot")},
        **{f"{name} ({each.unit.symbol or 1})": each.values for name, each in table.stresses.items()},
    }


def _projected(name: str, figures: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for key, failed in (("device_lives", True), ("survivors", False)):
        for unit in ("h", "cycles"):
            if lives := figures.get(f"{key}_{unit}"):
                times = {"device": list(lives), "time": pl.Series(list(lives.values()), dtype=pl.Float64)}
                yield times | {"source": f"predictions.{name}", "unit": unit, "failed": failed, "count": 1}
