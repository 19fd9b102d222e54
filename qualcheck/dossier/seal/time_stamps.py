"""Asks the RFC 3161 server that the signer names for the time. It is sent a hash, and nothing else."""

from http.client import HTTPException
from typing import Any
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from asn1crypto import tsp
from pyhanko.sign.timestamps import TimeStamper, TimestampRequestError

from qualcheck.core.errors import refuse
from qualcheck.dossier.wording import shortened

_PATIENCE_SECONDS = 20
_LARGEST_ANSWER_BYTES = 2**20


class TimeServer(TimeStamper):
    """pyHanko's own clients need another HTTP library in each of its releases."""

    def __init__(self, address: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        try:
            parts = urlsplit(address)
            is_fit = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except (ValueError, AttributeError):
            is_fit = False
        if not is_fit:
            raise refuse(
                None, f"'{address}' is no address of a time stamp server. Begin it with https:// or http://."
            )
        if "@" in parts.netloc:
            raise refuse(None, "The address of the time stamp server may hold no name or password.")
        self.address = address

    async def async_request_tsa_response(self, req: Any) -> Any:
        request = Request(self.address, req.dump(), {"Content-Type": "application/timestamp-query"})
        with urlopen(request, timeout=_PATIENCE_SECONDS) as answer:
            return tsp.TimeStampResp.load(answer.read(_LARGEST_ANSWER_BYTES))

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> Any:
        try:
            return await super().async_timestamp(message_digest, md_algorithm)
        except (OSError, HTTPException, TimestampRequestError) as error:
            getattr(error, "close", lambda: None)()
            reason = shortened(str(getattr(error, "reason", error)), 200)
        except (ValueError, TypeError, KeyError):
            reason = "its answer is no RFC 3161 time stamp"
        raise refuse(
            None,
            f"'{self.address}' gave no time stamp ({reason}), so nothing was signed. "
            "Check the address, or sign without --timestamp.",
        )
