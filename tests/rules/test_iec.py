"""Every row of Tables 1 to 6 of IEC TR 62572-2, at the report's limit and just past it."""

import numpy as np
import pytest

from qualcheck.authoring.catalogue import entry

VALUES = {
    "min_temperature": "-5 °C",
    "max_temperature": "70 °C",
    "nominal_power": "20 mW",
    "diode_nominal_power": "20 mW",
    "step_1_drift": "10 %",
    "step_2_drift": "3 %",
    "min_wavelength": "1549 nm",
    "max_wavelength": "1551 nm",
    "min_tracking_ratio": "15 µA/mW",
    "max_tracking_ratio": "35 µA/mW",
    "max_dark_current": "100 nA",
    "life_temperature": "70 °C",
    "life_duration": "1000 h",
    "diode_life_temperature": "85 °C",
    "diode_life_duration": "1000 h",
    "photodiode_life_temperature": "175 °C",
    "photodiode_life_duration": "1000 h",
    "cycling_swing": "125 K",
    "cycling_duration": "1000 cycles",
    "storage_temperature": "85 °C",
    "storage_duration": "1000 h",
    "max_failure_rate": "4000 FIT",
    "max_spectral_width": "0.3 nm",
    "min_side_mode_suppression": "35 dB",
    "kink_range": "120 %",
    "max_reverse_leakage": "10 µA",
    "insertion_loss_repeatability": "0.1 dB",
}
PACK_OF = {
    "screening.acc": "laser-screening",
    "screening.apc": "laser-screening",
    "screening.photodiode": "photodiode-screening",
    "screening.cooler": "component-screening",
    "screening.active_parts": "component-screening",
    "screening.optical_parts": "component-screening",
    "tests.diode_life": "diode-life",
    "tests.photodiode_life": "photodiode-life",
    "tests.life": "module-life-additional",
    "tests.cycling": "temperature-cycling",
    "tests.storage": "storage",
    "tests.low_temperature_life": "low-temperature-life",
}
THRESHOLD, FIBRE, DARK = "threshold_current (mA)", "fibre_power (mW)", "dark_current (nA)"


def specification(pack, technology="buried_heterostructure", **changed):
    name = f"iec-62572-2/{pack}"
    values = {key: VALUES[key] for key in entry("rules", name).asks} | changed
    return (
        f"include: [{name}]\nvalues: {values}\n"
        f"part: {{technology: {technology}, ratings: {{breakdown_voltage: 20 V}}}}\n"
        "use: {life: 10 years, temperature: 25 °C}\n"
    )


def readings(test, heading, first, last, temperatures=(-5, 25, 70), length=1000, devices=1):
    rows = [f"device,time ({'cycles' if test == 'tests.cycling' else 'h'}),measured_at (°C),{heading}"]
    rows += [
        f"L{device},{time},{temperature},{value}"
        for device in range(devices)
        for time, value in ((0, first), (length, last))
        for temperature in temperatures
    ]
    return "\n".join(rows)


@pytest.fixture
def findings(judge):
    def of(test, table, stated="", kind="measurements", **changed):
        stage, name = test.split(".")
        evidence = f"{stage}: {{{name}: {{{kind}: data.csv, {stated}}}}}"
        found = judge(specification(PACK_OF[test], **changed), evidence, data_csv=table)["findings"]
        return {key.removeprefix(f"{test}."): finding for key, finding in found.items()}

    return of


def in_tests(tests, *rows):
    return [(test, *row) for test in tests for row in rows]


