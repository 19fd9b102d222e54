import hashlib
import json
import os
import subprocess
import sys

import pytest
from pypdf import PdfWriter
from pypdf.annotations import FreeText
from pypdf.generic import DecodedStreamObject, NameObject

from qualcheck.dossier.formats import json_result
from qualcheck.dossier.seal.contents import result_differences, tables_agree

READINGS = "input-03-life.csv"


class Copy(PdfWriter):
    """A dossier opened in an editor."""

    def __init__(self, dossier):
        super().__init__(clone_from=dossier)
        self.manifest = json.loads(self.file("manifest.json").get_data())

    def file(self, name):
        names = self.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
        return names[names.index(name) + 1]["/EF"]["/F"]

    def replace_in(self, name, old, new):
        content = self.file(name).get_data()
        assert old in content
        self.file(name).set_data(content.replace(old, new))

    def draw_on(self, index, operations):
        stream = DecodedStreamObject()
        stream.set_data(self.pages[index]["/Contents"].get_data() + operations)
        self.pages[index][NameObject("/Contents")] = self._add_object(stream)

    def mend_hashes(self):
        """What a forger who knows the format would do."""
        for file in self.manifest["inputs"]:
            new = hashlib.sha256(self.file(file["attachment"]).get_data()).hexdigest()
            self.replace_in("result.json", file["sha256"].encode(), new.encode())
            file["sha256"] = new
        for name in self.manifest["attachments"]:
            self.manifest["attachments"][name] = hashlib.sha256(self.file(name).get_data()).hexdigest()
        self.manifest["pages"] = [
            hashlib.sha256(page["/Contents"].get_data()).hexdigest() for page in self.pages
        ]
        self.file("manifest.json").set_data(json.dumps(self.manifest).encode())


@pytest.fixture
def edited(dossier, command, tmp_path):
    def verify(edit, *options, mended=False):
        copy = Copy(dossier)
        edit(copy)
        if mended:
            copy.mend_hashes()
        copy.write(tmp_path / "edited.pdf")
        return command("verify", tmp_path / "edited.pdf", *options)

    return verify


def better_reading(copy):
    copy.replace_in(READINGS, b"8.5", b"9.5")


def better_result(copy):
    copy.replace_in("result.json", b'"fail"', b'"pass"')


def other_count(copy):
    """A figure that no page shows."""
    copy.replace_in("result.json", b'"received": 2', b'"received": 3')


def white_box(copy):
    copy.draw_on(0, b"\n1 1 1 rg 50 200 400 60 re f")


def other_text(copy):
    copy.pages[0][NameObject("/Contents")] = copy.pages[-1].raw_get("/Contents")


def other_font(copy):
    font = next(iter(copy.pages[0]["/Resources"]["/Font"].values()))
    program = font["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"]
    program.set_data(program.get_data()[:-8] + b"reshaped")


def no_readings(copy):
    names = copy.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
    del names[names.index(READINGS) : names.index(READINGS) + 2]


@pytest.fixture
def later_release(monkeypatch):
    monkeypatch.setattr(json_result, "__version__", "99.0")
    json_result.versions.cache_clear()
    yield
    json_result.versions.cache_clear()


def test_an_untouched_dossier_is_confirmed_although_its_lot_fails(dossier, command):
    status, text = command("verify", dossier)
    assert status == 0
    assert "the same byte for byte" in text
    assert "Fail; 1 finding: 1 failed" in text


def test_another_process_in_another_folder_writes_the_same_bytes(dossier, case, tmp_path):
    arguments = ["check", "../spec.yaml", "../evidence.yaml", "-o", tmp_path / "again.pdf"]
    program = [sys.executable, "-c", "from qualcheck.cli.application import main; main()", *arguments]
    environment = os.environ | {"SOURCE_DATE_EPOCH": "1772452800", "TZ": "Asia/Tokyo"}
    subprocess.run(program, cwd=case / "data", env=environment, capture_output=True)
    assert (tmp_path / "again.pdf").read_bytes() == dossier.read_bytes()


def test_saving_it_anew_without_a_change_is_no_alteration(edited):
    assert edited(lambda copy: None)[0] == 0


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (better_reading, "The input 'data/life.csv' was altered"),
        (no_readings, "The input 'data/life.csv' was removed"),
        (better_result, "'result.json' was altered"),
        (lambda copy: copy.add_attachment("note.txt", b"Released"), "'note.txt' was added"),
        (lambda copy: copy.root_object.pop("/Names"), "holds no manifest"),
        (lambda copy: copy.file("manifest.json").set_data(b"[]"), "manifest inside the PDF was altered"),
        (white_box, "Page 1 was changed"),
        (lambda copy: copy.remove_page(1), "Page 2 was removed"),
        (lambda copy: copy.insert_blank_page(100, 100, 0), "Page 1 was added"),
        (
            lambda copy: copy.add_annotation(0, FreeText(text="PASS", rect=(50, 500, 200, 560))),
            "an annotation",
        ),
        (lambda copy: copy.pages[0].rotate(180), "Page 1 was cropped, turned"),
        (lambda copy: setattr(copy, "open_destination", copy.pages[1]), "/OpenAction"),
        (other_font, "The fonts or the pictures differ"),
    ],
)
def test_a_plain_edit_is_caught(edited, edit, words):
    status, text = edited(edit)
    assert status == 1
    assert words in text


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (better_reading, "the verdict is pass, where the dossier has fail"),
        (better_result, "the verdict is fail, where the dossier has pass"),
        (white_box, "Page 1 has the same text, but is drawn differently"),
        (other_text, "Page 1 reads '"),
    ],
)
def test_an_edit_with_its_hashes_mended_is_caught(edited, edit, words):
    status, text = edited(edit, mended=True)
    assert status == 1
    assert words in text


