"""Whether true statements stand where they belong. Another row's verdict is as false as a wrong one."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from qualcheck.dossier.outline import grouped
from qualcheck.dossier.seal.contents import ABSENT
from qualcheck.dossier.seal.figures import is_number, squeezed
from qualcheck.dossier.seal.reading.statements import (
    Facts,
    Fault,
    Statement,
    Weight,
    dropped_head,
)

_CELLS = ("requirement", "observed", "verdict")


def misplaced(statements: Sequence[Statement], facts: Facts) -> Iterator[Fault]:
    """Each verdict and figure that stands on a line with a title must be of that title."""
    labels = [each for each in statements if each.says == "name" or each.says.endswith("/title")]
    on_page = grouped(labels, lambda label: label.first.page)
    for each in statements:
        owner, _, key = each.says.rpartition("/")
        if not owner or not (key in _CELLS or is_number(facts.at(each.says))):
            continue
        level = [label for label in on_page.get(each.first.page, ()) if label.first.is_level_with(each.first)]
        before = [label for label in level if label.first.box.left < each.first.box.left]
        if not before:
            continue
        label = max(before, key=lambda label: label.first.box.left)
        other = label.says.removesuffix("/title")
        if key == "verdict" and facts.at(f"{other}/verdict") not in (facts.at(each.says), ABSENT):
            yield each.fault(Weight.CONTRADICTS, f"beside '{label.text}', whose verdict is another")
        elif other != owner and other.rpartition("/")[0] == owner.rpartition("/")[0]:
            yield each.fault(Weight.AMISS, f"beside '{label.text}', though it is of {owner}")
        elif label.says == "name" and key == "verdict" and not _names(label.text, facts.at(f"{owner}/title")):
            yield each.fault(Weight.UNREAD, f"beside '{label.text}', though it is of {owner}")


def _names(printed: str, title: object) -> bool:
    return (
        not isinstance(title, str)
        or squeezed(printed) in squeezed(title)
        or squeezed(title) in squeezed(printed)
    )


def faults_of_matrix(matrix: Sequence[Statement], facts: Facts) -> Iterator[Fault]:
    """Every finding has its row, under the heading of its test, with its cells in the order of all rows."""
    if not matrix:
        yield Fault(Weight.UNREAD, "No compliance matrix was found on the pages.")
        return
    cells = {each.says: each for each in matrix}
    headings = [each for each in matrix if _is_heading(each)]
    orders = set()
    for name, finding in facts.findings.items():
        found = "observed" if finding["observed"] else "value"
        needed = ["title", "verdict", *([found] if finding[found] is not None else [])]
        row = {key: cells[path] for key in finding if (path := f"findings/{name}/{key}") in cells}
        if not all(key in row and row[key].first.is_level_with(row["title"].first) for key in needed):
            yield Fault(Weight.AMISS, f"The matrix lacks the row of {name}, or its verdict or figure.")
            continue
        head = squeezed(dropped_head(row["title"].text, finding["title"]) or "")
        above = [each for each in headings if _place(each) <= _place(row["title"])]
        nearest = max(above, key=_place, default=row["title"])
        line = "".join(squeezed(each.text) for each in above if each.first.is_level_with(nearest.first))
        if head not in line and not nearest.text.endswith("…"):
            yield row["title"].fault(Weight.UNREAD, f"under '{nearest.text}', though it is of {name}")
        columns = {"limit": "requirement", "observed": "value"}
        level = [key for key in row if key != "estimate" and row[key].first.is_level_with(row["title"].first)]
        level.sort(key=lambda key: row[key].first.box.left)
        orders |= set(combinations(dict.fromkeys(columns.get(key, key) for key in level), 2))
    if any((second, first) in orders for first, second in orders):
        yield Fault(Weight.AMISS, "The cells of the matrix are not in the same order in every row.")


def _is_heading(statement: Statement) -> bool:
    says = statement.says
    return says == "name" or (says.endswith("/title") and not says.startswith("findings/"))


def _place(statement: Statement) -> tuple[int, float]:
    return statement.first.page, -round(statement.first.baseline)
