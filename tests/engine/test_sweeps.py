"""Sweeps through a whole check. The curves are straight lines with known corners."""

import numpy as np
import pytest

import qualcheck
from qualcheck.core.exhibits import Chart
from qualcheck.dossier.sections import exhibits_of

SPEC = """
parameters: {threshold_current: {unit: mA}, slope_efficiency: {unit: mW/mA}, kink: {unit: "%"}}
tests:
  life:
    criteria:
      kink: {parameter: kink, max: 10 %}
      threshold: {parameter: threshold_current, max: 25 mA}
      slope: {parameter: slope_efficiency, min: 0.2 W/A}
"""
EVIDENCE = "tests: {life: {sweeps: sweeps.csv}}"


def curve(device, time=0, threshold=20, slope=0.25, dip=0.0, noise=0.0, highest=120):
    current = np.arange(highest + 1.0)
    power = slope * (np.maximum(current - threshold, 0) - dip * np.clip(current - 60, 0, 10))
    power += np.random.default_rng(1).normal(0, noise, len(power))
    return [f"{device},{time},{i},{p:.5f}" for i, p in zip(current, power, strict=True)]


def sweeps(*curves):
    return "\n".join(
        ["device,time (h),current (mA),optical_power (mW)", *(row for each in curves for row in each)]
    )


def criteria(result):
    return {key.rpartition(".")[2]: finding for key, finding in result["findings"].items()}


def test_sweeps_give_parameters_in_the_specifications_units(judge):
    found = criteria(judge(SPEC, EVIDENCE, sweeps_csv=sweeps(curve("A", threshold=24), curve("B", dip=0.2))))
    assert found["threshold"]["value"] == pytest.approx(24)
    assert found["kink"]["value"] == pytest.approx(20, abs=0.5)
    assert found["kink"]["failed_devices"] == ["B"]


def test_a_noisy_sweep_does_not_pass(judge):
    result = judge(SPEC, EVIDENCE, sweeps_csv=sweeps(curve("A"), curve("B", noise=0.15)))
    assert criteria(result)["kink"]["verdict"] == "inconclusive"
    [caution] = [each["message"] for each in result["cautions"] if each["code"] == "sweep_not_judged"]
    assert "too noisy" in caution


def test_a_read_point_at_which_no_sweep_can_be_judged_is_missed(judge):
    table = sweeps(curve("A"), curve("A", 500, noise=0.15), curve("A", 1000))
    assert criteria(judge(SPEC, EVIDENCE, sweeps_csv=table))["kink"]["verdict"] == "inconclusive"


@pytest.mark.parametrize(("dip", "verdict"), [(0, "inconclusive"), (0.3, "fail")])
def test_a_short_sweep_can_fail_but_not_pass(judge, dip, verdict):
    spec = SPEC + "    sweeps: {nominal_power: 14 dBm, up_to: 120 %}"
    assert (
        criteria(judge(spec, EVIDENCE, sweeps_csv=sweeps(curve("A", dip=dip))))["kink"]["verdict"] == verdict
    )


@pytest.mark.parametrize(("highest", "verdict"), [(120, "fail"), (18, "inconclusive")])
def test_a_dark_laser_is_dead_if_it_was_driven_past_the_others_threshold(judge, highest, verdict):
    table = sweeps(curve("A"), curve("B", slope=0, noise=0.002, highest=highest))
    assert criteria(judge(SPEC, EVIDENCE, sweeps_csv=table))["threshold"]["verdict"] == verdict


def test_a_tabled_reading_stands_and_the_result_says_so(judge):
    result = judge(
        SPEC,
        "tests: {life: {sweeps: sweeps.csv, measurements: life.csv}}",
        sweeps_csv=sweeps(curve("A")),
        life_csv="device,time (h),threshold_current (mA)\nA,0,20.3",
    )
    assert result["verdict"] == "pass"
    assert criteria(result)["threshold"]["value"] == 20.3
    assert any("measurement table" in each["message"] for each in result["assumptions"])


@pytest.mark.parametrize(("parameter", "value"), [("kink", 20), ("doubled", 40)])
def test_a_kink_is_read_for_a_criterion_or_a_formula(judge, parameter, value):
    spec = f"""
        parameters: {{kink: {{unit: "%"}}, doubled: {{unit: "%", formula: 2 * kink}}}}
        tests: {{life: {{criteria: {{c: {{parameter: {parameter}, max: 10 %}}}}}}}}
    """
    found = criteria(judge(spec, EVIDENCE, sweeps_csv=sweeps(curve("A", dip=0.2))))
    assert found["c"]["value"] == pytest.approx(value, rel=0.03)


def test_a_unit_that_no_sweep_gives_is_refused(refusal):
    spec = "parameters: {kink: {unit: mA}}\ntests: {life: {criteria: {kink: {parameter: kink, max: 1 mA}}}}"
    assert 'write its unit as "%"' in refusal(spec, EVIDENCE, sweeps_csv=sweeps(curve("A")))


def test_only_failed_curves_are_drawn_with_their_derivative(write_case):
    table = sweeps(curve("A"), curve("B", dip=0.2), curve("C", slope=0), curve("D", threshold=30))
    record = qualcheck.check(*write_case(SPEC, EVIDENCE, sweeps_csv=table))._record
    [section] = [each for each in record.sections if each.id == "tests.life.sweeps"]
    titles = {each.title for each in exhibits_of(section) if isinstance(each, Chart)}
    assert titles == {"Light against current", *(f"Derivative of {device}, 0 h" for device in "BCD")}


@pytest.mark.parametrize(
    ("highest", "share", "verdict"),
    [(41, 0.09, "fail"), (39, 0.09, "inconclusive"), (41, 0.11, "inconclusive")],
)
def test_a_dead_laser_has_under_a_tenth_of_the_light_at_twice_the_threshold(judge, highest, share, verdict):
    dim = [f"B,0,{current},{share * 0.25 * (highest - 20)}" for current in range(highest + 1)]
    found = criteria(judge(SPEC, EVIDENCE, sweeps_csv=sweeps(curve("A"), dim)))
    assert found["threshold"]["verdict"] == verdict
