"""Notes that give a particular of the test: a device, an hour, a count or a unit. Any words may do that.

Such a note is harmless only if it is plainly about the equipment, the schedule, or an earlier step.
"""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from qualcheck.core.data_classes import dataclass
from qualcheck.core.names import build_of
from qualcheck.core.units import Unit
from qualcheck.readers.headings import is_unit, unit_like
from qualcheck.readers.kinds_of_test import is_alike
from qualcheck.readers.layout.table import Table
from qualcheck.readers.remarks import UNKNOWN, Admission, Scope, admission_in
from qualcheck.readers.reservations import EQUIPMENT, is_routine
from qualcheck.readers.roles import Role
from qualcheck.readers.scrutiny.stated_levels import levels_in, quantities_in
from qualcheck.readers.values.times import Times

_ROUTINE = re.compile(
    rf"(?i)\b(?:{EQUIPMENT}|slot|position|calibrat\w*|clean\w*|photo\w*|operator|witness\w*|re-?seat\w*|"
    r"controls?|references?|golden|worst|max\w*|min\w*|highest|lowest|largest|range|example|e\.g|ok|pass\w*|"
    r"within|normal|no (?:fail|change|anomal|reject|defect|visible)\w*|unchanged|stable|inspect\w*|visual)\b"
)
_OF_THE_RUN = re.compile(
    r"(?i)\b(?:oven|chamber|heater|supply|driver|bias|room temp\w*|ambient|up to|through|until)\b"
)
_SCHEDULE = re.compile(
    r"(?i)\b(?:before|prior|previous|pre|precon\w*|burn\w*|bake[ds]?|soak\w*|screen\w*|msl|every|each|"
    r"intervals?|within|window|interim (?:read|meas)\w*|intermediate|next|tolerance|cool\w*|rev\w*)\b|±"
)
_INCLUDED = re.compile(
    r"(?i)\b(?:incl\w*|of which|of these|among them)\W+(?:\d+|one|two|three|four|five) [a-z]"
)
_FEW_DEVICES = re.compile(
    r"(?i)(?<![\w./-])([1-5]|one|two|three|four|five|some|several) "
    r"(?:of the )?(?:devices?|units?|pcs|pieces?|samples?|parts?|lasers?|modules?|leds?|duts?) [a-z]+ \w"
)
_SAMPLING = re.compile(r"(?i)\b(?:per|spare|extra|additional|unstressed|on each|in (?:series|parallel))\b")
_STATUS_FIRST = re.compile(
    r"(?i)^(?:pass\w*|ok|surviv\w+|removed|withdrawn|suspended|censored|running)\b\W*"
    r"(?:(?:at|after|to) )?(?:[\d,.]+ ?(?:h|hrs?|hours|cycles)\b)?"
)
_IN_UNIT = re.compile(r"(?:\bin|[Uu]nits? ?[:=|]) ([^\s\d,;.)]+)\b(?! \d)")
_LEGEND = re.compile(
    r"(?i)^= ?[a-z]+ [a-z]|\b(?:red|orange|yellow|amber|gr[ae]y|pink|blue|shaded|highlighted|bold|italics?)"
    r"(?: (?:rows?|cells?|text|fill|font|values?))? ?[=:] ?[a-z]+ [a-z]"
)
_SHORTEST_SPELL = 24


