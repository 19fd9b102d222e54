"""The roles of a table's columns, settled against one another."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.headings import Meaning, is_summary, is_unit
from qualcheck.readers.layout.columns import HEADING_WITH_UNIT, Column, Layout
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key

_SHORTEST_BARE_TEST = 160
_MAY_REPEAT = (Role.READING, Role.VALUE, Role.FAILURES, Role.NAME_PART, Role.UNKNOWN, Role.IGNORE)


def arrange(columns: list[Column], context: Context, *, devices_as_columns: bool, stated: bool) -> Layout:
    layout = Layout(tuple(_unless_idle(column, context) for column in columns))
    if devices_as_columns:
        layout = layout.changed(_as_devices(layout, stated))
    elif not layout.all(Role.TIME, Role.DATE, Role.STAGE) and context.kind == "measurements":
        layout = layout.changed(_numbers_as_read_points(_numbered_readings(layout.columns, context)))
    return _without_rivals(_with_roles_settled(layout, context), context)


def _unless_idle(column: Column, context: Context) -> Column:
    """A stress that nothing names, in a unit that is not known, is of no use and no harm.

    So is 'Exposure time (ms)', which is the instrument's.
    """
    meaning = column.meaning
    if meaning.role == Role.TIME and meaning.rank > 0 and meaning.unit in ("ms", "us", "µs", "μs", "ns"):
        return column.ignored()
    if meaning.role == Role.STRESS and meaning.name not in context.named_stresses:
        units = context.vocabulary.units_of(meaning)
        if not (is_unit(meaning.unit, *units) if meaning.unit else units):
            return column.ignored()
    return column


def _numbered_readings(columns: Sequence[Column], context: Context) -> Sequence[Column]:
    """'Ith T0, Ith T168' and 'Ith_0, Ith_500'. Smaller numbers may be repeats, channels or temperatures."""
    numbered = {}
    for column in columns:
        found = re.fullmatch(r"(.+?)[ _@-]+[tT]?(\d+)( ?[(\[].*)?", column.heading)
        if found and column.role == Role.UNKNOWN:
            meaning = context.vocabulary.meaning(found[1] + (found[3] or ""))
            if meaning and meaning.role == Role.READING and not meaning.read_point:
                numbered[column.index] = replace(meaning, read_point=found[2])
    points = [float(each.read_point) for each in numbered.values()]
    has_start = 0 in points or any(each.meaning.read_point.lower() == "t0" for each in columns)
    if not has_start or max(points, default=0) < _SHORTEST_BARE_TEST:
        return columns
    return [each.meant(numbered.get(each.index, each.meaning)) for each in columns]


def _numbers_as_read_points(columns: Sequence[Column]) -> Sequence[Column]:
    numbered = {
        column.index: Meaning(Role.VALUE, read_point=found[1])
        for column in columns
        if column.role == Role.UNKNOWN and (found := re.fullmatch(r"[tT]?(\d[\d.,]*)", column.heading))
    }
    # Without a start at 0 these may as well be the numbers of repeats, pins or channels.
    has_zero = any(each.read_point == "0" for each in numbered.values())
    if not has_zero and not any(each.meaning.read_point.lower() in words.BEFORE for each in columns):
        return columns
    return [each.meant(numbered.get(each.index, each.meaning)) for each in columns]


def _as_devices(layout: Layout, stated: bool) -> Iterator[Column]:
    # Among other serial numbers, 4D and T0 are no read points.
    has_names = len(layout.all(Role.UNKNOWN)) > 1
    is_anchored = layout.all(Role.TIME, Role.DATE, Role.PARAMETER, Role.READING)
    roles = [Role.VALUE, Role.DEVICE] if stated else [Role.VALUE] * has_names
    found = {
        column: parts
        for column in layout.all(Role.UNKNOWN, *roles)
        if key(column.heading) not in ("", *words.REMARK_HEADINGS)
        and not is_summary(column.heading)
        and column.meaning.rank >= 0
        if (parts := HEADING_WITH_UNIT.fullmatch(column.heading))
    }
    # Serial numbers hold digits or are single letters; other words are more likely unknown parameters.
    look_like_names = len(found) > 1 and all(re.search(r"\d|^.$", parts[1]) for parts in found.values())
    has_other_readings = any(each.meaning.name != "current" for each in layout.all(Role.READING, Role.DEVICE))
    if stated or (is_anchored and look_like_names and not has_other_readings):
        for column, parts in found.items():
            has_unit = parts[2] and is_unit(parts[2]) and not parts[2].isdigit()
            device, unit = parts.groups() if has_unit else (parts[0], "")
            yield column.meant(Meaning(Role.VALUE, unit=unit, device=device))


def _with_roles_settled(layout: Layout, context: Context) -> Layout:
    """Headings that mean one thing or another, by what else the table has."""
    if not layout.all(Role.DEVICE) and not layout.devices_as_columns and context.kind != "lifetimes":
        units = layout.all(Role.UNIT)[:1]
        layout = layout.changed(
            each.meant(Meaning(Role.DEVICE)) for each in units if key(each.heading) == "unit"
        )
    if not layout.all(Role.READING, Role.VALUE) and layout.all(Role.PARAMETER, Role.TEST):
        results = (each for each in layout.all(Role.VERDICT) if each.meaning.name == "result")
        layout = layout.changed(each.recast(Role.VALUE) for each in results)
    if not layout.all(Role.READING, Role.VALUE) and len(layout.all(Role.PARAMETER)) > 1:
        measurements = (each for each in layout.columns if key(each.heading) == "measurement")
        layout = layout.changed(each.meant(Meaning(Role.VALUE)) for each in measurements)
    if layout.all(Role.READING) and context.kind == "measurements" and not layout.all(Role.PARAMETER):
        layout = layout.changed(
            each.ignored() for each in layout.all(Role.VALUE) if not each.meaning.read_point
        )
    if not layout.all(Role.VALUE):
        layout = layout.recast(Role.PARAMETER, Role.IGNORE)
    is_timed = layout.is_wide or layout.all(Role.TIME, Role.DATE)
    layout = layout.recast(Role.STAGE, Role.IGNORE if is_timed else Role.TIME)
    return layout.recast(Role.DATE, Role.IGNORE) if layout.is_wide else layout


def _without_rivals(layout: Layout, context: Context) -> Layout:
    """Leaves one column for each role that a table can have only once."""

    def merit(column: Column) -> tuple[bool, bool, bool, int]:
        meaning = column.meaning
        misfit = meaning.role == Role.TIME and not is_unit(meaning.unit or "-", context.time_unit)
        # Beside hours, seconds are the time that the tester took.
        is_brief = meaning.role == Role.TIME and meaning.unit.casefold() in ("s", "ms", "sec", "seconds")
        return meaning.rank >= 0, misfit, is_brief, meaning.rank

    chosen: dict[tuple[Role, str], Column] = {}
    rivals = []
    for column in sorted(layout.columns, key=merit):
        if column.role not in _MAY_REPEAT and not column.meaning.read_point:
            subject = column.role, column.meaning.name * (column.role == Role.STRESS)
            if (winner := chosen.setdefault(subject, column)) is not column:
                rivals.append((column, winner))
    readings = layout.all(Role.READING)
    fitting = {each.meaning.name for each in readings if _fits(each, context)}
    # 'Ith (%)' beside 'Ith (mA)' is the supplier's own drift.
    derived = [each for each in readings if each.meaning.name in fitting and not _fits(each, context)]
    dropped = (*derived, *(loser for loser, _ in rivals))
    return replace(layout.changed(each.ignored() for each in dropped), rivals=tuple(rivals))


def _fits(column: Column, context: Context) -> bool:
    unit = column.meaning.unit
    return not is_unit(unit) or not unit or is_unit(unit, *context.vocabulary.units_of(column.meaning))
