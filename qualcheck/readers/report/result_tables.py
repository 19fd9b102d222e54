"""Which lines of a report are tables of results, and in which column each of their cells stands."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.readers.formats.grid import column_letters
from qualcheck.readers.formats.lines import Cell, Line
from qualcheck.readers.remarks import heads_failures
from qualcheck.readers.report.column_roles import Holds, Meaning, meaning_of
from qualcheck.readers.report.footnotes import without_marks
from qualcheck.readers.report.result_grammar import Counted, Order, order_shown_by
from qualcheck.readers.settings import TableSource
from qualcheck.readers.words import key

_MOST_HEADING_ROWS = 3
_FIGURES = re.compile(r"[\d\s/,.()x×*+-]+")


@dataclass(frozen=True)
class Column:
    """`heading` holds the texts above it, and its extent. `marks` are their footnotes."""

    index: int
    heading: Cell
    meaning: Meaning
    marks: tuple[str, ...] = ()
    is_ignored: bool = False


@dataclass(frozen=True)
class TableRow:
    """`section` changes at each table and at each title within one. `title` is the text last seen above."""

    line: Line
    cells: dict[Column, Cell]
    section: int
    title: str


@dataclass
class ResultTable:
    headings: Sequence[Line]
    columns: list[Column]
    rows: list[TableRow] = field(default_factory=list)

    @cached_property
    def texts(self) -> dict[Column, set[str]]:
        return {
            each: {row.cells[each].text for row in self.rows if each in row.cells} for each in self.columns
        }

    @cached_property
    def likely_order(self) -> Order:
        """Of the results under headings that give none."""
        columns = (
            each for each in self.columns if each.meaning.holds is Holds.COUNTS and not each.meaning.order
        )
        return order_shown_by([text for each in columns for text in self.texts[each]])


def result_tables(lines: Sequence[Line], source: TableSource) -> tuple[list[ResultTable], list[Line]]:
    """The tables, and all other lines."""
    tables: list[ResultTable] = []
    others: list[Line] = []
    table, position, section = None, 0, 0
    while position < len(lines):
        line = lines[position]
        if found := _table_at(lines, position, source):
            position += len(found.headings)
            is_repeated = table and line.origin != _last(table).origin and _texts(found) == _texts(table)
            is_repeated = is_repeated and line.is_on_page
            section += not is_repeated
            if is_repeated and table and table.columns == found.columns:
                table.headings = found.headings
            else:
                tables.append(table := found)
            continue
        position += 1
        cells = _aligned(line, table) if table and _continues(table, line) else None
        if table and cells and _is_heading(line):
            table = cells = None
        if table and cells:
            table.rows.append(TableRow(line, cells, section, "".join(each.text for each in others[-1:])))
        else:
            others.append(line)
            section += table is not None and line.grid is not None and line.grid == _last(table).grid
    return tables, others


def _texts(table: ResultTable) -> list[str]:
    return [each.heading.text for each in table.columns]


def _last(table: ResultTable) -> Line:
    return table.rows[-1].line if table.rows else table.headings[-1]


def _continues(table: ResultTable, line: Line) -> bool:
    """A ruled table goes on over a page only with the very same columns."""
    last = _last(table)
    if line.grid in (last.grid, table.headings[-1].grid):
        return True
    pages = [re.fullmatch(r"page (\d+)", each.origin.sheet or "") for each in (last, line)]
    if (
        None in (line.grid, last.grid)
        or not (pages[0] and pages[1])
        or int(pages[1][1]) != int(pages[0][1]) + 1
    ):
        return False
    edges = [edge for each in table.columns for edge in (each.heading.left, each.heading.right)]
    return all(
        min(abs(x - edge) for edge in edges) < 2 for cell in line.cells for x in (cell.left, cell.right)
    )


def _is_heading(line: Line) -> bool:
    """Whether it heads a table of any kind."""
    known = [each for each in line.cells if _meaning(each.text).holds is not Holds.UNKNOWN]
    wordy = [each for each in known if not re.search(r"\d|^(?i:pass|fail|ok|n/?a)|^\W*$", each.text)]
    return len(wordy) >= 2 and 2 * len(known) >= len(line.cells) and not _has_figures(line)


def _has_figures(line: Line) -> bool:
    return any(_FIGURES.fullmatch(each.text) and re.search(r"\d", each.text) for each in line.cells)


def _meaning(text: str) -> Meaning:
    return meaning_of(without_marks(text)[0])


def _table_at(lines: Sequence[Line], position: int, source: TableSource) -> ResultTable | None:
    """The one whose headings begin at this line: the most rows of them that leave no more unknown."""
    first = lines[position]
    if not first.cells or _has_figures(first) or first.number < (source.header_row or 0):
        return None
    best = None
    for depth in range(1, _MOST_HEADING_ROWS + 1):
        rows = lines[position : position + depth]
        if len(rows) < depth or (depth > 1 and not _is_lower_heading(rows[-1], rows[-2])):
            break
        columns = _columns(rows, source)
        holds = [each.meaning.holds for each in columns]
        has_test = Holds.TEST in holds or any(meaning_of(each).holds is Holds.TEST for each in source.given)
        others = {Holds.COUNTS, Holds.PLAN, Holds.CONDITIONS, Holds.DURATION}.intersection(holds)
        if (
            has_test
            and (Holds.COUNTS in others or len(others) > 1)
            and 2 * holds.count(Holds.UNKNOWN) <= len(holds)
        ):
            best = ResultTable(rows, columns)
    return best


def _is_lower_heading(line: Line, above: Line) -> bool:
    if (line.origin, line.grid) != (above.origin, above.grid) or len(line.cells) < 2 or _has_figures(line):
        return False
    own = [each for each in line.cells if not (each.is_shared and each in above.cells)]
    is_title = len(above.cells) == 1 and above.cells[0].overlap(line.cells[0]) > 0
    is_labelled = any(each.text.endswith(":") for each in above.cells) or (
        len(above.cells) == 2
        and above.cells[0].overlap(line.cells[0]) > 0
        and _is_heading(line)
        and _meaning(above.cells[0].text).holds is not Holds.TEST
        and _meaning(line.cells[0].text).holds is Holds.TEST
    )
    is_known = all(
        _meaning(each.text).holds is not Holds.UNKNOWN or re.fullmatch(r"[(\[].*[)\]]", each.text)
        for each in own
    )
    # A row of results names its test under the heading of the tests.
    is_result = any(
        _meaning(top.text).holds is Holds.TEST
        and top.overlap(each) > 0
        and _meaning(each.text).holds is not Holds.TEST
        for top in above.cells
        for each in own
    )
    return not (is_title or is_labelled or is_result) and (is_known or _is_heading(line))


def _columns(rows: Sequence[Line], source: TableSource) -> list[Column]:
    stacks = [[cell] for cell in rows[-1].cells]
    for line in reversed(rows[:-1]):
        for stack in stacks:
            stack[:0] = [each for each in _above(stack[-1], line, stacks) if each.text != stack[0].text]
        stacks += [[cell] for cell in line.cells if not any(cell.overlap(each[-1]) > 0 for each in stacks)]
    stacks.sort(key=lambda stack: stack[-1].left)
    is_sheet = rows[0].grid is not None and not rows[0].is_on_page
    columns = [
        _column(int(stack[-1].left) if is_sheet else index, stack, source)
        for index, stack in enumerate(stacks)
    ]
    return list(_with_tested(columns))


def _above(cell: Cell, line: Line, stacks: Sequence[Sequence[Cell]]) -> list[Cell]:
    """A heading over several columns stands only over the first of them, where cells cannot be merged."""
    if over := [each for each in line.cells if each.overlap(cell) > 0]:
        return over[:1]
    before = [each for each in line.cells if each.right <= cell.left][-1:]
    is_spanning = before and line.grid is not None and any(before[0].overlap(each[-1]) > 0 for each in stacks)
    is_count = _meaning(cell.text).holds in (Holds.COUNTS, Holds.UNKNOWN) or (
        before and _meaning(before[0].text).holds is Holds.PLAN
    )
    return before if is_spanning and is_count else []


def _column(index: int, stack: Sequence[Cell], source: TableSource) -> Column:
    heading = replace(stack[-1], text=" ".join(" ".join(each.text for each in stack).split()))
    text, marks = without_marks(heading.text)
    given = [
        to
        for name, to in source.columns.items()
        if name in (column_letters(index), str(index + 1)) or key(name) == key(text)
    ]
    if given == ["ignore"]:
        return Column(index, heading, Meaning(Holds.UNKNOWN), tuple(marks), is_ignored=True)
    meaning = _renamed(text, given[0]) if given else meaning_of(text)
    if meaning.holds is Holds.UNKNOWN and not given and len(stack) > 1:
        # 'Test conditions' over 'Duration'
        *upper, own = (_meaning(each.text) for each in stack)
        is_plain = all(
            each.holds in (Holds.CONDITIONS, Holds.TEST) or each == Meaning(Holds.COUNTS) for each in upper
        )
        meaning = own if is_plain else meaning
    return Column(index, heading, meaning, tuple(marks))


def _renamed(written: str, given: str) -> Meaning:
    """A new heading keeps the unit of the old one, and makes no result of a plan or an equivalent."""
    meaning = meaning_of(given)
    if meaning.holds in (Holds.PLAN, Holds.REMARK, Holds.TEST):
        return meaning
    if meaning_of(written).holds is Holds.PLAN or re.search(
        r"(?i)equiv|\beq\b|accel|junction|\btj\b", written
    ):
        return meaning if meaning.label == "Tj" else Meaning(Holds.UNKNOWN)
    if meaning.holds is Holds.PAPERWORK or (meaning.holds is not Holds.COUNTS and heads_failures(written)):
        return Meaning(Holds.UNKNOWN)
    unit = re.search(r"[(\[].{1,8}[)\]]|°.", written)
    is_figure = meaning.label or meaning.holds in (Holds.DURATION, Holds.DEVICE_HOURS)
    return meaning_of(f"{given} {unit[0]}") if unit and is_figure and not meaning.unit else meaning


def _with_tested(columns: Sequence[Column]) -> Iterator[Column]:
    """In 'Test, Conditions, Test, Pass, Fail', the second Test counts the devices."""
    for position, column in enumerate(columns):
        following = [each.meaning.order for each in columns[position + 1 : position + 2]]
        is_second = any(each.meaning.holds is Holds.TEST for each in columns[:position])
        if (
            is_second
            and key(column.heading.text) == "test"
            and following in ([(Counted.PASSED,)], [(Counted.FAILED,)])
        ):
            column = replace(column, meaning=Meaning(Holds.COUNTS, (Counted.TESTED,)))
        yield column


def _aligned(line: Line, table: ResultTable) -> dict[Column, Cell] | None:
    """None for a title, a footnote, or a line that does not fit the columns."""
    columns, cells = table.columns, dict[Column, Cell]()
    if len(line.cells) == len(columns) and line.grid is None:
        is_in_place = all(
            cell.overlap(column.heading) > 0 or all(cell.overlap(each.heading) <= 0 for each in columns)
            for column, cell in zip(columns, line.cells, strict=True)
        )
        if is_in_place:
            return dict(zip(columns, line.cells, strict=True))
    for cell in line.cells:
        under = [
            each for each in columns if each.heading.overlap(cell) > (0 if cell.right - cell.left < 3 else 1)
        ]
        if line.grid is None and len(under) > 1:
            return None
        if under or line.grid is None:
            column = next(iter(under), None) or max(columns, key=lambda each: each.heading.overlap(cell))
        else:
            column = Column(int(cell.left), Cell("", cell.left, cell.right), Meaning(Holds.UNKNOWN))
        if column in cells and line.grid is None:
            return None
        # Under a heading that is merged over two columns, each may hold a figure.
        cells[column] = replace(cell, text=f"{cells[column].text} / {cell.text}") if column in cells else cell
    if len(cells) == 1 and (line.grid is None or next(iter(cells)) is columns[0] or not table.rows):
        [(column, cell)] = cells.items()
        is_wrapped = line.grid is None and column.meaning.holds is Holds.CONDITIONS and len(cell.text) < 40
        if not (
            is_wrapped
            and table.rows
            and _last(table).origin == line.origin
            and _last(table).number == line.number - 1
        ):
            return None
    return cells or None
