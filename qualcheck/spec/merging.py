"""Lays the files of a specification together, key by key.

A file overrides only those that it includes, and each such change is kept on record. What unrelated files
say of one key must all hold: it is combined, or else refused. So the order of the includes decides no limit.
"""

from collections.abc import Callable, Sequence
from typing import Any

from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.errors import Place, Problem, suggest
from qualcheck.spec.deviations import TIGHTER_WHEN_HIGHER, Change, as_written, may_loosen, tightens
from qualcheck.spec.limits import DRIFT_KEYS, LEVEL_KEYS, LIMIT_FORMS
from qualcheck.spec.values import Values
from qualcheck.spec.yaml_loader import Document, KeyPath, dotted

SWITCH_OFF = "not_applicable"

_LIMIT_KEYS = (*LEVEL_KEYS, *DRIFT_KEYS, "accept")
_LABELS = {"title", "clause"}
_ADDING_UP = ("aliases", "read_at", "free_of")
# Under these keys stand facts and models, of which none is the stricter.
_NO_RULES = ("values", "part", "parameters", "use", "predictions", "waivers")
# These keys of a test bear on one part of it only.
_BEARS_ON = {"equivalent": "conditions", "sweeps": "criteria"}
_OFF = object()


@dataclass(frozen=True)
class _Entry:
    """What one file says at one path."""

    position: int
    layer: Document
    value: Any

    def includes(self, other: "_Entry") -> bool:
        return other.position in self.layer.includes

    def is_related(self, other: "_Entry") -> bool:
        return self.position == other.position or self.includes(other) or other.includes(self)

    @property
    def is_off(self) -> bool:
        return isinstance(self.value, dict) and SWITCH_OFF in self.value


def merge(layers: Sequence[Document]) -> tuple[Document, list[Change]]:
    """The last layer includes all the others."""
    layers = [*layers[:-1], replace(layers[-1], includes=frozenset(range(len(layers) - 1)))]
    files = [_Entry(position, layer, layer.data) for position, layer in enumerate(layers)]
    # Limits are compared with their values filled in, so those come first.
    given = _Merger(files, lambda data: data)
    data = {key: given.resolve((key,), files) for key in ("values", "part") if _within(files, key)}
    merger = _Merger(files, Values(Document(data, given.places)).filled)
    data = merger.mapping((), files)
    problems = [problem for layer in layers for problem in layer.problems]
    return Document(data, merger.places, problems + merger.problems), merger.changes


def _within(entries: list[_Entry], *keys: str | int) -> list[_Entry]:
    for key in keys:
        entries = [
            _Entry(each.position, each.layer, each.value[key])
            for each in entries
            if isinstance(each.value, dict) and key in each.value
        ]
    return entries


