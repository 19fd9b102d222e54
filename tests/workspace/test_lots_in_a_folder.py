"""What is dropped, what a choice may not hide, and what the next lot takes. Verdicts are by inspection."""

import io
import stat
import zipfile
from dataclasses import replace

import pytest

import qualcheck
from qualcheck import InputError
from qualcheck.api import workspace

SPEC = """format: 1
id: DS
parameters:
  leak: {unit: µA}
tests:
  life:
    criteria:
      leak: {parameter: leak, max: 5 µA}
"""
# Device 2 leaks 9 µA.
FAILING = "S/N,Hours,leak (uA)\n1,0,1.1\n1,1000,1.2\n2,0,1.3\n2,1000,9\n"
GOOD = FAILING.replace(",9", ",1.4")


@pytest.fixture
def drop(tmp_path):
    (folder := tmp_path / "lots").mkdir()

    def new_lot(files, like=None, same_conditions=False):
        uploads = [(name, tmp_path / f"upload-{number}") for number, name in enumerate(files)]
        for name, path in uploads:
            path.write_bytes(files[name].encode() if isinstance(files[name], str) else files[name])
        return workspace.new_lot(folder, uploads, {}, like, same_conditions=same_conditions)

    return new_lot


def zipped(entries):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in entries:
            archive.writestr(name, text)
    return content.getvalue()


def changed(lot, spec=None, evidence=None):
    text = f"format: 1\n{evidence}\n" if evidence else lot.evidence_text
    workspace.amend(
        lot, workspace.fitted_to_tests(replace(lot, spec_text=spec or lot.spec_text, evidence_text=text))
    )
    return workspace.Lot.read(lot.folder)


def outcome(lot):
    result = qualcheck.check(lot.folder / "spec.yaml", lot.folder / "evidence.yaml")
    return result.verdict, " ".join(each.message for each in result.cautions if each.code == "overturned")


def test_an_archive_is_unpacked_without_its_litter_and_passes_for_nothing_of_the_buyers(drop):
    names = [
        "mail/life.csv",
        "mail/spec.yaml",
        "mail/dossier.pdf",
        "mail/.DS_Store",
        "__MACOSX/mail/._life.csv",
    ]
    lot = drop({"mail.zip": zipped((name, GOOD) for name in names)})
    assert lot.files() == ["life.csv", "supplied-dossier.pdf", "supplied-spec.yaml"]
    assert not lot.spec_text


def test_a_file_of_the_same_name_replaces_none(drop, tmp_path):
    lot = drop({"life.csv": FAILING})
    (later := tmp_path / "later").write_text(GOOD)
    assert workspace.add_files(lot, [("life.csv", later)]) == ["life (2).csv"]
    assert (lot.folder / "life.csv").read_text() == FAILING


