"""Later files override earlier ones key by key. Each change to an earlier file is kept on record."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from qualcheck.errors import Place, Problem, suggest
from qualcheck.spec.limits import DRIFT_KEYS, LEVEL_KEYS
from qualcheck.spec.yaml_loader import Document, KeyPath

SWITCH_OFF = "not_applicable"

_LIMIT_KEYS = (*LEVEL_KEYS, *DRIFT_KEYS, "accept")
_LIMIT_FORMS = {"greater_of", "lesser_of", "rating_minus", "over", "points", "by_technology"}


@dataclass(frozen=True)
class Change:
    """`before` is None for a key added to something that was there; `reason` marks a switch-off."""

    path: KeyPath
    before: Any
    after: Any
    at: Place
    before_at: Place
    reason: str | None = None


def merge(layers: Iterable[Document]) -> tuple[Document, list[Change]]:
    merged = Document({}, {})
    changes: list[Change] = []
    for layer in layers:
        merged.places.setdefault((), layer.places[()])
        merged.problems += layer.problems
        merged.data = _Overlay(merged, layer, changes).apply(merged.data, layer.data, ())
        merged.places |= layer.places
    return merged, changes


@dataclass
class _Overlay:
    base: Document
    layer: Document
    changes: list[Change]

    def apply(self, earlier: dict[str, Any], later: dict[str, Any], path: KeyPath) -> dict[str, Any]:
        merged = dict(earlier)
        for key, after in later.items():
            here, before = (*path, key), earlier.get(key)
            if isinstance(after, dict) and SWITCH_OFF in after:
                self._switch_off(merged, here, after)
            elif isinstance(before, dict) and isinstance(after, dict) and not _replaces(here, before, after):
                merged[key] = self.apply(before, after, here)
            else:
                merged[key] = self.apply({}, after, here) if isinstance(after, dict) else after
                if earlier and before != after:
                    self._record(here, before, merged[key])
        return merged

    def _switch_off(self, siblings: dict[str, Any], path: KeyPath, entry: dict[str, Any]) -> None:
        key, reason, place = str(path[-1]), entry[SWITCH_OFF], self.layer.place(path)
        if not reason or not isinstance(reason, str) or reason.casefold() in ("yes", "true", "no", "false"):
            message = (
                f"Give the reason for which '{key}' does not apply, like '{SWITCH_OFF}: Uncooled module'."
            )
            self.base.problems.append(Problem(place, message))
        elif key not in siblings and len(entry) == 1:
            message = f"No included file has '{key}' here, so it cannot be switched off."
            self.base.problems.append(
                Problem(place, f"{message} {suggest(key, siblings) if siblings else ''}")
            )
        else:
            self._record(path, siblings.pop(key, entry), None, reason)

    def _record(self, path: KeyPath, before: Any, after: Any, reason: str | None = None) -> None:
        self.changes.append(
            Change(path, before, after, self.layer.place(path), self.base.place(path), reason)
        )


def _replaces(path: KeyPath, before: dict[str, Any], after: dict[str, Any]) -> bool:
    """Whether a mapping is one value, so that mixing its keys with the earlier ones would make nonsense."""
    if len(path) == 2 and path[0] in ("values", "waivers"):
        return True
    if path[-1] in _LIMIT_KEYS and before.keys() <= _LIMIT_FORMS:
        return True
    is_other_kind = any(
        key in before and after.get(key, before[key]) != before[key] for key in ("law", "model")
    )
    return is_other_kind or "by_technology" in before or "by_technology" in after
