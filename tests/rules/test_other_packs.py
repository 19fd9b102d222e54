"""The limits of the packs other than IEC's, on either side. Each is that of the clause cited."""

import numpy as np
import pytest

SHARES = {
    "ecss-q-st-30-11/led": {"current (mA)": 50, "reverse_voltage (V)": 75},
    "ecss-q-st-30-11/phototransistor": {"collector_current (mA)": 80, "collector_voltage (V)": 75},
    "ecss-q-st-30-11/diode": {"current (mA)": 75, "reverse_voltage (V)": 75, "dissipation (mW)": 50},
    "ecss-q-st-30-11/bipolar-transistor": {
        "collector_emitter_voltage (V)": 75,
        "collector_base_voltage (V)": 75,
        "emitter_base_voltage (V)": 75,
        "collector_current (mA)": 75,
        "base_current (mA)": 75,
        "dissipation (mW)": 65,
    },
    "ecss-q-st-30-11/fet": {
        "drain_voltage (V)": 80,
        "gate_voltage (V)": 75,
        "drain_current (mA)": 75,
        "dissipation (mW)": 65,
    },
    "ecss-q-st-30-11/linear-ic": {"voltage (V)": 90, "output_current (mA)": 80},
    "bensoussan-2015/laser-derating": {"current (mA)": 75, "optical_power (mW)": 50},
}


@pytest.fixture
def derating(judge):
    def verdicts(pack, stress, unit, rating, limit, temperature=25):
        return [
            judge(
                f"include: [{pack}]\npart: {{ratings: {{{stress}: {rating} {unit}}}}}\n"
                f"use: {{temperature: {temperature} °C, {stress}: {level} {unit}}}"
            )["findings"][f"derating.{stress}"]["verdict"]
            for level in (limit, limit + 0.01)
        ]

    return verdicts


@pytest.mark.parametrize(
    ("pack", "heading", "share"), [(pack, *each) for pack in SHARES for each in SHARES[pack].items()]
)
def test_shares_of_ratings(derating, pack, heading, share):
    stress, unit = heading.removesuffix(")").split(" (")
    assert derating(pack, stress, unit, 100, share) == ["pass", "fail"]


@pytest.mark.parametrize("pack", SHARES)
def test_junction_temperature_takes_the_lower_limit(derating, pack):
    ceiling = 85 if pack.startswith("bensoussan") else 110
    assert derating(pack, "junction_temperature", "°C", 175, ceiling) == ["pass", "fail"]
    assert derating(pack, "junction_temperature", "°C", 120, 80) == ["pass", "fail"]


@pytest.mark.parametrize(
    ("family", "stress", "unit", "temperature", "share"),
    [
        ("capacitor", "voltage", "V", 85, 60),
        ("capacitor", "voltage", "V", 97.5, 50),
        ("capacitor", "voltage", "V", 110, 40),
        ("chip-resistor", "voltage", "V", 25, 80),
        ("chip-resistor", "dissipation", "mW", 85, 50),
        ("chip-resistor", "dissipation", "mW", 105, 25),
        ("chip-resistor", "dissipation", "mW", 125, 0),
    ],
)
def test_derating_over_temperature(derating, family, stress, unit, temperature, share):
    assert derating(f"ecss-q-st-30-11/{family}", stress, unit, 100, share, temperature) == ["pass", "fail"]


def test_an_led_may_take_its_makers_recommended_current(judge):
    spec = "include: [ecss-q-st-30-11/led]\nvalues: {led_current_limit: 20 mA}\nuse: {current: 20 mA}"
    assert judge(spec)["findings"]["derating.current"]["verdict"] == "pass"


@pytest.fixture
def burn_in(judge):
    def findings(pack, devices=100, failures=0, hours=240, celsius=125):
        cell = f"devices: {devices}, failures: {failures}, duration: {hours} h, temperature: {celsius} °C"
        found = judge(f"include: [{pack}]", f"screening: {{burn_in: {{counts: [{{{cell}}}]}}}}")["findings"]
        return {key.removeprefix("screening.burn_in."): finding["verdict"] for key, finding in found.items()}

    return findings


@pytest.mark.parametrize(("celsius", "hours"), [(125, 240), (105, 445), (85, 883)])
def test_ecss_burn_in_and_its_equivalents(burn_in, celsius, hours):
    enough, short = (
        burn_in("ecss-q-st-60-13/burn-in", hours=each, celsius=celsius) for each in (hours, hours - 1)
    )
    assert set(enough.values()) == {"pass"}
    assert short["conditions.duration"] == "fail"


