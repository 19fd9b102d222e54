"""Each alternative gives what a check of the changed files gives."""

import math

import numpy as np
import pytest
from scipy import stats

import qualcheck
from qualcheck.engine.sensitivity.analysis import Sensitivity

LIVES = "tests: {life: {lifetimes: life.csv}}"
READINGS = "tests: {life: {measurements: life.csv}}"
MEDIAN = "life: {{min: {} h}}, confidence: none"


def spec(limit="500 h", keys="model: lifetimes", energy="0.6 eV"):
    return f"""
        confidence: 90 %
        parameters: {{ith: {{unit: mA}}}}
        use: {{life: 1 year, temperature: 85 °C}}
        tests:
          life: {"{criteria: {c: {parameter: ith, increase: 50 %}}}" if "degradation" in keys else "{}"}
        predictions:
          p:
            {{{keys}, tests: [life],
             acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}}}
        requirements:
          r: {{of: p, life: {{min: {limit}}}, fraction: 1 %}}
    """


def finding(result):
    return result["findings"]["requirements.r"]


def alternatives(result, kind):
    return {each["description"]: each for each in finding(result)["alternatives"] if each["kind"] == kind}


def not_firm(result):
    return " ".join(each["message"] for each in result["cautions"] if each["code"] == "not_firm")


def drift_csv(noise, exponent=0.5):
    random = np.random.default_rng(3)
    rows = ["device,time (h),ith (mA),temperature (°C)"]
    for device, rate in enumerate(random.lognormal(0, 0.15, 10)):
        for time in (0, 500, 750, 1000):
            reading = 20 + rate * (time / 1000) ** exponent + random.normal(0, noise)
            rows.append(f"D{device},{time},{reading:.4f},85")
    return "\n".join(rows)


def test_the_other_distribution_flips_a_pass_and_page_one_says_so(judge, lives_csv):
    table = lives_csv()
    weibull = finding(judge(spec(keys="model: lifetimes, distribution: weibull"), LIVES, life_csv=table))
    lognormal = finding(judge(spec(), LIVES, life_csv=table))
    result = judge(spec(f"{(weibull['value'] + lognormal['value']) / 2} h"), LIVES, life_csv=table)
    other = alternatives(result, "distribution")["with a Weibull distribution"]
    assert (result["verdict"], other["value"]) == ("pass", pytest.approx(weibull["value"]))
    assert "the pass is not firm" in not_firm(result)
    assert "Weibull" in not_firm(result)
    assert not_firm(judge(spec("10 h"), LIVES, life_csv=table)) == ""


def test_a_distribution_that_the_data_reject_is_no_alternative(judge, lives_csv):
    assert alternatives(judge(spec(), LIVES, life_csv=lives_csv(devices=300)), "distribution") == {}


def test_a_stated_spread_keeps_its_deviation_of_ln_life(judge, lives_csv):
    result = judge(spec(keys="model: lifetimes, sigma: 0.5"), LIVES, life_csv=lives_csv(end=100))
    # π / (√6 × 0.5) = 2.565
    assert list(alternatives(result, "distribution")) == ["with a Weibull distribution of shape 2.57"]


@pytest.mark.parametrize(("limit", "pick"), [("1 h", min), ("1e5 h", max)])
def test_the_device_is_the_one_that_leaving_out_each_in_turn_finds(
    judge, lives_csv, monkeypatch, limit, pick
):
    table = lives_csv(devices=5, temperatures=(85, 110), end=3000, extra=[300])
    text = spec(limit, energy="fit")
    [(words, found)] = alternatives(judge(text, LIVES, life_csv=table), "device").items()
    # The repeated checks need their figure only.
    monkeypatch.setattr(
        "qualcheck.engine.requirement_findings.examine", lambda *given: Sensitivity(given[-1])
    )
    head, *rows = table.splitlines()
    each = {
        row.split(",")[0]: finding(
            judge(text, LIVES, life_csv="\n".join([head, *(r for r in rows if r != row)]))
        )
        for row in rows
    }
    name = pick(each, key=lambda name: each[name]["estimate"])
    assert words == f"without device {name}"
    assert found["value"] == pytest.approx(each[name]["value"], 1e-5)


