"""A section whose exhibits the engine builds itself."""

from collections.abc import Callable, Iterable

from qualcheck.core.exhibits import Exhibit


def exhibits(build: Callable[[], Iterable[Exhibit]]) -> Iterable[Exhibit]:
    return build()