def test_ecss_burn_in_is_no_cooler_than_85(burn_in):
    assert burn_in("ecss-q-st-60-13/burn-in", hours=5000, celsius=84)["conditions.temperature"] == "fail"


@pytest.mark.parametrize(
    ("pack", "devices", "allowed"),
    [
        ("ecss-q-st-60-13/burn-in", 100, 5),
        ("ecss-q-st-60-13/burn-in", 19, 0),
        ("mil-prf-38535/reject-allowance", 100, 5),
        ("mil-prf-38535/reject-allowance", 10, 1),
    ],
)
def test_rejects_allowed(burn_in, pack, devices, allowed):
    assert [burn_in(pack, devices, failures)["sample"] for failures in (allowed, allowed + 1)] == [
        "pass",
        "fail",
    ]


@pytest.mark.parametrize(("lost", "verdict"), [(1, "pass"), (2, "fail")])
def test_a_lost_part_is_a_reject(judge, lost, verdict):
    rows = [f"D{device},{time},1" for device in range(20) for time in (0, 240) if device >= lost or not time]
    result = judge(
        "include: [ecss-q-st-60-05/lost-parts]\nparameters: {leakage: {unit: nA}}\n"
        "screening: {burn_in: {criteria: {leakage: {parameter: leakage, increase: 100 %}}}}",
        "screening: {burn_in: {measurements: data.csv}}",
        data_csv="\n".join(["device,time (h),leakage (nA)", *rows]),
    )
    assert result["findings"]["screening.burn_in.sample"]["verdict"] == verdict


@pytest.mark.parametrize(
    ("pack", "criterion", "heading", "first", "within", "past"),
    [
        ("bensoussan-2015/end-of-life", "power", "fibre_power (mW)", 50, 40, 39.99),
        ("bensoussan-2015/end-of-life", "current", "operating_current (mA)", 300, 360, 360.1),
        ("bensoussan-2015/end-of-life", "wavelength", "wavelength (nm)", 1550, 1550.2, 1550.201),
        ("bensoussan-2015/end-of-life", "wavelength", "wavelength (nm)", 1550, 1549.8, 1549.799),
        ("jordan-1978/failure-criteria", "chip", "light_output (mcd)", 0.4, 0.2, 0.199),
        ("jordan-1978/failure-criteria", "digit_mean", "light_output (mcd)", 0.4, 0.2, 0.199),
        ("jordan-1978/failure-criteria", "grand_mean", "light_output (mcd)", 0.4, 0.2, 0.199),
    ],
)
def test_end_of_life(judge, pack, criterion, heading, first, within, past):
    verdicts = [
        judge(
            f"include: [{pack}]",
            "tests: {endurance: {measurements: data.csv}}",
            data_csv=f"device,group,time (h),{heading}\nA,1,0,{first}\nA,1,1000,{last}",
        )["findings"][f"tests.endurance.criteria.{criterion}"]["verdict"]
        for last in (within, past)
    ]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize(("years", "verdict"), [(301, "pass"), (299, "fail")])
def test_wavelength_life_exceeds_300_years(judge, years, verdict):
    factor = np.exp(0.4 / 8.617333262e-5 * (1 / 298.15 - 1 / 358.15))
    rows = [
        f"L{index},{time},{1550 + 0.2 * time * factor / (years * 8760 * spread):.9f}"
        for index, spread in enumerate((0.5, 0.8, 1, 1.25, 2))
        for time in (0, 1000, 2000, 4000)
    ]
    result = judge(
        "include: [bensoussan-2015/wavelength-life]\nconfidence: none\n"
        "use: {life: 15 years, junction_temperature: 25 °C}",
        "tests: {endurance: {conditions: {junction_temperature: 85 °C}, measurements: data.csv}}",
        data_csv="\n".join(["device,time (h),wavelength (nm)", *rows]),
    )
    assert result["findings"]["requirements.wavelength_life"]["verdict"] == verdict


@pytest.fixture
def evaluation(judge):
    def findings(test, stated, table=""):
        evidence = f"tests: {{{test}: {stated}}}"
        found = judge("include: [bensoussan-2015/evaluation]", evidence, data_csv=table)["findings"]
        return {key.removeprefix(f"tests.{test}."): finding["verdict"] for key, finding in found.items()}

    return findings


