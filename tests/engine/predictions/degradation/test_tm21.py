"""TM-21 on synthetic LEDs that follow B·exp(−α·t) exactly."""

import numpy as np
import pytest

from qualcheck.core.bundled import bundled_folder
from qualcheck.spec.tm21_limits import tm21_limits

HOURS = np.arange(0, 6001, 1000)


def leds(count=20, rate=4e-6, initial=0.98, hours=HOURS, prefix="L"):
    output = np.where(hours == 0, 1, initial * np.exp(-rate * hours))
    return {f"{prefix}{index}": (100 + index) * output for index in range(count)}


@pytest.fixture
def project(age):
    def run(devices, hours=HOURS, life="1 h", confidence="none", keys="", key="min", **changes):
        requirement = f"life: {{{key}: {life}}}, confidence: {confidence}"
        return age(
            devices,
            hours,
            model="tm21",
            keys=keys,
            unit="lm",
            limit="decrease: 30 %",
            requirement=requirement,
            **changes,
        )

    return run


@pytest.mark.parametrize(("count", "cap"), [(20, 36_000), (19, 33_000), (10, 33_000)])
def test_the_reported_life_is_capped_by_the_test_and_its_units(project, count, cap):
    found = project(leds(count))["wear_out"]
    assert (found["life_h"], found["reported_life_h"]) == pytest.approx((np.log(0.98 / 0.7) / 4e-6, cap))


@pytest.mark.parametrize(
    ("life", "verdict"), [("36000 h", "pass"), ("36001 h", "inconclusive"), ("90000 h", "fail")]
)
def test_only_the_reported_life_passes_and_only_the_projection_fails(project, life, verdict):
    assert project(leds(), life=life)["main"]["verdict"] == verdict


def test_too_few_units_or_hours_give_no_life(project):
    for found in (
        project(leds(9)),
        project(leds(), HOURS[:-1]),
        project(leds(10) | {"L0": [100, 99, "OPEN"]}),
    ):
        assert (found["main"]["verdict"], found["wear_out"]["estimable"]) == ("inconclusive", False)


def test_rising_output_has_no_finite_life(project):
    found = project(leds(rate=-1e-6))["wear_out"]
    assert (found["life_h"], found["reported_life_h"]) == (None, 36_000)


def test_a_mean_that_fell_past_the_limit_ends_the_life_there(project):
    devices = {f"L{index}": [100, 60, 61, 62, 63, 64, 65] for index in range(20)}
    assert project(devices)["wear_out"]["reported_life_h"] == pytest.approx(750)


def test_taking_out_the_worst_unit_does_not_help(project):
    assert "overstate" in project(leds() | {"bad": [100, 80, 60]})["main"]["message"]


def test_a_confidence_lowers_the_life_by_the_scatter_between_units(project):
    devices = leds(10, 1e-5) | leds(10, 2e-5, prefix="M")
    estimate, bound = (project(devices, confidence=each)["main"] for each in ("none", "90 %"))
    assert bound["estimate"] == estimate["value"]
    assert 0.85 * estimate["value"] < bound["value"] < 0.95 * estimate["value"]


@pytest.mark.parametrize(
    ("celsius", "life"),
    [
        (70, 130_131),  # the US Department of Energy's example
        (85, np.log(0.9525 / 0.7) / 3.354e-6),
        (55, np.log(0.9639 / 0.7) / 1.684e-6),
        (25, np.log(0.9639 / 0.7) / 1.684e-6),
        (86, None),
    ],
)
def test_temperatures_are_interpolated_and_never_extrapolated(project, celsius, life):
    devices = leds(20, 1.684e-6, 0.9639, prefix="C") | leds(20, 3.354e-6, 0.9525, prefix="H")
    ovens = {"temperature (°C)": lambda name, _: 55 if name[0] == "C" else 85}
    found = project(devices, columns=ovens, use=f"temperature: {celsius} °C")
    assert found["wear_out"]["life_h"] == (life and pytest.approx(life, rel=2e-4))


@pytest.mark.parametrize(("current", "verdict"), [("350 mA", "pass"), ("0.36 A", "inconclusive")])
def test_service_may_not_draw_more_current_than_the_test(project, current, verdict):
    assert (
        project(leds(), conditions="current: 350 mA", use=f"current: {current}")["main"]["verdict"] == verdict
    )


def test_production_lots_are_pooled(project):
    """Closed form: lots of one decay rate and of B 0.98 and 0.90 have a mean of B 0.94, over twenty units."""
    devices = leds(10, initial=0.98) | leds(10, initial=0.90, prefix="M")
    found = project(devices, columns={"lot": lambda name, _: name[0]})
    assert found["wear_out"]["life_h"] == pytest.approx(np.log(0.94 / 0.7) / 4e-6)
    assert found["wear_out"]["reported_life_h"] == 36_000


def test_an_implausible_temperature_gives_no_life(project):
    found = project(leds(), conditions="temperature: 328 °C", use="life: 1 year, temperature: 85 °C")
    assert (found["main"]["verdict"], found["wear_out"]["estimable"]) == ("inconclusive", False)
    assert "implausible_temperature" in found["codes"]


