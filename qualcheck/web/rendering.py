"""Jinja2 over the application's templates. Whatever is put into them is escaped."""

from functools import cache
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from qualcheck.api.showing import Flagged, wording
from qualcheck.api.workspace import LARGEST_UPLOAD_BYTES, MOST_FILES
from qualcheck.core.errors import Place
from qualcheck.core.formatting import capitalised, count_of, in_words, listing
from qualcheck.core.record import Verdict
from qualcheck.core.version import __version__
from qualcheck.web.visits import address_of


def render(template: str, /, **context: Any) -> str:
    return _environment().get_template(template).render(context)


def address_of_place(lot: Any, place: Place, test: str = "") -> str:
    """Of its row in the sheet."""
    sheet, _, cell = (place.cell or "").rpartition("!")
    query = {"file": place.file, "test": test, "sheet": sheet, "row": place.line, "cell": cell}
    return address_of(lot, "reading", "here", **query)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("qualcheck.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {
        "address_of": address_of,
        "address_of_place": address_of_place,
        "download": lambda *parts: "/download/" + quote("/".join(parts)),
        "wording": wording,
        "version": __version__,
        "largest_upload": LARGEST_UPLOAD_BYTES,
        "most_files": MOST_FILES,
    }
    environment.filters |= {
        "capitalised": capitalised,
        "count_of": count_of,
        "in_words": in_words,
        "listing": listing,
        "merged": lambda first, second: {**first, **second},
        "as_mapping": dict,
        "after_last": lambda text, mark: text.rpartition(mark)[2],
        "before_first": lambda text, mark: text.partition(mark)[0],
        "kind": lambda value: type(value).__name__,
    }
    environment.tests["flagged"] = lambda value: isinstance(value, Flagged)
    environment.tests["verdict"] = lambda value: isinstance(value, Verdict)
    environment.tests["starting"] = str.startswith
    return environment
