"""What a column may be said to hold, and the settings that say so."""

from dataclasses import dataclass
from typing import Any

from qualcheck.authoring.yaml_editing import put
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import in_words
from qualcheck.core.record import ColumnReading
from qualcheck.core.stresses import COMMON_STRESSES
from qualcheck.readers.headings import heading_parts
from qualcheck.readers.layout.columns import HEADING_WITH_UNIT, column_named
from qualcheck.readers.parts.headings import PROPERTIES, Headings
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.workspace.sheets import Sheet
from qualcheck.workspace.sources import listed, mapping

NAME_PART = "name_part"
_NAMING = {
    "device": "device",
    NAME_PART: "part of the device name",
    "lot": "lot",
    "group": "group",
    "control": "whether it is a control",
    "test": "test",
}
_ROLES = {
    "measurements": {
        "time": "time on test",
        "date": "date",
        "measured_at": "temperature of the reading",
        "parameter": "parameter's name",
        "value": "parameter's value",
        "unit": "unit",
        "status": "status",
    },
    "lifetimes": {
        "time": "time on test",
        "status": "failed or survived",
        "count": "devices in this row",
        "failures": "number failed",
        "survivors": "number surviving",
        "at_risk": "number on test",
        "mode": "failure mode",
        "after": "last time seen working",
        "entry": "age at entry",
    },
    "sweeps": {
        "time": "time on test",
        "current": "swept current",
        "optical_power": "optical power",
        "measured_at": "temperature of the reading",
    },
    "parts": {
        "reference": "references",
        "quantity": "quantity",
        "family": "family",
        "part_number": "part number",
    },
}


@dataclass(frozen=True)
class Choice:
    """What the user says of one column. `at` is a read point or a temperature. All empty is no choice."""

    role: str = ""
    unit: str = ""
    at: str = ""


def roles_for(kind: str, spec: Specification) -> dict[str, dict[str, str]]:
    """Under headings: each role as the settings write it, and in words."""
    stresses = dict.fromkeys([*stress_units(spec), *COMMON_STRESSES])
    groups = {"Identity": _NAMING, "Of the test": _ROLES.get(kind, {})}
    if kind == "parts":
        stresses = dict.fromkeys(
            each for each in Headings(stress_units(spec)).units if each not in PROPERTIES
        )
        groups = {
            "Identity": _ROLES[kind],
            "In use": {each: in_words(each) for each in stresses},
            "Ratings": {f"rated {each}": f"rated {in_words(each)}" for each in stresses},
            "Properties": {each: in_words(each) for each in PROPERTIES},
        }
    elif kind != "sweeps":
        readings = {name: spec.parameter_title(name) for name in spec.parameters if kind == "measurements"}
        stressed = {each: f"{in_words(each)} (a stress)" for each in stresses if each not in readings}
        groups = {"A reading of": readings, **groups, "A stress": stressed}
    return groups | {"Nothing": {"ignore": "nothing: ignore it"}}


def role_of(column: ColumnReading) -> str:
    """As the settings would write it."""
    prefix = {"rating": "rated ", "maximum": "max "}.get(column.role, "")
    return prefix + column.name if column.name else column.role


def choice_of(settings: dict[str, Any], sheet: Sheet, index: int) -> Choice:
    for position, name in enumerate(listed(settings.get("device"))):
        if index in column_named(str(name), sheet.headings)[:1]:
            return Choice(NAME_PART if position else "device")
    if (name := _key_of(settings, sheet, index)) is None:
        return Choice()
    text = str(settings["columns"][name])
    written = HEADING_WITH_UNIT.fullmatch(text)
    role, at = heading_parts(text)
    return Choice(role, (written and written[2]) or "", at)


def choose(settings: dict[str, Any], sheet: Sheet, chosen: dict[int, Choice]) -> None:
    """`chosen` holds the columns whose choice has changed."""
    for index in chosen:
        if (name := _key_of(settings, sheet, index)) is not None:
            put(settings, ("columns", name), None)
    _choose_name(settings, sheet, chosen)
    for index, choice in chosen.items():
        is_in_name = choice.role in ("device", NAME_PART) and "device" in settings
        if choice != Choice() and not is_in_name:
            name, text = _entry(sheet, index, choice)
            put(settings, ("columns", name), text)


def _choose_name(settings: dict[str, Any], sheet: Sheet, chosen: dict[int, Choice]) -> None:
    before = {index: choice_of(settings, sheet, index).role for index in range(len(sheet.columns))}
    roles = before | {index: each.role for index, each in chosen.items()}
    if not {"device", NAME_PART} & {role for index in chosen for role in (before[index], roles[index])}:
        return
    first = [index for index, role in roles.items() if role == "device"] or [
        index for index, each in enumerate(sheet.columns) if each.role == "device" and not roles[index]
    ]
    indices = first + [index for index, role in roles.items() if role == NAME_PART]
    is_needed = len(indices) > 1 or NAME_PART in roles.values()
    put(settings, ("device",), [_name_of(sheet, index) for index in indices] if is_needed else None)


def _entry(sheet: Sheet, index: int, choice: Choice) -> tuple[str, str]:
    column = sheet.columns[index]
    stem, at = heading_parts(column.heading)
    role = choice.role or role_of(column)
    if role == "unknown":
        raise refuse(None, f"Say what column {column.column} holds, as well as its unit or read point.")
    if role in ("ignore", *_NAMING):
        return _name_of(sheet, index), role
    is_one_of_many = sum(heading_parts(each)[0] == stem for each in sheet.headings) > 1
    is_reading = not any(role in each for each in (*_ROLES.values(), COMMON_STRESSES))
    if at and is_reading and is_one_of_many and stem and stem in column.heading and choice == Choice(role):
        return stem, role  # which names it at every read point
    text = f"{role} {choice.at or (at if is_reading else '')}".strip()
    return _name_of(sheet, index), f"{text} ({choice.unit})" if choice.unit else text


def _name_of(sheet: Sheet, index: int) -> str:
    """By its heading where that is its own, since the next file may have the columns in another order."""
    names = (sheet.headings[index], sheet.columns[index].column, str(index + 1))
    return next((name for name in names if column_named(name, sheet.headings) == [index]), names[1])


def _key_of(settings: dict[str, Any], sheet: Sheet, index: int) -> str | None:
    stem, at = heading_parts(sheet.headings[index])
    names = list(mapping(settings.get("columns")))
    own = [name for name in names if index in column_named(name, sheet.headings)]
    return next(iter(own + [name for name in names if at and name.casefold() == stem.casefold()]), None)
