"""How the evidence's tables were understood, and which rows were left out."""

import re
from collections.abc import Iterator

from qualcheck.core.data_classes import replace
from qualcheck.core.exhibits import Table
from qualcheck.core.formatting import listing
from qualcheck.core.record import Record, TableReading

_OWN_COLUMNS = ("Rows read", "Devices", "Read points")
_OF_A_COLUMN = "Column "


def how_tables_were_read(record: Record) -> Iterator[Table]:
    """A row for each table, with what all have in common said once. Then a row for each heading."""
    tables = record.tables
    others = [
        [
            f"{label}: {text}"
            for label, text in each.facts
            if label not in _OWN_COLUMNS and not label.startswith(_OF_A_COLUMN)
        ]
        for each in tables
    ]
    common = [each for each in others[0] if all(each in own for own in others)] if len(tables) > 1 else []
    rows = [
        (
            table.file,
            _test_title(table, record),
            *(dict(table.facts).get(label, "–") for label in _OWN_COLUMNS),
            "; ".join(each for each in own if each not in common),
        )
        for table, own in zip(tables, others, strict=True)
    ]
    note = f"In all of them: {'; '.join(common)}." if common else ""
    read = Table.of_rows("How the tables were read", ("File", "For", *_OWN_COLUMNS, "Layout"), rows, note)
    yield replace(read, columns=[each for each in read.columns if set(each.values) - {"", "–"}])
    yield _headings(tables)


def _headings(tables: tuple[TableReading, ...]) -> Table:
    files: dict[tuple[str, str], list[str]] = {}
    for table in tables:
        for label, text in table.facts:
            if label.startswith(_OF_A_COLUMN):
                files.setdefault((label.removeprefix(_OF_A_COLUMN), text), []).append(table.file)
    rows = sorted(files, key=lambda row: _says_so_itself(*row))
    shown = [(*row, listing(list(dict.fromkeys(files[row])), 4)) for row in rows]
    taken = Table.of_rows("What each column was taken for", ("Heading", "Taken for", "In"), shown)
    return replace(taken, leading=sum(not _says_so_itself(*row) for row in rows))


def _says_so_itself(heading: str, meaning: str) -> bool:
    words, meant = (set(re.findall(r"[^\W_]+", each.casefold())) for each in (heading, meaning))
    return meant <= words | {"in"}


def _test_title(table: TableReading, record: Record) -> str:
    titles = (each.title for each in record.sections if table.test in (each.id, each.id.partition(".")[2]))
    return next(titles, table.test)


def reading_title(table: TableReading, record: Record) -> str:
    return f"{table.file}, for {_test_title(table, record)}"


def skipped_rows(table: TableReading) -> Table:
    rows = [(str(place), reason) for place, reason in table.skipped]
    return Table.of_rows(f"Rows of {table.file} that were left out", ("Where", "Why"), rows)
