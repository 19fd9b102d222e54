"""Fields that each stand for a key of a YAML file. Only those that were changed are written back."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from qualcheck.api.workspace import listed, put, text_of, value_at, value_of
from qualcheck.web.visits import Visit

Path = tuple[Any, ...]
_BARE_NUMBER = re.compile(r"[-+−]?[\d. ]+([eE][-+]?\d+)?")


def name_of(path: Path) -> str:
    """In characters that a browser sends unchanged."""
    return "".join(f"/{quote(str(step), safe='')}" for step in path)


@dataclass
class Field:
    """A bare number is in `unit`, and `shade` is what it inherits.

    Once it is filled in, it `implies` keys beside its own, and `needs` others by their paths.
    """

    path: Path
    label: str
    value: str
    shade: str = ""
    hint: str = ""
    unit: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    is_list: bool = False
    implies: Mapping[str, str] = field(default_factory=dict)
    needs: Mapping[Path, Any] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return name_of(self.path)

    def typed(self, text: str) -> Any:
        if not text:
            return None
        if self.is_list and not text.startswith("["):
            return [each.strip() for each in text.split(",") if each.strip()]
        return f"{text} {self.unit}" if self.unit and _BARE_NUMBER.fullmatch(text) else value_of(text)


@dataclass
class Adder:
    """Adds an entry under `path`, with the name that is typed or chosen."""

    path: Path
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return "new:" + name_of(self.path)


@dataclass
class Group:
    """`path` is that of what it describes."""

    title: str
    path: Path = ()
    fields: Sequence[Field] = ()
    groups: Sequence["Group"] = ()
    adders: Sequence[Adder] = ()
    lead: str = ""
    is_folded: bool = False
    is_removable: bool = False
    errors: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return name_of(self.path)

    @property
    def has_errors(self) -> bool:
        return any(each.errors for each in self.walk()) or any(each.errors for each in fields_in([self]))

    def walk(self) -> Iterator["Group"]:
        yield self
        for group in self.groups:
            yield from group.walk()


@dataclass
class Keys:
    """Makes the fields of `own` data. `inherited` holds what the packs say."""

    own: dict[str, Any]
    inherited: dict[str, Any] = field(default_factory=dict)

    def field(self, path: Path, label: str, **others: Any) -> Field:
        # A key in its short form is shown whole, so that no field writes over it unseen.
        short = next(
            (path[:n] for n in range(1, len(path)) if isinstance(value_at(self.own, path[:n]), str)), path
        )
        value = value_at(self.own, short)
        is_plain_list = others.get("is_list") and not re.search(
            r"[,\[{]", "".join(map(text_of, listed(value)))
        )
        text = ", ".join(map(text_of, listed(value))) if is_plain_list else " ".join(text_of(value).split())
        shade = text_of(value_at(self.inherited, path)) if value is None else ""
        values = self.inherited.get("values")
        if isinstance(values, dict):
            shade = re.sub(r"\$(\w+)", lambda found: text_of(values.get(found[1], found[0])), shade)
        return Field(short, label, text, **(others | {"shade": shade} if shade else others))


def fields_in(groups: Iterable[Group]) -> list[Field]:
    return [each for group in groups for part in group.walk() for each in part.fields]


def write_back(fields: Iterable[Field], visit: Visit, data: dict[str, Any]) -> None:
    changed = [each for each in fields if each.name in visit.fields and visit[each.name] != each.value]
    for each in changed:
        if (value := each.typed(visit[each.name])) is not None:
            beside = {(*each.path[:-1], key): implied for key, implied in each.implies.items()}
            for path, needed in {**beside, **each.needs}.items():
                if value_at(data, path) is None:
                    put(data, path, needed)
        put(data, each.path, value)
    for each in changed:
        if each.implies and value_at(data, each.path[:-1]) == each.implies:
            put(data, each.path[:-1], None)
