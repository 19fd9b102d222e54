"""Tables beside steps, screening and a specification without parameters. Expected values are written here."""

import pytest

import qualcheck

STEPS = """conditions:
      steps:
        - {duration: 500 h, temperature: 70 °C}
        - {duration: 500 h, temperature: 80 °C, ramp_to: {temperature: 90 °C}}"""
LOGGED = "SN,Hours,Temp (°C),Ith\nA,0,25,20\nA,500,{},20\nA,1000,{},21"


def test_a_logged_stress_may_lie_three_kelvin_outside_the_steps(read):
    assert read(LOGGED.format(67, 93), test=STEPS).of()["A", 1000] == 21


@pytest.mark.parametrize("logged", [(25, 25), (66.9, 90), (70, 93.1)])
def test_a_logged_stress_further_outside_the_steps_is_refused(refused, logged):
    assert "run from 70 °C to 90 °C" in refused(LOGGED.format(*logged), test=STEPS)


def test_a_bare_table_is_of_the_only_test_and_not_of_screening(write_case, spec, tmp_path):
    screened = spec + "screening:\n  burn_in:\n    sample: {min: 1}\n"
    spec_file, _ = write_case(screened, "lot: A")
    (table := tmp_path / "bare.csv").write_text("SN,Hours,Ith\nA,0,20\nA,1000,23")
    findings = qualcheck.check(spec_file, table).findings
    assert findings["tests.life.criteria.drift"].verdict == "fail"
    assert findings["screening.burn_in.sample"].verdict == "inconclusive"


def test_without_parameters_a_table_shows_stresses_but_no_survival(write_case):
    spec = "tests:\n  life:\n    sample: {min: 1}\n    conditions: {temperature: {min: 70 °C}}"
    files = {"t.csv": "SN,Hours,Temp (°C),Ith\nA,0,60,20\nA,500,60,OPEN"}
    findings = qualcheck.check(*write_case(spec, "tests: {life: {measurements: t.csv}}", **files)).findings
    assert findings["tests.life.conditions.temperature"].verdict == "fail"
    assert findings["tests.life.sample"].verdict == "inconclusive"
