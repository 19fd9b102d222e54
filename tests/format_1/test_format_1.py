"""What users stored with the first release still opens, and what their scripts call is still there.

The files beside this one were written by that release, from synthetic data. Never rewrite them.
"""

import json
from datetime import date
from pathlib import Path

import jsonschema
import pytest

import qualcheck
from qualcheck.dossier.formats.result_schema import result_schema

HERE = Path(__file__).parent
STORED = json.loads((HERE / "result.json").read_text("utf-8"))


def keys_of(value, path=""):
    if not isinstance(value, dict):
        return set()
    return {
        each for key, inner in value.items() for each in [f"{path}/{key}", *keys_of(inner, f"{path}/{key}")]
    }


def test_the_stored_inputs_give_the_stored_findings():
    day = date.fromisoformat(STORED["checked_on"])
    result = qualcheck.check(HERE / "lot/spec.yaml", HERE / "lot/evidence.yaml", checked_on=day).to_dict()
    assert keys_of(STORED) <= keys_of(result)
    for name, stored in STORED["findings"].items():
        found = result["findings"][name]
        assert (found["verdict"], found["value"]) == (
            stored["verdict"],
            pytest.approx(stored["value"], rel=1e-4),
        )


def test_the_stored_result_meets_the_schema():
    jsonschema.validate(STORED, result_schema())


def test_the_stored_dossier_opens_whole_and_is_not_taken_for_altered(run, tmp_path):
    status, out, _ = run("verify", HERE / "dossier.pdf", "--extract", tmp_path / "out")
    assert status in (0, 3), out
    assert "✓ Pages" in out
    extracted = {path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    assert {path.read_bytes() for path in [*HERE.glob("lot/*"), HERE / "result.json"]} <= extracted


def test_every_key_command_flag_and_pack_is_still_there(names):
    assert set((HERE / "names.txt").read_text("utf-8").splitlines()) - names == set()


def test_lots_and_ledgers_as_they_were_first_stored():
    stored = json.loads((HERE / "lots.json").read_text("utf-8"))
    jsonschema.validate(stored, result_schema())
    result = qualcheck.check(HERE / "lots/spec.yaml", HERE / "lots/evidence.yaml").to_dict()
    assert keys_of(stored) <= keys_of(result)
    assert result["verdict"] == stored["verdict"] == "pass"
    assert [each["received"] for each in result["ledgers"].values()] == [231, 4, 3]


def test_the_pages_of_a_dossier_with_marks_and_a_disposition_are_still_read(run):
    status, out, _ = run("verify", HERE / "decided-dossier.pdf")
    assert status in (0, 3), out
    assert "✓ Pages" in out
