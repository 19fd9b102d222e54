"""The fields beside a table: how its test was run, and the settings that its refusals may ask for."""

import re
from typing import Any

from qualcheck.api import workspace
from qualcheck.api.workspace import Lot, Source
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.web.forms import Field, Keys

KINDS = {
    "measurements": "Readings of devices",
    "lifetimes": "Times to failure, or counts of failures",
    "sweeps": "Light-current curves",
    "summary": "A supplier's qualification report",
    "parts": "A parts list",
    "not_read": "Nothing that is to be judged",
}
_AS_FOUND = {"": "As found"}
_UNITS = {"temperature": "°C", "measured_at": "°C", "humidity": "%"}
_EXAMPLES = {"duration": "1000 h, or 500 cycles", "current": "150 mA", "voltage": "48 V"}
_YAML_ADVICE = re.compile(r"evidence file|'[a-z_]+: |under '[a-z_]+'")
_SETTING = re.compile(r"'(\w+)[:']")


def run_fields(lot: Lot, evidence: dict[str, Any], test: str) -> list[Field]:
    keys, at = Keys(evidence), tuple(test.split(".", 1))
    stated = workspace.mapping(workspace.value_at(evidence, (*at, "conditions")))
    names = dict.fromkeys(["temperature", *workspace.conditions_asked(lot, test), "duration", *stated])
    fields = [
        keys.field(
            (*at, "conditions", name),
            capitalised(in_words(name)),
            unit=_UNITS.get(name, "°C" if name.endswith("_temperature") else ""),
            hint=f"Such as {_EXAMPLES[name]}" if name in _EXAMPLES else "",
        )
        for name in names
        if name != "measured_at"
    ]
    return [
        *fields,
        keys.field((*at, "conditions", "measured_at"), "Readings taken at", unit="°C"),
        keys.field(
            (*at, "controls"), "Control devices", is_list=True, hint="Unstressed ones, such as C1, C2"
        ),
    ]


def setting_fields(source: Source) -> list[Field]:
    keys = Keys(source.settings)

    def chosen(key: str, label: str, **choices: str) -> Field:
        return keys.field((key,), label, choices=_AS_FOUND | choices)

    def words(meaning: str, label: str) -> Field:
        return keys.field(("words", meaning), label, is_list=True)

    fields = [
        keys.field(("header_row",), "Row of the headings", hint="A number, or none"),
        keys.field(("skip_rows",), "Rows to leave out", is_list=True, hint="Such as 12, 40-45"),
        chosen("decimal", "Decimal mark", point="Point: 1.5", comma="Comma: 1,5"),
        chosen(
            "separator",
            "Separator",
            comma="Comma",
            semicolon="Semicolon",
            tab="Tab",
            bar="Bar",
            spaces="Spaces",
        ),
        keys.field(("encoding",), "Encoding", hint="Such as cp1251 or shift_jis"),
    ]
    if not source.test:
        return [each for each in fields if (source.kind, each.path) != ("summary", ("decimal",))]
    return [
        *fields,
        chosen("layout", "Devices in rows or columns", devices_as_rows="Rows", devices_as_columns="Columns"),
        chosen("dates", "Dates", day_first="Day first: 31/01", month_first="Month first: 01/31"),
        chosen("retest", "Of two readings, take", first="The first", last="The last"),
        words("failed", "Words for a failed device"),
        words("survived", "Words for a survivor"),
        words("unread", "Words for no reading"),
        keys.field(
            ("devices",), "Names that are devices", is_list=True, hint="Though they look like a summary"
        ),
        keys.field(("read_points",), "Nominal read points", is_list=True, hint="Such as 0 h, 168 h"),
        keys.field(("only",), "Only the rows with", hint="Such as {Wafer: W1}"),
    ]


def given_fields(source: Source) -> list[Field]:
    """What holds for every row, where no column says so."""
    keys = Keys(source.settings)
    labels = {"lot": "Lot", "time": "Time on test", "temperature": "Temperature", "device": "Device"}
    labels |= {"parameter": "Parameter"} if source.kind == "measurements" else {"status": "Status"}
    labels |= {name: name for name in workspace.mapping(source.settings.get("given")) if name not in labels}
    return [
        keys.field(("given", name), f"{label} of all rows", unit=_UNITS.get(name, ""))
        for name, label in labels.items()
    ]


def mends_for(message: str, fields: list[Field]) -> list[Field]:
    """The fields for the settings that a refusal names."""
    named = set(_SETTING.findall(message))
    return [
        each
        for each in fields
        if each.path[0] in named and (each.path[0] != "given" or each.path[1] in message)
    ]


def in_plain_words(message: str) -> str:
    """Without its advice on writing YAML, since the page offers the fields instead."""
    first, *others = re.split(r"(?<=[.?]) (?=[A-Z])", message)
    plain = [first]
    for sentence in others:
        if not _YAML_ADVICE.search(sentence):
            plain.append(sentence)
        elif condition := re.match(r"If [^,]+,|Ask the supplier,? ", sentence):
            plain.append(f"{condition[0].rstrip(', ')}{',' if sentence[0] == 'I' else ', and'} say so here.")
    return " ".join(plain)
