"""Names of files and sheets in which * stands for anything, and {time} for the value of a column."""

import posixpath
import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from qualcheck.core.errors import Place, refuse
from qualcheck.core.files import Folder, plain_name
from qualcheck.core.units import UnitError, parse_unit

MOST_FILES = 20_000
_MOST_WILDCARDS = 5
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods", ".parquet")
_WILDCARD = re.compile(r"(\*+|\{[^{}]+\})")

Matches = dict[str, dict[str, str]]  # by name: the value of each column that the name gives


def is_pattern(name: str) -> bool:
    return bool(_WILDCARD.search(name))


def matching(pattern: str, names: Iterable[str], named_at: Place | None) -> Matches:
    """The names that fit, with 2 before 10."""
    parts = _WILDCARD.split(unicodedata.normalize("NFC", pattern))
    if len(parts) // 2 > _MOST_WILDCARDS:
        raise refuse(named_at, f"A pattern may have {_MOST_WILDCARDS} of * and {{name}} in one name.")
    regex, columns = re.escape(parts[0]), []
    for wildcard, literal in zip(parts[1::2], parts[2::2], strict=True):
        if wildcard.startswith("*"):
            regex += ".*?"
        else:
            columns.append((wildcard[1:-1].strip(), _unit_after(wildcard[1:-1].strip(), literal)))
            regex += "(.+?)"
        regex += re.escape(literal)
    found = {name: re.fullmatch(regex, unicodedata.normalize("NFC", name), re.IGNORECASE) for name in names}
    return {
        name: {column + unit: value for (column, unit), value in zip(columns, match.groups(), strict=True)}
        for name in sorted(found, key=_natural_order)
        if (match := found[name])
    }


def _unit_after(column: str, literal: str) -> str:
    """The unit in '{time}min' or '{temperature}C', as it would stand in a heading."""
    word = re.match(r" ?([^\W\d_]+|°[CF]|%)", literal)
    if not word or column in ("device", "lot", "group", "parameter", "test") or column.endswith((")", "]")):
        return ""
    try:
        parse_unit(word[1], any_case=True)
    except UnitError:
        return ""
    return f" ({word[1]})"


def _natural_order(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)]


def files_matching(folder: Folder, pattern: str, named_at: Place | None, near: list[str]) -> Matches:
    """Files and folders that nearly fit are added to `near`."""
    if named_at is None or not is_pattern(pattern):
        return {plain_name(pattern): {}}
    found: Matches = {"/" if pattern.startswith("/") else "": {}}
    steps = plain_name(pattern).lstrip("/").split("/")
    for depth, step in enumerate(steps, 1):
        found = {
            posixpath.join(directory, name): above | values
            for directory, above in found.items()
            for name, values in _entries(folder, directory, step, depth < len(steps), named_at, near).items()
        }
        if len(found) > MOST_FILES:
            raise refuse(named_at, f"'{pattern}' fits more than the limit of {MOST_FILES} files.")
    if not found:
        raise refuse(named_at, f"No file fits the pattern '{pattern}'.")
    return found


def _entries(
    folder: Folder, directory: str, step: str, folders: bool, named_at: Place, near: list[str]
) -> Matches:
    if folders and not is_pattern(step):
        return {step: {}}
    folder.check_reach(directory, named_at)
    names = map(posixpath.basename, folder.names_in(directory, folders=folders))
    # Office leaves a '~$' file beside each open workbook.
    tables = [
        name for name in names if not name.startswith((".", "~$")) and not name.endswith((".yaml", ".yml"))
    ]
    found = matching(step, tables, named_at)
    near += [posixpath.join(directory, name) for name in _nearly_fitting(tables, found, folders)]
    return found


def _nearly_fitting(names: list[str], found: Matches, folders: bool) -> list[str]:
    """'A3_1000hr.csv' and 'A3_1000h.xlsx' beside 'A3_500h.csv'."""

    def shape(name: str) -> str:
        stem = name if folders else posixpath.splitext(name)[0]
        return re.sub(r"\d+", "99", re.sub(r"[\W_]+", "_", stem.casefold()))

    shapes = list(dict.fromkeys(map(shape, found)))[:20]
    suffixes = (*_TABLE_SUFFIXES, *{posixpath.splitext(name)[1].casefold() for name in found})
    others = [
        name
        for name in names
        if name not in found and (folders or posixpath.splitext(name)[1].casefold() in suffixes)
    ]
    return [
        name
        for name in others[:MOST_FILES]
        if any(shape(name).startswith(each) for each in shapes)
        or get_close_matches(shape(name), shapes, 1, 0.75)
    ]
