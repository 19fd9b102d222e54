"""Each mishap gets a clear message, and loses nothing."""

import http.client
import io
import json
import socket
import zipfile
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from qualcheck.api.workspace import LARGEST_UPLOAD_BYTES

TABLE = "S/N,Hours,Ith (mA)\n1,0,10\n1,1000,10.1\n2,0,11\n2,1000,11.2\n"


def ask(server, method="GET", path="/", *, has_token=True, body=None, **headers):
    address = urlsplit(server.address)
    cookie = {"Cookie": f"qualcheck-{address.port}={address.query.partition('=')[2]}"} if has_token else {}
    connection = http.client.HTTPConnection(address.hostname, address.port)
    try:
        connection.request(method, path, body, cookie | {k.replace("_", "-"): v for k, v in headers.items()})
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers
    finally:
        connection.close()


def files_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_first_line_is_the_address_and_its_token_becomes_a_cookie(server):
    address = urlsplit(server.address)
    assert (address.hostname, address.path) == ("127.0.0.1", "/")
    status, _, headers = ask(server, path=f"/?{address.query}", has_token=False)
    assert (status, headers["Location"], "HttpOnly" in headers["Set-Cookie"]) == (303, "/", True)
    status, _, headers = ask(server)
    assert status == 200
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("request_with", "status", "words"),
    [
        ({"has_token": False}, 401, "with its token"),
        ({"has_token": False, "path": "/example?token=guess"}, 401, "with its token"),
        ({"Host": "rebound.example"}, 403, "only at the address that it printed"),
        ({"Origin": "http://other.example"}, 403, "own pages"),
        ({"Origin": "null"}, 403, "own pages"),
        ({"Sec_Fetch_Site": "same-site"}, 403, "own pages"),
        ({"Content_Length": str(LARGEST_UPLOAD_BYTES + 1)}, 413, "limit of 512 MiB"),
    ],
)
def test_a_request_that_is_not_the_users_own_changes_nothing(server, request_with, status, words):
    form = {
        "path": "/example",
        "body": "example=tutorial",
        "Content_Type": "application/x-www-form-urlencoded",
    }
    answer = ask(server, "POST", **(form | request_with))
    assert (answer[0], words in answer[1], list(server.folder.iterdir())) == (status, True, [])


def test_only_the_files_of_a_lot_are_handed_out(server):
    (server.folder / "lot").mkdir()
    (server.folder / "lot" / "evidence.yaml").write_text("format: 1")
    (outside := server.folder.parent / "outside.txt").write_text("private")
    (server.folder / "lot" / "link.txt").symlink_to(outside)
    assert "attachment" in ask(server, path="/download/lot/evidence.yaml")[2]["Content-Disposition"]
    for name in ("lot/../../outside.txt", "lot/%2E%2E/%2E%2E/outside.txt", "lot/link.txt", "../outside.txt"):
        assert ask(server, path=f"/download/{name}")[0] == 404
    assert "There is no lot" in ask(server, path="/lots/%2E%2E/files")[1]
    assert "no longer known" in json.loads(ask(server, path="/jobs/0")[1])["problems"][0]


def test_a_port_that_is_taken_is_refused(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, out, error = run("app", tmp_path, "--no-browser", "--port", taken.getsockname()[1])
    assert (status, out, "Leave out --port" in error) == (2, "", True)


def test_an_archive_that_leads_out_or_an_upload_that_is_too_large_adds_nothing(user, tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("good.csv", TABLE)
        archive.writestr("../../escaped.csv", TABLE)
    user.new_lot({"mail.zip": content.getvalue()}, Supplier="Kept")
    user.look("refused-upload")
    assert "'../../escaped.csv' leads out of the workspace" in user.text
    user.click("Clear")
    with (large := tmp_path / "large.csv").open("wb") as file:
        file.truncate(LARGEST_UPLOAD_BYTES + 1)
    user.page.get_by_label("Choose files").set_input_files(large)
    user.click("Read the files")
    assert "larger than the limit of 512 MiB" in user.text
    assert user.page.get_by_label("Supplier").input_value() == "Kept"
    assert list(user.server.folder.iterdir()) == list(user.server.folder.parent.rglob("escaped.csv")) == []


def test_a_dropped_file_keeps_its_markup_as_text(user):
    markup = "<img src=x id=injected>"
    table = f"{markup}\n" + TABLE.replace("\n2,", f"\n{markup},").replace("11.2", "19")
    dropped = user.page.evaluate_handle(
        "text => { const data = new DataTransfer();"
        "data.items.add(new File([text], 'life.csv')); return data }",
        table,
    )
    user.page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    user.set("Supplier", markup)
    user.click("Read the files")
    assert markup in user.text
    user.click("Save and continue")
    user.click("Draft from the data")
    user.set("May rise by", "20 %")
    for name in ("Save and continue", "Ith", "2. How they were read", "Lots"):
        user.click(name)
        assert (markup in user.text, user.page.locator("#injected").count()) == (True, 0)


def test_a_file_that_changed_on_disk_is_not_overwritten(user):
    user.page.get_by_role("button", name="ic-operating-life").click()
    user.settle()
    user.click("3. Specification")
    spec = user.server.folder / "Example ic-operating-life" / "spec.yaml"
    spec.write_text(theirs := spec.read_text("utf-8") + "# A colleague was here.\n", "utf-8")
    user.set("Buyer", "Mine")
    user.click("Save")
    assert "changed on disk since this page was opened" in user.text
    assert (spec.read_text("utf-8"), user.page.get_by_label("Buyer").first.input_value()) == (theirs, "Mine")


def test_work_that_is_cancelled_or_stopped_halfway_loses_nothing(visitor, start_server, tmp_path):
    folder = tmp_path / "lots"
    with start_server(folder) as server:
        user = visitor(server)
        user.page.get_by_role("button", name="dfb-telecom").click()
        user.settle()
        user.click("5. Dossier")
        before = files_of(folder)
        user.set("Hold")
        user.set("Reason", "Typed with care")
        user.set("Print every chart")
        user.page.get_by_role("button", name="Write the dossier").click()
        user.page.get_by_role("button", name="Cancel").click()
        expect(user.page.locator(".problems")).to_contain_text("Cancelled")
        assert files_of(folder) == before

        user.page.get_by_role("button", name="Write the dossier").click()
        expect(user.page.locator("#working")).to_be_visible()
        user.look("working")
        server.process.kill()
        expect(user.page.locator(".problems")).to_contain_text("It may have been stopped")
    with start_server(folder, "--port", server.root.rpartition(":")[2]) as again:
        visitor(again)
        assert files_of(folder) == before
        assert user.page.get_by_label("Reason").input_value() == "Typed with care"
        user.click("4. Verdict")
        assert user.verdict == "fail"
