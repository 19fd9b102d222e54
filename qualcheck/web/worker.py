"""Runs jobs one at a time in a process of its own, which stays warm and can be stopped at any moment."""

import multiprocessing
import os
import queue
import secrets
import signal
import threading
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from multiprocessing.connection import Connection
from typing import Any

from qualcheck.core.errors import InputError
from qualcheck.core.progress import reporting
from qualcheck.core.version import __version__

CANCELLED = "Cancelled. No file was left half written, and what you typed is still here."
_STOPPED = "The work stopped halfway, perhaps for lack of memory. No file was left half written."


@dataclass
class Job:
    """It ends with an `answer` or with `problems`. `work`, which may hold a passphrase, is not kept."""

    work: tuple[Callable[[Any], Any], Any] | None = field(repr=False)
    tidy: Callable[[], object]
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    share: float = 0.0
    title: str = "Waiting for other work to end"
    answer: Any = None
    problems: list[str] = field(default_factory=list)
    is_cancelled: bool = False
    done: threading.Event = field(default_factory=threading.Event)


class Worker:
    def __init__(self) -> None:
        self._queue: queue.SimpleQueue[Job] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._open: list[Job] = []
        self._running: Job | None = None
        self._start()
        threading.Thread(target=self._attend, daemon=True).start()

    def submit(self, function: Callable[[Any], Any], argument: Any, tidy: Callable[[], object]) -> Job:
        with self._lock:
            self._open.append(job := Job((function, argument), tidy))
        self._queue.put(job)
        return job

    def cancel(self) -> None:
        """All that is under way, since one job waits for another."""
        with self._lock:
            for job in self._open:
                job.is_cancelled = True
            if self._running:
                self._process.kill()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # polars does not survive a fork
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def _attend(self) -> None:
        while job := self._queue.get():
            with self._lock:
                if not self._process.is_alive():
                    self._start()
                self._running = None if job.is_cancelled else job
            if self._running:
                self._run(job)
            else:
                job.problems = [CANCELLED]
            with self._lock:
                if job.is_cancelled and self._running:
                    self._process.kill()
                    self._process.join()
                    self._start()
                self._running, job.work = None, None
                self._open.remove(job)
            job.tidy()
            job.done.set()

    def _run(self, job: Job) -> None:
        job.title = "Starting"
        try:
            self._pipe.send(job.work)
            job.work = None
            while (message := self._pipe.recv())[0] == "progress":
                _, job.share, job.title = message
            _, job.answer, job.problems = message
        except (EOFError, OSError):
            self._process.join(1)
            job.problems = [CANCELLED if job.is_cancelled else _STOPPED]


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends it
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    import_module("qualcheck.web.addresses")

    def tell(share: float, title: str) -> None:
        pipe.send(("progress", share, title or "Working"))

    while True:
        try:
            function, visit = pipe.recv()
        except EOFError:
            return
        visit.progress = tell
        pipe.send(("done", *_outcome(function, visit)))
        del visit


def _outcome(function: Callable[[Any], Any], visit: Any) -> tuple[Any, list[str]]:
    try:
        with reporting(visit.progress):
            return function(visit), []
    except InputError as error:
        return None, list(map(str, error.problems))
    except OSError as error:
        return None, [f"A file could not be read or written: {error.strerror or error}."]
    except BaseException as error:  # polars and WeasyPrint raise some errors outside Exception
        if os.environ.get("QUALCHECK_DEBUG"):
            traceback.print_exception(error)
        return None, [f"Internal error in qualcheck {__version__}: {error!r}. This is no verdict on the lot."]


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
