"""The arrays or the frame that `fit` is given, checked and turned into lives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import refuse, suggest
from qualcheck.core.formatting import listing
from qualcheck.core.units import ZERO_CELSIUS_K
from qualcheck.life.data import Lives
from qualcheck.life.laws import LAWS

COLUMNS = ("time", "failed", "after", "count", "entry")

_THERMAL_LAWS = ("arrhenius", "eyring")
_LAWS = (*_THERMAL_LAWS, "power", "exponential")


@dataclass(frozen=True)
class Laws:
    """By stress, the name of its law. Terms count from `centre`, which keeps the fit well conditioned."""

    names: Mapping[str, str]
    centre: Floats
    centre_offset: float

    @classmethod
    def about(cls, names: Mapping[str, str], levels: Mapping[str, Floats], rows: int) -> "Laws":
        for stress, law in names.items():
            if law not in _LAWS:
                raise refuse(
                    None, f"acceleration: '{stress}' cannot follow '{law}'. {suggest(str(law), _LAWS)}"
                )
        terms, offset = cls(names, np.zeros(len(names)), 0.0).terms(levels, rows)
        return cls(names, terms.mean(axis=0), float(offset.mean()))

    def terms(self, levels: Mapping[str, Any], rows: int) -> tuple[Floats, Floats]:
        """The covariates and the offset at these levels, which must be those of all the laws and no more."""
        if set(levels) != set(self.names):
            wanted, given = (listing([*map(repr, each)]) or "no stress" for each in (self.names, levels))
            raise refuse(None, f"'acceleration' has a law for {wanted}, but levels are given for {given}.")
        terms, offset = np.zeros((rows, len(self.names))), np.zeros(rows)
        for column, (stress, law) in enumerate(self.names.items()):
            level = numbers(stress, levels[stress], rows)
            require(np.isfinite(level), stress, level, "Give a finite number.")
            if law in _THERMAL_LAWS:
                require(level > -ZERO_CELSIUS_K, stress, level, "Give °C, above absolute zero.")
                level = level + ZERO_CELSIUS_K
            elif law == "power":
                require(level > 0, stress, level, "A power law needs a level above 0.")
            terms[:, column] = LAWS[law].term(level, level)
            offset += LAWS[law].offset(level)
        return terms - self.centre, offset - self.centre_offset


def from_frame(frame: Any, given: Mapping[str, Any], stresses: list[str]) -> tuple[dict[str, Any], list[str]]:
    """Its columns by name, and the headings of those that are not used."""
    frame = frame.collect() if hasattr(frame, "collect_schema") and not hasattr(frame, "shape") else frame
    if beside := [name for name, value in given.items() if value is not None]:
        raise refuse(None, f"With a frame, {listing(beside)} must be among its columns, and not an argument.")
    headings = list(frame.columns)
    columns = {}
    for name in (*COLUMNS, *stresses):
        alike = [each for each in headings if str(each).strip().casefold() == name.strip().casefold()]
        if len(alike) > 1 or name in columns:
            raise refuse(None, f"More than one column or stress is called '{name}'. Rename one.")
        if alike:
            columns[name] = frame[alike[0]].to_numpy()
            headings.remove(alike[0])
        elif name in ("time", "failed", *stresses):
            has = listing([f"'{each}'" for each in frame.columns], 12) or "none"
            raise refuse(None, f"The frame needs a column '{name}'. It has {has}.")
    if "unit" in headings and len(set(frame["unit"].to_list())) > 1:
        raise refuse(None, "The frame's column 'unit' holds several. Fit times of one unit.")
    return columns, list(map(str, headings))


def lives_of(
    columns: Mapping[str, Any], acceleration: Mapping[str, str], stresses: Mapping[str, Any]
) -> tuple[Lives, Laws, float, float]:
    """The lives without those that were dead at the start, their laws, and the dead as number and share."""
    time = numbers("time", columns["time"])
    rows = len(time)
    failed, after, count, entry = (
        numbers(name, default if columns.get(name) is None else columns[name], rows)
        for name, default in (("failed", 1), ("after", np.nan), ("count", 1), ("entry", 0))
    )
    require(np.isfinite(time) & (time >= 0), "time", time, "Give a finite time of 0 or more.")
    require((failed == 0) | (failed == 1), "failed", failed, "Give True or 1 for a failure, and False or 0.")
    require(
        (count >= 0) & (count < 2**53) & (count == np.floor(count)), "count", count, "Give a whole number."
    )
    is_failed, is_between, entry = failed == 1, ~np.isnan(after), np.where(np.isnan(entry), 0.0, entry)
    require(is_failed | ~is_between, "after", after, "Only a failure has one. Give NaN for a survivor.")
    require(~(after < 0) & ~(after > time), "after", after, "It must lie between 0 and the row's time.")
    lower = np.where(is_between, after, time)
    require(
        (entry >= 0) & (entry <= lower), "entry", entry, "It must lie between 0 and when the row last worked."
    )
    if not count.any():
        raise refuse(None, "There are no devices to fit.")
    laws = Laws.about(acceleration, stresses, rows)
    terms, offset = laws.terms(stresses, rows)
    is_dead = is_failed & (time == 0)
    dead, upper = float(count[is_dead].sum()), np.where(is_failed & ~is_dead, time, np.inf)
    lives = Lives.of(lower, upper, np.where(is_dead, 0, count), terms, offset, entry=entry)
    # A device that entered at an age could not have been among the dead.
    return lives, laws, dead, dead and dead / float(count[entry == 0].sum())


def numbers(name: str, values: Any, rows: int | None = None) -> Floats:
    """A copy as floats, with NaN for what is missing. With `rows`, one number may stand for all of them."""
    try:
        array = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMaskedArray(values) else np.asarray(values)
        )
        is_text = array.dtype.kind == "O" and any(isinstance(each, str | bytes) for each in array.flat)
        found = None if is_text or array.dtype.kind not in "biufO" else array.astype(float)
    except (TypeError, ValueError, OverflowError):
        found = None
    if found is None:
        kind = "True or False" if name == "failed" else "plain numbers, not texts, dates or durations"
        raise refuse(None, f"'{name}' must hold {kind}.")
    if rows is not None and found.ndim == 0:
        return np.full(rows, found)
    if found.ndim != 1 or rows not in (None, len(found)):
        wanted = "a value for each row" if rows is None else f"one value, or {rows}"
        raise refuse(None, f"'{name}' has the shape {found.shape}. Give {wanted}.")
    return found


def require(is_good: Mask, name: str, values: Floats, advice: str) -> None:
    if not is_good.all():
        row = int(np.argmin(is_good))
        raise refuse(None, f"{name}{f'[{row}]' * (len(values) > 1)} is {values[row]:g}. {advice}")
