"""Where an evidence file may reach, and how large an input may be."""

import io
import os
import zipfile

import pytest

import qualcheck
from qualcheck.core.files import LARGEST_FILE_BYTES
from qualcheck.readers import patterns
from qualcheck.readers.formats import parquet, zipped
from qualcheck.spec import yaml_loader

TABLE = "S/N,Hours,Ith (mA)\nA,0,20\nA,168,21\n"


@pytest.fixture
def naming(write_case, spec, tmp_path):
    """Checks an evidence file in lot/ that names a file. Beside lot/ lies private/t.csv."""

    def check(name, **options):
        evidence = f"format: 1\ntests: {{life: {{measurements: '{name}'}}}}"
        path, _ = write_case(spec, **{"lot/e.yaml": evidence})
        return qualcheck.check(path, tmp_path / "lot/e.yaml", **options)

    write_case(spec, **{"private/t.csv": TABLE, "lot/data/t.csv": TABLE, "lot-2/t.csv": TABLE})
    (tmp_path / "lot/link.csv").symlink_to(tmp_path / "private/t.csv")
    (tmp_path / "lot/door").symlink_to(tmp_path / "private")
    (tmp_path / "lot/inner.csv").symlink_to("data/t.csv")
    return check


@pytest.mark.parametrize(
    "name",
    [
        *("../private/t.csv", r"..\private\t.csv", "data/../../private/t.csv", "../lot-2/t.csv"),
        *("{root}/private/t.csv", "{root}/priv*/t.csv", "../private/*.csv", "../pri*/t.csv"),
        *("link.csv", "li*.csv", "door/t.csv", "door/*.csv", "do*/t.csv"),
    ],
)
def test_evidence_stays_in_its_folder_unless_allowed(naming, tmp_path, name):
    name = name.replace("{root}", str(tmp_path))
    with pytest.raises(qualcheck.InputError, match="--allow-outside-files"):
        naming(name)
    assert naming(name, allow_outside_files=True).verdict == "pass"


@pytest.mark.parametrize("name", ["../private/none.csv", "../private/*.xlsx", "../*/*", "door/*.xlsx"])
def test_a_refusal_tells_nothing_of_what_lies_outside(naming, name):
    with pytest.raises(qualcheck.InputError, match="outside") as caught:
        naming(name)
    assert "t.csv" not in str(caught.value)


@pytest.mark.parametrize("name", ["data/t.csv", r"data\t.csv", "./data/*.csv", "inner.csv"])
def test_files_within_the_folder(naming, name):
    assert naming(name).verdict == "pass"


def test_a_pipe_or_a_loop_of_links_is_no_file(naming, tmp_path):
    os.mkfifo(tmp_path / "lot/pipe.csv")
    (tmp_path / "lot/loop.csv").symlink_to("loop.csv")
    for name in ("pipe.csv", "loop.csv"):
        with pytest.raises(qualcheck.InputError, match=name):
            naming(name)


def test_a_file_past_the_limit_is_not_opened(refused, tmp_path):
    with (tmp_path / "t.csv").open("wb") as sparse:
        sparse.truncate(LARGEST_FILE_BYTES + 1)
    assert "larger than the limit of 4096 MiB" in refused()


def _with_part(book, name, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return stream.getvalue()


def test_a_workbook_that_unpacks_past_the_limit(refused, workbook, monkeypatch):
    monkeypatch.setattr(zipped, "LARGEST_UNPACKED_BYTES", 2**20)
    book = _with_part(workbook([["S/N"]]), "xl/worksheets/sheet1.xml", lambda xml: xml + b" " * 2**20)
    assert "Unpacked, the workbook is larger" in refused(book)


def test_a_stray_cell_in_the_far_corner(refused, workbook):
    def moved(xml):
        return xml.replace(b'r="A2"', b'r="XFD1048576"')

    assert "stray cells" in refused(_with_part(workbook([["S/N"], [1]]), "xl/worksheets/sheet1.xml", moved))


def test_a_cell_repeated_past_the_limit(refused, workbook):
    def repeated(xml):
        xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="1000000"')
        return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="9000"')

    assert "limit" in refused(_with_part(workbook([[1]], "ods"), "content.xml", repeated))


def test_long_lines_and_wide_tables(refused):
    assert "1 MiB" in refused("x" * (2**20 + 1))
    assert "16384 columns" in refused("a," * 16_384 + "a")


def test_too_many_cells_of_parquet(write_case, spec, monkeypatch):
    import polars as pl

    monkeypatch.setattr(parquet, "MOST_PARQUET_CELLS", 5)
    with pytest.raises(qualcheck.InputError, match="limit of 5 cells"):
        qualcheck.check(write_case(spec)[0], pl.read_csv(TABLE.encode()))


def test_too_many_files_or_wildcards(refused, monkeypatch):
    monkeypatch.setattr(patterns, "MOST_FILES", 1)
    assert "limit of 1 files" in refused(file="*.csv", a_csv=TABLE, b_csv=TABLE)
    assert "may have 5" in refused(file="*a*a*a*a*a*b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#" * 2**20, "limit of 1 MiB"),
        ("a: " + "[" * 5000, "nested more than 32"),
        ("a: &a [*a]", "nested more than 32"),
        ("a: &a {<<: *a}", "nested more than 32"),
        ("a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)), "aliases"),
        (f"a: &a {'x' * 100_000}\nb: [{'*a,' * 20_000}]", "aliases"),
    ],
    ids=["size", "depth", "own alias", "own merge", "aliases of aliases", "aliases of a long text"],
)
def test_limits_of_yaml(refusal, spec, text, message):
    assert message in refusal(spec, text)


def test_too_many_entries_of_yaml(refusal, spec, monkeypatch):
    monkeypatch.setattr(yaml_loader, "MOST_NODES", 100)
    assert "limit of 100 entries" in refusal(spec, f"a: [{'x,' * 100}]")


def test_rows_far_below_the_headings_are_read(read):
    assert read(TABLE + ",,\n" * 25_000 + "B,0,8").of()["B", 0] == 8


def test_a_formula_past_its_length(refusal, spec):
    formula = f"parameters:\n  total: {{unit: mW, formula: {' + '.join(['fibre_power'] * 40)}}}"
    assert "500 characters" in refusal(spec.replace("parameters:", formula))
