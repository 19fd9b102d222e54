"""Spares Python needless work, such as searching again and again for cycles among objects still in use."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


@contextmanager
def collector_paused() -> Iterator[None]:
    """Importing and laying out make millions of objects, nearly all of which live to the end."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For a command, whose memory goes back to the system at its end: what is left is never searched."""
    thresholds = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(*thresholds)


def on_roomy_stack(function: Function) -> Function:
    """CPython maps and unmaps memory for each call that crosses the end of its 16 KiB block of frames.

    One large frame makes it take a block that also holds all the calls below.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**15)
    return function
