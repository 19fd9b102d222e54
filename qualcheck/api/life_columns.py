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
from qualcheck.core.units import CELSIUS, CYCLES, HOUR, KELVIN, ZERO_CELSIUS_K, Unit, convert
from qualcheck.evidence.frames import with_named_index
from qualcheck.life.data import Lives
from qualcheck.life.laws import LAWS
from qualcheck.readers import words
from qualcheck.readers.headings import Meaning, Vocabulary, is_unit, unit_like
from qualcheck.readers.roles import Role

_COLUMNS = {
    Role.TIME: "time",
    Role.STATUS: "failed",
    Role.AFTER: "after",
    Role.COUNT: "count",
    Role.ENTRY: "entry",
}
_COUNTS = (Role.COUNT, Role.FAILURES, Role.SURVIVORS, Role.AT_RISK, Role.RATIO)
_TELLING = (*_COUNTS, Role.AFTER, Role.ENTRY, Role.START, Role.TIME, Role.DEVICE_HOURS, Role.CONTROL)

THERMAL_LAWS = ("arrhenius", "eyring")
_LAWS = (*THERMAL_LAWS, "power", "exponential")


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


def _stress(heading: object) -> tuple[str, Unit | None]:
    """Its name, and any unit of temperature after it. A stress may have any name, so each start is tried."""
    text = str(heading).strip()
    found = Vocabulary("lifetimes", {}, {text[:end]: KELVIN for end in range(1, len(text))}).meaning(text)
    if not found or found.role != Role.STRESS:
        return words.key(text), None
    return words.key(found.name), unit_like(found.unit, KELVIN) if is_unit(found.unit, KELVIN) else None


def _celsius(heading: object, levels: Any) -> Floats:
    values = numbers(str(heading), levels, len(np.array(levels, dtype=object, ndmin=1)))
    return convert(values.reshape(np.shape(levels)), _stress(heading)[1] or CELSIUS, CELSIUS)


def _meaning(heading: object) -> Meaning:
    return Vocabulary("lifetimes", {}, {}).meaning(str(heading)) or Meaning(Role.UNKNOWN)


def _column(heading: object) -> str | None:
    """The argument that a heading stands for. Some counts may be the whole sample, or a row's number."""
    meaning = _meaning(heading)
    return None if meaning.name in (*words.SAMPLE_SIZES, "number", "n") else _COLUMNS.get(meaning.role)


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
    headings, unused = _headings(list(getattr(frame, "columns", frame)), laws)
    columns = {name: frame[heading] for name, heading in headings.items()}
    _check_indexes(columns)
    _check_time_units(headings)
    _check_one_row_each(frame, unused)
    if "unit" in unused and len(set(map(str, np.ravel(frame["unit"])))) > 1:
        raise refuse(None, "The frame's column 'unit' holds several. Fit times of one unit.")
    for name, heading in headings.items():
        if laws.get(name) in THERMAL_LAWS and _stress(heading)[1] and not _stress(name)[1]:
            columns[name] = _celsius(heading, columns[name])
    status = _meaning(headings["failed"])
    if status.name not in words.FAILED_FLAGS or status.unit:
        yes = 0.0 if status.name in words.SURVIVED_FLAGS and not status.unit else np.nan
        columns["failed"] = _flags(np.asarray(columns["failed"]), headings["failed"], yes)
    return columns, list(map(str, unused))


def _headings(headings: list[Any], laws: Mapping[str, str]) -> tuple[dict[str, Any], list[Any]]:
    """That of each stress and argument, and those left over."""
    unused, used = headings.copy(), {}
    for name in (*laws, *_COLUMNS.values()):
        key = words.key(str(name))
        alike = [each for each in unused if words.key(str(each)) == key]
        if name in laws:
            found = [each for each in unused if each in alike or _stress(each)[0] == key]
        else:
            found = alike or [each for each in unused if _column(each) == name]
        if len(found) > 1 or name in used:
            raise refuse(None, f"More than one column or stress stands for '{name}'. Rename or drop one.")
        if found:
            used[name] = found[0]
            unused.remove(found[0])
        elif name in ("time", "failed", *laws):
            has = listing([f"'{each}'" for each in headings], 12) or "none"
            raise refuse(None, f"The frame needs a column '{name}'. It has {has}.")
    if telling := [each for each in unused if _meaning(each).role in _TELLING or str(each).lower() == "pcs"]:
        raise refuse(
            None,
            f"The column '{telling[0]}' may hold counts or ages, or mark controls, and would not be used. "
            "Give those in one column each, named 'count', 'after' or 'entry', and drop any controls.",
        )
    return used, unused