# The test, its criterion, the heading, the first reading, a last one at the limit, and one past it.
ROWS = [
    # Tables 1 and 2, and 5.3.3
    ("screening.acc", "threshold", THRESHOLD, 20, 22, 22.01),
    ("screening.apc", "threshold", THRESHOLD, 20, 20.6, 20.61),
    ("screening.photodiode", "dark_current", DARK, 2, 4, 4.01),
    ("screening.cooler", "outcome", "passed_screen", "yes", "yes", "no"),
    ("screening.active_parts", "outcome", "passed_screen", "yes", "yes", "no"),
    ("screening.optical_parts", "insertion_loss", "insertion_loss (dB)", 0.5, 0.6, 0.61),
    # Table 3
    *in_tests(
        ["tests.diode_life", "tests.life", "tests.low_temperature_life"],
        ("threshold", THRESHOLD, 30, 45, 45.01),
        ("threshold", THRESHOLD, 12, 22, 22.01),
    ),
    *in_tests(
        ["tests.diode_life"],
        ("slope_efficiency", "slope_efficiency (W/A)", 0.2, 0.18, 0.179),
        ("slope_efficiency", "slope_efficiency (W/A)", 0.2, 0.22, 0.221),
        ("forward_voltage", "forward_voltage (V)", 1.5, 1.65, 1.651),
        ("forward_voltage", "forward_voltage (V)", 1.5, 1.35, 1.349),
    ),
    *in_tests(
        ["tests.diode_life", "tests.life"],
        ("kink", "kink (%)", 1, 10, 10.1),
        ("wavelength", "wavelength (nm)", 1550, 1551, 1551.01),
        ("wavelength", "wavelength (nm)", 1550, 1549, 1548.99),
    ),
    *in_tests(
        ["tests.photodiode_life", "tests.life"],
        ("dark_current", DARK, 2, 12, 12.01),
        ("dark_current", DARK, 95, 100, 100.1),
    ),
    *in_tests(
        ["tests.life", "tests.low_temperature_life"],
        ("fibre_power", FIBRE, 20, 18, 17.99),
        ("fibre_power", FIBRE, 20, 22, 22.01),
    ),
    *in_tests(
        ["tests.life"],
        ("tracking_ratio", f"{FIBRE},monitor_current (µA)", "10,250", "10,150", "10,149.9"),
        ("tracking_ratio", f"{FIBRE},monitor_current (µA)", "10,250", "10,349.9", "10,350"),
    ),
    # Tables 3 and 5
    *in_tests(
        ["tests.life", "tests.cycling", "tests.storage"],
        ("thermistor", "thermistor_resistance (kΩ)", 10, 10.5, 10.51),
        ("thermistor", "thermistor_resistance (kΩ)", 10, 9.5, 9.49),
        ("tec_current", "tec_current (A)", 1, 1.1, 1.101),
        ("tec_current", "tec_current (A)", 1, 0.9, 0.899),
        ("tec_voltage", "tec_voltage (V)", 2, 2.2, 2.201),
        ("tec_voltage", "tec_voltage (V)", 2, 1.8, 1.799),
    ),
    # Table 4
    *in_tests(
        ["tests.life"],
        ("peak_wavelength", "peak_wavelength (nm)", 1550, 1549, 1548.99),
        ("peak_wavelength", "peak_wavelength (nm)", 1550, 1550.99, 1551),
        ("spectral_width", "spectral_width (nm)", 0.2, 0.3, 0.301),
        ("side_mode_suppression", "side_mode_suppression (dB)", 45, 35, 34.9),
        ("snap_on", "snap_on (%)", 1, 14.9, 15),
        ("reverse_leakage", "reverse_leakage (µA)", 1, 10, 10.1),
    ),
    # Table 5
    *in_tests(
        ["tests.cycling", "tests.storage"],
        ("threshold", THRESHOLD, 40, 44, 44.01),
        ("threshold", THRESHOLD, 20, 23, 23.01),
        ("fibre_power", "fibre_power (dBm)", 13, 12.0001, 11.999),
        ("fibre_power", "fibre_power (dBm)", 13, 13.9999, 14.001),
        ("dark_current", DARK, 2, 12, 12.01),
    ),
    ("tests.cycling", "hermeticity", "hermetic", "yes", "yes", "no"),
]


@pytest.mark.parametrize(("test", "criterion", "heading", "first", "within", "past"), ROWS)
def test_each_failure_criterion(findings, test, criterion, heading, first, within, past):
    good, bad = (
        findings(test, readings(test, heading, first, last))[f"criteria.{criterion}"]
        for last in (within, past)
    )
    assert (good["verdict"], good["failed_devices"], bad["failed_devices"]) == ("pass", [], ["L0"])
    assert test.startswith("screening") or bad["verdict"] == "fail"


@pytest.mark.parametrize(
    ("test", "criterion", "heading", "value", "needed"),
    [
        *in_tests(["tests.diode_life", "tests.life"], ("kink", "kink (%)", 1, (-5, 25, 70))),
        *in_tests(["tests.photodiode_life", "tests.life"], ("dark_current", DARK, 1, (25,))),
        *in_tests(
            ["tests.life"],
            ("tracking_ratio", f"{FIBRE},monitor_current (µA)", "10,250", (-5, 70)),
            ("peak_wavelength", "peak_wavelength (nm)", 1550, (-5, 25, 70)),
            ("spectral_width", "spectral_width (nm)", 0.1, (-5, 25, 70)),
            ("side_mode_suppression", "side_mode_suppression (dB)", 45, (-5, 25, 70)),
            ("snap_on", "snap_on (%)", 1, (-5, 25, 70)),
            ("reverse_leakage", "reverse_leakage (µA)", 1, (25,)),
        ),
        *in_tests(
            ["tests.cycling", "tests.storage"],
            ("threshold", THRESHOLD, 20, (25,)),
            ("fibre_power", FIBRE, 20, (25,)),
            ("thermistor", "thermistor_resistance (kΩ)", 10, (25,)),
            ("dark_current", DARK, 1, (25, -5)),
        ),
    ],
)
def test_each_measurement_temperature_is_needed(findings, test, criterion, heading, value, needed):
    def verdict(temperatures):
        return findings(test, readings(test, heading, value, value, temperatures))[f"criteria.{criterion}"][
            "verdict"
        ]

    assert verdict(needed) == "pass"
    for left_out in needed:
        assert verdict([45 if each == left_out else each for each in needed]) == "inconclusive"


