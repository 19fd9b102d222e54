"""Where the lines of a printed page may break."""

import re

_UNIT_AFTER_FIGURE = re.compile(
    r"(?<=[\d⁰¹²³⁴⁵⁶⁷⁸⁹]) (?=(?:%|×|°C|FIT|eV|years?|cycles|dBm?|[hK]|[pnµmkMG]?(?:[AVWΩFm]|Hz))(?![\w-]))"
)
_SPACE_AT_END_OF_BLOCK = re.compile(r"\s+(?=</?(?:p|div|td|th|li|figcaption)\b)")
_SPACE_BEFORE_REFERENCE = re.compile(r'\s+(<(?:span class="source"|a class="see")[^>]*>)')


def with_good_breaks(html: str) -> str:
    """A figure keeps its unit, and no text ends in a space.

    WeasyPrint breaks a line after its first word when all of it fits but a final space.
    """
    head, tag, body = html.partition("<body")
    body = _SPACE_BEFORE_REFERENCE.sub(r"\1 ", _SPACE_AT_END_OF_BLOCK.sub("", body))
    return head + tag + _UNIT_AFTER_FIGURE.sub("\u00a0", body)
