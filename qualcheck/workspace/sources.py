"""The entries of an evidence file that name a table, as plain data that can be changed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from qualcheck.authoring.yaml_editing import put, value_at
from qualcheck.core.errors import InputError, Place
from qualcheck.core.files import plain_name
from qualcheck.readers.headings import Kind
from qualcheck.readers.patterns import files_matching
from qualcheck.workspace.lots import EVIDENCE, Lot

STAGES = ("screening", "tests")
KINDS_OF_A_TEST: tuple[Kind, ...] = ("measurements", "lifetimes", "sweeps")
KINDS_OF_A_LOT = ("summary", "parts")


@dataclass
class Source:
    """`test` is like `tests.life`, and empty for a report or a parts list. `settings` hold `file` too."""

    kind: str
    test: str
    settings: dict[str, Any]

    @property
    def file(self) -> str:
        return str(self.settings.get("file", ""))

    @property
    def path(self) -> tuple[str, ...]:
        return (*self.test.split(".", 1), self.kind) if self.test else (self.kind,)

    def files(self, lot: Lot) -> list[str]:
        with suppress(InputError):
            return list(
                map(plain_name, files_matching(lot.opened("evidence"), self.file, Place(EVIDENCE), []))
            )
        return []


def listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def tests_in(data: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    for stage in STAGES:
        yield from ((f"{stage}.{name}", mapping(each)) for name, each in mapping(data.get(stage)).items())


def sources_in(evidence: dict[str, Any]) -> list[Source]:
    holders = [(test, each, KINDS_OF_A_TEST) for test, each in tests_in(evidence)]
    return [
        Source(kind, test, dict(each) if isinstance(each, dict) else {"file": each})
        for test, holder, kinds in (*holders, ("", evidence, KINDS_OF_A_LOT))
        for kind in kinds
        for each in listed(holder.get(kind))
    ]


def put_sources(evidence: dict[str, Any], sources: list[Source]) -> None:
    """Entries that stay the same keep their spelling. A test that loses its last result goes."""
    before = sources_in(evidence)
    for path in dict.fromkeys(each.path for each in (*sources, *before)):
        old, new = ([each.settings for each in some if each.path == path] for some in (before, sources))
        if old != new:
            is_bare = len(new) == 1 and not isinstance(value_at(evidence, path), list)
            put(evidence, path, new[0] if is_bare else new or None)
        test = value_at(evidence, path[:2]) if len(path) == 3 else None
        if isinstance(test, dict) and not test.keys() & {*KINDS_OF_A_TEST, "counts", "reported"}:
            put(evidence, path[:2], None)
