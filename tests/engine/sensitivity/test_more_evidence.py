"""The further evidence, added to the evidence, puts the requirement at its limit."""

import math

import pytest
from scipy import stats

RATE = "failure_rate: {max: 500 FIT}"


def spec(rule=RATE, model="constant_rate", energy="0.7 eV"):
    return f"""
        confidence: 90 %
        use: {{life: 10 years, temperature: 55 °C}}
        tests: {{life: {{}}}}
        predictions:
          p:
            {{model: {model}, tests: [life],
             acceleration: {{temperature: {{law: arrhenius, activation_energy: {energy}}}}}}}
        requirements:
          r: {{of: p, {rule}}}
    """


@pytest.fixture
def counted(judge):
    """The finding on cells of (devices, hours, failures, °C)."""

    def finding(text, *cells):
        rows = ", ".join(
            f"{{devices: {n}, duration: {t} h, failures: {r}, temperature: {c} °C}}" for n, t, r, c in cells
        )
        return judge(text, f"tests: {{life: {{counts: [{rows}]}}}}")["findings"]["requirements.r"]

    return finding


def test_the_device_hours_are_those_of_the_closed_form(counted):
    found = counted(spec(), (40, 500, 0, 125))
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    needed = stats.chi2.ppf(0.9, 2) / (2 * 500e-9 * factor) - 20_000
    assert found["more_evidence"]["device_hours"] == pytest.approx(needed, 1e-5)
    assert found["request"] == (
        "To show a failure rate of at most 500 FIT at 90 % confidence, please supply 39\u202f400 "
        "device-hours more without a failure in the test 'life' at 125 °C: 79 more devices for 500 h, or a "
        "further 983 h on the 40 surviving devices."
    )


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        (spec(), [(40, 1000, 1, 125), (30, 1000, 0, 85)]),
        (spec("failure_rate: {max: 9000 FIT}", energy="fit"), [(90, 1000, 9, 125), (90, 1000, 2, 85)]),
        (
            spec("life: {min: 5 years}, fraction: 1 %", "lifetimes, distribution: weibull, shape: 2"),
            [(20, 1000, 0, 125)],
        ),
        (spec("fraction_failed: {max: 2 %}", "lifetimes, sigma: 1"), [(20, 1000, 0, 125)]),
    ],
    ids=["rate", "fitted energy", "known shape", "known sigma"],
)
def test_each_way_reaches_the_limit_and_no_less_does(counted, text, cells):
    first = counted(text, *cells)
    more = first["more_evidence"]
    assert (first["verdict"], more["feasible"]) == ("inconclusive", True)
    celsius = int(more["conditions"].split()[0])
    verdicts = [
        counted(text, *cells, (devices, more["duration"], 0, celsius))["verdict"]
        for devices in (more["devices"] - 1, more["devices"])
    ]
    assert verdicts == ["inconclusive", "pass"]
    [(devices, hours, failures, _)] = [cell for cell in cells if cell[3] == celsius]
    longer = [(devices - failures, hours + more["further_time"], 0, celsius)]
    longer += [(failures, hours, failures, celsius)] * bool(failures)
    again = counted(text, *longer, *(cell for cell in cells if cell[3] != celsius))
    assert again["value"] == pytest.approx(first["limit"], 2e-5)
    if "constant_rate" in text:
        again = counted(text, *cells, (1, more["device_hours"], 0, celsius))
        assert again["value"] == pytest.approx(first["limit"], 2e-5)


def test_without_a_spread_new_devices_must_outlast_the_service(counted):
    text = spec("fraction_failed: {max: 5 %}", "lifetimes")
    more = counted(text, (20, 500, 0, 125))["more_evidence"]
    # The success run: ln 0.1 / ln 0.95 = 44.9 devices, for 87 600 h / 77.65.
    assert (more["devices"], more["duration"], more["further_time"]) == (45, 1129, None)
    assert counted(text, (20, 500, 0, 125), (45, 1129, 0, 125))["verdict"] == "pass"


def test_a_complete_sample_is_asked_for_more_devices_like_its_own(judge, lives_csv):
    head, *rows = lives_csv(devices=6).splitlines()

    def finding(limit, copies):
        table = "\n".join([f"{head},count", *(f"{row},{copies}" for row in rows)])
        text = spec(f"life: {{min: {limit} h}}, fraction: 1 %", "lifetimes")
        return judge(text, "tests: {life: {lifetimes: life.csv}}", life_csv=table)["findings"][
            "requirements.r"
        ]

    first = finding(0.9999 * finding(1, copies=4)["value"], copies=1)
    assert first["more_evidence"]["devices_like_tested"] == 18
    assert "at least 18 more devices in the test 'life'" in first["request"]


@pytest.mark.parametrize("miss", [1e-10, 1e-7, 1.5e-6, 1e-4])
def test_a_miss_by_a_hair_asks_for_one_device(counted, miss):
    limit = counted(spec(), (40, 500, 0, 125))["value"] * (1 - miss)
    found = counted(spec(f"failure_rate: {{max: {limit} FIT}}"), (40, 500, 0, 125))
    assert found["more_evidence"]["devices"] == 1
    assert found["break_even"]["activation_energy_ev"] == pytest.approx(0.7, 1e-4)


def test_strengths_are_varied_and_repeated_too(judge):
    def finding(copies, limit):
        text = f"""
            confidence: 90 %
            parameters: {{burnout: {{unit: mA}}}}
            use: {{life: 1 year, current: 400 mA}}
            tests: {{surge: {{}}}}
            predictions: {{p: {{model: stress_strength, tests: [surge], strength: burnout, stress: current}}}}
            requirements: {{r: {{of: p, fraction_failed: {{max: {limit} %}}}}}}
        """
        rows = [f"D{i},{level}" for i, level in enumerate([520, 560, 590, 610, 650, 700] * copies)]
        table = "\n".join(["device,burnout (mA)", *rows])
        return judge(text, "tests: {surge: {measurements: s.csv}}", s_csv=table)["findings"]["requirements.r"]

    found = finding(1, 1.0001 * finding(3, 50)["value"])
    assert found["more_evidence"]["devices_like_tested"] == 12
    assert {each["kind"] for each in found["alternatives"]} == {"distribution"}


def test_it_says_when_no_feasible_test_would_do(counted):
    found = counted(spec("failure_rate: {max: 1 FIT}"), (40, 500, 0, 55))
    assert found["more_evidence"]["feasible"] is False
    assert found["more_evidence"]["device_hours"] == pytest.approx(math.log(10) * 1e9 - 20_000, 1e-5)
    assert found["request"].startswith("No further test in the present conditions")


def test_only_a_want_of_evidence_asks_for_more(counted, judge):
    assert counted(spec(), (400, 500, 0, 125))["more_evidence"] is None
    assert counted(spec(), (40, 500, 9, 125))["more_evidence"] is None
    missing = judge(spec())["findings"]["requirements.r"]
    assert (missing["more_evidence"], missing["break_even"]) == (None, None)
    assert missing["request"].startswith("Please supply the lifetimes")
