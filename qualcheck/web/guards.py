"""Who may speak to the server: only the browser that was given its address, from its own pages."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_NO_TOKEN = (
    "This browser has not been let in, or qualcheck was started anew. Open the whole address that "
    "'qualcheck app' printed, with its token. Nothing was changed."
)
_FOREIGN = "This request did not come from qualcheck's own pages, and was refused. Nothing was changed."


class Guards:
    def __init__(self, app: ASGIApp, port: int, token: str, largest_body: int) -> None:
        self.app, self.token, self.largest_body = app, token, largest_body
        self.hosts = {f"{name}{f':{port}' * (port != 80)}" for name in ("127.0.0.1", "localhost")}
        self.cookie = f"qualcheck-{port}"  # a browser shares cookies between ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._answer(Request(scope))
        await (self.app if answer is None else answer)(scope, receive, send_guarded)

    def _answer(self, request: Request) -> Response | None:
        headers = request.headers
        if (host := headers.get("host")) not in self.hosts:
            return _refusal(request, 403, "qualcheck answers only at the address that it printed.")
        if headers.get("origin", f"http://{host}") != f"http://{host}":
            return _refusal(request, 403, _FOREIGN)
        if request.method == "GET" and self._is_token(request.query_params.get("token", "")):
            response = RedirectResponse("/", 303)
            response.set_cookie(self.cookie, self.token, httponly=True, samesite="lax")
            return response
        if not self._is_token(request.cookies.get(self.cookie, "")):
            return _refusal(request, 401, _NO_TOKEN)
        if request.method in ("GET", "HEAD"):
            return None
        if headers.get("sec-fetch-site", "same-origin") != "same-origin":
            return _refusal(request, 403, _FOREIGN)
        if "transfer-encoding" in headers:
            return _refusal(request, 411, "An upload must state its size. Nothing was added.")
        if int(headers.get("content-length", 0)) > self.largest_body:
            limit = f"the limit of {self.largest_body // 2**20} MiB"
            advice = "Copy larger files into the lot's folder yourself."
            return _refusal(request, 413, f"These files are larger than {limit}. Nothing was added. {advice}")
        return None

    def _is_token(self, given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), self.token.encode())


def _refusal(request: Request, status: int, message: str) -> Response:
    if "application/json" in request.headers.get("accept", ""):
        return JSONResponse({"problems": [message]}, status)
    page = (
        f'<!doctype html><html lang="en-GB"><title>qualcheck</title><h1>qualcheck</h1><p>{message}</p></html>'
    )
    return HTMLResponse(page, status)
