"""A module for each kind of section. Its function `exhibits` takes the facts that the engine gives."""

from importlib import import_module
from weakref import WeakKeyDictionary

from qualcheck.core.exhibits import Deferred, Exhibit, Section, details

_MADE: WeakKeyDictionary[Section, list[Exhibit | Deferred]] = WeakKeyDictionary()


def exhibits_of(section: Section, *, deferred: bool = True) -> tuple[Exhibit, ...]:
    if not section.kind:
        return section.facts
    if section not in _MADE:
        _MADE[section] = list(import_module(f"{__name__}.{section.kind}").exhibits(*section.facts))
    if deferred:
        parts = (details(each.make()) if isinstance(each, Deferred) else [each] for each in _MADE[section])
        _MADE[section] = [each for part in parts for each in part]
    return tuple(each for each in _MADE[section] if not isinstance(each, Deferred))
