"""No number where none exists, and a caution where the model does not suit the data."""

import numpy as np
import pytest

K = 8.617333262e-5
USE = "life: 1 year, temperature: 25 °C"
FITTED = "temperature: {law: arrhenius, activation_energy: fit}"
ASSUMED = "temperature: {law: arrhenius, activation_energy: 0.6 eV}"
CODES = {"shape_differs", "law_misfit", "distribution_misfit", "constant_differs"}
HALF_EV = "temperature: {law: arrhenius, activation_energy: 0.5 eV}"
LIVES = {"time (h)": [500, 1000, 2000]}


@pytest.mark.parametrize(
    ("table", "laws", "words"),
    [
        (
            {
                "time (h)": [300, 500, 800, 1000],
                "status": ["failed"] * 3 + ["survived"],
                "temperature (°C)": [125] * 3 + [85],
            },
            FITTED,
            ["one level of temperature only", "State a value", "longer at 85 °C"],
        ),
        ({"time (h)": [300, 500, 800], "temperature (°C)": 125}, FITTED, ["not varied", "a further level"]),
        (
            {"time (h)": [300, 500, 800, 900], "temperature (°C)": [125.4, 125, 124.8, 124.5]},
            FITTED,
            ["not varied"],
        ),
        ({"time (h)": [500, 500, 500], "temperature (°C)": 125}, ASSUMED, ["too alike in time", "'sigma'"]),
        ({"time (h)": [500], "temperature (°C)": 125}, ASSUMED, ["too few"]),
        (
            {"time (h)": [9, 9], "status": "survived", "temperature (°C)": [85, 125]},
            FITTED,
            ["No device failed", "activation energy"],
        ),
        ({"time (h)": [500, 500], "after (h)": 0, "temperature (°C)": 125}, ASSUMED, ["first read-out"]),
        (
            {"time (h)": [0, 0], "status": "survived", "temperature (°C)": 125},
            ASSUMED,
            ["No device was aged"],
        ),
    ],
)
def test_why_there_is_no_estimate_and_what_would_mend_it(predict, table, laws, words):
    found = predict(
        table, use=USE, laws=laws, requirement="life: {min: 1 h}, fraction: 1 %, confidence: 60 %"
    )
    assert (found.verdict, found["estimable"], found["median_life_h"]) == ("inconclusive", False, None)
    assert [each for each in words if each not in found.message] == []
    assert "please" in found.finding["request"].lower()


def test_failure_counts_at_one_temperature_give_no_energy(predict):
    cell = "{{devices: 100, duration: 1000 h, failures: {}, temperature: {} °C}}"
    found = predict(
        evidence=f"counts: [{cell.format(0, 85)}, {cell.format(5, 125)}]",
        model="constant_rate",
        use=USE,
        laws=FITTED,
        requirement="failure_rate: {max: 1e6 FIT}, confidence: 60 %",
    )
    assert (found.verdict, found["activation_energy_ev"]) == ("inconclusive", None)


def test_stresses_that_rise_together_cannot_be_told_apart(predict, typical):
    table = {"time (h)": typical(), "temperature (°C)": [85, 125] * 10, "voltage (V)": [10, 20] * 10}
    found = predict(
        table, use=f"{USE}, voltage: 5 V", laws=f"{FITTED}, voltage: {{law: power, exponent: fit}}"
    )
    assert "not varied apart from each other" in found.message


@pytest.fixture
def cells(typical):
    """Three cells on an Arrhenius line of 0.6 eV, unless `shifts` move them."""

    def table(sigmas=(0.5, 0.5, 0.5), shifts=(1, 1, 1)):
        kelvin = np.array([350.0, 375.0, 400.0])
        medians = np.exp(0.6 / (K * kelvin) - 12) * shifts
        lives = [typical(median, sigma) for median, sigma in zip(medians, sigmas, strict=True)]
        return {"time (h)": np.concatenate(lives), "temperature (K)": np.repeat(kelvin, 20)}

    return table


def test_a_sound_model_raises_no_caution_and_passes(predict, cells):
    found = predict(cells(), use=USE, laws=ASSUMED, requirement=f"free_of: [{', '.join(sorted(CODES))}]")
    assert found.verdict == "pass"
    assert not CODES & found.cautions.keys()


@pytest.mark.parametrize(
    ("code", "data", "changes", "words"),
    [
        ("shape_differs", {"sigmas": (0.3, 0.5, 1.2)}, {"laws": FITTED}, "0.3 at 350 K to 1.2 at 400 K"),
        ("law_misfit", {"shifts": (1, 3, 1)}, {"laws": FITTED}, "at 375 K"),
        (
            "constant_differs",
            {},
            {"laws": ASSUMED.replace("0.6", "0.9")},
            "0.6 eV, against the assumed 0.9 eV",
        ),
        ("constant_differs", {}, {"laws": FITTED, "keys": "sigma: 0.2"}, "σ as 0.5, against the assumed 0.2"),
        (
            "constant_differs",
            {},
            {"laws": FITTED, "keys": "distribution: exponential"},
            "against the assumed 1 ",
        ),
        (
            "distribution_misfit",
            {},
            {"laws": FITTED, "keys": "distribution: weibull"},
            "A lognormal distribution fits",
        ),
    ],
)
def test_a_caution_changes_no_verdict_unless_it_is_made_a_requirement(
    predict, cells, code, data, changes, words
):
    found = predict(cells(**data), use=USE, also=f"valid: {{of: main, free_of: {code}}}", **changes)
    assert words in found.cautions[code]
    assert (found.verdict, found.findings["requirements.valid"]["verdict"]) == ("pass", "fail")


