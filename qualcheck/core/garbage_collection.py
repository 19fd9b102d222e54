"""Keeps Python's collector of cycles from searching, again and again, objects that are all still in use."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
def loading_for_good() -> Iterator[None]:
    """For a command's imports, which need never be searched."""
    with collector_paused():
        yield
        gc.freeze()


def skip_collection_at_exit() -> None:
    """For a command, whose memory goes back to the system in any case."""
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
