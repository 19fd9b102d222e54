"""A tester's datalog, whose test names, numbers, limits and units take rows above or below the headings."""

import re
from collections.abc import Iterator
from copy import copy

from qualcheck.core.formatting import in_words
from qualcheck.readers import words
from qualcheck.readers.context import Context
from qualcheck.readers.formats.grid import Doubt, Grid, InstrumentLog, Row
from qualcheck.readers.headings import is_unit, label_of, unbracketed
from qualcheck.readers.instruments.base_units import plain_unit
from qualcheck.readers.instruments.bench import is_named
from qualcheck.readers.notes import quoted
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource

_LIMIT = r"(?:test|spec|limits?|lim|l|value){0,2}"
_TEST = r"(?:test|param|parameter|item|t)s?"
_LABELS = {
    "name": rf"{_TEST}(?:name|text|txt|item|description)|parameters?|items?|tests?|name",
    "number": rf"{_TEST}(?:number|num|no|nr|id)",
    "low": rf"(?!l$){_LIMIT}(?:lower|low|lo|min|minimum|l|ls|lt|下限){_LIMIT}",
    "high": rf"(?![uh]$){_LIMIT}(?:upper|up|high|hi|max|maximum|[uh][st]?|上限){_LIMIT}",
    "unit": rf"{words.UNITS_LABEL.replace(' ', '')}|单位",
    "clamp": r"(?:[iv]|current|voltage)?(?:clamp|compliance)\w*|(?:meas\w*)?range|fullscale",
    "scale": r"(?:res|result)?scal(?:e|ing)?(?:factor)?|multiplier|exponent|factor",
    "other": r"bias\d?|(?:test)?conditions?\d?|pins?|patterns?|force\w*|(?:test)?type|target|nominal",
}
_BARE_LABEL = r"(?i)lo(?:w|wer)?|hi(?:gh)?|up(?:per)?|(?:min|max)(?:imum|\.)?"
_EMPTY_BIN = re.compile(r"(?i)(?:[sh]w?|soft|hard)? ?bin\W*\d+\W*\S*\s+0\s+0(?:[.,]0+)? ?%(?:\s+\d+)?")
_FIGURE_AND_UNIT = re.compile(r"[<>=]*[-+]?[\d.,]+(?:[eE][-+]?\d+)? ?([^\d\s.,].*)")


def with_one_row_of_headings(grid: Grid, source: TableSource, context: Context) -> Grid:
    """The grid itself, unless it is such a datalog."""
    for band, header in _bands(grid.head, source, context):
        kinds = set(map(_kind, band))
        ends = [max(at for at, cell in enumerate(row.cells) if cell) for row in (header, *band)]
        is_wide = max(ends[1:]) >= min(ends[0], 2)
        if len(band) > 1 and kinds & {"low", "high", "number"} and is_wide and not _may_be_data(band, header):
            return _reheaded(grid, band, header, source, context)
    return grid


def _may_be_data(band: list[Row], header: Row) -> bool:
    """Under the headings, 'Low' and 'High' may be devices, unless a tester's other rows go with them."""
    is_bare = all(re.fullmatch(_BARE_LABEL, row.label) for row in band if _kind(row) in ("low", "high"))
    return is_bare and band[-1].line > header.line and not {"number", "name", "unit"} & set(map(_kind, band))


def _kind(row: Row) -> str:
    label = re.sub(r"[\s-]", "", label_of(row.label.lstrip("# ").replace("#", " no ")))
    return next((kind for kind, pattern in _LABELS.items() if re.fullmatch(pattern, label)), "")


def _bands(rows: list[Row], source: TableSource, context: Context) -> Iterator[tuple[list[Row], Row]]:
    """The labelled rows around each row that heads a column of devices. Or else around the tests' names."""

    def heads_devices(row: Row) -> bool:
        return any(
            context.vocabulary.role(source.columns.get(cell, cell)) == Role.DEVICE
            or (cell and source.device and is_named(cell, source))
            for cell in row.cells
        )

    kinds = ["" if row.label in source.devices else _kind(row) for row in rows]
    if not {"low", "high", "number"}.intersection(kinds):
        return
    headers = [at for at, row in enumerate(rows) if heads_devices(row)]
    # Headings that name no device are still put together, so that a refusal can say just what lacks.
    headers = headers or [
        at
        for at, row in enumerate(rows[1:], 1)
        if kinds[at - 1] and not kinds[at] and not any(cell[:1].isdigit() for cell in row.cells)
    ]
    for at in headers or [at for at, kind in enumerate(kinds) if kind == "name"]:
        first, last = at, at
        while any(kinds[max(first - 2, 0) : first]) and _may_be_in_band(rows[first - 1], kinds[first - 1]):
            first -= 1
        while last + 1 < len(rows) and kinds[last + 1]:
            last += 1
        band = rows[first:at] + rows[at + 1 : last + 1]
        if band and source.header_row in (None, *(row.line for row in rows[first : last + 1])):
            # Under the labels of the band, the first column names the devices.
            cells = rows[at].cells if headers else ["Device", *rows[at].cells[1:]]
            yield band, Row(source.header_row or rows[at].line, cells)


