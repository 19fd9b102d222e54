"""The XML parts of a zipped workbook, within the limits. Elements are named without their prefix."""

import zipfile
from collections.abc import Callable
from contextlib import suppress
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from qualcheck.core.errors import Place, refuse

LARGEST_UNPACKED_BYTES = 512 * 2**20
MOST_ELEMENTS = 2_000_000  # of a part that is held whole, such as the styles or the comments

Attributes = dict[str, str]


class Parts:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            limit = f"the limit of {LARGEST_UNPACKED_BYTES // 2**20} MiB"
            raise refuse(
                Place(file), f"Unpacked, the workbook is larger than {limit}. Save the table as CSV."
            )
        self.archive, self.file = archive, file
        self.entries = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}

    def __contains__(self, path: str) -> bool:
        return path.casefold() in self.entries

    def read(self, path: str) -> bytes:
        return self.archive.read(self.entries[path.casefold()])

    def walk(
        self,
        path: str,
        start: Callable[[str, Attributes], object],
        text: Callable[[str], object],
        end: Callable[[str], object] | None = None,
    ) -> None:
        def no_entities(*_: object) -> None:
            raise ValueError("A workbook declares no entities.")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.EntityDeclHandler = no_entities
        parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
        parser.CharacterDataHandler = text
        if end:
            parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        with self.archive.open(self.entries[path.casefold()]) as stream:
            while chunk := stream.read(2**22):
                parser.Parse(chunk)
        parser.Parse(b"", True)

    def tree(self, path: str, until: str = "") -> Element:
        """The whole part, or what comes before the element `until`."""
        builder, elements = TreeBuilder(), 0
        root = builder.start("", {})

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal elements
            if tag == until:
                raise StopIteration
            if (elements := elements + 1) > MOST_ELEMENTS:
                message = f"The workbook's styles or notes have more than {MOST_ELEMENTS} parts."
                raise refuse(Place(self.file), f"{message} Save the table as CSV.")
            builder.start(tag, attributes)

        with suppress(StopIteration):
            self.walk(path, start, builder.data, builder.end)
        return root
