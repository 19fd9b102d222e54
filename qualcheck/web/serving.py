"""Starts the server on loopback, and the browser on it."""

import os
import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from qualcheck.core.errors import refuse
from qualcheck.web.guards import Guards
from qualcheck.web.worker import Worker

_LOOPBACK = "127.0.0.1"


def serve(folder: Path, port: int, *, opens_browser: bool) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refuse(None, f"'{folder}' cannot be used as a folder: {error.strerror}.") from None
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise refuse(
            None, f"Port {port} cannot be used: {reason}. Leave out --port to take a free one."
        ) from None
    port, token, worker = listener.getsockname()[1], secrets.token_urlsafe(24), Worker()
    address = f"http://{_LOOPBACK}:{port}/?token={token}"
    print(address, flush=True)
    print(f"qualcheck keeps its lots in {folder.resolve()}. Press Ctrl+C to stop it.", file=sys.stderr)
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    # The libraries load while the browser starts.
    from qualcheck.api.workspace import LARGEST_UPLOAD_BYTES
    from qualcheck.web.routes import application

    guarded = Guards(application(folder.resolve(), worker), port, token, LARGEST_UPLOAD_BYTES)
    # No log of requests, since the first holds the token.
    config = uvicorn.Config(
        guarded, access_log=False, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=1
    )
    with suppress(KeyboardInterrupt), listener:
        uvicorn.Server(config).run([listener])
    worker.cancel()