@pytest.mark.parametrize(
    ("test", "stress", "within", "past"),
    [
        ("screening.acc", "temperature", "100 °C", "99 °C"),
        ("screening.apc", "temperature", "70 °C", "69 °C"),
        ("screening.photodiode", "temperature", "125 °C", "124 °C"),
        ("screening.photodiode", "temperature", "200 °C", "201 °C"),
        ("screening.photodiode", "reverse_voltage", "16 V", "15.9 V"),
        ("tests.life", "temperature", "70 °C", "69 °C"),
        ("tests.diode_life", "temperature", "85 °C", "84 °C"),
        ("tests.photodiode_life", "temperature", "175 °C", "174 °C"),
        ("tests.storage", "temperature", "85 °C", "84 °C"),
        ("tests.cycling", "temperature_swing", "125 K", "124 K"),
        ("tests.low_temperature_life", "temperature", "50 °C", "51 °C"),
    ],
)
def test_each_stress(findings, test, stress, within, past):
    table = readings(test, f"{THRESHOLD},{DARK}", "20,1", "20,1")
    found = [findings(test, table, f"conditions: {{{stress}: {level}}}") for level in (within, past)]
    assert [each[f"conditions.{stress}"]["verdict"] for each in found] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("test", "least"),
    [
        ("screening.acc", 96),
        ("screening.apc", 96),
        ("screening.photodiode", 48),
        ("tests.life", 1000),
        ("tests.diode_life", 1000),
        ("tests.photodiode_life", 1000),
        ("tests.cycling", 1000),
        ("tests.storage", 1000),
        ("tests.low_temperature_life", 10000),
    ],
)
def test_each_duration(findings, test, least):
    tables = [
        readings(test, f"{THRESHOLD},{DARK}", "20,1", "20,1", length=each) for each in (least, least - 1)
    ]
    assert [findings(test, table)["conditions.duration"]["verdict"] for table in tables] == ["pass", "fail"]


def test_the_second_burn_in_never_allows_more_than_the_first(findings):
    table = readings("screening.apc", THRESHOLD, 20, 22.1)
    assert findings("screening.apc", table, step_2_drift="20 %")["criteria.threshold"]["failed_devices"] == [
        "L0"
    ]


@pytest.mark.parametrize(("last", "verdict"), [(20.4, "pass"), (20.41, "fail")])
def test_the_second_burn_in_ages_half_as_fast(judge, last, verdict):
    result = judge(
        specification("laser-screening"),
        "screening: {acc: {measurements: a.csv}, apc: {measurements: b.csv}}",
        a_csv=readings("", THRESHOLD, 20, 20.8, [25]),
        b_csv=readings("", THRESHOLD, 20, last, [25]),
    )
    assert result["findings"]["screening.apc.slower_than"]["verdict"] == verdict


def kinked_sweeps(kink_at, highest):
    current = np.arange(0, 20 + 4 * highest, 0.2)
    line = np.maximum(current - 20, 0) / 4
    power = line - 0.3 * np.clip(line - kink_at, 0, 2)
    rows = [
        f"A,1000,{at},{i:.1f},{p:.5f}" for at in (-5, 25, 70) for i, p in zip(current, power, strict=True)
    ]
    return "\n".join(["device,time (h),measured_at (°C),current (mA),optical_power (mW)", *rows])


@pytest.mark.parametrize(("pack", "test"), [("module-life", "life"), ("diode-life", "diode_life")])
@pytest.mark.parametrize(
    ("kink_at", "highest", "verdict"), [(24.1, 30, "pass"), (23, 30, "fail"), (99, 23.9, "inconclusive")]
)
def test_kinks_count_up_to_a_fifth_over_nominal_power(judge, pack, test, kink_at, highest, verdict):
    evidence = f"tests: {{{test}: {{sweeps: data.csv}}}}"
    found = judge(specification(pack), evidence, data_csv=kinked_sweeps(kink_at, highest))["findings"]
    assert found[f"tests.{test}.criteria.kink"]["verdict"] == verdict


