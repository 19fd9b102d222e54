"""Rows that stand out in a column that is not used. Whatever its words are, it sets them apart."""

import re

import numpy as np

from qualcheck.core.arrays import Integers, Mask
from qualcheck.readers import words
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import Admission, heads_failures, in_plain_words
from qualcheck.readers.scrutiny.failure_marks import FLAG_WORDS, NOTHING, PASS_FLAG, VERDICT, ask
from qualcheck.readers.values.attributes import names_of
from qualcheck.readers.values.figures import is_unread
from qualcheck.readers.values.times import Times
from qualcheck.readers.words import key

_ALARM = re.compile(
    r"\b(?:flags?|alarms?|err(?:or)?s?|warn\w*|anomal\w+|incidents?|far?|8d|car|ncr|rma|mrb|exceptions?|issues?|"
    r"replac\w+|original(?= s|$)|removed (?:at|on|after)|re-?(?:test|work|pair)(?:ed|s)?$|swap\w*|"
    r"waivers?|corrected by|ink(?:ed)?$|pulled$|lost$|missing$|(?:re-?(?:test|check|meas)\w*|"
    r"verify)(?= \()|(?:offset|"
    r"correction) applied|"
    r"adjust\w*)\b"
)
_ONE_IS_USUAL = re.compile(
    r"\bbin\b|factor|\bcorr|scale|multipl|count|tries|attempt|insertion|touch|func|duty"
)
# Who, where, with what and of what make: these may differ from row to row without any bearing.
_CIRCUMSTANCE = re.compile(
    r"prüfer|bearbeiter|opérat|测试员|担当|"
    r"operat|tech|engin|inspector|user|\bby\b|initials|sign[ea]|shift|sock|slot|\bpos|board|rack|oven|"
    r"chamber|tray|site|station|tester|fixture|probe|equip|instr|meter|setup|handler|system|cable|head|\bch\b|"
    r"chan|port|locat|room|\blab|fab|plant|line|wafer|lot|batch|reel|pack|pkg|colou?r|bin|grade|rank|group|"
    r"date|time|week|\bday|file|path|photo|image|program|recipe|vers|rev\b|cal|customer|order|project|job|run|"
    r"\b(?:id|no|nr|ref|row|col\w*|[xy]|units?|rh)\b|humid|limit|spec|range|gain|supplier|vendor|mark|label|#"
)
_PUT_ASIDE = re.compile(
    r"(?i)cabinet|desicc|shelf|drawer|stock|storage|^rt\b|room temp|unbiased|no bias|^bench$"
)
_A_TEST = re.compile(r"^\d+ ?(?:h|hrs?|hours|cyc\w*)$|\b(?:post|final|end|func\w*|electrical)\b")
_BIAS = re.compile(r"\b(?:bias|drive|supply|vdd|vcc)\b|^(?:oven|chamber|heater)(?: stat\w+)?$|\bpowered")
_PLACE = re.compile(r"\b(?:slot|socket|pos(?:ition)?|oven|chamber|rack|board|tray|fixture)\b")
_LATER = re.compile(r"after|post|now|stor|meas|test")
_MOST_VALUES = 6
_FEWEST_ROWS, _MOST_ODD = 8, 0.25