@pytest.mark.parametrize(("change", "verdict"), [(0.99, "pass"), (1.01, "fail")])
def test_significance_sets_where_a_check_rejects(predict, cells, change, verdict):
    table = cells(sigmas=(0.4, 0.5, 0.65))
    p_value = predict(table, use=USE, laws=FITTED)["validity"]["shape_differs"]["p_value"]
    requirement = f"free_of: shape_differs, significance: {100 * p_value * change} %"
    assert predict(table, use=USE, laws=FITTED, requirement=requirement).verdict == verdict


@pytest.mark.parametrize("code", ["shape_differs", "law_misfit", "constant_differs"])
def test_a_check_that_one_cell_cannot_make_does_not_pass(predict, typical, code):
    table = {"time (h)": typical(), "temperature (°C)": 85}
    assert predict(table, use=USE, laws=ASSUMED, requirement=f"free_of: {code}").verdict == "inconclusive"


def test_a_small_sample_cannot_tell_the_distributions_apart(predict, typical):
    found = predict({"time (h)": typical(devices=8)}, requirement="free_of: distribution_misfit")
    assert "cannot tell" in found.message
    assert "distribution_misfit" not in found.cautions


@pytest.mark.parametrize(("service", "verdict"), [(10_000, "pass"), (10_001, "fail")])
def test_extrapolation_in_time(predict, typical, stopped, service, verdict):
    found = predict(
        stopped(typical(), 1000), use=f"life: {service} h", requirement="extrapolation: {max: 10}"
    )
    assert (found.verdict, found.value) == (verdict, pytest.approx(service / 1000))
    assert ("extrapolation" in found.cautions) == (verdict == "fail")


@pytest.mark.parametrize(
    ("use", "span"),
    [
        ("temperature: 55 °C", 70),
        ("temperature: 54.9 °C", 70.1),
        ("temperature: 125 °C", 0),
        ("profile: [{share: 90 %, temperature: 100 °C}, {share: 10 %, temperature: 200 °C}]", 75),
    ],
)
def test_extrapolation_in_temperature(predict, report, use, span):
    found = predict(
        None,
        report(),
        "temperature: 125 °C",
        use=use,
        laws=ASSUMED,
        requirement="temperature_span: {max: 70 K}",
    )
    assert (found.verdict, found.value) == ("pass" if span <= 70 else "fail", pytest.approx(span))
    assert ("temperature_span" in found.cautions) == (span > 70)


@pytest.mark.parametrize("requirement", ["extrapolation: {max: 10}", "temperature_span: {max: 70 K}"])
def test_an_unknown_reach_does_not_pass(predict, report, requirement):
    assert predict(None, report(), requirement=requirement).verdict == "inconclusive"


def test_the_reason_for_no_estimate_names_only_what_applies(predict):
    survivors = {"time (h)": [1000], "status": "survived", "count": 10}
    assert "population: single" not in predict(survivors)["reason"]
    assert "population: single" in predict(survivors, keys="population: limited")["reason"]
    fitted = {"use": "temperature: 25 °C", "laws": HALF_EV.replace("0.5 eV", "fit")}
    assert "was not varied on its own" in predict(LIVES, conditions="temperature: 85 °C", **fitted)["reason"]


@pytest.mark.parametrize("hours", [20_000, 20_001])
def test_service_may_last_ten_times_the_age_that_the_test_reached(predict, hours):
    found = predict(
        LIVES,
        conditions="voltage: 2 V",
        use=f"life: {2 * hours} h, voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert found["extrapolation_factor"] == pytest.approx(hours / 2000)
    assert ("extrapolation" in found.cautions) == (hours > 20_000)


def test_the_reach_of_reported_figures_is_from_their_stated_duration(predict, report):
    found = predict(evidence=report(devices=2), conditions="duration: 8760 h")
    assert found["extrapolation_factor"] == pytest.approx(10)


@pytest.mark.parametrize(("shift", "word"), [(3, "longer"), (1 / 3, "shorter")])
def test_a_cell_that_departs_from_the_law_says_which_way(predict, typical, shift, word):
    lives = np.append(typical(1000, 0.2, 30), typical(shift * 500, 0.2, 6))
    found = predict(
        {"time (h)": lives, "voltage (V)": [1] * 30 + [2] * 6},
        use="voltage: 1 V",
        laws="voltage: {law: power, exponent: 1}",
    )
    assert "(p < 0.001): life at 2 V" in found.cautions["law_misfit"]
    assert f"times {word} than" in found.cautions["law_misfit"]


def test_a_scattered_log_at_one_set_point_tests_no_assumed_energy(predict, typical):
    found = predict(
        {"time (h)": typical(), "temperature (°C)": np.linspace(84, 86, 20)},
        use="temperature: 25 °C",
        laws=HALF_EV,
    )
    assert found["validity"]["constant_differs"]["holds"] is None
