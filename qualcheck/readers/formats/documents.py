"""A supplier's report, in any format, to its lines."""

import io
import zipfile

from qualcheck.core.errors import Place, refuse
from qualcheck.readers.formats.binary_files import PDF_MARK, XLS_MARK, ZIP_MARK, refusing_damage
from qualcheck.readers.formats.delimited import text_grids
from qualcheck.readers.formats.docx_tables import DOCUMENT, docx_lines
from qualcheck.readers.formats.lines import PICTURE, Line
from qualcheck.readers.formats.sheet_lines import sheet_lines, superscripts_in
from qualcheck.readers.formats.zipped import Parts
from qualcheck.readers.settings import TableSource

_LARGE_PICTURE_BYTES = 100_000  # more than a logo


def is_document(content: bytes) -> bool:
    """Whether it is a PDF or from Word, and so can be nothing but a report."""
    return PDF_MARK in content[:1024] or (content.startswith(ZIP_MARK) and DOCUMENT.encode() in content)


def document_lines(content: bytes, file: str, source: TableSource) -> tuple[str, list[Line]]:
    """Its format in words, and its lines."""
    if PDF_MARK in content[:1024]:
        from qualcheck.readers.formats.pdf_pages import pdf_lines

        return "PDF, from its text layer", pdf_lines(content, file)
    if not content.startswith((ZIP_MARK, XLS_MARK)):
        grid = text_grids(content, file, source)[0]
        if grid.separator == " " and not source.separator:
            raise refuse(Place(file), "The cells of a report must be parted by commas, semicolons or tabs.")
        return grid.facts[0][1], list(sheet_lines(grid, 0, {}))
    superscripts, has_picture = {}, False
    if content.startswith(ZIP_MARK):
        with refusing_damage(file, "file"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = Parts(archive, file)
            if DOCUMENT in parts:
                return "Word document", docx_lines(parts)
            superscripts = superscripts_in(parts)
            has_picture = any(
                each.filename.startswith(("xl/media/", "Pictures/")) and each.file_size > _LARGE_PICTURE_BYTES
                for each in archive.infolist()
            )
    from qualcheck.readers.formats.workbooks import Workbook

    book = Workbook(content, file)
    grids = [book.grid(name, 0) for name in book.names]
    lines = [line for number, grid in enumerate(grids) for line in sheet_lines(grid, number, superscripts)]
    return "workbook", lines + [Line(each.origin, 0, (), None, (PICTURE,)) for each in grids[:has_picture]]
