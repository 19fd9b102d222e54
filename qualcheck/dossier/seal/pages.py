"""The printed pages, compared with their manifest and with the same dossier printed again."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

from pypdf import PageObject

from qualcheck.core.files import sha256
from qualcheck.dossier.formats.manifest import SignatureBox
from qualcheck.dossier.seal.fingerprints import Fingerprints
from qualcheck.dossier.seal.stored import StoredDossier, entry
from qualcheck.dossier.wording import shortened

# Anything else in a catalogue can run a script, hide a layer or show another document.
_WRITTEN_OR_ADDED_BY_SIGNING = {
    *("/Type", "/Pages", "/Outlines", "/Names", "/Lang", "/Metadata", "/OutputIntents", "/AF"),
    *("/AcroForm", "/DSS", "/Extensions", "/Perms", "/Version"),
}
_KEYS_OF_A_FORM = {"/Fields", "/SigFlags", "/DA", "/DR"}
_KEYS_OF_A_PAGE = {
    "/Type",
    "/Parent",
    "/Contents",
    "/Resources",
    "/Annots",
    "/MediaBox",
    "/TrimBox",
    "/BleedBox",
}
_PRINT_AND_LOCKED = 4 | 128
_SLACK_POINTS = 3
_MOST_PAGES_QUOTED = 5
_LONGEST_DRAWING_QUOTED = 2 * 2**20


def alterations(stored: StoredDossier) -> Iterator[str]:
    """What is amiss whichever programs printed the pages."""
    listed = stored.manifest.pages
    found = [sha256(_drawing(page)) for page in stored.reader.pages]
    for change, start, end, new_start, new_end in SequenceMatcher(None, listed, found, False).get_opcodes():
        if change != "equal":
            changed = min(end - start, new_end - new_start)
            yield from (f"Page {index + 1} was changed." for index in range(new_start, new_start + changed))
            yield from (f"Page {index + 1} was removed." for index in range(start + changed, end))
            yield from (f"Page {index + 1} was added." for index in range(new_start + changed, new_end))
    for index, page in enumerate(stored.reader.pages):
        if keys := set(page) - _KEYS_OF_A_PAGE:
            yield f"Page {index + 1} was cropped, turned or given an action ({', '.join(sorted(keys))})."
        for annotation in _annotations(page):
            if not _is_link(annotation) and not _is_signature(annotation, stored):
                yield f"Page {index + 1} carries an annotation ({annotation.get('/Subtype')})."
    yield from _misplaced_signatures(stored, stored.manifest.signature_boxes)
    root = stored.reader.root_object
    foreign = set(root) - _WRITTEN_OR_ADDED_BY_SIGNING
    foreign |= set(entry(root, "/Names")) - {"/Dests", "/EmbeddedFiles"}
    foreign |= set(entry(root, "/AcroForm")) - _KEYS_OF_A_FORM
    if foreign:
        yield f"The PDF holds something that can change what is shown ({', '.join(sorted(foreign))})."


def differences(stored: StoredDossier, again: StoredDossier) -> Iterator[str]:
    """How the pages differ from those printed again, down to their fonts and pictures."""
    pages, fresh_pages = stored.reader.pages, again.reader.pages
    ours, theirs = Fingerprints(stored.reader), Fingerprints(again.reader)
    if len(pages) != len(fresh_pages):
        yield f"There are {len(pages)} pages, and printed again there are {len(fresh_pages)}."
    quoted, other_resources = 0, False
    for number, (page, fresh) in enumerate(zip(pages, fresh_pages, strict=False), 1):
        apart = ("/Contents", "/Resources", "/Annots")
        if _drawing(page) != _drawing(fresh):
            quoted += 1
            yield f"Page {number} " + (_in_words(page, fresh) if quoted <= _MOST_PAGES_QUOTED else "differs.")
        elif ours.of(page, apart) != theirs.of(fresh, apart):
            yield f"Page {number} has another size."
        elif _links(page, ours) != _links(fresh, theirs):
            yield f"Page {number} has other links."
        other_resources |= ours.of(page.get("/Resources")) != theirs.of(fresh.get("/Resources"))
    if other_resources:
        yield "The fonts or the pictures differ."
    parts = {
        "bookmarks": ("/Outlines",),
        "link targets": ("/Names", "/Dests"),
        "colours": ("/OutputIntents",),
    }
    for name, keys in parts.items():
        if ours.of(entry(stored.reader.root_object, *keys)) != theirs.of(
            entry(again.reader.root_object, *keys)
        ):
            yield f"The {name} differ."
    if stored.properties != again.properties:
        yield "The title or other properties of the document differ."
    if stored.manifest.signature_boxes != again.manifest.signature_boxes:
        yield "The places for signatures differ."


def _drawing(page: PageObject) -> bytes:
    contents = entry(page, "/Contents")
    streams = contents if isinstance(contents, list) else [contents] if "/Contents" in page else []
    return b"\n".join(stream.get_object().get_data() for stream in streams)


def _annotations(page: PageObject) -> list[Any]:
    return [annotation.get_object() for annotation in entry(page, "/Annots")]


def _is_link(annotation: Any) -> bool:
    """A link within the dossier that draws nothing."""
    keys = {"/Type", "/Subtype", "/Rect", "/BS", "/Dest", "/F"}
    is_plain = set(annotation) <= keys and entry(annotation, "/BS", "/W") == 0
    return bool(annotation.get("/Subtype") == "/Link" and is_plain)


def _is_signature(annotation: Any, stored: StoredDossier) -> bool:
    is_plain = not {"/A", "/AA"} & set(annotation) and not int(annotation.get("/F", 0)) & ~_PRINT_AND_LOCKED
    is_field = any(annotation is field for field in stored.signature_fields)
    return bool(annotation.get("/Subtype") == "/Widget" and is_plain and is_field)


def _misplaced_signatures(stored: StoredDossier, boxes: Mapping[str, SignatureBox]) -> Iterator[str]:
    # A signature's picture can be anything, so outside its box it could cover a verdict.
    for index, page in enumerate(stored.reader.pages):
        for annotation in _annotations(page):
            if _is_signature(annotation, stored):
                corners = [float(edge) for edge in annotation["/Rect"]]
                is_unseen = corners[0] == corners[2] or corners[1] == corners[3]
                on_page = [box.rectangle for box in boxes.values() if box.page == index]
                if not is_unseen and not any(_lies_in(corners, rectangle) for rectangle in on_page):
                    yield f"On page {index + 1} a signature covers something other than its sign-off line."


def _lies_in(corners: Sequence[float], rectangle: Sequence[int]) -> bool:
    return all(
        rectangle[index % 2] - _SLACK_POINTS <= edge <= rectangle[index % 2 + 2] + _SLACK_POINTS
        for index, edge in enumerate(corners)
    )


def _links(page: PageObject, fingerprints: Fingerprints) -> list[str]:
    return [fingerprints.of(annotation) for annotation in _annotations(page) if _is_link(annotation)]


def _in_words(page: PageObject, fresh: PageObject) -> str:
    if len(_drawing(page)) > _LONGEST_DRAWING_QUOTED:
        return "differs."
    words, fresh_words = page.extract_text().split(), fresh.extract_text().split()
    for change, start, end, fresh_start, fresh_end in SequenceMatcher(None, words, fresh_words).get_opcodes():
        if change != "equal":
            has = shortened(" ".join(words[max(start - 3, 0) : end + 3]), 100)
            should = shortened(" ".join(fresh_words[max(fresh_start - 3, 0) : fresh_end + 3]), 100)
            return f"reads '{has}', and printed again it reads '{should}'."
    return "has the same text, but is drawn differently."
