"""`qualcheck compare`. Without a failure, the rate at 90 % is ln 10 / device-hours."""

import pytest

SPEC = """
confidence: 90 %
use: {life: 10 years}
tests: {life: {sample: {min: 50, accept: any}}}
predictions: {random: {model: constant_rate, tests: [life]}}
requirements: {rate: {of: random, failure_rate: {max: 5000 FIT}}}
"""


def lot(supplier, devices, failures=0, claims=""):
    counts = f"counts: [{{devices: {devices}, duration: 1000 h, failures: {failures}}}]"
    return f"format: 1\nsupplier: '{supplier}'\ntests: {{life: {{{counts}}}}}\n{claims}"


@pytest.fixture
def compare(write_case, run, tmp_path):
    def run_compare(*lots, more=()):
        files = {f"{number}/evidence.yaml": text for number, text in enumerate(lots)}
        spec, _ = write_case(SPEC, **files)
        status, out, err = run("compare", spec, *(tmp_path / name for name in files), *more)
        return status, " ".join(out.split()), err

    return run_compare


def test_each_supplier_gets_its_own_figure_and_verdict(compare):
    status, out, _ = compare(lot("Alpha", 1000), lot("Beta", 100), lot("Gamma", 1000, 20))
    assert status == 1
    assert "Rate pass INCONCLUSIVE FAIL 2300 FIT 23 000 FIT" in out
    assert "Shown to comply: Alpha. Not yet shown: Beta. Failed: Gamma." in out


@pytest.mark.parametrize(("devices", "status"), [(500, 0), (100, 3)])
def test_the_exit_status_is_that_of_the_worst(compare, devices, status):
    assert compare(lot("Alpha", 1000), lot("Beta", devices))[0] == status


def test_rules_that_all_pass_are_listed_on_request(compare):
    lots = lot("Alpha", 1000), lot("Beta", 500)
    assert "sample" not in compare(*lots)[1].lower()
    assert "sample" in compare(*lots, more=["--all"])[1].lower()


def test_the_report_holds_claims_and_keeps_names_as_text(compare, tmp_path):
    claims = "claims: {sheet: {of: random, failure_rate: 916 FIT, confidence: 60 %}}"
    lots = lot("<b>[red]A", 1000, claims=claims), lot("Beta", 10)
    _, out, _ = compare(*lots, more=["-o", tmp_path / "c.html", "-o", tmp_path / "c.pdf"])
    page = (tmp_path / "c.html").read_text("utf-8")
    assert "<b>[red]A" in out
    assert "&lt;b&gt;[red]A" in page
    assert "becomes 2300 FIT" in page
    assert (tmp_path / "c.pdf").read_bytes().startswith(b"%PDF")


def test_lots_of_one_name_are_told_apart_by_their_files(compare, tmp_path):
    compare(lot("Alpha", 1000), lot("Alpha", 500), more=["-o", tmp_path / "c.html"])
    page = (tmp_path / "c.html").read_text("utf-8")
    assert all(f"Alpha ({tmp_path / name / 'evidence.yaml'})" in page for name in "01")


def test_a_fault_says_whose_file_it_is_in_and_nothing_is_written(compare, tmp_path):
    status, _, err = compare(lot("Alpha", 1000), lot("Beta", "many"), more=["-o", tmp_path / "c.html"])
    assert status == 2
    assert err.startswith(f"For {tmp_path / '1' / 'evidence.yaml'}: evidence.yaml:3")
    assert not (tmp_path / "c.html").exists()


def test_one_lot_is_no_comparison(compare, tmp_path):
    assert "two or more" in compare(lot("Alpha", 1000))[2]
    assert "named twice" in compare(lot("Alpha", 1000), more=[tmp_path / "0" / "evidence.yaml"])[2]