@dataclass
class _Merger:
    files: list[_Entry]
    filled: Callable[[Any], Any]
    changes: list[Change] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.places = {path: place for each in self.files for path, place in each.layer.places.items()}

    def mapping(self, path: KeyPath, entries: list[_Entry]) -> dict[str, Any]:
        if len(path) == 2 and path[0] == "tests":
            entries = _with_accept_numbers(entries)
        keys = dict.fromkeys(key for each in entries for key in each.value)
        merged = {key: self.resolve((*path, key), entries) for key in keys}
        return {key: value for key, value in merged.items() if value is not _OFF}

    def resolve(self, path: KeyPath, parents: list[_Entry]) -> Any:
        entries = _within(parents, path[-1])
        standing = self._standing(path, entries, parents)
        self._check_reach(path, entries, standing, parents)
        if off := [each for each in standing if each.is_off]:
            if kept := [each for each in standing if not each.is_off]:
                self._note(
                    off[0].layer.place(path),
                    f"This switches off {dotted(path)} of {kept[0].layer.place(path)}, a file that it does "
                    f"not include. Remove it, or write '{SWITCH_OFF}' and the reason in the specification.",
                )
            return _OFF
        first = standing[0]
        if isinstance(first.value, dict) and not any(
            _replaces(path, one, other) for at, one in enumerate(standing) for other in standing[at + 1 :]
        ):
            return self.mapping(path, standing)
        return first.value if len(standing) == 1 else self._joined(path, standing)

    def _standing(self, path: KeyPath, entries: list[_Entry], parents: list[_Entry]) -> list[_Entry]:
        """The entries that no file overrides whole."""
        overridden_by: dict[int, set[int]] = {each.position: set() for each in entries}
        for entry in entries:
            included = [each for each in entries if entry.includes(each)]
            before = [each for each in included if not overridden_by[each.position] & entry.layer.includes]
            is_whole = any(_replaces(path, each, entry) for each in before)
            for each in included if is_whole else ():
                overridden_by[each.position].add(entry.position)
            in_force = [each for each in before if not each.is_off]
            if entry.is_off:
                self._switch_off(path, entry, before, len(entries) == 1, parents)
                continue
            for each in in_force if is_whole else ():
                self._record(path, each, each.value, entry)
            lacking = [
                each for each in parents if entry.includes(each) and not any(map(each.is_related, in_force))
            ]
            if lacking:
                self._record(path, lacking[-1], None, entry)
        return [each for each in entries if not overridden_by[each.position]]

    def _switch_off(
        self, path: KeyPath, entry: _Entry, before: list[_Entry], is_alone: bool, parents: list[_Entry]
    ) -> None:
        key, reason, place = str(path[-1]), entry.value[SWITCH_OFF], entry.layer.place(path)
        if not reason or not isinstance(reason, str) or reason.casefold() in ("yes", "true", "no", "false"):
            example = f"{SWITCH_OFF}: Uncooled module"
            self._note(place, f"Give the reason for which '{key}' does not apply, like '{example}'.")
        elif before or len(entry.value) > 1:
            rule = (before or [entry])[-1]
            self._record(path, rule, rule.value, entry, reason)
        elif is_alone:
            known = dict.fromkeys(name for each in parents if entry.includes(each) for name in each.value)
            message = f"No included file has '{key}' here, so it cannot be switched off."
            self._note(place, f"{message} {suggest(key, known) if known else ''}")

    def _check_reach(
        self, path: KeyPath, entries: list[_Entry], standing: list[_Entry], parents: list[_Entry]
    ) -> None:
        """A waiver, or a key such as `baseline`, must not ease the rule of an unrelated file."""
        key, entry = str(path[-1]), standing[-1]
        if len(path) == 2 and path[0] == "waivers":
            rule: KeyPath = tuple(key.split("."))
            owners = _within(self.files, *rule)
        elif key not in _LABELS and (may_loosen(path) or path[-2:] == ("sweeps", "up_to")):
            rule = path[:-1]
            owners = [each for each in parents if each.value.keys() - _LABELS]
            owners = _within(owners, _BEARS_ON[key]) if key in _BEARS_ON else owners
        else:
            return
        if owner := next((each for each in owners if not any(map(each.is_related, entries))), None):
            self._note(
                entry.layer.place(path),
                f"{dotted(path)} would also act on {dotted(rule)} of {owner.layer.place(rule)}, which this "
                "file does not include, and could relax it. Give the two different names.",
            )

    def _joined(self, path: KeyPath, entries: list[_Entry]) -> Any:
        """One value that holds wherever those of unrelated files all do."""
        key, entries = path[-1], sorted(entries, key=lambda each: each.layer.place(()).file)
        first, values = entries[0], [each.value for each in entries]
        differing = [each for each in entries if self.filled(each.value) != self.filled(first.value)]
        is_label = key in _LABELS and len(path) > 2 and all(isinstance(each, str) for each in values)
        if differing and is_label and key == "clause":
            return "; ".join(dict.fromkeys(values))
        if not differing or is_label or path[0] == "asks":
            return self._taken(path, first)
        if key in _ADDING_UP and len(path) > 2:
            items = [item for each in values for item in (each if isinstance(each, list) else [each])]
            return [item for at, item in enumerate(items) if item not in items[:at]]
        if path[0] not in _NO_RULES:
            limits = [self.filled(each) for each in values]
            for entry, limit in zip(entries, limits, strict=True):
                if all(other == limit or tightens(path, other, limit) for other in limits):
                    # The finding points to the file whose limit decides.
                    rule = path[:-1]
                    if rule and self.places.get(rule) in [each.layer.place(rule) for each in entries]:
                        self.places[rule] = entry.layer.place(rule)
                    return self._taken(path, entry)
            if key in _LIMIT_KEYS:
                pick = "greater_of" if key in TIGHTER_WHEN_HIGHER else "lesser_of"
                terms = [each for each in entries if each.value != "any"]
                return {pick: [self._taken(path, each, pick, at) for at, each in enumerate(terms)]}
        self._note(
            differing[0].layer.place(path),
            f"{dotted(path)} is {as_written(differing[0].value)} here, but {as_written(first.value)} in "
            f"{first.layer.place(path)}. Neither file includes the other, and the two cannot be combined. "
            f"State {dotted(path)} in the specification.",
        )
        return first.value

    def _taken(self, path: KeyPath, entry: _Entry, *under: str | int) -> Any:
        """An entry's value, whose places go with it."""

        def move(data: Any, inner: KeyPath) -> None:
            self.places[(*path, *under, *inner)] = entry.layer.place((*path, *inner))
            if isinstance(data, dict | list):
                for key, item in data.items() if isinstance(data, dict) else enumerate(data):
                    move(item, (*inner, key))

        move(entry.value, ())
        return entry.value

    def _record(
        self, path: KeyPath, old: _Entry, before: Any, new: _Entry, reason: str | None = None
    ) -> None:
        after = new.value if reason is None else None
        self.changes.append(Change(path, before, after, new.layer.place(path), old.layer.place(path), reason))

    def _note(self, place: Place, message: str) -> None:
        self.problems.append(Problem(place, message))


def _with_accept_numbers(tests: list[_Entry]) -> list[_Entry]:
    """A file that judges devices and states no accept number means 0, whatever an unrelated one allows."""
    stating = _within(tests, "sample", "accept")

    def completed(test: _Entry) -> _Entry:
        sample = test.value.get("sample", {})
        if (
            not isinstance(sample, dict)
            or not (sample.keys() - _LABELS or "criteria" in test.value)
            or all(map(test.is_related, stating))
            or any(map(test.includes, stating))
        ):
            return test
        return replace(test, value=test.value | {"sample": {"accept": "0"} | sample})

    return list(map(completed, tests))


def _replaces(path: KeyPath, earlier: _Entry, later: _Entry) -> bool:
    """Whether an entry is one value, so that mixing its keys with the earlier ones would make nonsense."""
    before, after = earlier.value, later.value
    if not isinstance(before, dict) or not isinstance(after, dict) or earlier.is_off or later.is_off:
        return True
    if len(path) == 2 and path[0] in ("values", "waivers"):
        return True
    if path[-1] in _LIMIT_KEYS and before.keys() <= {*LIMIT_FORMS, "by_technology"}:
        return True
    is_other_kind = any(
        key in before and after.get(key, before[key]) != before[key] for key in ("law", "model")
    )
    return is_other_kind or "by_technology" in before or "by_technology" in after
