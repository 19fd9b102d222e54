"""The styles of an ods workbook, with each number style put as Excel would write it."""

import math
from xml.etree.ElementTree import Element

from qualcheck.readers.formats.look import Style
from qualcheck.readers.formats.number_formats import number_format
from qualcheck.readers.formats.zipped import Parts

_NUMBER_STYLES = ("number-style", "percentage-style", "currency-style", "text-style")
_DEEPEST = 32

_PERCENTAGE = number_format("0%")


class OdsStyles:
    def __init__(self, parts: Parts) -> None:
        roots = [parts.tree(path, "body") for path in ("styles.xml", "content.xml") if path in parts]
        named = [(each.get("style:name", ""), each) for root in roots for each in root.iterfind("*/*/*")]
        self.numbers = {name: each for name, each in named if each.tag in _NUMBER_STYLES}
        self.styles = {(each.get("style:family"), name): each for name, each in named if each.tag == "style"}
        self.known: dict[tuple[str, str, bool], Style] = {}

    def of(self, name: str, family: str = "table-cell", is_percentage: bool = False) -> Style:
        if (key := (name, family, is_percentage)) not in self.known:
            stated = self._inherited(family, name)
            numbers = self.numbers.get(stated.get("style:data-style-name", ""))
            show = None if numbers is None else number_format(self._code(numbers))
            lines = {stated.get(f"style:text-line-through-{each}") for each in ("style", "type")}
            is_struck = any(lines) and "none" not in lines
            self.known[key] = Style(show or (_PERCENTAGE if is_percentage else None), is_struck)
        return self.known[key]

    def _inherited(self, family: str, name: str) -> dict[str, str]:
        stated: dict[str, str] = {}
        for _ in range(_DEEPEST):
            if (style := self.styles.get((family, name))) is None:
                break
            for each in (style, *style.iter("text-properties")):
                stated = each.attrib | stated
            name = style.get("style:parent-style-name", "")
        return stated

    def _code(self, style: Element) -> str:
        sections = []
        for each in style.iter("map"):
            condition = each.attrib["style:condition"].replace(" ", "").removeprefix("value()")
            section = _section(self.numbers[each.attrib["style:apply-style-name"]])
            sections.append(f"[{condition.replace('!=', '<>')}]{section}")
        return ";".join([*sections, "@" if style.tag == "text-style" else _section(style)])


def _section(style: Element) -> str:
    code = ""
    for part in style:
        if part.tag in ("text", "currency-symbol"):
            text = _quoted(part)
            code += text.replace("%", '"%"', 1) if style.tag == "percentage-style" else text
        elif part.tag == "number":
            digits = ["0"] * min(int(part.get("number:min-integer-digits", 1)), 99) or ["#"]
            for inner in part.iter("embedded-text"):
                if 0 < (position := int(inner.attrib["number:position"])) <= len(digits):
                    digits[-position] = _quoted(inner) + digits[-position]
            commas = round(math.log(float(part.get("number:display-factor", 1)), 1000))
            code += "".join(digits) + ".0" * (part.get("number:decimal-places", "0") != "0") + "," * commas
        elif part.tag in ("scientific-number", "fraction"):
            code += "General"
    return code


def _quoted(element: Element) -> str:
    return '"' + (element.text or "").replace('"', "″") + '"'