def link():
    entry = zipfile.ZipInfo("link.csv")
    entry.external_attr = stat.S_IFLNK << 16
    return entry


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"../a.csv": GOOD}, "leads out"),
        ({"a.zip": zipped([("/a.csv", GOOD)])}, "leads out"),
        ({"a.zip": zipped([("C:\\a.csv", GOOD)])}, "leads out"),
        ({"a.zip": zipped([("b\\..\\..\\a.csv", GOOD)])}, "leads out"),
        ({"a.zip": zipped([(link(), "../a.csv")])}, "is a link"),
        ({"a.zip": zipped((f"{n}.csv", "") for n in range(workspace.MOST_FILES + 1))}, "limit of 2000 files"),
        ({"a.zip": zipped([("a.csv", GOOD)])[:-30]}, "damaged"),
        ({"a" * 300: GOOD}, "too long"),
        ({}, "No file"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_refused_upload_leaves_nothing_behind(drop, tmp_path, files, words):
    with pytest.raises(InputError, match=words):
        drop(files)
    assert list((tmp_path / "lots").iterdir()) == []


def test_an_archive_is_held_to_the_limit_as_unpacked(drop, monkeypatch):
    monkeypatch.setattr("qualcheck.workspace.intake.LARGEST_UPLOAD_BYTES", 1000)
    assert drop({"a.zip": zipped([("a.txt", " " * 1000)])}).files() == ["a.txt"]
    with pytest.raises(InputError, match="Unpacked"):
        drop({"a.zip": zipped([("a.txt", " " * 1001)])})


@pytest.mark.parametrize(
    ("table", "stated", "words"),
    [
        (
            FAILING,
            "measurements: {file: life.csv, columns: {C: leak (nA)}}",
            "without the choice 'columns, C",
        ),
        (
            FAILING.replace("leak", "Strom"),
            "measurements: {file: life.csv, columns: {C: leak (nA)}}",
            "unit 'nA'",
        ),
        (
            "S/N;Hours;leak (uA)\n1;0;1.100\n1;1000;1.200\n",
            "measurements: {file: life.csv, decimal: point}",
            "'decimal: comma' in place",
        ),
    ],
)
def test_a_choice_made_before_any_verdict_cannot_hide_a_failure(drop, table, stated, words):
    lot = changed(drop({"life.csv": table}), evidence=f"tests: {{life: {{{stated}}}}}")
    verdict, told = outcome(changed(lot, SPEC))
    assert (verdict, words in told) == ("pass", True)


def test_a_role_cannot_silence_a_column_that_admits_a_failure(drop):
    table = "S/N,Hours,leak (uA),Errors\n1,0,1.1,0\n1,1000,1.2,0\n2,0,1.3,0\n2,1000,1.4,1\n"
    lot = changed(drop({"life.csv": table}), SPEC)
    assert outcome(lot) == ("inconclusive", "")
    verdict, told = outcome(
        changed(lot, evidence="tests: {life: {measurements: {file: life.csv, columns: {Errors: humidity}}}}")
    )
    assert (verdict, "'1' under 'Errors'" in told) == ("pass", True)


def test_the_better_of_two_sheets_cannot_be_chosen_unseen(drop, workbook):
    sheets = {
        name: [line.split(",") for line in text.splitlines()]
        for name, text in (("Life", GOOD), ("Storage", FAILING))
    }
    lot = changed(
        drop({"a.xlsx": workbook(sheets)}),
        evidence="tests: {life: {measurements: {file: a.xlsx, sheet: Life}}}",
    )
    verdict, told = outcome(changed(lot, SPEC))
    assert (verdict, "the sheet 'Storage'" in told) == ("pass", True)


def test_the_note_outlives_a_broken_step_and_its_deletion_and_goes_when_the_failure_is_back(drop):
    lot = changed(drop({"life.csv": FAILING}), SPEC)
    assert outcome(lot) == ("fail", "")
    lot = changed(changed(lot, SPEC.replace("5 µA", "five")), SPEC.replace("5 µA", "50 µA"))
    lot = changed(lot, evidence="tests: {life: {measurements: life.csv}}")
    verdict, told = outcome(lot)
    assert (verdict, "failed before this change" in told) == ("pass", True)
    assert outcome(changed(lot, SPEC)) == ("fail", "")


def test_a_harmless_choice_leaves_no_note(drop):
    lot = changed(drop({"life.csv": GOOD.replace("leak", "Strom")}), SPEC)
    lot = changed(lot, evidence="tests: {life: {measurements: {file: life.csv, columns: {Strom: leak}}}}")
    assert outcome(lot) == ("pass", "")


def test_no_verdict_is_given_beside_a_file_that_no_test_reads(drop):
    lot = changed(drop({"life.csv": GOOD, "storage.csv": FAILING}), SPEC)
    with pytest.raises(InputError, match=r"'storage\.csv'"):
        workspace.judged(lot)


def test_a_remembered_verdict_does_not_outlive_its_file(drop):
    lot = changed(drop({"life.csv": GOOD}), SPEC)
    assert workspace.judged(lot).verdict == "pass"
    (lot.folder / "life.csv").write_text(GOOD.replace("1.4", "9.4"))
    assert workspace.judged(lot).verdict == "fail"


def test_the_next_lot_takes_the_layout_and_none_of_the_concessions(drop):
    waiver = "waivers: {tests.life.criteria.leak: {lot: any, reason: Once, approved_by: QA}}\n"
    settings = "file: life.csv, skip_rows: [4-5], retest: last, columns: {Strom: leak (nA)}"
    stated = "conditions: {temperature: 85 °C}, controls: [2]"
    first = changed(
        drop({"life.csv": GOOD.replace("leak (uA)", "Strom")}),
        SPEC + waiver,
        f"tests: {{life: {{{stated}, measurements: {{{settings}}}}}}}",
    )
    same = drop({"life 2.csv": FAILING.replace("leak (uA)", "Strom")}, first)
    assert same.evidence()["tests"] == {
        "life": {"measurements": {"file": "life 2.csv", "columns": {"Strom": "leak (nA)"}}}
    }
    assert "waivers" not in same.spec()
    other_unit = drop({"life.csv": FAILING.replace("leak", "Strom")}, first, same_conditions=True)
    assert other_unit.evidence()["tests"] == {
        "life": {"measurements": {"file": "life.csv"}, "conditions": {"temperature": "85 °C"}}
    }


@pytest.mark.parametrize(
    ("waived", "later"),
    [
        (FAILING, FAILING.replace("1.2", "8")),
        (FAILING, FAILING.replace(",9", ",90")),
        (FAILING.replace(",9", ",n/a"), FAILING),
    ],
    ids=["another device", "a worse reading", "a missing reading that fails"],
)
def test_a_waiver_lapses_when_its_finding_changes(drop, waived, later):
    lot, rule = changed(drop({"life.csv": waived}), SPEC), "tests.life.criteria.leak"
    record = workspace.judged(lot)
    found = workspace.as_found(record.findings[rule], record.ledgers)
    lot = changed(
        lot, f"{SPEC}waivers: {{{rule}: {{lot: any, reason: Once, approved_by: QA, as_found: '{found}'}}}}"
    )
    assert workspace.judged(lot).findings[rule].verdict == "waived"
    (lot.folder / "life.csv").write_text(later)
    assert outcome(lot)[0] == "fail"


@pytest.mark.parametrize(
    ("table", "is_ticked", "is_kept"),
    [
        ("S/N,P1,P2\n1,1,2\n", True, True),
        ("S/N,P1,P2\n1,1,2\n", False, False),
        ("S/N,P1,P2,P3\n1,1,2,9\n", True, False),
    ],
)
def test_typed_read_points_are_conditions_and_hold_for_the_same_columns_only(drop, table, is_ticked, is_kept):
    stated = "tests: {life: {measurements: {file: life.csv, columns: {P1: leak 0 h, P2: leak 1000 h}}}}"
    first = changed(drop({"life.csv": "S/N,P1,P2\n1,1.1,1.2\n"}), SPEC, stated)
    assert ("1000 h" in drop({"life.csv": table}, first, is_ticked).evidence_text) == is_kept


def test_no_verdict_is_given_beside_a_test_without_rules(drop):
    lot = changed(drop({"life.csv": GOOD, "storage.csv": FAILING}), SPEC + "  storage: {}\n")
    with pytest.raises(InputError, match=r"No rule judges 'storage\.csv'"):
        workspace.judged(lot)
    lot = changed(lot, SPEC + "  storage: {sample: {min: 2}}\n")
    assert workspace.unjudged_columns(lot, workspace.judged(lot).tables) == {"storage.csv": ["'leak (uA)'"]}
