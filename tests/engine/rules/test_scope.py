"""Tests that may not apply, limits on the supplier's word, and values set beside the specification."""

import pytest

import qualcheck

PACK = """
format: 1
scope: This is no qualification.
asks: {powered: "Is the part rated for 1 W?", hours: The length of the test}
parameters: {leakage: {unit: nA}}
tests:
  life:
    conditions: {duration: {min: $hours}, bias: {above: 0 %, if_stated: yes}}
    sample: {min: 2}
    criteria: {drift: {parameter: leakage, change: 20 %, if_stated: yes}}
  ptc:
    applies: $powered
    sample: {min: 45}
"""
LIFE = "life: {counts: {devices: 9, failures: 0, duration: 100 h}}"


def ptc(devices, failures=0):
    return f"{LIFE}, ptc: {{counts: {{devices: {devices}, failures: {failures}, duration: 9 cycles}}}}"


@pytest.fixture
def files(write_case):
    return lambda tests=LIFE, spec="", **more: write_case(
        f"include: [pack.yaml]\n{spec}", f"tests: {{{tests}}}", pack_yaml=PACK, **more
    )


def check(files, **values):
    return qualcheck.check(*files, values={"hours": "100 h", "powered": False} | values).to_dict()


def cautions(result, code):
    return " ".join(each["message"] for each in result["cautions"] if each["code"] == code)


@pytest.mark.parametrize(
    ("answer", "tests", "status"),
    [
        (None, LIFE, 3),
        (None, ptc(45), 3),
        (None, ptc(44), 3),
        (None, ptc(45, 1), 1),
        ("yes", LIFE, 3),
        ("yes", ptc(45), 0),
        ("yes", ptc(44), 1),
        ("no", LIFE, 0),
        ("no", ptc(44), 0),
        ("no", ptc(45, 1), 1),
        ("perhaps", LIFE, 2),
    ],
)
def test_a_test_for_some_parts_waits_for_an_answer(run, files, answer, tests, status):
    flags = ["--set", f"powered={answer}"] if answer else []
    assert run("check", *files(tests), "--set", "hours=100 h", *flags)[0] == status


def test_the_finding_says_how_to_answer(files):
    result = qualcheck.check(*files(), values=["hours=100h"]).to_dict()
    assert (
        "rated for 1 W? Answer with --set powered=yes" in result["findings"]["tests.ptc.applies"]["message"]
    )


def test_the_scope_names_what_was_set_aside_and_cannot_be_overridden(files):
    said = cautions(check(files(spec="scope: For the pilot run.")), "scope")
    assert all(words in said for words in ("no qualification", "pilot run", "do not apply: Ptc test"))


def test_setting_a_test_aside_that_the_pack_always_asks_is_a_deviation(files):
    result = check(files(ptc(45), "tests: {life: {applies: no}}"), powered=True)
    assert [each["rule"] for each in result["deviations"]] == ["tests.life.applies"]


def test_counts_leave_the_drift_on_the_suppliers_word(files):
    result = check(files())
    assert "tests.life.criteria.drift" not in result["findings"]
    assert "Life test" in cautions(result, "suppliers_word")
    said = " ".join(each["message"] for each in result["assumptions"])
    assert all(words in said for words in ("change at most 20 %", "does not state the bias"))


@pytest.mark.parametrize(("last", "verdict"), [(12, "pass"), (12.1, "fail")])
def test_readings_are_held_to_the_drift(files, last, verdict):
    table = f"device,time (h),leakage (nA)\nA,0,10\nA,100,11\nB,0,10\nB,100,{last}"
    result = check(files("life: {measurements: t.csv}", t_csv=table))
    assert result["findings"]["tests.life.criteria.drift"]["verdict"] == verdict
    assert not cautions(result, "suppliers_word")


@pytest.mark.parametrize(
    ("stated", "verdict"),
    [
        ("bias: 0 %", "fail"),
        ("bias: 1 %", "pass"),
        ("voltage: 0 V", "inconclusive"),
        ("voltage: 5 V", "pass"),
    ],
)
def test_a_condition_that_is_stated_is_judged(files, stated, verdict):
    assert check(files(LIFE.replace("100 h", f"100 h, {stated}")))["verdict"] == verdict


@pytest.mark.parametrize(
    ("flags", "spec", "words"),
    [
        ([], "", "--set hours=VALUE"),
        (["hours"], "", "Write a name and a value"),
        (["hours=9 h", "hours=8 h"], "", "both 9 h and 8 h"),
        (["hours=9 h", "powerd=no"], "", "Did you mean 'powered'?"),
        (["hours=9"], "", "--set"),
        (["hours=9 h"], "values: {hours: 100 h}", "already stated at spec.yaml:2"),
        (["hours=9 h", "tests.life.applies=no"], "", "cannot be set here"),
    ],
)
def test_a_slip_in_a_set_value_is_named(run, files, flags, spec, words):
    status, _, error = run("check", *files(spec=spec), *(word for each in flags for word in ("--set", each)))
    assert (status, words in " ".join(error.split())) == (2, True), error


def test_a_dossier_of_a_pack_with_set_values_verifies(run, write_case, tmp_path):
    _, evidence = write_case("", "screening: {burn_in: {counts: {devices: 99, failures: 0, duration: 9 h}}}")
    flags = ["--set", "part.number=No: 007", "-o", tmp_path / "audit.pdf"]
    status, shown, _ = run("check", "mil-prf-38535/reject-allowance", evidence, *flags)
    assert (status, run("verify", tmp_path / "audit.pdf")[0]) == (0, 0), shown


def test_what_validate_prints_is_a_specification(run, files, tmp_path):
    spec, evidence = files()
    (tmp_path / "whole.yaml").write_text(run("validate", spec, "--set", "hours=9 h")[1], "utf-8")
    result = qualcheck.check(tmp_path / "whole.yaml", evidence).to_dict()
    assert (result["verdict"], cautions(result, "scope")) == ("inconclusive", "This is no qualification.")
