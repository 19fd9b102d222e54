"""Each column that is not read ends as harmless or open. `ignore` settles a guess, but hides nothing."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.core.arrays import Integers, Mask
from qualcheck.core.errors import InputError
from qualcheck.core.formatting import in_words
from qualcheck.core.units import CELSIUS, CYCLES, HOUR, Quantity
from qualcheck.readers import words
from qualcheck.readers.headings import Meaning, is_summary, is_unit
from qualcheck.readers.kinds_of_test import BESIDE_THE_TEST, kind_of
from qualcheck.readers.layout.columns import HEADING_WITH_UNIT, Column
from qualcheck.readers.layout.rows import has_figure
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import Statement, quoted
from qualcheck.readers.remarks import in_plain_words
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.failure_marks import question_cells
from qualcheck.readers.scrutiny.odd_rows import question_odd_rows
from qualcheck.readers.scrutiny.other_figures import (
    ASK,
    question_among_counts,
    question_among_readings,
    question_log_of_stress,
    question_odd_figures,
    question_own_limits,
    question_timers,
)
from qualcheck.readers.scrutiny.other_rows import question_other_rows
from qualcheck.readers.scrutiny.other_times import (
    note_dates,
    question_downtime,
    question_echo,
    question_end_dates,
    question_last_reading,
    question_time,
)
from qualcheck.readers.scrutiny.particulars import Particulars
from qualcheck.readers.scrutiny.stated_levels import ROOM_CELSIUS, quantities_in
from qualcheck.readers.scrutiny.statements import codes_in, statements_in
from qualcheck.readers.scrutiny.tested_parts import question_tested_parts
from qualcheck.readers.values.attributes import controls_of, names_of, stress_column
from qualcheck.readers.values.figures import read_figures
from qualcheck.readers.values.times import Times
from qualcheck.readers.words import key

_UNUSED = (Role.UNKNOWN, Role.IGNORE)
_DERIVED = re.compile(r"[%δ∆]|delta|drift|change|shift|diff|ratio|lim|spec|\b(?:d|min|max|[lu]sl|dev|err)\b")
_NO_READING = re.compile(
    r"\b(?:bin|flag|ok|p/f|pass|fail|unc\w*|tol\w*|sd|std|sigma|range|set\w*|correct\w* by|offset|gain|n|"
    r"no|temp\w*)\b"
)
_READ_POINT = re.compile(r"\d|\b(?:end|eot|eol|last|start)\b")
_COUNT = re.compile(
    r"^(?:len|size)$|^(?:number|no|n|#) of\b|\b(?:count|qty|quantity|units|devices|pcs|samples|weight)\b"
)
_STATUS = re.compile(r"censor|surviv|suspen|status")
_EARLIER = re.compile(r"^(?:last|prev|previous|prior|from|lower)\b")
_ACTUAL = re.compile(
    r"(?i)(?<![^\W_])(?:actual|act|real|logged|effective|net|true|achieved|completed|powered|ist)(?![^\W_])\.?"
)
_LOGGED = re.compile(
    r"(?i)(?<![^\W_])(?:measured|mean|avg|average|min|set(?:[ _]?point)?|monitored)(?![^\W_])\.?"
)
_GONE = re.compile(r"\b(?:removed|withdrawn|lost|missing|pulled|not tested|untested|incomplete)\b")
_BEGUN = re.compile(
    r"^(?:(?:qty|quantity|units|devices|n) (?:in|loaded|start\w*)|(?:start\w*|input) q\w+|loaded)$"
)
_CONDITIONS = re.compile(r"^(?:(?:test|stress|age?ing) )?(?:conditions?|stress|oven|chamber|profile|recipe)$")
_OTHER_NAME = re.compile(
    r"serial|\bs/?n\b|barcode|marking|\b(?:uid|ecid)\b|"
    r"\b(?:chip|die|laser|module|unit|device|coc|submount) (?:id|no)"
)
_RANGE = r"(\D*)(\d{1,9}) ?(?:-|–|\.\.+|to) ?\1(\d{1,9})"
_MOST_STATEMENTS = 20
_MOST_PARTS = 6


def question_leftovers(table: Table, times: Times | None, counted: Integers | None = None) -> None:
    """`times` are those that each row is credited with, and `counted` the failures of each row of lives."""
    layout = table.layout
    is_running = np.ones(len(table), bool) if counted is None else counted == 0
    if counted is not None and not layout.all(Role.STATUS):
        is_running[:] = bool(layout.all(Role.FAILURES))
    for column in layout.all(*_UNUSED):
        _question_unused(table, column, times, counted, is_running)
    for column in layout.all(Role.VERDICT, Role.MODE, Role.STATUS, Role.GROUP, Role.LOT):
        question_cells(table, column, counted, times=times)
    for column in (
        layout.all(Role.AFTER, *_UNUSED) if times and (counted is not None or layout.is_wide) else ()
    ):
        question_last_reading(table, column, times, is_running)
    for column in layout.all(Role.GROUP):
        question_odd_rows(table, column, counted, times)
    for column in layout.all(Role.DATE, Role.START):
        note_dates(table, column, times)
    for column in layout.all(Role.TEST):
        _state(table, column, "test")
    for column in layout.all(Role.DEVICE) if layout.all(Role.AT_RISK) else ():
        _state_counted_device(table, column)
    if counted is not None:
        question_own_limits(table, is_running)
        for column in layout.all(Role.DATE, *_UNUSED):
            question_end_dates(table, column, is_running)
    question_timers(table, times, is_running)
    question_other_rows(table, counted, times)
    question_tested_parts(table)


def _question_unused(
    table: Table, column: Column, times: Times | None, counted: Integers | None, is_running: Mask
) -> None:
    heading, vocabulary = in_plain_words(column.heading), table.context.vocabulary
    bare = _LOGGED.sub("", _ACTUAL.sub("", column.heading))
    meaning = vocabulary.meaning(column.heading) or vocabulary.meaning(
        re.sub(r"[(\[]\s*[)\]]", "", bare).strip(" _,")
    )
    role = meaning.role if meaning else None
    if meaning and role == Role.TIME and times:
        question_time(
            table, column, meaning, times, is_running, is_actual=bool(_ACTUAL.search(column.heading))
        )
    if role != Role.TIME or counted is None:
        question_cells(table, column, counted, times=times)
    if meaning and role == Role.STRESS:
        _state_stress(table, column.meant(meaning), times)
    elif role == Role.TEST or key(column.heading) in words.PART_NUMBERS:
        _state(table, column, "test" if role == Role.TEST else "part_number")
    elif role == Role.LOT and table.layout.all(Role.LOT):
        _state(table, column, "other_lot")
    elif role == Role.DEVICE and key(column.heading) == "device":
        _state(table, column, "device")
    elif _CONDITIONS.match(heading) and table.worded(column):
        _state_conditions(table, column)
    if role is None and column.heading:
        _state_test_names(table, column)
        _state_codes(table, column)
    if role != Role.STRESS:
        question_log_of_stress(table, column, times)
    if _OTHER_NAME.search(heading) and key(column.heading) not in words.ROW_NUMBERS:
        _note_other_names(table, column)
    if role is None and table.worded(column) and 2 * table.is_blank(column).sum() > len(table):
        _question_side_list(table, column)
    question_odd_rows(table, column, counted, times)
    is_unsettled = column.heading and not table.is_ignored_by_setting(column)
    if is_unsettled and counted is not None and role is None:
        question_among_counts(table, column, counted)
        question_odd_figures(table, column, is_running)
    elif counted is None and role != Role.STRESS:
        question_among_readings(table, column, times)
    note_dates(table, column, times)
    if times:
        question_downtime(table, column, times)
    if times and counted is not None and role not in (Role.AFTER, Role.ENTRY, Role.AT_RISK, Role.COUNT):
        question_echo(table, column, times, is_running)
    if counted is not None:
        _question_lives(table, column, heading, role, counted)
    elif column.role == Role.UNKNOWN and column.heading:
        _question_missing_time(table, column)


def _distinct(table: Table, column: Column) -> list[tuple[int, str]]:
    """The first texts of a column, each with its first row."""
    coded = table.coded(column)
    return [
        (coded.first_row(code), name) for code, name in enumerate(coded.names.head(_MOST_STATEMENTS)) if name
    ]


def _state(table: Table, column: Column, subject: str) -> None:
    """A part number that differs from device to device is a serial number."""
    device = table.layout.one(Role.DEVICE)
    if subject != "test" and device and 2 < len(table.coded(device).names) <= len(table.coded(column).names):
        return
    for row, name in _distinct(table, column):
        if subject in ("test", "other_lot") or re.search(r"\d", name):
            text = f"{column.heading}: {name}"
            table.context.notes.statements.append(Statement(subject, (name,), table.place(row, column), text))


def _question_side_list(table: Table, column: Column) -> None:
    """A short list beside the table may name devices that the table lacks."""
    rows = {name: row for row, name in _distinct(table, column)}
    if not re.search(r"(?i)control|ref|spare", column.heading):
        for name in Particulars(table, None).strays(rows)[:1]:
            message = f"{quoted(name)} under {column} is named like the devices, but is not among them."
            table.leave_open(rows[name], column, message, ASK)


def _state_codes(table: Table, column: Column) -> None:
    """Whatever its heading, a column of a few codes may give the part of each row."""
    if table.series(column).head(1000).n_unique() <= _MOST_PARTS and table.worded(column):
        names, statements = _distinct(table, column), table.context.notes.statements
        codes = tuple(name for _, name in names if re.fullmatch(r"\S*\d\S*", name))
        statements += [Statement("codes", codes, table.place(0, column), str(column))] * bool(codes)
        for row, name in names if len(names) <= 2 else ():
            statements += codes_in(name, table.place(row, column))


def _state_counted_device(table: Table, column: Column) -> None:
    """What 77 devices share is their part number, unless it is a range of serial numbers."""
    if key(column.heading) in ("device", "devicename", "dut"):
        table.context.notes.statements += [
            Statement("part_number", (name,), table.place(row, column), name)
            for row, name in _distinct(table, column)
            if re.search(r"\d", name) and not re.fullmatch(_RANGE, name)
        ]


def _note_other_names(table: Table, column: Column) -> None:
    """A chip's number beside its module's, or a range such as D001-D022, may be how another step knows it."""
    names, texts = names_of(table), table.text(column)
    pairs = pl.DataFrame({"name": names.texts() if names else texts, "other": texts}).unique().drop_nulls()
    is_shared = pairs["other"].is_duplicated() & pairs["other"].str.contains(r"\d")
    if names and 0 < 2 * is_shared.sum() < len(pairs) and not table.layout.all(Role.LOT):
        rows = texts.is_in(pairs["other"].filter(is_shared).implode()).fill_null(False).to_numpy()
        message = f"Some devices share their entry under {column}, so they may be listed twice."
        table.leave_open(int(rows.argmax()), column, message, ASK)
    ranges = [re.fullmatch(_RANGE, each) for each in pairs["other"].head(100)]
    within = [
        f"{each[1]}{number}"
        for each in ranges
        if each and not names
        for number in range(int(each[2]), int(each[3]) + 1)[:100_000]
    ]
    listed = pl.Series(within, dtype=pl.String)
    table.context.notes.other_names += [
        pairs.filter(~pl.col("other").str.contains(r"^\d{1,3}$")),
        pl.DataFrame({"name": listed, "other": listed}),
    ]


def _state_test_names(table: Table, column: Column) -> None:
    """Whatever its heading, a column of nothing but the names of tests says which each row is of."""
    if table.worded(column) and not BESIDE_THE_TEST.search(in_plain_words(column.heading)):
        names = [name for _, name in _distinct(table, column)]
        if key(column.heading) not in words.REMARK_HEADINGS and 2 * sum(
            bool(kind_of(each)) for each in names
        ) > len(names):
            _state(table, column, "test")


def _state_conditions(table: Table, column: Column) -> None:
    where = "chamber " * (table.context.kind == "lifetimes")  # else room temperature is that of a reading
    for row, name in _distinct(table, column):
        at, statements = table.place(row, column), table.context.notes.statements
        statements += statements_in(
            where + re.sub(r"(?<=\w)[-_](?=\d+ ?°?C\b)", " ", name), at, table.context
        )
        if times := quantities_in(name, "", HOUR, CYCLES):
            longest = max(times, key=lambda each: each.value)
            statements += [Statement("duration", (longest,), at, name)] * (longest.value >= 24)


def _state_stress(table: Table, column: Column, times: Times | None) -> None:
    """The lowest and the highest level that is logged under stress."""
    name, quiet = column.meaning.name, table.off_the_record()
    with suppress(InputError):
        logged = stress_column(quiet, column, read_figures(quiet, column))
        values = np.where(
            controls_of(quiet) | (times is not None and times.values == 0), np.nan, logged.values
        )
        is_of_the_oven = _ACTUAL.search(column.heading) or re.search(
            r"(?i)oven|chamber|stress|age?ing", column.heading
        )
        if name == "temperature" and not is_of_the_oven:  # it may be that of the reading
            room = [Quantity(each, CELSIUS).to(logged.unit) for each in ROOM_CELSIUS]
            values = np.where((values >= room[0]) & (values <= room[1]), np.nan, values)
        for row in (
            {int(np.nanargmin(values)), int(np.nanargmax(values))} if np.isfinite(values).any() else ()
        ):
            level = Quantity(float(values[row]), logged.unit)
            statement = Statement(name, (level,), table.place(row, column), f"{column.heading}: {level}")
            table.context.notes.statements.append(statement)


def _ask(table: Table, column: Column, what: str, role: str) -> None:
    """Refuses a column that may matter. If the evidence file sets it aside, it stays open."""
    advice = f"write 'columns: {{{column.heading}: {role}}}' in the evidence file"
    if table.is_ignored_by_setting(column):
        table.leave_open(None, column, f"{column} is ignored, but may say {what}.", f"If it does, {advice}.")
    elif column.role == Role.UNKNOWN:
        raise table.refuse_heading(
            column,
            f"{column} may say {what}. If it does, {advice}; if not, give it a heading that says what it is.",
        )


def _question_lives(table: Table, column: Column, heading: str, role: Role | None, counted: Integers) -> None:
    layout, is_ignored = table.layout, table.is_ignored_by_setting(column)
    if (
        not column.heading
        or key(column.heading) in words.REMARK_HEADINGS
        or (is_summary(column.heading) and not role and not _COUNT.search(heading))
    ):
        return
    if not layout.all(Role.STATUS, Role.FAILURES) and not is_ignored:
        codes = {key(name or "") for name in table.coded(column).names.head(20)}
        is_flag = len(codes) == 2 and codes & set(words.YES) and codes & set(words.NO)
        if (
            is_flag
            or _STATUS.search(heading)
            or any(len(code) > 1 and code in words.SURVIVED for code in codes)
        ):
            _ask(table, column, "which devices survived", "status")
    if not has_figure(table, column).any():
        return
    figures = table.text(column).cast(pl.Float64, strict=False).fill_null(0).to_numpy()
    is_uncounted = not layout.all(Role.COUNT, Role.DEVICE, Role.FAILURES)
    is_count = role == Role.COUNT or _COUNT.search(heading) or _looks_like_counts(table, column)
    if is_uncounted and is_count and (not is_ignored or (figures[counted > 0] > 1).any()):
        _ask(table, column, "how many devices each row stands for", "count")
    is_earlier = role in (Role.AFTER, Role.START) or _EARLIER.search(heading)
    if not layout.all(Role.AFTER) and is_earlier and (not is_ignored or (figures[counted > 0] > 0).any()):
        _ask(table, column, "when a failed device last worked", "after")
    if not layout.all(Role.ENTRY) and role == Role.ENTRY and figures.any():
        _ask(table, column, "at what age each device was first watched", "entry")
    if not layout.all(Role.DEVICE) and (sizes := layout.all(Role.AT_RISK, Role.COUNT)):
        size = table.text(sizes[0]).cast(pl.Float64, strict=False).to_numpy()
        is_fewer = role in (Role.COUNT, Role.AT_RISK, Role.SURVIVORS) and (figures > 1) & (
            figures < size - counted
        )
        is_whole_lot = table.context.stage == "screening" and heading in ("lot size", "lot qty")
        is_fewer |= bool(_BEGUN.search(heading) or is_whole_lot) & (figures > size)
        is_gone = bool(_GONE.search(heading)) and figures > 0
        if (rows := np.broadcast_to(is_gone if _GONE.search(heading) else is_fewer, len(table))).any():
            table.leave_open(
                int(rows.argmax()),
                column,
                f"By {column}, not all devices ran to the end or are counted as failed.",
                "Ask the supplier what became of the others, and give them rows of their own.",
            )


def _looks_like_counts(table: Table, column: Column) -> bool:
    """Mostly single failures, and one row of many survivors."""
    texts = table.text(column)
    counts = texts.cast(pl.UInt32, strict=False)
    if counts.has_nulls() or 2 * (counts == 1).sum() < len(counts):
        return False
    return bool((counts > 2).any() and (counts == counts.max()).sum() == 1)


def _question_missing_time(table: Table, column: Column) -> None:
    layout, unit = table.layout, re.search(r"[(\[](.+)[)\]]$", column.heading)
    is_timed = layout.all(Role.TIME, Role.DATE) or layout.is_wide
    if (
        not is_timed
        and unit
        and unit[1].casefold() in ("h", *words.UNIT_WORDS)
        and len(table.coded(column).names) > 1
    ):
        _ask(table, column, "when each reading was taken", "time")


def unused_readings(table: Table) -> list[Column]:
    """The columns that are not read although they may hold readings, each with the meaning it would have."""
    found = []
    for column in table.layout.all(*_UNUSED):
        if column.heading and not is_summary(column.heading) and (meaning := _as_reading(table, column)):
            found.append(column.meant(meaning))
    return found


def _as_reading(table: Table, column: Column) -> Meaning | None:
    vocabulary, heading = (
        table.context.vocabulary,
        " ".join(re.sub(r"[_.]", " ", column.heading.casefold()).split()),
    )
    own = vocabulary.meaning(column.heading)
    if own and own.role == Role.READING:
        return own if table.is_ignored_by_setting(column) else None
    parameter, rest = _parameter_in(table, heading)
    wide = [each for each in table.layout.all(Role.READING, Role.VALUE) if each.meaning.read_point]
    is_time = re.search(r"[(\[](?:h|hrs?|hours)[)\]]$", heading)
    is_bare_point = wide and not (parameter or is_time) and _READ_POINT.match(heading.removeprefix("t"))
    if not (parameter or is_bare_point) or _DERIVED.search(rest) or not has_figure(table, column).any():
        return None
    if column.role == Role.UNKNOWN and ("retest" in rest or (wide and _READ_POINT.search(rest))):
        raise table.refuse_heading(
            column,
            f"{column} seems to hold readings, but its heading is not understood. Head it like "
            f"{wide[-1] if wide else quoted(parameter)}, or under 'columns' in the evidence file give it "
            "such a heading or 'ignore'.",
        )
    if column.role == Role.UNKNOWN:
        message = f"{table.origin}: the column {column} is not read, though it names {in_words(parameter)}."
        table.context.notes.caution("unused_evidence", message)
    alike = (
        [each for each in table.layout.all(Role.READING) if each.meaning.name == parameter]
        if parameter
        else wide
    )
    if not alike or _NO_READING.search(rest):
        return None
    written = HEADING_WITH_UNIT.fullmatch(column.heading)
    unit = written[2] if written and written[2] and is_unit(written[2]) else alike[-1].meaning.unit
    return replace(alike[-1].meaning, unit=unit)


def _parameter_in(table: Table, heading: str) -> tuple[str, str]:
    """The parameter that a heading names among other words, and those words."""
    for name, parameter in table.context.vocabulary.parameters.items():
        for spelling in filter(None, (name, *parameter.aliases)):
            word = re.escape(spelling.casefold().replace("_", " "))
            word = r"(?<![(\[])" * is_unit(spelling) + word  # a parameter 'lm' is not named by 'Flux (lm)'
            rest, count = re.subn(rf"(?<!\w){word}(?![^\W\d])", " ", heading, count=1)
            if count and len(spelling) > 1:
                return name, rest
    return "", heading
