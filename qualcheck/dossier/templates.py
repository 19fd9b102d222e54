"""Jinja2 over the bundled templates and a company's own. Whatever is put into them is escaped."""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from jinja2 import ChoiceLoader, DictLoader, FileSystemLoader, PrefixLoader, StrictUndefined
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.errors import Place, refuse
from qualcheck.core.formatting import count_of, format_quantity, in_words, listing, printable
from qualcheck.core.record import Verdict
from qualcheck.dossier import wording
from qualcheck.dossier.drawing.printed_tables import Flagged
from qualcheck.dossier.outline import grouped
from qualcheck.dossier.style import Style

_UNIT_AFTER_FIGURE = re.compile(
    r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) (?=(?:%|×|°C|FIT|eV|years?|cycles|dBm?|[hK]|[pnµmkMG]?(?:[AVWΩFm]|Hz))(?![\w-]))"
)
_SPACE_AT_END_OF_BLOCK = re.compile(r"\s+(?=</?(?:p|div|td|th|li|figcaption)\b)")
_SPACE_BEFORE_REFERENCE = re.compile(r'\s+(<(?:span class="source"|a class="see")[^>]*>)')


def render(template: str, style: Style, /, **context: Any) -> str:
    try:
        environment = _environment(tuple(style.templates.items()))
        html = environment.get_template(template).render(style=style, **context)
    except Exception as error:  # an expression in a template can raise anything
        if not style.templates:
            raise
        name = getattr(error, "name", "")
        place = Place(name, getattr(error, "lineno", None)) if name in style.templates else None
        raise refuse(place, f"The company's templates cannot be used: {error}.") from None
    return with_good_breaks(html) if context.get("medium") == "print" else html


@cache
def _environment(overrides: tuple[tuple[str, str], ...]) -> SandboxedEnvironment:
    bundled = FileSystemLoader(bundled_folder("templates"))
    environment = SandboxedEnvironment(
        # An override reaches the template that it replaces as 'bundled/NAME'.
        loader=ChoiceLoader([DictLoader(dict(overrides)), bundled, PrefixLoader({"bundled": bundled})]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: dict[str, Callable[..., Any]] = {
        "by_message": lambda items: grouped(items, attrgetter("message")).items(),
        "count_of": count_of,
        "estimate": wording.estimate,
        "file_size": _file_size,
        "found": wording.found,
        "in_words": in_words,
        "listing": partial(listing, most=12),
        "margin": wording.margin,
        "in_rows": _in_rows,
        "required": wording.required,
        "sentence": wording.sentence,
        "shortened": wording.shortened,
        "specification_name": wording.specification_name,
        "worked_limit": wording.worked_limit,
    }
    environment.filters |= filters
    environment.tests["allowed_beyond"] = wording.is_allowed_beyond
    environment.tests["suppliers_failure"] = wording.is_suppliers_failure
    environment.tests["flagged"] = lambda value: isinstance(value, Flagged)
    environment.tests["verdict"] = lambda value: isinstance(value, Verdict)
    return environment


def _printable(value: Any) -> Any:
    return value if isinstance(value, Markup) else printable(str(value))


def _in_rows(facts: Sequence[tuple[str, str]]) -> list[list[tuple[str, str]]]:
    """Short facts that follow each other share a row."""
    rows: list[list[tuple[str, str]]] = []
    for is_short, run in groupby(facts, lambda fact: len(fact[0]) <= 34 and len(fact[1]) <= 26):
        alike, step = list(run), 1 + is_short
        rows += [alike[start : start + step] for start in range(0, len(alike), step)]
    return rows


def _file_size(size: int) -> str:
    power = min((len(str(size)) - 1) // 3, 3)
    return format_quantity(size / 1000**power, ("B", "kB", "MB", "GB")[power])


def with_good_breaks(html: str) -> str:
    """A figure keeps its unit, and no text ends in a space.

    WeasyPrint breaks a line after its first word when all of it fits but a final space.
    """
    head, tag, body = html.partition("<body")
    body = _SPACE_BEFORE_REFERENCE.sub(r"\1 ", _SPACE_AT_END_OF_BLOCK.sub("", body))
    return head + tag + _UNIT_AFTER_FIGURE.sub("\u00a0", body)
