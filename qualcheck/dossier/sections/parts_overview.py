"""What became of the parts of a list, family by family."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Exhibit, Facts, Table
from qualcheck.core.formatting import capitalised, in_words, listing
from qualcheck.core.references import in_ranges
from qualcheck.engine.board import Board


def exhibits(board: Board) -> Iterator[Exhibit]:
    balance, parts = board.balance, board.parts
    facts = [("Listed", str(balance.received)), ("Fitted", str(balance.received - balance.left_out))]
    if parts.not_fitted:
        facts.append(("Not fitted, and left out", listing(in_ranges(parts.not_fitted), most=100)))
    yield Facts("The list", facts)
    rows = []
    for name, members in board.members.items():
        own = [each for (family, _), each in board.analyses.items() if family == name]
        failed, unread = (
            {int(part) for each in own for part in each.parts[getattr(each, mask)]}
            for mask in ("is_failed", "is_unread")
        )
        counts = [int(parts.counts[list(each)].sum()) for each in (members, failed, unread - failed)]
        rows.append((board.spec.families[name].title or capitalised(in_words(name)), *counts))
    if board.strays.any():
        rows.append(("Of no family", count := int(np.sum(parts.counts[board.strays])), 0, count))
    if rows:
        yield Table.of_rows(
            "The parts of each family", ("Family", "Parts", "Over a limit", "Not judged"), rows
        )
    if balance.open:
        points = [(str(each.at or ""), each.message, each.mend) for each in balance.open]
        yield Table.of_rows("Open points", ("Where", "What", "How to settle it"), points)
