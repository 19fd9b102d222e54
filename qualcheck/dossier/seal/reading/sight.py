"""Whether text that was read is also seen: the page as a viewer shows it, against that text drawn alone."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

import numpy as np
import pypdfium2
from numpy.typing import NDArray
from pypdf import PageObject, PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, NameObject

from qualcheck.dossier.seal.reading.ink import Box, Run, Sheet
from qualcheck.dossier.seal.stored import StoredDossier, entry

# At this scale the decimal point of the smallest text still fills more than the stray pixels.
_PIXELS_PER_POINT = 4
_STRAY_PIXELS = 2
_LARGEST_PAGE_POINTS = 1700  # A2
_SMALLEST_TEXT_POINTS = 4
_LEAST_CONTRAST = 0.2  # of black on white
_LUMINANCE = np.array([0.11, 0.59, 0.30])  # of blue, green and red
# PDFium cannot be used from two threads at once.
_PDFIUM = threading.Lock()


def unseen(stored: StoredDossier, sheets: Sequence[Sheet], runs: Sequence[Run]) -> list[Run]:
    """Those of `runs` that are invisible, too faint or too small, or wholly or partly covered."""
    with _PDFIUM:
        return list(_unseen(stored, sheets, runs))


def _unseen(stored: StoredDossier, sheets: Sequence[Sheet], runs: Sequence[Run]) -> Iterator[Run]:
    by_page: dict[int, list[Run]] = {}
    for run in runs:
        sheet = sheets[run.page - 1].box
        is_legible = run.size >= _SMALLEST_TEXT_POINTS and max(sheet) < _LARGEST_PAGE_POINTS
        if is_legible and sheet.holds(run.box):
            by_page.setdefault(run.page - 1, []).append(run)
        else:
            yield run
    writer = PdfWriter()
    for index in by_page:
        _add_text_alone(writer, stored.reader.pages[index], sheets[index])
    writer.write(plain := io.BytesIO())
    if not by_page:
        return
    with (
        closing(pypdfium2.PdfDocument(stored.content)) as real,
        closing(pypdfium2.PdfDocument(plain)) as bare,
    ):
        for position, (index, on_page) in enumerate(by_page.items()):
            top = min(max(run.box.top for run in on_page) + 1, sheets[index].box.top)
            above = int(sheets[index].box.top - top)
            seen, meant = _picture(real[index], above), _picture(bare[position], above)
            for run in on_page:
                patch = _pixels(run.box, sheets[index].box.top - above)
                if not _looks_like(_darkness(seen[patch]), _darkness(meant[patch])):
                    yield run


def _add_text_alone(writer: PdfWriter, page: PageObject, sheet: Sheet) -> None:
    bare = writer.add_blank_page(sheet.box.right, sheet.box.top)
    fonts = DictionaryObject(entry(page, "/Resources", "/Font")).clone(writer)
    bare[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): fonts})
    shown = (
        f"/{glyph.font} 1 Tf {' '.join(f'{each:.5f}' for each in glyph.matrix)} Tm <{glyph.number:04x}> Tj"
        for run in sheet.runs
        for glyph in run.glyphs
        if run.is_plain and glyph.font.isalnum()
    )
    drawing = ContentStream(None, writer)
    drawing.set_data("\n".join(["BT", *shown, "ET"]).encode())
    bare.replace_contents(drawing)


def _picture(page: Any, without_top: int) -> NDArray[np.uint8]:
    """In colour: in grey, PDFium nudges the glyphs of a line to whole pixels, and they can end two off."""
    picture = page.render(_PIXELS_PER_POINT, crop=(0, 0, 0, without_top), draw_annots=False)
    pixels: NDArray[np.uint8] = picture.to_numpy()
    return pixels


def _darkness(pixels: NDArray[np.uint8]) -> NDArray[np.floating]:
    return np.asarray((255 - pixels[..., :3]) @ _LUMINANCE / 255)


def _pixels(box: Box, top: float) -> tuple[slice, slice]:
    edges = (top - box.top, top - box.bottom, box.left, box.right)
    upper, lower, left, right = (max(round(edge * _PIXELS_PER_POINT), 0) for edge in edges)
    return slice(upper, lower), slice(left, right)


def _looks_like(seen: NDArray[np.floating], ink: NDArray[np.floating]) -> bool:
    """Whether `seen` is `ink` in one colour on a ground of another, with nothing missing or added."""
    if not (ink > 0.5).any():
        return True
    ground = seen[ink == 0]
    above_ground = seen - (np.median(ground) if ground.size else 0)
    contrast = (above_ground * ink).sum() / (ink * ink).sum()
    if abs(contrast) < _LEAST_CONTRAST:
        return False
    shown = above_ground / contrast
    missing, added = ink - _spread(shown) > 0.6, np.abs(shown) - _spread(ink) > 0.6
    return bool((missing | added).sum() <= _STRAY_PIXELS)


def _spread(ink: NDArray[np.floating]) -> NDArray[np.floating]:
    """One pixel wider all round, since a glyph's place is rounded. What lies beyond the edge may be ink."""
    padded = np.pad(ink, 1, constant_values=1)
    rows = np.maximum.reduce([padded[:-2], padded[1:-1], padded[2:]])
    spread: NDArray[np.floating] = np.maximum.reduce([rows[:, :-2], rows[:, 1:-1], rows[:, 2:]])
    return spread