def question_odd_rows(table: Table, column: Column, counted: Integers | None, times: Times | None) -> None:
    heading = in_plain_words(column.heading)
    is_flagged = (
        (heads_failures(column.heading) and not _ALARM.search(heading))
        or PASS_FLAG.match(heading)
        or key(column.heading) in words.REMARK_HEADINGS
    )
    if _PLACE.search(heading) and not _LATER.search(heading):
        _question_places(table, column, counted, times)
    if is_flagged or table.series(column).head(1000).n_unique() > _MOST_VALUES:
        return
    coded, is_alarm = table.coded(column), bool(_ALARM.search(heading))
    if counted is None and VERDICT.search(heading) and not is_alarm:
        return
    names, sizes = [name or "" for name in coded.names], np.bincount(coded.codes)
    is_blank = np.array([not name or is_unread(name, table.source.words) for name in names])
    usual = (
        *words.ALL_IS_WELL,
        *NOTHING * is_alarm,
        *("1", "10", "100") * bool(_ONE_IS_USUAL.search(heading)),
    )
    is_usual = (is_blank & is_alarm) | np.array([key(name) in usual for name in names])
    is_odd = ~is_usual & ~is_blank & np.array([not _is_known(name, is_alarm=is_alarm) for name in names])
    if 2 * sizes[is_usual].sum() >= len(table):
        meaning = table.context.vocabulary.meaning(column.heading)
        is_odd |= is_blank & bool(counted is not None and not meaning and _A_TEST.search(heading))
    else:
        is_odd &= _stands_out(heading, names, sizes, is_of_devices=_parts_devices(table, column)) & (
            not table.is_ignored_by_setting(column)
        )
    is_idle = np.array([_is_idle(name, heading) for name in names])
    is_idle &= len(names) > 1 or (names[0].casefold() == "off" and _is_credited(heading, table))
    is_stressed = np.ones(len(table), bool) if times is None or table.layout.is_wide else times.values > 0
    is_odd |= np.isin(names, (">", ">=", "≥")) & (len(names) > 1)
    for code in np.flatnonzero(is_odd | is_idle)[:_MOST_VALUES]:
        what = f"{quoted(names[code]) if names[code] else 'The blank'} under {column}"
        ask(
            table,
            column,
            (coded.codes == code) & (is_stressed | ~is_idle[code]),
            what,
            "",
            Admission("something that sets its row apart", is_of_failure=False),
            counted,
        )


def _question_places(table: Table, column: Column, counted: Integers | None, times: Times | None) -> None:
    """Among numbered places, a device with a word instead may have had none."""
    texts = table.text(column)
    is_numbered = texts.str.contains(r"\d").fill_null(False).to_numpy()
    is_worded = texts.str.contains(r"^\D*[^\W\d]{3}\D*$").fill_null(False).to_numpy()
    if times and not table.layout.is_wide:
        is_numbered, is_worded = (each & (times.values > 0) for each in (is_numbered, is_worded))
    for name in (
        texts.filter(is_worded).unique()[:_MOST_VALUES] if is_numbered.sum() > is_worded.sum() else ()
    ):
        if not _is_known(name, is_alarm=False):
            doubt = Admission("a device that was not under stress", is_of_failure=False)
            rows = is_worded & (texts == name).fill_null(False).to_numpy()
            ask(table, column, rows, f"{quoted(name)} under {column}", "", doubt, counted)


def _parts_devices(table: Table, column: Column) -> bool:
    """Whether each device keeps one entry throughout."""
    if (devices := names_of(table)) is None or not table.worded(column):
        return False
    first, codes = np.zeros(len(devices.names), int), table.coded(column).codes
    first[devices.codes] = codes
    return bool((first[devices.codes] == codes).all())


def _is_credited(heading: str, table: Table) -> bool:
    stresses = ("temperature",) if re.match("oven|chamber|heater", heading) else ("current", "voltage")
    return any(name in table.context.conditions for name in stresses)


def _is_idle(name: str, heading: str) -> bool:
    """Whether it says that a device is not under stress, in however many rows."""
    if _BIAS.search(heading):
        return bool(re.fullmatch(r"(?i)0+(?:[.,]0+)? ?m?[av]?|off|no(?:ne)?", name))
    return bool(_PUT_ASIDE.search(name) and not _LATER.search(heading))


def _is_known(name: str, *, is_alarm: bool) -> bool:
    if is_alarm:
        return key(name) in (*NOTHING, *FLAG_WORDS)
    return key(name) in (*NOTHING, *words.CONTROLS) and key(name) not in (*words.NO, "c", "s", "none", "nil")


def _stands_out(heading: str, names: list[str], sizes: Integers, *, is_of_devices: bool) -> Mask:
    """Words that part the devices, or any few beside one that nearly all rows share. Figures are readings."""
    most = int(sizes.argmax())
    is_few = (np.arange(len(names)) != most) & (
        sizes[most] >= (1 - _MOST_ODD) * sizes.sum() >= _FEWEST_ROWS * (1 - _MOST_ODD)
    )
    if is_of_devices and all(re.fullmatch(r"\D*[a-z]{3}\D*", name) for name in names):
        is_few = np.arange(len(names)) != most
    if (
        not names[most]
        or re.fullmatch(r"[-+<>]?[\d.,]+(?:[eE][-+]?\d+)? ?\w{0,2}", names[most])
        or len(names[most].split()) > 3
    ):
        return np.zeros(len(names), bool)
    return np.asarray(is_few & (bool(heading) and not _CIRCUMSTANCE.search(heading)))
