"""The real command on loopback, and a user who has only Chromium, clicks and form fields."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import qualcheck

PATIENCE_MS = 120_000
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    folder: Path

    @property
    def root(self):
        return self.address.partition("/?")[0]


@contextmanager
def serving(folder, *flags):
    command = [sys.executable, "-m", "qualcheck", "app", str(folder), "--no-browser", *flags]
    with (
        (folder.parent / f"{folder.name}.log").open("a") as log,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=log, text=True, env=os.environ | {"QUALCHECK_DEBUG": "1"}
        ) as process,
    ):
        try:
            yield Server(process, process.stdout.readline().strip(), folder)
        finally:
            process.kill()


@pytest.fixture
def start_server():
    return serving


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("lots")) as server:
        yield server


@pytest.fixture
def server(shared_server):
    """With an empty folder."""
    for each in shared_server.folder.iterdir():
        shutil.rmtree(each)
    return shared_server


@pytest.fixture(scope="package")
def browser():
    program = shutil.which(os.environ.get("QUALCHECK_TEST_BROWSER", "chromium"))
    assert program, "Chromium is not installed. scripts/test installs it."
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


class User:
    """Counts the clicks and the fields that a way takes. Choosing files counts as one field."""

    def __init__(self, page, server):
        self.page, self.server = page, server
        self.clicks = self.fields = 0
        self.faults = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("console", lambda said: "Content Security" in said.text and self.faults.append(said.text))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(server.address)

    @property
    def text(self):
        return " ".join(self.page.locator("main").inner_text().split())

    @property
    def verdict(self):
        return self.page.locator(".verdict .word").inner_text().split()[0].lower()

    @property
    def step(self):
        return self.page.locator("[aria-current=step]").inner_text()

    def within(self, group):
        return self.page.get_by_role("group", name=group, exact=True).first if group else self.page

    def click(self, name, group=""):
        place = self.within(group)
        buttons, links = (place.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        self.clicks += 1
        buttons.or_(links).or_(place.locator("summary").get_by_text(name, exact=True)).first.click()
        self.settle()

    def settle(self):
        self.page.wait_for_load_state()
        expect(self.page.locator("body[aria-busy=true], [data-job]")).to_have_count(0)
        self.page.wait_for_load_state()

    def fill(self, group="", **by_label):
        for label, text in by_label.items():
            self.set(label.replace("_", " "), text, group)

    def set(self, label, text=True, group=""):
        self.fields += 1
        field = self.within(group).get_by_label(label).first
        if text is True:
            field.check()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)

    def give(self, files, label="Choose files"):
        self.fields += 1
        contents = {name: each.encode() if isinstance(each, str) else each for name, each in files.items()}
        self.page.get_by_label(label).set_input_files(
            [
                {"name": name, "mimeType": "application/octet-stream", "buffer": each}
                for name, each in contents.items()
            ]
        )

    def new_lot(self, files, **fields):
        self.give(files)
        self.fill(**fields)
        self.click("Read the files")

    def download(self, name):
        with self.page.expect_download() as started:
            self.click(name)
        return Path(started.value.path())

    def finish(self, lot):
        """From the verdict to a PDF, which must verify and agree with the command line."""
        assert self.step == "4. Verdict", self.text
        verdict = self.verdict
        self.click("Continue to the dossier")
        self.click("Write the dossier")
        assert qualcheck.verify(self.download("Download the dossier")).outcome == "confirmed"
        result = self.checked(lot)
        assert result.verdict == verdict
        print(f"{self.clicks} clicks, {self.fields} fields")
        return result

    def checked(self, lot):
        return qualcheck.check(*(self.server.folder / lot / name for name in ("spec.yaml", "evidence.yaml")))

    def look(self, name):
        """With QUALCHECK_SCREENSHOTS set to a folder, leaves a picture of the page there."""
        if folder := os.environ.get("QUALCHECK_SCREENSHOTS"):
            size = self.page.viewport_size
            self.page.set_viewport_size(size | {"height": self.page.evaluate("document.body.scrollHeight")})
            self.page.screenshot(path=Path(folder, f"{name}.png"))
            self.page.set_viewport_size(size)


@pytest.fixture
def visitor(browser):
    """Makes a user of a server."""
    users = []
    with browser.new_context(viewport={"width": 1280, "height": 800}) as context:
        yield lambda server: users.append(User(context.new_page(), server)) or users[-1]
        assert [fault for each in users for fault in each.faults] == []


@pytest.fixture
def user(visitor, server):
    return visitor(server)
