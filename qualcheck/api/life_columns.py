"""The arrays or the frame that `fit` is given, checked and turned into lives."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.errors import refuse, suggest
from qualcheck.core.formatting import listing
from qualcheck.core.stresses import COLDEST_TEST_K, HOTTEST_TEST_K
from qualcheck.core.units import CELSIUS, KELVIN, ZERO_CELSIUS_K, convert
from qualcheck.evidence.frames import with_named_index
from qualcheck.life.data import Lives
from qualcheck.life.laws import LAWS
from qualcheck.readers import words
from qualcheck.readers.headings import is_unit, unit_like

COLUMNS = ("time", "failed", "after", "count", "entry")

THERMAL_LAWS = ("arrhenius", "eyring")
_LAWS = (*THERMAL_LAWS, "power", "exponential")
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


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

    def terms(
        self, levels: Mapping[str, Any], rows: int, argument: str = "stresses"
    ) -> tuple[Floats, Floats]:
        """The covariates and the offset at these levels, which must be those of all the laws and no more."""
        if set(levels) != set(self.names):
            wanted, given = (listing([*map(repr, each)]) or "no stress" for each in (self.names, levels))
            raise refuse(
                None,
                f"'acceleration' has a law for {wanted}, but '{argument}' has levels for {given}.",
            )
        terms, offset = np.zeros((rows, len(self.names))), np.zeros(rows)
        for column, (stress, law) in enumerate(self.names.items()):
            level = numbers(stress, levels[stress], rows)
            require(np.isfinite(level), stress, level, "Give a finite number.")
            if law in THERMAL_LAWS:
                kelvin = _celsius(stress, level) + ZERO_CELSIUS_K
                require(kelvin > 0, stress, level, "Give a temperature above absolute zero.")
                level = kelvin
            elif law == "power":
                require(level > 0, stress, level, "A power law needs a level above 0.")
            terms[:, column] = LAWS[law].term(level, level)
            offset += LAWS[law].offset(level)
        return terms - self.centre, offset - self.centre_offset

    def doubts(self, levels: Mapping[str, Any]) -> Iterator[str]:
        """On the temperatures that `check` would not believe either."""
        for stress in (name for name, law in self.names.items() if law in THERMAL_LAWS):
            celsius = _celsius(stress, levels[stress])
            kelvin = celsius + ZERO_CELSIUS_K
            if (odd := celsius[(kelvin < COLDEST_TEST_K) | (kelvin > HOTTEST_TEST_K)]).size:
                yield (
                    f"'{stress}' is taken as {odd[0]:g} °C, which is hard to believe: a unit may be wrong, "
                    "such as kelvin for Celsius."
                )


def _celsius(heading: object, levels: Any) -> Floats:
    """From the unit in the heading's brackets, if it has one."""
    found = _UNIT.search(str(heading))
    unit = unit_like(found[1], KELVIN) if found and is_unit(found[1], KELVIN) else CELSIUS
    values = numbers(str(heading), levels, len(np.array(levels, dtype=object, ndmin=1)))
    return convert(values.reshape(np.shape(levels)), unit, CELSIUS)


