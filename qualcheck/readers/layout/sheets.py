"""From what the evidence file names to the sheets that hold tables, each with its headings found."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.errors import Place, refuse, suggest
from qualcheck.core.formatting import listing
from qualcheck.core.names import is_within
from qualcheck.readers.context import Context
from qualcheck.readers.formats.binary_files import PARQUET_MARK, STDF_MARKS, XLS_MARK, ZIP_MARK
from qualcheck.readers.formats.delimited import text_grids
from qualcheck.readers.formats.grid import Grid, Origin
from qualcheck.readers.formats.gzipped import GZIP_MARK, unpacked
from qualcheck.readers.formats.parquet import ParquetGrid
from qualcheck.readers.kinds_of_test import is_another
from qualcheck.readers.layout.columns import Layout
from qualcheck.readers.layout.header_detection import HeaderSearch, is_number
from qualcheck.readers.notes import quoted
from qualcheck.readers.patterns import Matches, files_matching, matching
from qualcheck.readers.roles import Role
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

if TYPE_CHECKING:
    from qualcheck.readers.formats.workbooks import Workbook


@dataclass(frozen=True)
class Sheet:
    """`unread` holds the other sheets of its workbook."""

    grid: Grid
    layout: Layout
    unread: tuple[UnreadSheet, ...] = ()


@dataclass(frozen=True)
class UnreadSheet:
    """It is opened only if no other test reads it."""

    origin: Origin
    reason: str
    search: Callable[[], HeaderSearch]
    may_belong: bool


def _unread(
    book: Workbook, name: str, chosen: Collection[str], reason: str, source: TableSource, context: Context
) -> UnreadSheet:
    def search() -> HeaderSearch:
        plain = source.model_copy(update={"header_row": None, "skip_rows": (), "only": {}})
        return HeaderSearch(book.grid(name, 0), source.given, context, plain)

    others = [
        test for stage, test, _ in context.spec.all_tests() if (stage, test) != (context.stage, context.name)
    ]
    is_other_test = is_another(name, [*context.test_names, *chosen]) or key(name) in map(key, others)
    is_other_lot = (
        context.lot
        and any(is_within(each, context.lot) for each in chosen)
        and not is_within(name, context.lot)
        and re.search(r"(?i)\d|^lot\b", name)
    )
    return UnreadSheet(Origin(book.file, name), reason, search, not is_other_test and not is_other_lot)


def files_of(source: TableSource, context: Context) -> Matches:
    near = context.notes.near_misses.setdefault(source.file, [])
    found = files_matching(context.folder, source.file, context.setting(source, "file"), near)
    context.notes.files += found
    return found


def open_file(file: str, source: TableSource, context: Context) -> Workbook | list[Grid]:
    """By its content, since exports are often named .xls and are text."""
    content = context.folder.read(file, context.setting(source, "file"))
    content, is_whole = unpacked(content, file) if content.startswith(GZIP_MARK) else (content, True)
    if content[:4] in STDF_MARKS:
        from qualcheck.readers.instruments.stdf_table import stdf_grid

        return [stdf_grid(content, file, source, context, is_whole=is_whole)]
    if not is_whole:
        raise refuse(Place(file), "This gzip file is cut short. Ask for the whole of it.")
    if content.startswith((ZIP_MARK, XLS_MARK)):
        from qualcheck.readers.formats.workbooks import Workbook

        return Workbook(content, file)
    if source.sheet:
        raise refuse(context.setting(source, "sheet"), f"'{file}' is no workbook. Remove 'sheet'.")
    if content.startswith(PARQUET_MARK) and (content.endswith(PARQUET_MARK) or b"\0" in content[:100]):
        return [ParquetGrid(content, file)]
    return text_grids(content, file, source)


def sheets_in(
    opened: Workbook | list[Grid], from_name: Mapping[str, str], source: TableSource, context: Context
) -> list[Sheet]:
    given = {**from_name, **source.given}
    if not isinstance(opened, list):
        return list((_named_sheets if source.sheet else _found_sheets)(opened, given, source, context))
    searches = [HeaderSearch(grid, given, context, source) for grid in opened]
    searches = [each for each in searches if each.grid.log] or searches
    for search in searches[: 1 if source.header_row == 0 else None]:
        if layout := search.find():
            return [Sheet(search.grid, layout)]
    raise searches[0].refusal()


def _named_sheets(
    book: Workbook, given: Mapping[str, str], source: TableSource, context: Context
) -> Iterator[Sheet]:
    chosen: Matches = {}
    for pattern in source.sheet:
        if not (found := matching(pattern, book.names, context.setting(source, "sheet"))):
            message = f"'{book.file}' has no sheet {quoted(pattern)}. {suggest(pattern, book.names)}"
            raise refuse(context.setting(source, "sheet"), message)
        chosen |= found
    reasons = {name: "sheet not named" for name in book.names if name not in chosen}
    sheets = []
    for name in sorted(chosen, key=book.names.index):
        grid = book.grid(name, source.header_row or 0)
        search = HeaderSearch(grid, {**given, **chosen[name]}, context, source)
        if layout := search.find():
            sheets.append((search.grid, layout))
        elif len(chosen) == 1 or name in source.sheet or _holds_figures(search.grid):
            raise search.refusal()
        else:
            reasons[name] = "sheet without a table"
    if not sheets:
        raise search.refusal()
    unread = tuple(_unread(book, name, chosen, why, source, context) for name, why in reasons.items())
    yield from (Sheet(*each, unread if each is sheets[0] else ()) for each in sheets)


def _found_sheets(
    book: Workbook, given: Mapping[str, str], source: TableSource, context: Context
) -> Iterator[Sheet]:
    searches = {
        name: HeaderSearch(book.grid(name, source.header_row or 0), given, context, source)
        for name in book.names
    }
    layouts = {name: layout for name, search in searches.items() if (layout := search.find())}
    if not layouts:
        if not searches:
            raise refuse(Place(book.file), "The workbook has no sheet.")
        raise max(searches.values(), key=lambda search: sum(map(is_number, _cells(search.grid)))).refusal()
    chosen = _choose(list(layouts), book, context)
    unread = []
    for name, search in searches.items():
        if name not in chosen:
            reason = "sheet of another test" if name in layouts else "sheet without a table"
            sheet = _unread(book, name, chosen, reason, source, context)
            unread.append(replace(sheet, search=partial(searches.__getitem__, name)))
            if name not in layouts and _holds_figures(search.grid):
                message = f"{sheet.origin} holds figures under headings that are not known, and is not read."
                context.notes.caution("unused_evidence", message)
    for name in chosen:
        yield Sheet(searches[name].grid, layouts[name], tuple(unread) if name == chosen[0] else ())


def _choose(names: list[str], book: Workbook, context: Context) -> list[str]:
    """Sheets belong together only if their names say how; else they may be copies, or other tests."""
    if len(names) == 1 or all(context.vocabulary.role(name) in (Role.READING, Role.VALUE) for name in names):
        return names
    tests = {
        key(each)
        for _, name, rules in context.spec.all_tests()
        for each in (name, rules.title, *rules.aliases)
    }
    if context.document and all(key(name) in tests for name in names):
        own = [name for name in names if key(name) in map(key, context.test_names)]
        if own:
            return own
    raise refuse(
        Place(book.file),
        f"The sheets {listing([quoted(name) for name in names])} each hold a table. Say in the evidence file "
        "which to read: 'sheet: \"*\"' for all, 'sheet: NAME' for one, or a pattern such as "
        "'sheet: \"{temperature}\"' to take a column from their names.",
    )


def _cells(grid: Grid) -> Iterator[str]:
    return (cell for row in grid.head for cell in row.cells)


def _holds_figures(grid: Grid) -> bool:
    return sum(sum(map(is_number, row.cells)) > 1 for row in grid.head) > 2
