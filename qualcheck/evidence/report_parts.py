"""Which parts a report's results are of, where that may not be the part that is judged."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from qualcheck.readers.report.column_roles import Holds
from qualcheck.readers.report.prose import part_numbers_in
from qualcheck.readers.report.report_rows import Row
from qualcheck.readers.report.result_grammar import is_nothing
from qualcheck.readers.report.whole_report import Report
from qualcheck.readers.words import key

# Columns that say how the part is built.
_BUILD = re.compile(r"(?i)\b(?:package|pkg|fab|process|technology|assembly site)\b")
_PACKAGE = r"(?:package|pkg)(?: type| name)?"


def part_of(report: Report) -> str:
    return "".join(report.labelled("part").split()[:1]).rstrip(",;")


def parts_tested(reports: Sequence[Report], rows: Sequence[Row], test: str, own: str) -> Iterator[str]:
    """Those that the test may have been run on, where the report names any."""
    rows = [each for each in rows if not each.is_total and not all(one.is_control for one in each.samples)]
    for row in rows:
        yield from filter(None, [row.part])
        yield from (each.group for each in row.samples if _is_of_series(each.group, own))
        for cell in (each for each in row.cells if each.role not in (Holds.LOT, Holds.COUNTS)):
            is_named = cell.role == Holds.TEST
            yield from (
                each for each in part_numbers_in(cell.text, is_named) if is_named or _is_of_series(each, own)
            )
    for report in (each for each in reports if any(row.at.file == each.file for row in rows)):
        yield from (part for of, part in report.other_parts if of in ("", test))
        yield from filter(None, [part_of(report)])
        codes = (code for _, text in report.prose for code in re.findall(r"\w[\w-]*\w", text))
        yield from (code for code in codes if _is_of_series(code, own))
        yield from _other_builds(report, [row for row in rows if row.at.file == report.file])


def _is_of_series(code: str, part: str) -> bool:
    """EX-900 or EX-2000A beside EX-100, but not its report EX-100-R1."""
    if not part or code.isdigit() or key(code).startswith(key(part)):
        return False
    letters = [re.sub(r"\d.*", "", key(each)) for each in (code, part)]
    has_same_letters = letters[0] == letters[1] and len(letters[0]) > 1 and letters[0] != key(code)
    return has_same_letters or re.sub(r"\d", "9", key(code)) == re.sub(r"\d", "9", key(part))


def _other_builds(report: Report, rows: Sequence[Row]) -> Iterator[str]:
    """A package or a fab that is not the one in the report's particulars, or not the package of most rows."""
    for cell in (each for row in rows for each in row.cells if _BUILD.search(each.heading)):
        is_package = re.fullmatch(_PACKAGE, cell.heading, re.IGNORECASE)
        usual = report.value_beside(_PACKAGE if is_package else rf"(?:wafer )?{re.escape(cell.heading)}")
        if is_package and not usual:
            alike = (each.text for row in report.rows for each in row.cells if each.heading == cell.heading)
            usual = "".join(
                text for text, _ in Counter(each for each in alike if not is_nothing(each)).most_common(1)
            )
        if (
            usual
            and not is_nothing(cell.text)
            and cell.role != Holds.LOT
            and key(cell.text) not in key(usual)
        ):
            yield f"a part with the {cell.heading.casefold()} {cell.text}"
