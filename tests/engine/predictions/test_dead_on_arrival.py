"""Devices that are dead at the start. Expected values are closed forms."""

import pytest
from scipy import stats

ESTIMATED_RATE = "failure_rate: {max: 1e9 FIT}, confidence: none"


@pytest.mark.parametrize(("fraction", "verdict"), [(25, "fail"), (26, "inconclusive")])
def test_the_dead_alone_fail_a_life_from_its_fraction_on(predict, fraction, verdict):
    table = {"time (h)": [0, 1000], "status": ["failed", "survived"], "count": [1, 3]}
    found = predict(table, requirement=f"life: {{min: 1e6 h}}, fraction: {fraction} %, confidence: 90 %")
    assert found.verdict == verdict


@pytest.mark.parametrize(
    ("requirement", "is_answered"), [("life: {min: 1 h}, confidence: none", True), (ESTIMATED_RATE, False)]
)
@pytest.mark.parametrize("kind", ["lifetimes", "measurements"])
def test_only_a_life_answers_for_the_dead_on_arrival(rows, predict, requirement, is_answered, kind):
    table = rows("A,0,OPEN B,0,1 B,500,OPEN C,0,1 C,500,1") if kind == "measurements" else None
    found = predict(
        table or {"time (h)": [0, 500, 900]},
        parameters="x: {unit: mA}",
        model="constant_rate",
        requirement=requirement,
    )
    assert ("tests.life.sample" not in found.findings) == is_answered


def test_the_dead_of_one_part_count_once_and_those_of_two_parts_twice(predict):
    """One in four is dead, and nothing else fails within the first instant."""
    table = {"time (h)": [0, 500, 1000, 2000]}
    rule = {
        "of": "[main, other]",
        "requirement": "fraction_failed: {max: 99 %}, over: 1e-6 h, confidence: none",
    }
    assert predict(
        table, other="other: {model: constant_rate, tests: [life]}", **rule
    ).value == pytest.approx(25)
    twice = predict(
        table, model="constant_rate", other="other: {model: constant_rate, tests: [life]}", **rule
    )
    assert twice.value == pytest.approx(100 * (1 - 0.75**2))


def test_wear_out_keeps_its_dead_beside_a_rate_of_another_mode(predict):
    table = {"time (h)": [0, 0, 500, 1000, 2000], "mode": ["a", "b", "a", "b", "b"]}
    found = predict(
        table,
        other="other: {model: constant_rate, tests: [life], mode: a}",
        of="[main, other]",
        requirement="fraction_failed: {max: 99 %}, over: 1e-6 h, confidence: none",
    )
    assert found.value == pytest.approx(40)


def test_a_bound_on_a_life_of_zero_is_a_figure(predict):
    found = predict(
        {"time (h)": [0, 500, 1000, 2000]}, requirement="life: {min: 1 h}, fraction: 10 %, confidence: 90 %"
    )
    assert (found.verdict, found.value) == ("fail", 0)


@pytest.mark.parametrize(("lives", "words"), [([0, 500], "1 failure"), ([0, 500, 900], "2 failures")])
def test_wear_out_takes_no_dead_device_off_a_constant_rate(predict, lives, words):
    found = predict(
        {"time (h)": lives}, keys="sigma: 1", other="other: {model: constant_rate, tests: [life]}"
    )
    assert f"accounts for {words} of" in found.assumed
    assert f"does not count {'it' if len(lives) == 2 else 'them'}." in found.assumed
    assert found.predictions["other"]["dead_on_arrival"] == pytest.approx(1 / len(lives))


@pytest.mark.parametrize("model", ["lifetimes", "constant_rate"])
@pytest.mark.parametrize(("room", "verdict"), [(-0.01, "inconclusive"), (0.01, "pass")])
@pytest.mark.parametrize(
    "rule", ["life: {{min: 1e-3 h}}, fraction: {} %", "fraction_failed: {{max: {} %}}, over: 1e-3 h"]
)
def test_a_pass_allows_for_chance_in_the_share_dead(predict, typical, model, rule, room, verdict):
    """Clopper and Pearson's upper bound for 1 of 20, at √0.9. Hardly any other fails so soon."""
    limit = 100 * stats.beta.ppf(0.9**0.5, 2, 19) + room
    table = {"time (h)": [0, *typical(devices=19)]}
    found = predict(table, model=model, requirement=f"{rule.format(limit)}, confidence: 90 %")
    assert (found.verdict, "upper bound on that share" in found.message) == (verdict, verdict != "pass")