def from_frame(
    frame: Any, given: Mapping[str, Any], laws: Mapping[str, str]
) -> tuple[dict[str, Any], list[str]]:
    """The columns of a frame or a mapping by name, and the headings of those that are not used."""
    if beside := [name for name, value in given.items() if value is not None]:
        raise refuse(None, f"With a frame, {listing(beside)} must be among its columns, and not an argument.")
    if isinstance(frame, pl.DataFrame | pl.LazyFrame):
        frame = frame.lazy().collect().to_dict()
    elif hasattr(frame, "reset_index"):
        frame = with_named_index(frame)
    headings = list(getattr(frame, "columns", frame))
    unused, columns = headings.copy(), {}
    for name in (*COLUMNS, *laws):
        alike = [each for each in unused if _folded(each) == _folded(name)]
        with_unit = [each for each in unused if _folded(_UNIT.sub("", str(each))) == _folded(name)]
        found = with_unit if name in laws and with_unit else alike
        if len(found) > 1 or name in columns:
            raise refuse(None, f"More than one column or stress is called '{name}'. Rename one.")
        if found:
            values, is_other_unit = frame[found[0]], laws.get(name) in THERMAL_LAWS and not alike
            columns[name] = _celsius(found[0], values) if is_other_unit else values
            unused.remove(found[0])
        elif name in ("time", "failed", *laws):
            has = listing([f"'{each}'" for each in headings], 12) or "none"
            raise refuse(None, f"The frame needs a column '{name}'. It has {has}.")
    if "unit" in unused and len(set(map(str, np.ravel(frame["unit"])))) > 1:
        raise refuse(None, "The frame's column 'unit' holds several. Fit times of one unit.")
    return columns, list(map(str, unused))


def _folded(heading: object) -> str:
    return str(heading).strip().casefold()


def _check_indexes(columns: Mapping[str, Any]) -> None:
    """Rows are paired by position, where a user of pandas expects them to be paired by label."""
    indexes = {name: each.index for name, each in columns.items() if hasattr(each, "reset_index")}
    first = next(iter(indexes), "")
    for name, index in indexes.items():
        if not index.equals(indexes[first]):
            raise refuse(None, f"'{first}' and '{name}' have different indexes. Give them in one frame.")
        if unseen := [each for each in index.names if each in COLUMNS and columns.get(each) is None]:
            raise refuse(None, f"The index of '{name}' holds '{unseen[0]}'. Give a frame, by reset_index().")


def lives_of(
    columns: Mapping[str, Any], acceleration: Mapping[str, str], stresses: Mapping[str, Any]
) -> tuple[Lives, Laws, float, float]:
    """The lives without those that were dead at the start, their laws, the dead, and those seen from new."""
    _check_indexes({**stresses, **columns})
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
    return lives, laws, dead, float(count[entry == 0].sum())


def numbers(name: str, values: Any, rows: int | None = None) -> Floats:
    """A copy as floats, with NaN for what is missing. With `rows`, one number may stand for all of them."""
    try:
        array = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMaskedArray(values) else np.asarray(values)
        )
        array = _flags(array) if name == "failed" and array.dtype.kind in "OUT" else array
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
        wanted = "a value for each row" if rows is None else "one value" + f", or {rows}" * (rows > 1)
        raise refuse(None, f"'{name}' has the shape {found.shape}. Give {wanted}.")
    return found


def _flags(cells: Any) -> Floats:
    """1 for a failure and 0 for a survivor, from the words that a table may have under 'failed'."""
    texts, codes = np.unique(cells.astype(object).astype(str), return_inverse=True)
    present = set(map(words.key, texts))
    senses = dict.fromkeys(words.FAILED + words.YES, 1.0) | dict.fromkeys(words.SURVIVED + words.NO, 0.0)
    if present.isdisjoint(words.SURVIVED):  # F may then stand for 'false'
        senses["f"] = 0.0 if "t" in present else np.nan
    # A key has no sign or point, so figures go by their own text.
    senses = {word: sense for word, sense in senses.items() if not word.isdigit()}
    figures = {"0": 0.0, "0.0": 0.0, "1": 1.0, "1.0": 1.0}
    flags = np.array([figures.get(text, senses.get(words.key(text), np.nan)) for text in texts])[codes]
    if (unknown := np.flatnonzero(np.isnan(flags))).size:
        row = unknown[0]
        raise refuse(
            None, f"failed[{row}] is '{cells.flat[row]}'. Give True or False, or 'failed' or 'survived'."
        )
    return flags.reshape(cells.shape)


def require(is_good: Mask, name: str, values: Floats, advice: str) -> None:
    if not is_good.all():
        row = int(np.argmin(is_good))
        raise refuse(None, f"{name}{f'[{row}]' * (len(values) > 1)} is {values[row]:g}. {advice}")