def test_no_device_stands_out_among_like_survivors(judge):
    counts = "tests: {life: {counts: [{devices: 500, duration: 1000 h, failures: 0, temperature: 85 °C}]}}"
    assert finding(judge(spec(keys="model: constant_rate"), counts))["alternatives"] == []


def test_a_path_law_that_noisy_readings_allow_flips_the_verdict(judge):
    keys = "model: degradation, criterion: c, path: "
    root, table = spec("12000 h", keys + "{law: power, exponent: 0.5}"), drift_csv(noise=0.12, exponent=0.58)
    result = judge(root, READINGS, life_csv=table)
    straight = finding(judge(spec("12000 h", keys + "linear"), READINGS, life_csv=table))
    other = alternatives(result, "path")["with the straight line"]
    assert (finding(result)["verdict"], other["verdict"]) == ("pass", "fail")
    assert other["value"] == pytest.approx(straight["value"])
    assert "straight line" in not_firm(result)


def test_a_path_law_that_clean_readings_reject_is_shown_but_raises_no_caution(write_case, tmp_path):
    text = spec("12000 h", "model: degradation, criterion: c, path: {law: power, exponent: 0.5}")
    result = qualcheck.check(*write_case(text, READINGS, life_csv=drift_csv(noise=0.002)))
    assert "straight line" not in not_firm(result.to_dict())
    result.write(tmp_path / "dossier.html", full=True)
    page = (tmp_path / "dossier.html").read_text("utf-8")
    for words in (
        "that the data speak against",
        "With the straight line",
        "no: fits worse",
        "None found from",
    ):
        assert words in page


def test_no_chart_is_drawn_without_a_figure(write_case, tmp_path):
    table = "time (h),status,count,temperature (°C)\n0,failed,1,85\n100,survived,9,85"
    qualcheck.check(*write_case(spec(), LIVES, life_csv=table)).write(tmp_path / "dossier.html")
    assert "against use temperature" not in (tmp_path / "dossier.html").read_text("utf-8")


def test_a_large_lot_is_varied_in_classes_and_still_breaks_even(judge, lives_csv):
    table = lives_csv(devices=3000, temperatures=(100, 120), end=1200)
    even = finding(judge(spec(energy="fit"), LIVES, life_csv=table))["break_even"]
    again = finding(judge(spec(energy=f"{even['activation_energy_ev']} eV"), LIVES, life_csv=table))
    assert again["value"] == pytest.approx(500, 2e-4)


@pytest.mark.parametrize(("devices", "is_reasonable"), [(44, True), (45, False)])
def test_another_distribution_may_be_twenty_times_less_likely(
    failures_csv, requiring, examine, devices, is_reasonable
):
    lives = 1000 * np.exp(0.5 * stats.norm.ppf((np.arange(devices) + 0.5) / devices))
    ours, other = (
        each.logpdf(lives, *each.fit(lives, floc=0)).sum() for each in (stats.lognorm, stats.weibull_min)
    )
    assert (ours - other < math.log(20)) == is_reasonable
    found = examine(requiring(MEDIAN.format(1), "lifetimes"), a_csv=failures_csv(lives))
    assert ("with a Weibull distribution" in found["tried"]) == is_reasonable


def test_an_alternative_without_a_figure_leaves_a_pass_firm(failures_csv, requiring, examine):
    found = examine(requiring("life: {min: 1 h}", "lifetimes"), a_csv=failures_csv([1000, 1100]))
    assert (found["verdict"], None in found["tried"].values()) == ("pass", True)
    assert "not_firm" not in found["codes"]


def test_paths_that_need_proof_are_no_alternative_without_it(readings_csv, requiring, examine):
    model = "degradation, criterion: c, path: {law: power, exponent: 0.5}"
    found = examine(requiring(MEDIAN.format(1), model), "measurements: a.csv", a_csv=readings_csv(10, 0.1))
    paths = [each["description"] for each in found["alternatives"] if each["kind"] == "path"]
    assert ["(fitted)" in each for each in paths if "power law" in each] == [True]
    assert not [each for each in paths if "saturating" in each]
