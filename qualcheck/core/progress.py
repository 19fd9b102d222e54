"""How far long work has come. Any part may name its steps; they cost next to nothing if nobody listens."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float, str], object]


@dataclass
class _Meter:
    """`end` is the share of the whole at which the present step ends."""

    tell: Progress
    done: float = 0.0
    end: float = 1.0
    title: str = ""


_METER: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def reporting(progress: Progress | None) -> Iterator[None]:
    """Tells `progress` the share done and the title of each step inside, and 1.0 at the end."""
    token = _METER.set(None if progress is None else _Meter(progress))
    try:
        yield
    finally:
        _METER.reset(token)
    if progress is not None:
        progress(1.0, "Done")


@contextmanager
def step(title: str = "", share: float = 1.0) -> Iterator[None]:
    """Takes `share` of what is left of the step round it, and that step's title if it has none."""
    if (meter := _METER.get()) is None:
        yield
        return
    outer = meter.end, meter.title
    end = min(meter.done + share * (meter.end - meter.done), meter.end)
    meter.end, meter.title = end, title or meter.title
    meter.tell(meter.done, meter.title)
    yield
    meter.done, (meter.end, meter.title) = end, outer


def in_steps(items: Collection[Item]) -> Iterator[Item]:
    """Each item as an equal step."""
    for position, item in enumerate(items):
        with step(share=1 / (len(items) - position)):
            yield item
