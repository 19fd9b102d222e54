"""Changes what a YAML text holds, and leaves its comments, order and spacing as they are."""

import re
from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache
from typing import Any

import yaml

from qualcheck.authoring.yaml_text import one_line
from qualcheck.core.errors import InputError, Place, refuse
from qualcheck.spec.yaml_loader import KeyPath, parse_yaml

_LONGEST_LINE = 70
_MOST_EDITS = 1000


def data_of(text: str, file: str) -> dict[str, Any]:
    return deepcopy(_parsed(text, file))


@lru_cache(maxsize=32)
def _parsed(text: str, file: str) -> dict[str, Any]:
    document = parse_yaml(text, file)
    if document.problems:
        raise InputError(*document.problems)
    return document.data


def value_of(text: str) -> Any:
    """A text, unless it is written as a list or a mapping."""
    if not re.fullmatch(r"(?s)\[.*\]|\{.*\}", text := text.strip()):
        return text
    return data_of(f"value: {text}", text[:60])["value"]


def text_of(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else one_line(value)


def value_at(data: Any, path: KeyPath) -> Any:
    for step in path:
        if isinstance(data, dict):
            data = data.get(step)
        else:
            data = (
                dict(enumerate(data)).get(step) if isinstance(data, list) and isinstance(step, int) else None
            )
    return data


def put(data: dict[str, Any], path: KeyPath, value: Any) -> None:
    """None takes the key away, and with it each mapping that this empties."""
    if value is not None:
        holder: Any = data
        for step in path[:-1]:
            if isinstance(holder, dict) and not isinstance(holder.get(step), dict | list):
                holder[step] = {}
            holder = holder[step]
        holder[path[-1]] = value
    elif isinstance(holder := value_at(data, path[:-1]), dict) and path[-1] in holder:
        del holder[path[-1]]
        # A test without rules is still a test.
        if not holder and len(path) > 1 and not (len(path) == 3 and path[0] in ("tests", "screening")):
            put(data, path[:-1], None)


def differences(old: Any, new: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any, Any]]:
    """Each smallest part that differs, with both its values. None is a key that is not there."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from differences(old.get(key), new.get(key), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, (*path, index))
    elif old != new:
        yield path, old, new


def rewritten(text: str, data: dict[str, Any], file: str) -> str:
    """`text`, changed in as few places as it takes to hold `data`."""
    if not text.strip():
        return in_blocks(data, _LONGEST_LINE)
    for _ in range(_MOST_EDITS):
        if (found := next(differences(data_of(text, file), data), None)) is None:
            return text
        try:
            root = yaml.compose(text, yaml.SafeLoader)
        except yaml.YAMLError:
            break
        if _has_aliases(text):  # which would carry one change to other places
            break
        text = _edited(text, root, data, found[0])
    raise refuse(
        Place(file), "The form cannot change this file, which uses YAML's aliases or fences. Edit its text."
    )


def in_blocks(data: dict[str, Any], longest: int = 0) -> str:
    """What does not fit in `longest` characters is written with a line for each key."""
    return "".join(f"{one_line(key)}:{_after_colon(each, 0, longest)}\n" for key, each in data.items())


def _has_aliases(text: str) -> bool:
    return "*" in text and any(
        isinstance(each, yaml.AliasEvent) for each in yaml.parse(text, yaml.SafeLoader)
    )


def _after_colon(value: Any, column: int, longest: int = _LONGEST_LINE) -> str:
    if value is None:
        return ""
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    is_flat = not any(isinstance(each, dict) for each in parts) and len(one_line(value)) <= longest
    if is_flat or not parts:
        return f" {one_line(value)}"
    indent = "\n" + " " * (column + 2)
    if isinstance(value, list):
        return "".join(f"{indent}- {one_line(each)}" for each in value)
    return "".join(
        f"{indent}{one_line(key)}:{_after_colon(each, column + 2, longest)}" for key, each in value.items()
    )


def _end(text: str, node: Any) -> int:
    """A block's own mark lies past the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        return _end(text, node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    return len(text[: node.end_mark.index].rstrip())


def _line_end(text: str, index: int) -> int:
    return index + len(re.split(r"\r?\n", text[index:], maxsplit=1)[0])


def _edited(text: str, node: Any, data: Any, path: KeyPath, key: Any = None) -> str:
    """With the one difference at `path` mended. `key` is that of `node` in a block mapping."""
    if path and isinstance(node, yaml.SequenceNode):
        return _edited(text, node.value[path[0]], data[path[0]], path[1:])
    if path:
        own = next((pair for pair in node.value if pair[0].value == path[0]), None)
        wanted = data.get(path[0])
        if own and wanted is not None and (not node.flow_style or own[1].value != ""):
            return _edited(text, own[1], wanted, path[1:], None if node.flow_style else own[0])
        if not node.flow_style and not own:
            column, at = node.value[0][0].start_mark.column, _line_end(text, _end(text, node))
            line = f"\n{' ' * column}{one_line(path[0])}:{_after_colon(wanted, column)}"
            return text[:at] + line + text[at:]
        if not node.flow_style and own and len(node.value) > 1:
            start = own[0].start_mark.index - own[0].start_mark.column
            if not text[start : own[0].start_mark.index].strip():
                return text[:start] + text[_line_end(text, _end(text, own[1])) + 1 :]
    if key is None:
        return text[: node.start_mark.index] + one_line(data) + text[_end(text, node) :]
    return (
        f"{text[: key.end_mark.index]}:{_after_colon(data, key.start_mark.column)}{text[_end(text, node) :]}"
    )