@pytest.mark.parametrize(
    ("test", "stress", "levels", "verdict"),
    [
        ("three_temperature_storage", "temperature (°C)", (85, 105, 125), "pass"),
        ("three_temperature_storage", "temperature (°C)", (85, 124.9, 125.1), "fail"),
        ("three_temperature_storage", "temperature (°C)", (85, 125, ""), "inconclusive"),
        ("designed_experiment", "temperature (°C)", (50, 70, 90), "pass"),
        ("designed_experiment", "temperature (°C)", (50, 70), "fail"),
        ("designed_experiment", "current (mA)", (300, 400, 500), "pass"),
        ("designed_experiment", "current (mA)", (300, 400), "fail"),
    ],
)
def test_three_levels_of_a_stress(evaluation, test, stress, levels, verdict):
    table = "\n".join([f"time (h),status,{stress}", *(f"1000,failed,{level}" for level in levels)])
    oven = ", conditions: {temperature: 70 °C}" * stress.startswith("current")
    assert (
        evaluation(test, f"{{lifetimes: data.csv{oven}}}", table)[f"set_points.{stress.split()[0]}"]
        == verdict
    )


@pytest.mark.parametrize(
    ("lasers", "controls", "verdicts"), [(15, 2, ("pass", "pass")), (14, 1, ("fail", "inconclusive"))]
)
def test_step_stress_takes_fifteen_lasers_and_two_controls(evaluation, lasers, controls, verdicts):
    """Too few controls leave the measuring set-up unproved, which says nothing against the lot."""
    rows = [f"L{device},{time},20" for device in range(lasers + controls) for time in (0, 100)]
    named = [f"L{device}" for device in range(controls)]
    table = "\n".join(["device,time (h),Ith (mA)", *rows])
    found = evaluation("step_stress", f"{{measurements: data.csv, controls: {named}}}", table)
    assert (found["sample"], found["controls"]) == verdicts


@pytest.mark.parametrize(("hottest", "verdict"), [(90, "pass"), (80, "inconclusive")])
def test_characterisation_reaches_90_degrees(evaluation, hottest, verdict):
    rows = [f"A,0,{celsius},20,0.2" for celsius in (10, 30, 50, 70, hottest)]
    table = "\n".join(["device,time (h),measured_at (°C),Ith (mA),slope_efficiency (W/A)", *rows])
    found = evaluation("characterisation", "{measurements: data.csv}", table)
    assert found["criteria.threshold"] == found["criteria.slope_efficiency"] == verdict


DISPLAY = """
include: [jordan-1978/display]
confidence: none
values: {max_failure_rate: 200 FIT, fatigue_exponent: 4, max_bond_failure_rate: 500 FIT}
use: {life: 10 years, junction_temperature: 34 °C, temperature_swing: 165 K, cycle_rate: 1 /h}
"""


@pytest.mark.parametrize(
    ("test", "stress", "within", "past"),
    [
        ("bias_ageing", "temperature", "125 °C", "124 °C"),
        ("bias_ageing", "current", "10 mA", "9.9 mA"),
        ("thermal_cycling", "temperature_swing", "165 K", "164 K"),
    ],
)
def test_jordans_conditions(judge, test, stress, within, past):
    cell = "counts: [{devices: 56, failures: 0, duration: 1000 h}]"
    found = [
        judge(DISPLAY, f"tests: {{{test}: {{{cell}, conditions: {{{stress}: {each}}}}}}}")
        for each in (within, past)
    ]
    assert [each["findings"][f"tests.{test}.conditions.{stress}"]["verdict"] for each in found] == [
        "pass",
        "fail",
    ]


def test_a_digit_fails_with_the_first_of_seven_chips(judge):
    """Jordan's 2400 h and σ 0.37 give 1475.5 h for a digit; 0.7 eV from 132 to 34 °C gives 600.1."""
    lives = 2400 * np.exp(0.37 * np.array([-1, -1, 1, 1]))
    rows = [
        f"C{i},{time},{1 - time / life / 2:.9f}"
        for i, life in enumerate(lives)
        for time in (0, 400, 800, 1200)
    ]
    result = judge(
        DISPLAY,
        "tests: {bias_ageing: {conditions: {junction_temperature: 132 °C}, measurements: data.csv}}",
        data_csv="\n".join(["device,time (h),light_output (mcd)", *rows]),
    )
    assert result["predictions"]["digit"]["median_life_h"] == pytest.approx(1475.5 * 600.1, rel=1e-3)
