"""Keeps Python's collector of cycles from searching a document again and again while it is laid out."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Laying out makes millions of objects, nearly all of which live until the file is written."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def skip_collection_at_exit() -> None:
    """For a command, whose memory goes back to the system in any case."""
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