@pytest.mark.usefixtures("later_release")
class TestUnderALaterRelease:
    def test_agreement_is_still_confirmed(self, dossier, command):
        assert command("verify", dossier)[0] == 0

    def test_a_difference_names_the_release_and_is_not_confirmed(self, edited):
        status, text = edited(other_count, mended=True)
        assert status == 3
        assert "(here 99.0), which may be the cause" in text

    @pytest.mark.parametrize("edit", [better_reading, better_result, white_box])
    def test_a_plain_edit_is_still_an_alteration(self, edited, edit):
        assert edited(edit)[0] == 1


def test_another_build_of_the_same_version_is_a_possible_cause(edited):
    def edit(copy):
        other_count(copy)
        copy.manifest.update(build="0" * 64)

    status, text = edited(edit, mended=True)
    assert (status, "build 00000000" in text) == (3, True)


def test_a_later_manifest_asks_for_an_upgrade(edited):
    status, text = edited(lambda copy: copy.manifest.update(format=2), mended=True)
    assert (status, "Upgrade" in text) == (3, True)


def test_a_cut_file_is_altered_and_a_file_that_is_no_pdf_is_refused(dossier, case, command, tmp_path):
    (tmp_path / "cut.pdf").write_bytes(dossier.read_bytes()[:-2000])
    assert command("verify", tmp_path / "cut.pdf", "--extract", tmp_path / "out")[0] == 1
    assert command("verify", case / "spec.yaml")[0] == 2


def test_the_inputs_are_extracted_as_they_were(edited, case, tmp_path):
    edited(white_box, "--extract", tmp_path / "out")
    for role, name in (("specification", "spec.yaml"), ("evidence", "data/life.csv")):
        assert (tmp_path / "out" / role / name).read_bytes() == (case / name).read_bytes()
    status, text = edited(white_box, "--extract", tmp_path / "out")
    assert (status, "not an empty folder" in text) == (2, True)


@pytest.mark.parametrize(
    "name", ["../../escaped.csv", "..\\..\\escaped.csv", "evidence.yaml/x", "NUL", "a\0"]
)
def test_extraction_stays_inside_its_folder(edited, tmp_path, name):
    edited(
        lambda copy: copy.manifest["inputs"][2].update(name=name), "--extract", tmp_path / "out", mended=True
    )
    assert {path.name for path in tmp_path.iterdir()} == {"edited.pdf", "out"}
    (renamed,) = (tmp_path / "out" / "renamed").iterdir()
    assert renamed.read_text().startswith("device,time")


def test_an_input_too_large_to_embed_is_found_by_its_hash(
    write_dossier, case, command, tmp_path, monkeypatch
):
    monkeypatch.setattr("qualcheck.core.files.LARGEST_KEPT_BYTES", 100)
    dossier = write_dossier(tmp_path / "large.pdf")
    status, text = command("verify", dossier)
    assert (status, "--inputs" in text) == (3, True)
    assert command("verify", dossier, "--inputs", case)[0] == 0


def test_templates_are_run_only_when_the_verifier_brings_the_same(write_dossier, command, tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours" / "company.css").write_text('.scope::after { content: " Form 17" }')
    (tmp_path / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 1"/>')
    (tmp_path / "company.yaml").write_text("{company: Acme, logo: logo.svg, paper: Letter, templates: ours}")
    dossier = write_dossier(tmp_path / "styled.pdf", style=tmp_path / "company.yaml")
    assert command("verify", dossier)[0] == 3
    assert command("verify", dossier, "--templates", tmp_path / "ours")[0] == 0
    (tmp_path / "ours" / "company.css").write_text("")
    assert command("verify", dossier, "--templates", tmp_path / "ours")[0] == 3


def test_figures_may_differ_in_their_last_digits_only():
    assert not list(result_differences({"a": [100.0]}, {"a": [100.00009]}))
    assert list(result_differences({"a": [100.0]}, {"a": [100.00011]}))
    assert list(result_differences({"a": True}, {"a": 1}))
    assert list(result_differences({}, {"a": None}))
    assert tables_agree(b"007,1.234567\n", b"007,1.234568\n")
    assert not tables_agree(b"7,1.234567\n", b"007,1.234567\n")
    assert not tables_agree(b"007,1.2\n", b"007,1.2\n008,1.3\n")
