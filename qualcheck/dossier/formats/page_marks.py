"""Where on the pages each value of the result was set, from the templates' `data-says` attributes."""

from collections.abc import Iterator
from typing import Any

POINTS_PER_PIXEL = 0.75


def marks_of(document: Any) -> list[dict[str, Any]] | None:
    """For the manifest. None where the templates mark neither the verdict nor the matrix."""
    boxes: dict[tuple[str, object], list[list[float]]] = {}
    for index, page in enumerate(document.pages):
        for says, owner, box in _marked(page._page_box, "", None):
            left, top = box.border_box_x(), page.height - box.border_box_y()
            pixels = (left, top - box.border_height(), left + box.border_width(), top)
            edges = [round(edge * POINTS_PER_PIXEL, 1) for edge in pixels]
            boxes.setdefault((says, owner), []).append([index, *edges])
    if not any(says in ("verdict", "matrix") for says, _ in boxes):
        return None
    return [{"says": says, "boxes": pieces} for (says, _), pieces in boxes.items()]


def _marked(box: Any, says: str, owner: object) -> Iterator[tuple[str, object, Any]]:
    """Each line of text with the innermost mark round it, and each picture and matrix."""
    from weasyprint.formatting_structure import boxes

    element = box.element
    if isinstance(box, boxes.MarginBox):
        says, owner = "footer" if box.at_keyword.startswith("@bottom") else "header", box
    elif element is not None and says not in ("header", "footer"):
        if element.get("data-says"):
            says, owner = element.get("data-says"), element
        elif not says and element.get("href", "").startswith("#"):
            says, owner = "reference", element
        if "data-matrix" in element.attrib and isinstance(box, boxes.TableBox | boxes.BlockBox):
            yield "matrix", None, box
    if isinstance(box, boxes.ReplacedBox):
        yield "picture", None, box
    elif isinstance(box, boxes.TextBox):
        if says and box.text.strip() and not str(box.element_tag).endswith("::marker"):
            yield says, owner, box
    else:
        for child in getattr(box, "children", ()):
            yield from _marked(getattr(child, "_box", child), says, owner)