@dataclass(frozen=True)
class Particulars:
    """Of one table. `times` are those of its rows."""

    table: Table
    times: Times | None

    @property
    def scope(self) -> Scope:
        layout = self.table.layout
        return Scope.GROUP if layout.all(Role.FAILURES) and not layout.all(Role.DEVICE) else Scope.DEVICE

    def of_page(self, text: str) -> Admission | None:
        if _LEGEND.search(text) and not _ROUTINE.search(text):
            return Admission("rows that a colour or a font sets apart", is_of_failure=False)
        return self._doubt(text, np.zeros(0)) or self._device(text) or self._few_devices(text)

    def of_rows(self, text: str, rows: np.typing.NDArray[np.bool_]) -> Admission | None:
        own = self.times.values[rows] if self.times and re.search(r"\d", text) else np.zeros(0)
        # 'Pass (500 h)' says how far this device got.
        bare = re.sub(r"(?i)^(?:pass\w*|ok)\W+(?=(?:at |to )?\d)", "", text)
        found = admission_in(text, self.scope) or self._doubt(bare, own) or self._few_devices(text)
        return found or self._unknown(_STATUS_FIRST.sub("", text), rows)

    def _unknown(self, text: str, rows: np.typing.NDArray[np.bool_]) -> Admission | None:
        """Among lives there is only the supplier's word, so a remark on some rows must be a known one."""
        context = self.table.context
        is_general = len(rows) > 2 and 2 * rows.sum() > len(rows)
        for name, levels in levels_in(text, context.conditions, has_readings=context.kind != "lifetimes"):
            declared = context.conditions.get(name)
            if declared and all(each.to(declared.unit) < 0.9 * declared.value for each in levels):
                return Admission("a milder stress", is_of_failure=False)
        is_judged = context.kind != "lifetimes" and re.search("[a-zA-Z]", text)  # by readings and words
        if is_judged or is_general or is_routine(text) or is_alike(text, context.test_names):
            return None
        return Admission(UNKNOWN, is_of_failure=False)

    def _doubt(self, text: str, own_times: np.typing.NDArray[np.float64]) -> Admission | None:
        if self._states_another_unit(text):
            return Admission("another unit than the figures are read in", is_of_failure=False)
        has_controls = self.table.layout.all(Role.DEVICE)
        if _INCLUDED.search(text) and not has_controls and not re.search(r"(?i)\d lots", text):
            return Admission("devices that may not belong in the count", is_of_failure=False)
        if self.falls_short(text, own_times):
            return Admission("a time before the end of the test", is_of_failure=False)
        return None

    def falls_short(self, text: str, own_times: np.typing.NDArray[np.float64]) -> bool:
        if not (self._end and self.times and re.search(r"\d", text)):
            return False
        if _SCHEDULE.search(text) or (_ROUTINE.search(text) and not _OF_THE_RUN.search(text)):
            return False
        stated = [each.to(self.times.unit) for each in quantities_in(text, "", self.times.unit)]
        early = [
            each for each in stated if _SHORTEST_SPELL <= each < 0.9 * self._end and each not in own_times
        ]
        is_a_list = len(early) < len(stated) and (
            len(stated) > 2 or not re.search(r"(?i)\b(?:will|after|only|until|from|of)\b", text)
        )
        return bool(early) and (not is_a_list or bool(re.search(r"(?i)\b(?:will|only)\b", text)))

    @cached_property
    def _end(self) -> float:
        if self.times is None or self.times.are_dates:
            return 0.0
        columns = self.table.layout.all(Role.READING, Role.VALUE)
        headed = (quantities_in(each.meaning.read_point, "", self.times.unit) for each in columns)
        known = self.times.values[np.isfinite(self.times.values)]
        return float(
            max([known.max(initial=0), *(time.to(self.times.unit) for each in headed for time in each)])
        )

    def _device(self, text: str) -> Admission | None:
        """One or two by name, in a sentence. More are a list of the sample."""
        if (
            (column := self.table.layout.one(Role.DEVICE)) is None
            or _ROUTINE.search(text)
            or len(text.split()) < 4
        ):
            return None
        names = self.table.coded(column).names
        named = {
            word for word in re.findall(r"[\w-]+", text) if not word.isdigit() and re.search(r"\d", word)
        }
        found = names.is_in(list(named)).sum() if named else 0
        is_range = found == 2 and names[0] in named and names[-1] in named
        if (0 < found < min(3, len(names)) and not is_range) or self.strays(named):
            return Admission("something that befell a device", is_of_failure=False)
        return None

    def strays(self, words: Iterable[str]) -> list[str]:
        """The words that are built like the table's serial numbers, and are none of them."""
        if (column := self.table.layout.one(Role.DEVICE)) is None:
            return []
        names = self.table.coded(column).names.drop_nulls()
        builds = set(map(build_of, names.head(1000)))
        alike = [each for each in words if re.search(r"\D.*\d\d", each) and build_of(each) in builds]
        return [each for each in alike if each not in names]

    def _few_devices(self, text: str) -> Admission | None:
        """'Two units went to the lab' singles some out, whatever befell them."""
        found = _FEW_DEVICES.search(text)
        if not found or _ROUTINE.search(text) or _SCHEDULE.search(text) or _SAMPLING.search(text):
            return None
        is_whole = self.scope == Scope.DEVICE and found[1].isdigit() and int(found[1]) >= self._devices
        return None if is_whole else Admission("something that befell some devices", is_of_failure=False)

    @cached_property
    def _devices(self) -> int:
        column = self.table.layout.one(Role.DEVICE)
        return len(self.table.coded(column).names) if column else len(self.table)

    def _states_another_unit(self, text: str) -> bool:
        for written in _IN_UNIT.findall(text):
            units = [each for each in self._units if is_unit(written, each)]
            if units and unit_like(written, *units) not in units:
                return True
        return False

    @cached_property
    def _units(self) -> list[Unit]:
        """Those that the readings and times are read in."""
        vocabulary = self.table.context.vocabulary
        return [
            unit_like(each.meaning.unit, *expected)
            if is_unit(each.meaning.unit or "-", *expected)
            else expected[0]
            for each in self.table.layout.all(Role.READING, Role.TIME, Role.STRESS)
            if (expected := vocabulary.units_of(each.meaning))
        ]
