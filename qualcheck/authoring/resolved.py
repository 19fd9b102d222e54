"""A specification written out in full, with the origin of each value. It is itself a specification."""

from collections.abc import Iterator
from typing import Any

from qualcheck.authoring.yaml_text import one_line
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.yaml_loader import Document, KeyPath

_COMMENT_COLUMN = 62


def resolved_lines(loaded: LoadedSpecification) -> Iterator[tuple[str, str]]:
    """Each line as its YAML, padded, and its comment."""
    data = loaded.document.data
    in_order = {key: data[key] for key in Specification.model_fields if key in data}
    for text, origin in _lines(loaded.document, in_order, ()):
        yield (f"{text:<{_COMMENT_COLUMN}} ", f"# {origin}") if origin else (text, "")


def _lines(document: Document, data: dict[str, Any], path: KeyPath) -> Iterator[tuple[str, str]]:
    for key, value in data.items():
        here, start = (*path, key), f"{'  ' * len(path)}{one_line(key)}:"
        origins = list(dict.fromkeys(_origins(document, value, here)))
        if isinstance(value, dict) and len(origins) > 1:
            yield start, ""
            yield from _lines(document, value, here)
        elif isinstance(value, list) and len(origins) > 1:
            yield start, ""
            for index, item in enumerate(value):
                own = dict.fromkeys(_origins(document, item, (*here, index)))
                yield f"{'  ' * len(here)}- {one_line(item)}", ", ".join(own)
        else:
            yield f"{start} {one_line(value)}", origins[0]


def _origins(document: Document, data: Any, path: KeyPath) -> Iterator[str]:
    if isinstance(data, str) or not data:
        yield str(document.place(path))
        return
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        yield from _origins(document, value, (*path, key))
