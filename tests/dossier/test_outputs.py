import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from qualcheck.core.errors import InputError
from qualcheck.dossier.formats import typesetting
from qualcheck.dossier.outputs import check_output_paths, write_outputs
from qualcheck.dossier.saving import save


def test_an_unknown_ending_and_a_folder_are_refused_together(tmp_path):
    with pytest.raises(InputError) as refused:
        check_output_paths([tmp_path / "dossier.docx", tmp_path, tmp_path / "fine.PDF"])
    unknown, folder = map(str, refused.value.problems)
    assert ".pdf, .html, .json, .xlsx or .xml" in unknown
    assert "is a folder" in folder


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_an_input_is_never_overwritten(make_record, tmp_path, link):
    source = output = tmp_path / "life.xlsx"
    source.write_text("readings")
    if link:
        output = tmp_path / "other.xlsx"
        getattr(output, link)(source)
    record = make_record(inputs=(replace(make_record().inputs[0], path=source),))
    with pytest.raises(InputError, match="is one of the inputs"):
        write_outputs(record, [output])
    assert source.read_text() == "readings"


def test_a_missing_folder_is_made(make_record, tmp_path):
    write_outputs(make_record(), [tmp_path / "new" / "result.json"])
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["result.json"]


def test_a_full_disk_leaves_the_old_file_and_no_draft(make_record, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "result.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_outputs(make_record(), [tmp_path / "result.json", tmp_path / "result.xml"])
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"result.json": "old"}


def test_without_pango_the_error_names_it_and_the_other_formats_work(make_record, tmp_path, monkeypatch):
    class NoPango:
        def find_spec(self, name, *_):
            if name == "weasyprint":
                raise OSError("cannot load library 'libpango-1.0-0'")

    typesetting.load_weasyprint.cache_clear()
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    record, others = make_record(sections=()), [tmp_path / "a.json", tmp_path / "a.html"]
    with pytest.raises(InputError, match=r"apt install libpango-1\.0-0"):
        write_outputs(record, [*others, tmp_path / "a.pdf"])
    assert not list(tmp_path.iterdir())
    write_outputs(record, others)
    assert "Compliance matrix" in others[1].read_text()


def test_json_and_the_terminal_load_no_heavy_library():
    program = (
        "import sys, qualcheck.dossier.outputs, qualcheck.dossier.formats.terminal;"
        "import qualcheck.dossier.formats.report;"
        "print(*{'jinja2', 'matplotlib', 'weasyprint', 'xlsxwriter', 'pypdf'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""


@pytest.fixture
def lock(monkeypatch):
    """As on Windows, where a file that another program has open can be neither moved nor replaced."""

    def refuse_moves(is_refused):
        def move(source, target, unlocked=Path.replace):
            if is_refused(source, target):
                raise PermissionError(13, "Permission denied")
            return unlocked(source, target)

        monkeypatch.setattr(Path, "replace", move)

    return refuse_moves


def _texts(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("locked", ["a", "c", "d"])
def test_one_locked_output_leaves_all_as_they_were(tmp_path, lock, locked):
    for name in "acd":
        (tmp_path / name).write_text(f"old {name}")
    lock(lambda *paths: tmp_path / locked in paths)
    with pytest.raises(InputError, match=f"{locked}' cannot be written.*close it there"):
        save({tmp_path / name: b"new" for name in "abcd"})
    assert _texts(tmp_path) == {"a": "old a", "c": "old c", "d": "old d"}


def test_replaced_outputs_leave_no_copies(tmp_path):
    (tmp_path / "a").write_text("old")
    save({tmp_path / name: b"new" for name in "ab"})
    assert _texts(tmp_path) == {"a": "new", "b": "new"}


def test_an_output_that_cannot_be_put_back_is_named_and_kept(tmp_path, lock):
    (tmp_path / "a").write_text("old")
    lock(lambda source, target: target.name == "b" or source.suffix == ".old")
    with pytest.raises(InputError, match="a' was already changed") as refused:
        save({tmp_path / name: b"new" for name in "ab"})
    (kept,) = tmp_path.glob("*.old")
    assert kept.read_text() == "old"
    assert kept.name in str(refused.value)
