"""The layout of a dossier whose manifest lists what each piece of text stands for.

That list is no more trusted than the pages. It only says where to look.
"""

from collections.abc import Sequence
from dataclasses import replace

from qualcheck.dossier.formats.manifest import Mark
from qualcheck.dossier.seal.reading.ink import Box, Run, Sheet
from qualcheck.dossier.seal.reading.statements import Layout, Statement


def marked_layout(sheets: Sequence[Sheet], marks: Sequence[Mark]) -> Layout:
    layout = Layout(sealed=[(1, sheets[0].box)])
    taken: set[Run] = set()
    for mark in marks:
        pieces = [(page + 1, Box(*edges)) for page, *edges in mark.boxes if page < len(sheets)]
        if mark.says == "picture":
            layout.pictures.extend(pieces)
        elif mark.says == "matrix":
            layout.sealed.extend(
                (page, box._replace(left=0, right=sheets[page - 1].box.right)) for page, box in pieces
            )
        else:
            found = (run for page, box in pieces for run in sheets[page - 1].runs if _is_set_in(run, box))
            if runs := [run for run in dict.fromkeys(found) if run not in taken]:
                taken.update(runs)
                layout.statements.append(Statement(mark.says, runs))
    layout.matrix.extend(
        each
        for each in layout.statements
        if any(page == each.first.page and box.holds(each.first.box, 1) for page, box in layout.sealed[1:])
    )
    is_marked = any(each.says == "verdict" and each.first.page == 1 for each in layout.statements)
    return replace(layout, has_marked_cover=is_marked)


def _is_set_in(run: Run, box: Box) -> bool:
    across, up = (run.box.left + run.box.right) / 2, (run.box.bottom + run.box.top) / 2
    return box.left <= across <= box.right and box.bottom <= up <= box.top
