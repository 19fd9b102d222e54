"""The command as a process of its own."""

import atexit
import os
import sys

from qualcheck.cli.application import main


def run() -> None:
    """As `main`, but the process then ends without taking a thousand modules apart one by one."""
    # Or the threads of numpy's and scipy's linear algebra spin as they load, while there is no work for them.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    status = None

    @atexit.register  # the first to be entered is the last to run, so the libraries still tidy up
    def leave() -> None:
        if isinstance(status, int):
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(status)

    try:
        main()
    except SystemExit as ended:
        status = ended.code
        raise


# CPython maps and unmaps memory for each call that crosses the end of its 16 KiB block of frames.
# One large frame makes it take a block that also holds all the calls below.
run.__code__ = run.__code__.replace(co_stacksize=2**15)
