"""A module for each kind of section. Its function `exhibits` takes the facts that the engine gives."""

from functools import partial
from importlib import import_module
from weakref import WeakKeyDictionary

from qualcheck.core.exhibits import Deferred, Exhibit, Section, details

_MADE: WeakKeyDictionary[Section, tuple[Exhibit | Deferred, ...]] = WeakKeyDictionary()


def exhibits_of(section: Section, *, deferred: bool = True) -> tuple[Exhibit, ...]:
    """Without the `deferred` ones it is the same whatever was asked before, so dossiers print alike."""
    parts = _made(with_all_made(section) if deferred else section)
    wanted = (each for each in parts if deferred or not isinstance(each, Deferred))
    return tuple(
        each for part in wanted for each in (details(part.make()) if isinstance(part, Deferred) else [part])
    )


def with_all_made(section: Section) -> Section:
    """It holds its exhibits in place of the engine's facts, and so can be pickled."""
    _MADE[section] = made = tuple(
        Deferred(partial(tuple, tuple(each.make()))) if isinstance(each, Deferred) else each
        for each in _made(section)
    )
    return Section(section.id, section.title, "", made)


def _made(section: Section) -> tuple[Exhibit | Deferred, ...]:
    if section.kind and section not in _MADE:
        _MADE[section] = tuple(import_module(f"{__name__}.{section.kind}").exhibits(*section.facts))
    return _MADE.get(section, section.facts)