@pytest.mark.parametrize(("kink_at", "verdict"), [(30.1, "pass"), (29, "fail")])
def test_table_4_counts_kinks_up_to_the_rated_power(findings, kink_at, verdict):
    found = findings("tests.life", kinked_sweeps(kink_at, 35), kind="sweeps", kink_range="150 %")
    assert found["criteria.kink"]["verdict"] == verdict


def test_a_kink_range_short_of_table_3_leaves_that_in_force(findings):
    found = findings("tests.life", kinked_sweeps(23, 35), kind="sweeps", kink_range="100 %")
    assert found["criteria.kink"]["verdict"] == "fail"


@pytest.mark.parametrize("test", ["tests.life", "tests.cycling", "tests.storage"])
def test_the_buyer_tests_more_than_ten_modules(findings, test):
    def found(devices, stated):
        return findings(test, readings(test, THRESHOLD, 20, 20, devices=devices), stated)

    own, other = (
        found(11, "performed_by: buyer, specimen: module"),
        found(10, "performed_by: supplier, specimen: chip"),
    )
    assert own["sample"]["verdict"] != "fail"
    assert own["performed_by"]["verdict"] == own["specimen"]["verdict"] == "pass"
    assert {other[key]["verdict"] for key in ("sample", "performed_by", "specimen")} == {"fail"}


def ageing_lot():
    rates = np.linspace(0.5, 2, 11)
    rows = [
        f"L{index},{time},25,{30 + 3e-3 * rate * time:.6f},{20 - 3e-4 * rate * time:.6f},"
        f"{1 + 2e-3 * rate * time:.6f}"
        for index, rate in enumerate(rates)
        for time in (0, 250, 500, 750, 1000)
    ]
    return "\n".join([f"device,time (h),measured_at (°C),{THRESHOLD},{FIBRE},{DARK}", *rows])


AT_70 = "tests: {life: {conditions: {temperature: 70 °C}, measurements: data.csv}}"
MEAN_LOG_RATE = np.exp(np.log(np.linspace(0.5, 2, 11)).mean())


@pytest.mark.parametrize(
    ("technology", "prediction", "energy", "factor", "life"),
    [
        ("buried_heterostructure", "wear_out", 0.5, 12.834, 5000),
        ("buried_crescent", "wear_out", 0.3, 4.624, 5000),
        ("ridge_waveguide", "wear_out", 0.3, 4.624, 5000),
        ("ridge_waveguide", "fibre_stability", 0.7, 35.619, 20000 / 3),
        ("ridge_waveguide", "photodiode_wear_out", 0.7, 35.619, 5000),
    ],
)
def test_table_6_wear_out(judge, technology, prediction, energy, factor, life):
    """The factors are exp(Ea/k × (1/298.15 − 1/343.15)), which the table rounds to 13, 4.6 and 36."""
    found = judge(specification("other-wear-out", technology), AT_70, data_csv=ageing_lot())["predictions"][
        prediction
    ]
    assert found["activation_energy_ev"] == energy
    assert found["median_life_h"] == pytest.approx(factor * life / MEAN_LOG_RATE, rel=2e-3)


def test_table_6_random_failures_and_the_total(judge):
    """No failure in 11 000 h at a factor of 5.968 gives 0.9163 / 65 648 h = 13 958 FIT at 60 %."""
    # A module with a criterion unread might have failed, so the other criteria are read too.
    others = "kink (%),wavelength (nm),tracking_ratio (µA/mW),Rtherm (kΩ),Itec (A),Vtec (V)"
    steady = readings("tests.life", others, *["1,1550,25,10,1,2"] * 2, devices=11)
    evidence = AT_70.replace("data.csv", "[data.csv, steady.csv]")

    def total(limit):
        spec = specification("predictions", max_failure_rate=f"{limit} FIT").replace("10 years", "1 h")
        result = judge(spec, evidence, data_csv=ageing_lot(), steady_csv=steady)
        return result["findings"]["requirements.total_rate"]

    assert total(13965)["value"] == pytest.approx(13958, rel=2e-4)
    assert [total(limit)["verdict"] for limit in (13965, 13950)] == ["pass", "inconclusive"]


def test_an_uncooled_module_switches_the_cooler_off_with_a_reason(judge):
    result = judge(specification("uncooled-module"), AT_70, data_csv=ageing_lot())
    assert not [key for key in result["findings"] if "tec_" in key or "thermistor" in key]
    assert len(result["deviations"]) == 10  # nine criteria, and `cooled`


def test_a_missing_value_is_named(refusal):
    assert "'step_2_drift'" in refusal("include: [iec-62572-2/laser-screening]\nvalues: {step_1_drift: 10 %}")