def test_every_test_of_the_prediction_must_have_readings(judge, ageing_files):
    files = ageing_files(leds(), HOURS, model="tm21", keys="", unit="lm", limit="decrease: 30 %")
    hot = "tests:\n  hot: {criteria: {drift: {parameter: level, decrease: 30 %}}}\n"
    spec = files["spec"].replace("tests:\n", hot).replace("[life]", "[life, hot]")
    found = judge(**files | {"spec": spec})["findings"]["requirements.main"]
    assert (found["verdict"], found["value"]) == ("inconclusive", None)


@pytest.mark.parametrize(
    ("laws", "verdict"),
    [("temperature: {law: arrhenius, activation_energy: fit}", "inconclusive"), ("humidity: none", "pass")],
)
def test_a_stress_may_be_declared_not_to_matter(project, laws, verdict):
    stresses = {"conditions": "humidity: 20 %", "use": "life: 1 year, humidity: 50 %"}
    assert project(leds(), keys=f"acceleration: {{{laws}}}", **stresses)["main"]["verdict"] == verdict


def test_a_law_that_tm21_would_not_apply_is_refused(refusal, ageing_files):
    laws = "acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
    files = ageing_files(leds(), HOURS, model="tm21", keys=laws, limit="decrease: 30 %")
    assert "fits its own Arrhenius law" in refusal(**files)


@pytest.mark.parametrize(
    ("hours", "is_estimable"),
    [([0, 1000, 3000, 5952], True), ([0, 1000, 3000, 5951], False), ([0, 500, 3000, 6000], False)],
)
def test_three_readings_suffice_and_the_last_may_be_two_days_early(project, hours, is_estimable):
    assert project(leds(10, hours=np.array(hours)), hours)["wear_out"]["estimable"] == is_estimable


@pytest.mark.parametrize(("key", "verdict"), [("min", "pass"), ("above", "fail")])
def test_a_life_exactly_at_its_limit(project, key, verdict):
    found = project(leds(10, -np.log(0.7) / 20_000, initial=1), life="20000 h", key=key)["main"]
    assert (found["verdict"], found["message"][:17]) == (verdict, "The TM-21 life is")


def test_a_capped_life_asks_for_a_longer_test(project):
    found = project(leds(10), life="42000 h")["main"]
    assert "TM-21 lets no more than" in found["message"]
    assert found["request"] == "Please test at least 20 units for 7000 h."


@pytest.mark.parametrize(("readings", "is_estimable"), [([0] * 7, True), ([100] * 6 + [0], False)])
def test_a_unit_without_light_is_not_averaged(project, readings, is_estimable):
    """One that never shone is left out. One that went dark fell past the limit, and leaves no life."""
    assert project(leds(10) | {"dark": readings})["wear_out"]["estimable"] == is_estimable


@pytest.mark.parametrize(
    ("ovens", "use", "notes"),
    [
        ((55, 85), ", temperature: 54 °C", ["below the coolest"]),
        ((55, 85), ", temperature: 55 °C", []),
        ((55, 85), "", ["shortest life stands"]),
        ((55, 55), "", []),
    ],
)
def test_the_result_says_which_condition_stands_for_service(project, ovens, use, notes):
    columns = {"temperature (°C)": lambda name, _: ovens[name[0] == "H"]}
    found = project(leds(10) | leds(10, 8e-6, prefix="H"), columns=columns, use=f"life: 1 year{use}")
    assert [
        each for each in ("below the coolest", "shortest life stands") if each in found["assumed"]
    ] == notes


@pytest.mark.parametrize(("room", "oven", "is_estimable"), [(25, 358, True), (298, 85, False)])
def test_only_the_temperature_under_stress_must_be_believable(project, room, oven, is_estimable):
    found = project(leds(10), columns={"temperature (K)": lambda _, hour: oven if hour else room})
    assert found["wear_out"]["estimable"] == is_estimable


@pytest.mark.parametrize(("end", "start"), [(6000, 1000), (8000, 3000), (10_000, 5000), (14_000, 7000)])
def test_the_last_5000_hours_are_fitted_or_the_last_half(project, end, start):
    hours = np.arange(0, end + 1, 500)
    table = project(leds(10, hours=hours), hours)["exhibits"]["TM-21 projection of each condition"]
    assert [each.values for each in table.columns if each.heading == "Fitted from"] == [[start]]


def test_the_limits_are_those_of_the_bundled_file(project, tmp_path, monkeypatch, request):
    """With other figures in the file, 5 units and 4000 h suffice, and may report 3 times their test."""
    text = (bundled_folder("rules") / "models" / "tm21.yaml").read_text(encoding="utf-8")
    (tmp_path / "models").mkdir()
    edited = text.replace("6000 h", "4000 h").replace("10: 5.5", "5: 3").replace("20: 6", "30: 4")
    (tmp_path / "models" / "tm21.yaml").write_text(edited, encoding="utf-8")
    monkeypatch.setattr("qualcheck.spec.tm21_limits.bundled_folder", lambda _: tmp_path)
    tm21_limits.cache_clear()
    request.addfinalizer(tm21_limits.cache_clear)
    found = project(leds(5), HOURS[:5], life="40000 h")["main"]
    assert (found["value"], found["request"]) == (12_000, "Please test at least 30 units for 10\u202f000 h.")


def test_the_limits_cannot_be_included_and_so_changed(refusal):
    assert "hold without an include" in refusal("include: [models/tm21]")
