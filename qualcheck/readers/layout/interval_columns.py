"""Lives as Minitab and R write them: the two ends of the interval in which each failure lies."""

import re
from collections.abc import Sequence

from qualcheck.readers import words
from qualcheck.readers.formats.grid import Row
from qualcheck.readers.headings import Meaning, Vocabulary
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.roles import Role
from qualcheck.readers.words import key

# Beside a plain status these give the age at entry and the age at exit, as in R's counting process.
_MAY_BE_ENTRY = {"start": "end|stop|finish", "from": "to", "time": "time2", "time1": "time2"}
_ENDS = {"lower": "upper", "left": "right"}
OPENS_INTERVAL = re.compile(rf"(?i)(?:{'|'.join(_ENDS | _MAY_BE_ENTRY)})(?![^\W_])")
_END_CELL = re.compile(r"(?i)\d[\d.,]*(?:e[-+]?\d+)?|[-*.]?|na|n/a|\+?inf(?:inity)?|∞")


def with_ends_of_intervals(
    columns: list[Column], rows: Sequence[Row], vocabulary: Vocabulary
) -> list[Column]:
    """`rows` are the first below the headings."""
    statuses = {key(row.cell(each.index)) for each in columns if each.role == Role.STATUS for row in rows}
    is_censoring = not statuses or bool(statuses & {*words.CENSORINGS, "3"})
    for first, last in (_ENDS | _MAY_BE_ENTRY if is_censoring else _ENDS).items():
        start, end = (_headed(each, columns, vocabulary) for each in (first, last))
        if start and end and _are_the_times(start, end, columns, rows):
            own = {
                start.index: start.amended(role=Role.AFTER),
                end.index: end.amended(name=words.END_OF_INTERVAL),
            }
            if not end.meaning.unit:
                own[end.index] = own[end.index].amended(unit=start.meaning.unit)
            if "3" in statuses:  # R's code of an interval, and no count of events
                own |= {
                    each.index: each.amended(name="status")
                    for each in columns
                    if each.meaning.name == "event"
                }
            return [own.get(each.index, each) for each in columns]
    return columns


def _headed(pattern: str, columns: Sequence[Column], vocabulary: Vocabulary) -> Column | None:
    """As a time, with any unit that follows the word."""
    word = re.compile(rf"(?i)^(?:interval[ _.]?)?(?:{pattern})(?:[ _.]?(?:time|limit|bound))?(?![^\W_])")
    for column in (each for each in columns if each.meaning.rank >= 0 and word.match(each.heading)):
        meaning = vocabulary.meaning(word.sub("time", column.heading))
        if meaning and meaning.role == Role.TIME:
            return column.meant(Meaning(Role.TIME, unit=meaning.unit))
    return None


def _are_the_times(start: Column, end: Column, columns: Sequence[Column], rows: Sequence[Row]) -> bool:
    """Dates are not, and nor are the limits of a reading beside another column of time."""
    pair = (start.index, end.index)
    if any(each.role in (Role.TIME, Role.AFTER) and each.index not in pair for each in columns):
        return False
    fitting = [all(_END_CELL.fullmatch(row.cell(index)) for index in pair) for row in rows]
    return 2 * sum(fitting) > len(fitting)
