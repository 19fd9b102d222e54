"""What validating shows: the specification in full, with the origin of each value, and its gaps."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qualcheck.authoring.yaml_text import one_line
from qualcheck.core.formatting import listing
from qualcheck.core.units import PERCENT, Unit
from qualcheck.engine.stress_columns import use_stresses
from qualcheck.spec.limits import Curve, terms_of
from qualcheck.spec.rules import StressRange
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.stress_checks import stress_units
from qualcheck.spec.yaml_loader import Document, KeyPath

_COMMENT_COLUMN = 62


def resolved_lines(loaded: LoadedSpecification) -> Iterator[tuple[str, str]]:
    """Each line as its YAML, padded, and its comment. Together they are a specification too."""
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


def gaps(spec: Specification) -> Iterator[str]:
    """What it leaves unsaid, so that a derating rule is inconclusive whatever the evidence."""
    stated = {name for name, column in use_stresses(spec)[1].items() if not np.isnan(column.values).any()}
    units = stress_units(spec)
    for stress, rule in spec.derating.items():
        terms = [term for limit in rule.levels.values() for term in terms_of(limit)]
        needed = dict.fromkeys([stress, *(term.over for term in terms if isinstance(term, Curve))])
        lacking = [_in_use(name) for name in needed if name not in stated]
        needs_rating = _has_share(rule, units[stress]) or rule.has_rating_minus
        if needs_rating and (rating := rule.of or stress) not in spec.part.ratings:
            lacking.append(f"part.ratings.{rating}")
        if lacking:
            yield f"derating.{stress} will be inconclusive until you state {listing(lacking)}."


def _has_share(rule: StressRange, unit: Unit | None) -> bool:
    return any(each.quantity.unit == PERCENT for each in rule.amounts) and (unit != PERCENT or bool(rule.of))


def _in_use(stress: str) -> str:
    if stress == "junction_temperature":
        return f"use.{stress} (or use.temperature, use.dissipation and part.thermal_resistance)"
    return f"use.{stress}"
