"""From a request to a job for the worker, and from the job to a response."""

import os
import shutil
import tempfile
import time
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from qualcheck.api.workspace import MOST_FILES, lot_names
from qualcheck.core.errors import InputError
from qualcheck.web.addresses import ACTIONS, PAGES, QUICK_PAGES, Action, Page
from qualcheck.web.pages.tools import REPORTS
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit
from qualcheck.web.worker import Job, Worker

_PATIENCE_S = 2.0
_BETWEEN_REPORTS_S = 0.4
_MOST_JOBS = 50
_MOST_FIELDS = 20_000
_LARGEST_FIELD_BYTES = 2 * 2**20
_FRESH_S = 2.0

Endpoint = Callable[[Request], Awaitable[Response]]


def application(workspace: Path, worker: Worker) -> FastAPI:
    routes, app = _Routes(workspace, worker), FastAPI(openapi_url=None)
    for path, page in QUICK_PAGES.items():
        app.add_route(path, routes.quick_page(page))
    for path, page in PAGES.items():
        app.add_route(path, routes.page(page))
    for path, action in ACTIONS.items():
        app.add_route(path, routes.action(action), ["POST"])
    app.add_route("/jobs/{job}", routes.report)
    app.add_route("/cancel", routes.cancel, ["POST"])
    app.add_route("/download/{name:path}", routes.download)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))
    app.add_exception_handler(HTTPException, _http_fault)
    return app


def _http_fault(request: Request, error: Any) -> Response:
    if request.method == "POST":
        return JSONResponse({"problems": [f"The form was refused: {error.detail}"]}, error.status_code)
    return _trouble(["There is no such page or file."], error.status_code)


def _trouble(problems: list[str], status: int, lot: str = "") -> Response:
    return HTMLResponse(render("trouble.html", problems=problems, lot_name=lot), status)


class _Routes:
    def __init__(self, workspace: Path, worker: Worker) -> None:
        self.workspace, self.worker = workspace, worker
        self.jobs: dict[str, Job] = {}
        self.awaited: dict[str, Job] = {}  # by the address of a page that is not ready
        self.reported: dict[str, float] = {}  # when a job's end was told

    def _visit(self, request: Request) -> Visit:
        query = request.query_params
        fields = {name: query.getlist(name) for name in query}
        return Visit(self.workspace, request.path_params.get("lot", ""), fields)

    def _submit(self, function: Page | Action, visit: Visit, tidy: Callable[[], object] = tuple) -> Job:
        job = self.worker.submit(function, visit, tidy)
        self.jobs[job.id] = job
        for old in [each for each in self.jobs.values() if each.done.is_set()][:-_MOST_JOBS]:
            del self.jobs[old.id]
            self.reported.pop(old.id, None)
        return job

    def quick_page(self, page: Page) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            try:
                return HTMLResponse(await run_in_threadpool(page, visit := self._visit(request)))
            except InputError as error:
                return _trouble(list(map(str, error.problems)), 422, visit.lot_name)

        return endpoint

    def page(self, page: Page) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            visit, job = self._visit(request), self.awaited.pop(str(request.url), None)
            # A page that nobody waited for may be of files that have changed since.
            if not job or (job.done.is_set() and time.monotonic() - self.reported.get(job.id, 0) > _FRESH_S):
                job = self._submit(page, visit)
            if not await run_in_threadpool(job.done.wait, _PATIENCE_S):
                self.awaited[str(request.url)] = job
                return HTMLResponse(render("waiting.html", job=job, lot_name=visit.lot_name), 202)
            return _trouble(job.problems, 422, visit.lot_name) if job.problems else HTMLResponse(job.answer)

        return endpoint

    def action(self, action: Action) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            visit, scratch = self._visit(request), Path(tempfile.mkdtemp(prefix="qualcheck-"))
            try:
                await _take_form(request, visit, scratch)
            except BaseException:
                shutil.rmtree(scratch)
                raise
            self.awaited.clear()
            job = self._submit(action, visit, lambda: shutil.rmtree(scratch, ignore_errors=True))
            return await self._state(job)

        return endpoint

    async def report(self, request: Request) -> Response:
        if job := self.jobs.get(request.path_params["job"]):
            return await self._state(job)
        return JSONResponse({"problems": ["This work is no longer known. Reload the page."]}, 404)

    async def _state(self, job: Job) -> Response:
        if not await run_in_threadpool(job.done.wait, _BETWEEN_REPORTS_S):
            return JSONResponse({"job": job.id, "share": job.share, "title": job.title}, 202)
        self.reported[job.id] = time.monotonic()
        if job.problems:
            return JSONResponse({"problems": job.problems})
        return JSONResponse(job.answer if isinstance(job.answer, dict) else {})

    async def cancel(self, _: Request) -> Response:
        self.worker.cancel()
        return JSONResponse({})

    async def download(self, request: Request) -> Response:
        name = request.path_params["name"]
        folder = name.partition("/")[0]
        if folder not in (REPORTS, *lot_names(self.workspace)) or "\0" in name:
            raise HTTPException(404)
        path = (self.workspace / name).resolve()
        if not path.is_relative_to((self.workspace / folder).resolve()) or not os.path.isfile(path):  # noqa: PTH113
            raise HTTPException(404)
        # Always as a download, so that a supplier's HTML or SVG is never a page of this application.
        return FileResponse(path, filename=path.name, media_type="application/octet-stream")


async def _take_form(request: Request, visit: Visit, scratch: Path) -> None:
    limits = {"max_files": MOST_FILES, "max_fields": _MOST_FIELDS, "max_part_size": _LARGEST_FIELD_BYTES}
    async with request.form(**limits) as form:
        for number, (name, value) in enumerate(form.multi_items()):
            if not isinstance(value, UploadFile):
                visit.fields.setdefault(name, []).append(value.replace("\r\n", "\n"))
            elif value.filename:
                with (path := scratch / f"upload-{number}").open("wb") as file:
                    await run_in_threadpool(shutil.copyfileobj, value.file, file)
                visit.uploads.setdefault(name, []).append((value.filename, path))