def _may_be_in_band(row: Row, kind: str) -> bool:
    """Above the headings, a single row of another label does not part the band."""
    return bool(kind) or _is_bare_units(row) or sum(map(bool, row.cells)) > 1


def _reheaded(grid: Grid, band: list[Row], header: Row, source: TableSource, context: Context) -> Grid:
    # A row of units may go without a label.
    rows = [("unit", row) if _is_bare_units(row) else (_kind(row), _without_label(row)) for row in band]
    table, headings, doubts, clamps = copy(grid), [], [], {}
    table.facts = [*grid.facts]
    for at in range(max(len(row.cells) for row in (header, *band))):
        written = {
            kind: [row.cell(at) for own, row in rows if own == kind and row.cell(at)] for kind in _LABELS
        }
        cells = {kind: next(iter(each), "") for kind, each in written.items()}
        cells["unit"] = " or ".join(dict.fromkeys(written["unit"]))  # two that differ are refused
        headings.append(_heading(header.cell(at), cells, source, context))
        meaning = context.vocabulary.meaning(headings[-1])
        if meaning and meaning.role == Role.READING and cells["scale"] not in ("", "0", "1"):
            message = f"The datalog gives {quoted(headings[-1])} the scale {quoted(cells['scale'])}."
            doubts.append(Doubt(message, "Ask the supplier for the figures in the unit that is stated."))
        if (
            meaning
            and meaning.role == Role.READING
            and (clamp := re.match(r"[-+]?(\d+\.?\d*(?:[eE][-+]?\d+)?)$", cells["clamp"]))
        ):
            clamps[at] = float(clamp[1])
        ends = {"from": cells["low"], "up to": cells["high"]}
        if meaning and meaning.role == Role.READING and any(ends.values()):
            limits = " ".join([*(f"{word} {end}" for word, end in ends.items() if end), cells["unit"]])
            table.facts.append(
                (f"Tester's limits of {in_words(meaning.name)}", f"{limits.strip()}; not judged")
            )
    lines = {row.line for row in band} | {header.line}
    top, bottom = min(lines), max(lines)
    table.head = [
        *(row for row in grid.head if row.line < top and not _EMPTY_BIN.fullmatch(row.text)),
        Row(header.line, headings),
        *(row for row in grid.head if row.line > bottom),
    ]
    fixed = [
        row
        for row in grid.head
        if row.line in lines
        and _kind(row) not in ("low", "high", "other")
        and (_kind(row) or row.line == header.line)
    ]
    table.log = InstrumentLog(
        preamble=band, doubts=doubts, clamps=clamps, headings=fixed, holds_only_data=False
    )
    return table


def _is_bare_units(row: Row) -> bool:
    return not _kind(row) and all(is_unit(cell) and not cell[0].isdigit() for cell in row.cells if cell)


def _without_label(row: Row) -> Row:
    at = row.cells.index(row.label)
    return Row(row.line, [""] * (at + 1) + row.cells[at + 1 :])


def _heading(own: str, cells: dict[str, str], source: TableSource, context: Context) -> str:
    """A test goes by its number where the specification or a setting knows that, and else by its name."""
    vocabulary = context.vocabulary
    name = own if vocabulary.role(own) or is_named(own, source) else cells["name"] or own
    numbers = [each for each in (cells["number"], own) if each in (*vocabulary.spellings, *source.columns)]
    name = next(iter(numbers), name or cells["number"])
    units = [unbracketed(cells["unit"])] if words.key(cells["unit"]) not in ("", *words.UNREAD) else []
    if not units and not name.endswith((")", "]")):
        found = filter(None, map(_FIGURE_AND_UNIT.fullmatch, (cells["low"], cells["high"])))
        units = [each[1] for each in found if is_unit(each[1])]
    unit = " or ".join(dict.fromkeys(map(plain_unit, units)))
    return f"{name} ({unit})" if name and unit and not name.endswith((f"({unit})", f"[{unit}]")) else name
