"""Whether true statements stand where they belong. Another row's verdict is as false as a wrong one."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qualcheck.core.record import Verdict
from qualcheck.dossier.outline import grouped
from qualcheck.dossier.seal.contents import ABSENT
from qualcheck.dossier.seal.figures import figures_in, figures_of, is_among, is_number, squeezed
from qualcheck.dossier.seal.reading.ink import Run
from qualcheck.dossier.seal.reading.statements import (
    Facts,
    Fault,
    Statement,
    Weight,
    dropped_head,
    verdict_in,
)

# The headings of columns are only wording, so the figures that could pass for each other keep this order.
_COLUMNS = ("requirement", "required", "observed", "value", "shown", "margin", "failed", "tested")
_TABLES_OF_PAGE_ONE = ("summary/tests/", "summary/requirements/")


def misplaced(statements: Sequence[Statement], loose: Sequence[Run], facts: Facts) -> Iterator[Fault]:
    """Each verdict and figure that stands on a line with a title must be of that title."""
    labels = [each for each in statements if each.says == "name" or each.says.endswith("/title")]
    on_page = grouped(labels, lambda label: label.first.page)
    for each in [*statements, *(Statement("", [run]) for run in loose)]:
        level = (label for label in on_page.get(each.first.page, ()) if label.first.is_level_with(each.first))
        if before := [label for label in level if label.first.box.left < each.first.box.left]:
            label = max(before, key=lambda label: label.first.box.left)
            if weight := _weight_beside(label, each, facts):
                yield each.fault(weight, f"beside '{label.text}', which the result does not say of that")


def _weight_beside(label: Statement, statement: Statement, facts: Facts) -> Weight | None:
    row = label.says.removesuffix("/title")
    owner, _, key = statement.says.rpartition("/")
    verdict = verdict_in(statement.text) if key in ("", "verdict") else ""
    if verdict and statement.says != "verdict" and facts.at(f"{row}/verdict") not in (verdict, ABSENT):
        return Weight.CONTRADICTS
    if verdict and owner and label.says == "name":
        name, title = squeezed(label.text), facts.at(f"{owner}/title")
        return (
            None if title is ABSENT or name in squeezed(title) or squeezed(title) in name else Weight.UNREAD
        )
    is_cell = key in (*_COLUMNS, "verdict") or is_number(facts.at(statement.says))
    if is_cell and owner != row and owner.rpartition("/")[0] == row.rpartition("/")[0] != "":
        return Weight.AMISS
    if row.startswith(_TABLES_OF_PAGE_ONE) and owner != row:
        known = set(figures_of(facts.at(row)))
        return None if all(is_among(figure, known) for figure in figures_in(statement.text)) else Weight.AMISS
    return None


def faults_of_page_one(statements: Sequence[Statement], facts: Facts) -> Iterator[Fault]:
    """A row may be left out for want of room, but not its verdict or its figures."""
    cells = {each.says: each for each in statements if each.first.page == 1}
    for title in (each for each in cells.values() if each.says.startswith(_TABLES_OF_PAGE_ONE)):
        owner = title.says.removesuffix("/title")
        if isinstance(stored := facts.at(owner), dict):
            row = _row(cells, owner, stored)
            needed = (key for key in ("verdict", "failed", "shown") if stored.get(key) not in (None, "", "–"))
            if not all(key in row for key in needed) or not _is_in_order(row):
                yield title.fault(Weight.MISLEADS, "without its verdict and figures in their places")


def faults_of_matrix(matrix: Sequence[Statement], facts: Facts) -> Iterator[Fault]:
    """Every finding has its row, under the heading of its test."""
    if not matrix:
        yield Fault(Weight.UNREAD, "No compliance matrix was found on the pages.")
        return
    cells = {each.says: each for each in matrix}
    headings = [each for each in matrix if _is_heading(each)]
    for name, finding in facts.findings.items():
        found = "observed" if finding["observed"] else "value"
        row = _row(cells, f"findings/{name}", finding)
        if "verdict" not in row or (found not in row and finding[found] is not None):
            yield Fault(Weight.AMISS, f"The matrix lacks the row of {name}, or its verdict or figure.")
            if finding["verdict"] != Verdict.PASS:
                yield Fault(Weight.MISLEADS, f"The matrix does not show that {name} is no pass.")
            continue
        title = row["title"]
        if not _is_in_order(row):
            yield title.fault(Weight.UNREAD, "with its limit, value and margin in another order")
        above = (each for each in headings if _place(each) <= _place(title))
        heading = max(above, key=_place, default=title).text
        head = dropped_head(title.text, finding["title"]) or ""
        if squeezed(head) not in squeezed(heading) and "…" not in heading:
            yield title.fault(Weight.UNREAD, f"under '{heading}', though it is of {name}")


def _row(cells: Mapping[str, Statement], owner: str, stored: Mapping[str, Any]) -> dict[str, Statement]:
    """The cells that stand level with the title, by key."""
    title = cells.get(f"{owner}/title")
    own = {key: cells[path] for key in stored if (path := f"{owner}/{key}") in cells}
    return {key: cell for key, cell in own.items() if title and cell.first.is_level_with(title.first)}


def _is_in_order(row: Mapping[str, Statement]) -> bool:
    lefts = [row[key].first.box.left for key in ("limit", *_COLUMNS) if key in row]
    return lefts == sorted(lefts)


def _is_heading(statement: Statement) -> bool:
    says = statement.says
    return says == "name" or (says.endswith("/title") and not says.startswith("findings/"))


def _place(statement: Statement) -> tuple[int, float]:
    return statement.first.page, -round(statement.first.baseline)
