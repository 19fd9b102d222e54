"""A module for each kind of section. Its function `exhibits` takes the facts that the engine gives."""

from importlib import import_module
from weakref import WeakKeyDictionary

from qualcheck.core.exhibits import Exhibit, Section

_MADE: WeakKeyDictionary[Section, tuple[Exhibit, ...]] = WeakKeyDictionary()


def exhibits_of(section: Section) -> tuple[Exhibit, ...]:
    if not section.kind:
        return section.facts
    if section not in _MADE:
        _MADE[section] = tuple(import_module(f"{__name__}.{section.kind}").exhibits(*section.facts))
    return _MADE[section]