def _check_one_row_each(frame: Any, unused: list[Any]) -> None:
    """A log of read points would count each device, and its hours, once for each."""
    if names := [each for each in unused if _meaning(each).role == Role.DEVICE]:
        names += [each for each in unused if _meaning(each).role in (Role.LOT, Role.TEST)]
        columns = pl.DataFrame([pl.Series(np.asarray(frame[each]).astype(str)) for each in names])
        columns = columns.filter(~pl.nth(0).is_in(["None", "nan", ""]))
        if (is_repeated := columns.is_duplicated()).any():
            name = columns.filter(is_repeated).item(0, 0)
            raise refuse(None, f"'{name}' under '{names[0]}' has several rows. Give each device one life.")


def _check_time_units(headings: Mapping[str, Any]) -> None:
    times = [headings.get(name) for name in ("time", "after", "entry")]
    units = {each: unit for each in times if is_unit(unit := _meaning(each).unit, HOUR, CYCLES)}
    if len({unit_like(unit, HOUR, CYCLES) for unit in units.values()}) > 1:
        raise refuse(None, f"{listing([*map(repr, units)])} differ in their unit. Fit times of one unit.")


def check_series(columns: Mapping[str, Any], stresses: Mapping[str, Any]) -> None:
    """A series keeps its name through arithmetic, so a name can raise a doubt but never settle one."""
    given = {**stresses, **columns}
    _check_indexes(given)
    names = {name: getattr(each, "name", None) or "" for name, each in given.items()}
    flags = words.key(str(names["failed"]))
    is_odd = {name: _stress(names[name])[1] not in (None, _stress(name)[1] or CELSIUS) for name in stresses}
    is_odd["failed"] = flags in words.SURVIVED or bool(re.search("cens|surviv|suspen|pass", flags))
    is_odd["time"] = _meaning(names["time"]).role in _COUNTS or names["time"] == "proportion"
    if odd := next((name for name in is_odd if is_odd[name]), None):
        wanted = {"time": "the lives", "failed": "True for a failure"}.get(odd, "levels in its own unit")
        raise refuse(
            None,
            f"'{odd}' takes {wanted}, but is given a series named '{names[odd]}'. "
            "Give a frame with that column, or rename the series if its name no longer fits.",
        )
    _check_time_units(names)


def _check_indexes(columns: Mapping[str, Any]) -> None:
    """Rows are paired by position, where a user of pandas expects them to be paired by label."""
    indexes = {name: each.index for name, each in columns.items() if hasattr(each, "reset_index")}
    first = next(iter(indexes), "")
    for name, index in indexes.items():
        if not index.equals(indexes[first]):
            raise refuse(None, f"'{first}' and '{name}' have different indexes. Give them in one frame.")
        for each in index.names:
            if (held := _column(each)) and (columns.get(held) is None or held == name):
                raise refuse(None, f"The index of '{name}' holds '{each}'. Give a frame, by reset_index().")


def lives_of(
    columns: Mapping[str, Any], acceleration: Mapping[str, str], stresses: Mapping[str, Any]
) -> tuple[Lives, Laws, float, float]:
    """The lives without those that were dead at the start, their laws, the dead, and those seen from new."""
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


def _flags(cells: Any, name: str = "failed", yes: float = 1.0) -> Floats:
    """1 for a failure and 0 for a survivor, from a table's words. `yes` is what True and 1 mean, if any."""
    texts, codes = np.unique(cells.astype(object).astype(str), return_inverse=True)
    present = set(map(words.key, texts))
    senses = dict.fromkeys(words.YES, yes) | dict.fromkeys(words.NO, 1 - yes)
    senses |= dict.fromkeys(words.FAILED, 1.0) | dict.fromkeys(words.SURVIVED, 0.0)
    if yes == 1 and present.isdisjoint(words.SURVIVED):  # F may then stand for 'false'
        senses["f"] = 0.0 if "t" in present else np.nan
    # A key has no sign or point, so figures go by their own text.
    senses = {word: sense for word, sense in senses.items() if not word.isdigit()}
    figures = {"0": 1 - yes, "0.0": 1 - yes, "1": yes, "1.0": yes}
    flags = np.array([figures.get(text, senses.get(words.key(text), np.nan)) for text in texts])[codes]
    if (unknown := np.flatnonzero(np.isnan(flags))).size:
        row = unknown[0]
        flag = "True or False in a column 'failed'" if np.isnan(yes) else "True or False"
        raise refuse(None, f"{name}[{row}] is '{cells.flat[row]}'. Give {flag}, or 'failed' or 'survived'.")
    return flags.reshape(cells.shape)


def require(is_good: Mask, name: str, values: Floats, advice: str) -> None:
    if not is_good.all():
        row = int(np.argmin(is_good))
        raise refuse(None, f"{name}{f'[{row}]' * (len(values) > 1)} is {values[row]:g}. {advice}")
