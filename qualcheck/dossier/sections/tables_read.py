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
    """A row for each table, then for each heading, then for all else. What files share is said once."""
    rows = [
        (each.file, _test_title(each, record), *(dict(each.facts).get(label, "–") for label in _OWN_COLUMNS))
        for each in record.tables
    ]
    read = Table.of_rows("How the tables were read", ("File", "For", *_OWN_COLUMNS), rows)
    yield replace(read, columns=[each for each in read.columns if set(each.values) != {"–"}])
    files: dict[tuple[str, str], dict[str, None]] = {}
    for table in record.tables:
        for label, text in table.facts:
            if label not in _OWN_COLUMNS:
                files.setdefault((label, text), {})[table.file] = None
    count = len({each.file for each in record.tables})
    facts = [
        (*fact, "all" if len(files[fact]) == count > 1 else listing(list(files[fact]), 4))
        for fact in sorted(files, key=lambda fact: _says_so_itself(*fact))
    ]
    taken = Table.of_rows("What was made of their contents", ("Item", "Taken as", "In"), facts)
    yield replace(taken, leading=sum(not _says_so_itself(*fact) for fact in files))


def _says_so_itself(heading: str, meaning: str) -> bool:
    words, meant = (set(re.findall(r"[^\W_]+", each.casefold())) for each in (heading, meaning))
    return heading.startswith(_OF_A_COLUMN) and meant <= words | {"in"}


def _test_title(table: TableReading, record: Record) -> str:
    titles = (each.title for each in record.sections if table.test in (each.id, each.id.partition(".")[2]))
    return next(titles, table.test)


def reading_title(table: TableReading, record: Record) -> str:
    return f"{table.file}, for {_test_title(table, record)}"


def skipped_rows(table: TableReading) -> Table:
    rows = [(str(place), reason) for place, reason in table.skipped]
    return Table.of_rows(f"Rows of {table.file} that were left out", ("Where", "Why"), rows)
