"""Verdicts that the packs' rules give together. Each expectation is that of the clause which a test names."""

import numpy as np
import pytest
from scipy.special import ndtri

SCATTER = ndtri((np.arange(11) + 0.5) / 11)
MODULE = """
include: [{packs}]
part: {{technology: buried_heterostructure, {part}}}
use: {{life: 20 years, temperature: 25 °C, {use}}}
values: {{
  nominal_power: 20 mW, min_temperature: -5 °C, max_temperature: 70 °C, life_temperature: 70 °C,
  life_duration: 5000 h, min_wavelength: 1549 nm, max_wavelength: 1551 nm,
  max_dark_current: 100 nA, min_tracking_ratio: 15 µA/mW, max_tracking_ratio: 35 µA/mW, {values}
}}
"""
SCREENING = """
include: [iec-62572-2/laser-screening]
values: {max_temperature: 70 °C, step_1_drift: 10 %, step_2_drift: 3 %}
"""


def module(packs="predictions", part="", use="", values=""):
    names = ", ".join(f"iec-62572-2/{each}" for each in packs.split())
    values += ", max_failure_rate: 4000 FIT" * ("module-life" not in packs)
    return MODULE.format(packs=names, part=part, use=use, values=values.lstrip(", "))


def ageing(rise=0.04, hours=5000, heading="Ith (mA)", loss=0.003, devices=11, extra=(), name="M"):
    """Straight paths, with the median rise of the current and loss of fibre power at the end."""
    rows = [
        f"{name}{n},{hours * share:g},25,{30 * (1 + rise * rate * share):.5f},"
        f"{20 * (1 - loss * rate * share):.5f},500"
        for n, rate in enumerate(np.exp(0.2 * SCATTER[:devices]))
        for share in (0, 0.25, 0.5, 0.75, 1)
    ]
    rows += [f"{name}{n},{time},{at},,{power},500" for n in range(devices) for time, at, power in extra]
    return "\n".join([f"device,time (h),measured_at (°C),{heading},Pf (mW),Imon (µA)", *rows])


def life(conditions="", more=""):
    stated = f"conditions: {{temperature: 70 °C, {conditions}}}, measurements: life.csv"
    return f"tests:\n  life: {{{stated}}}\n{more}"


def verdict(result, finding):
    return result["findings"][finding]["verdict"]


def arrhenius(energy, test, use):
    return np.exp(energy / 8.617333262e-5 * (1 / (use + 273.15) - 1 / (test + 273.15)))


@pytest.mark.parametrize("junction", [33, 78])
def test_the_laser_sees_its_junction_and_the_fibre_the_oven(judge, junction):
    """IEC 7.1 e. The median paths reach 50 % and 10 % after 62 500 h and 166 667 h."""
    spec = module("other-wear-out", use="junction_temperature: 33 °C")
    found = judge(spec, life(f"junction_temperature: {junction} °C"), life_csv=ageing())["predictions"]
    assert found["wear_out"]["median_life_h"] == pytest.approx(62500 * arrhenius(0.5, junction, 33), rel=2e-3)
    assert found["fibre_stability"]["median_life_h"] == pytest.approx(
        5e5 / 3 * arrhenius(0.7, 70, 25), rel=2e-3
    )


@pytest.mark.parametrize(
    ("part", "use", "tested", "has_credit"),
    [
        ("", "junction_temperature: 33 °C", "", False),
        ("", "", "junction_temperature: 33 °C", False),
        ("cooled: yes", "", "", False),
        ("cooled: yes, thermal_resistance: 40 K/W", "dissipation: 0.2 W", "dissipation: 0.2 W", False),
        ("thermal_resistance: 40 K/W", "dissipation: 0.2 W", "dissipation: 0.2 W", False),
        ("cooled: no, thermal_resistance: 40 K/W", "dissipation: 0.2 W", "dissipation: 0.2 W", True),
        ("cooled: no", "junction_temperature: 33 °C", "junction_temperature: 33 °C", False),
        ("cooled: no", "", "", True),
    ],
)
def test_an_oven_earns_no_credit_on_trust(judge, part, use, tested, has_credit):
    found = judge(module(part=part, use=use), life(tested), life_csv=ageing())["predictions"]
    assert found["wear_out"]["estimable"] == found["random"]["estimable"] == has_credit


@pytest.mark.parametrize(
    ("times_expected", "celsius", "devices", "expected"),
    [
        (1, 50, 11, "pass"),
        (0.3, 50, 11, "pass"),
        (4, 50, 11, "fail"),
        (1, 50, 1, "inconclusive"),
        (0, 5, 11, "inconclusive"),
    ],
)
def test_the_cool_test_bears_out_the_hot_one(judge, times_expected, celsius, devices, expected):
    """IEC 7.1 c."""
    rise = times_expected * 0.04 * 2 / arrhenius(0.5, 70, 50)
    cool = f"  low_temperature_life: {{conditions: {{temperature: {celsius} °C}}, measurements: cool.csv}}"
    result = judge(
        module("predictions low-temperature-life"),
        life(more=cool),
        life_csv=ageing(),
        cool_csv=ageing(rise, 10000, devices=devices, name="W"),
    )
    assert verdict(result, "tests.low_temperature_life.confirms") == expected


def test_a_cool_test_within_the_factor_must_still_meet_the_requirement(judge):
    """The hot test gives a median life of 510 000 h in service, and the cool one 1.8 times less."""
    rise = 1.8 * 0.063 * 2 / arrhenius(0.5, 70, 50)
    cool = "  low_temperature_life: {conditions: {temperature: 50 °C}, measurements: cool.csv}"
    spec = module("predictions low-temperature-life")
    spec += "requirements: {long: {of: wear_out, life: {min: 400000 h}}}"
    result = judge(spec, life(more=cool), life_csv=ageing(0.063), cool_csv=ageing(rise, 10000, name="W"))
    assert verdict(result, "requirements.long") == "pass"
    assert verdict(result, "tests.low_temperature_life.confirms") == "fail"


@pytest.mark.parametrize(("date", "expected"), [("2019-01-01", "fail"), ("", "inconclusive")])
def test_a_periodic_test_is_recent(judge, date, expected):
    """IEC 5.2."""
    values = "periodic_duration: 2000 h, periodic_sample: 6, periodic_interval: 1 year"
    dated = f"date: {date}," * bool(date)
    periodic = f"  periodic_life: {{{dated} conditions: {{temperature: 70 °C}}, measurements: new.csv}}"
    result = judge(
        module("predictions periodic-life", values=values),
        life(more=periodic),
        life_csv=ageing(),
        new_csv=ageing(0.016, 2000, devices=6, name="P"),
    )
    assert verdict(result, "tests.periodic_life.age") == expected
    assert verdict(result, "tests.periodic_life.confirms") == "pass"


@pytest.mark.parametrize(
    ("water", "sealed", "expected"), [(5000, "yes", "pass"), (5001, "yes", "fail"), (90, "no", "fail")]
)
def test_a_package_is_dry_and_hermetic(judge, water, sealed, expected):
    """IEC 4.2.4."""
    table = f"device,H2O (ppm),hermetic\nA,800,yes\nB,1200,yes\nC,{water},{sealed}"
    evidence = "tests: {gas_analysis: {measurements: gas.csv, specimen: module}}"
    assert judge("include: [iec-62572-2/gas-analysis]", evidence, gas_csv=table)["verdict"] == expected


@pytest.mark.parametrize(
    ("use", "tested", "expected"),
    [
        ("", "current: 0 mA", "fail"),
        ("", "current: 30 mA", "fail"),
        ("", "current: 31 mA", "pass"),
        ("current: 130 mA", "", "inconclusive"),
        ("current: 130 mA", "current: 129 mA", "fail"),
        ("current: 0.13 A", "current: 130 mA", "pass"),
    ],
)
def test_a_life_test_is_driven_as_hard_as_service(judge, use, tested, expected):
    result = judge(module("module-life", use=use), life(tested), life_csv=ageing())
    assert verdict(result, "tests.life.conditions.current") == expected


def burn_in(changes, hours=96):
    rows = [
        f"M{n},{t},{30 * (1 + change * (t > 0)):.4f}" for n, change in enumerate(changes) for t in (0, hours)
    ]
    return "\n".join(["device,time (h),Ith (mA)", *rows])


@pytest.mark.parametrize(
    ("use", "conditions", "hours", "expected"),
    [
        ("", "temperature: 125 °C, current: 100 mA", 24, {"pass"}),
        ("", "temperature: 125 °C, current: 100 mA", 23, {"pass", "fail"}),
        ("", "temperature: 100 °C, current: 99 mA", 96, {"pass", "fail"}),
        ("", "temperature: 100 °C, junction_temperature: 45 °C, current: 100 mA", 96, {"pass", "fail"}),
        ("", "temperature: 125 °C, junction_temperature: 100 °C, current: 100 mA", 24, {"pass", "fail"}),
        ("", "temperature: 100 °C", 96, {"pass", "inconclusive"}),
        ("current: 40 mA", "temperature: 100 °C, current: 40 mA", 96, {"pass"}),
        ("current: 130 mA", "temperature: 100 °C, current: 100 mA", 96, {"pass"}),
    ],
)
def test_the_first_burn_in(judge, use, conditions, hours, expected):
    """IEC 5.3.1."""
    evidence = f"screening: {{acc: {{conditions: {{{conditions}}}, measurements: a.csv}}}}"
    found = judge(f"{SCREENING}use: {{{use}}}", evidence, a_csv=burn_in([0.04], hours))["findings"]
    assert {each["verdict"] for key, each in found.items() if ".acc.conditions" in key} == expected


@pytest.mark.parametrize(
    ("second", "expected"),
    [(0.002 * SCATTER, "pass"), (0.012 * SCATTER, "inconclusive"), (0.002 + 0.0005 * SCATTER, "fail")],
)
def test_noise_is_no_failure_to_settle(judge, second, expected):
    """IEC Table 1, note b."""
    evidence = "screening: {acc: {measurements: a.csv}, apc: {measurements: b.csv}}"
    result = judge(SCREENING, evidence, a_csv=burn_in(0.002 * SCATTER), b_csv=burn_in(second))
    assert verdict(result, "screening.apc.slower_than") == expected


@pytest.mark.parametrize(
    ("screened", "name", "word", "expected"),
    [
        (11, "M", "", "pass"),
        (10, "M", "", "inconclusive"),
        (10, "M", "screened: yes", "inconclusive"),
        (11, "X", "", "inconclusive"),
        (11, "X", "screened: yes", "pass"),
        (10, "X", "screened: yes", "inconclusive"),
        (11, "M", "screened: no", "fail"),
    ],
)
def test_test_parts_were_screened(judge, screened, name, word, expected):
    """IEC 5.1."""
    spec = module("module-life laser-screening", values="step_1_drift: 10 %, step_2_drift: 3 %")
    evidence = "screening: {acc: {measurements: a.csv}, apc: {measurements: b.csv}}\n"
    evidence += f"tests: {{life: {{measurements: life.csv, {word}}}}}"
    tables = {"a_csv": burn_in([0.04] * screened), "b_csv": burn_in([0.004] * screened)}
    result = judge(spec, evidence, life_csv=ageing(name=name), **tables)
    assert verdict(result, "tests.life.screened") == expected


ENDS = [(5000, -5, 20), (5000, 70, 20)]


@pytest.mark.parametrize(("celsius", "expected"), [(45, "fail"), ("", "fail"), (85, "pass")])
def test_the_tracking_ratio_holds_over_its_whole_range(judge, celsius, expected):
    """IEC Table 3. The hot and cold readings of power need no baseline of their own."""
    result = judge(module("module-life"), life(), life_csv=ageing(extra=[*ENDS, (5000, celsius, 10)]))
    assert verdict(result, "tests.life.criteria.tracking_ratio") == expected
    assert verdict(result, "tests.life.criteria.fibre_power") == "pass"


@pytest.mark.parametrize(("hot_power", "has_life"), [(19.94, True), (18.6, False)])
def test_a_path_at_one_temperature_hides_no_drift_at_another(judge, hot_power, has_life):
    extra = [(0, 70, 20), (5000, 70, hot_power)]
    result = judge(module("other-wear-out"), life(), life_csv=ageing(extra=extra))
    assert result["predictions"]["fibre_stability"]["estimable"] == has_life


@pytest.mark.parametrize(("rise", "expected"), [(0.04, "pass"), (0.6, "fail")])
def test_the_operating_current_stands_in_for_the_threshold(judge, rise, expected):
    """IEC Table 3 and 7.1 a."""
    result = judge(module(), life(), life_csv=ageing(rise, heading="Iop (mA)"))
    assert verdict(result, "tests.life.criteria.operating_current") == expected
    assert "tests.life.criteria.threshold" not in result["findings"]
    median = result["predictions"]["wear_out"]["median_life_h"]
    assert median == pytest.approx(2500 / rise * arrhenius(0.5, 70, 25), rel=2e-3)


@pytest.mark.parametrize(
    ("heading", "changes", "expected"),
    [
        ("Pf (mW)", -0.05 + 0.01 * SCATTER, "pass"),
        ("Iop (mA)", 0.05 + 0.01 * SCATTER, "pass"),
        ("Iop (mA)", 0.25 + 0.01 * SCATTER, "fail"),
        ("Pf (mW)", 0.001 * SCATTER, "inconclusive"),
        ("Iop (mA)", 0 * SCATTER, "inconclusive"),
    ],
)
def test_either_mode_of_drive_but_not_what_it_holds_constant(judge, heading, changes, expected):
    """Bensoussan, section 3."""
    head, *rows = burn_in(changes, 1000).replace("Ith (mA)", heading).splitlines()
    table = "\n".join([f"{head},wavelength (nm)", *(f"{row},1550" for row in rows)])
    evidence = "tests: {endurance: {measurements: e.csv}}"
    assert judge("include: [bensoussan-2015/end-of-life]", evidence, e_csv=table)["verdict"] == expected


@pytest.mark.parametrize(
    ("stress", "within", "past"),
    [
        ("temperature", 65, 66),
        ("temperature", 0, -1),
        ("low_storage_temperature", -40, -41),
        ("high_storage_temperature", 85, 86),
    ],
)
def test_case_and_storage_temperatures(judge, stress, within, past):
    """Bensoussan, Table 1."""
    spec = "include: [bensoussan-2015/temperature-ranges]\nuse: {{{}: {} °C}}"
    good, bad = (judge(spec.format(stress, each)) for each in (within, past))
    assert (good["verdict"], bad["verdict"]) == ("pass", "fail")
    assert [each["code"] for each in good["cautions"]] == ["not_stated"] * 2


def evaluated(judge, test, stated, table="", more=""):
    found = judge(
        f"include: [bensoussan-2015/evaluation]\n{more}", f"tests: {{{test}: {stated}}}", data_csv=table
    )
    return {key.removeprefix(f"tests.{test}."): each["verdict"] for key, each in found["findings"].items()}


@pytest.mark.parametrize(
    ("levels", "hours", "expected"),
    [
        ((60, 80, 100), 300, "pass"),
        ((60, 80, 100), 200, "fail"),
        ((60, 61, 80), 300, "fail"),
        ((100, 80, 60), 300, "fail"),
    ],
)
@pytest.mark.parametrize("is_logged", [True, False])
def test_a_step_stress_has_steps(judge, levels, hours, expected, is_logged):
    """Bensoussan, 3.2, stage 3."""
    steps = ", ".join(f"{{duration: 100 h, temperature: {each} °C}}" for each in levels)
    stated = (
        f"{{conditions: {{steps: [{steps}]}}, counts: [{{devices: 5, failures: 1, duration: {hours} h}}]}}"
    )
    rows = [f"A,{100 * n},{level},20" for n, level in enumerate((25, *levels)) if 100 * n <= hours]
    table = "\n".join(["device,time (h),temperature (°C),Pf (mW)", *rows])
    found = evaluated(judge, "first_step_stress", "{measurements: data.csv}" if is_logged else stated, table)
    assert found["steps"] == expected


@pytest.mark.parametrize(
    ("cells", "failures", "expected"),
    [
        ([(50, 300), (70, 400), (90, 500), (70, 500)], 3, ("pass", "pass")),
        ([(50, 300), (70, 400), (90, 500)], 2, ("fail", "inconclusive")),
    ],
)
def test_a_designed_experiment_parts_its_stresses_and_brings_failures(judge, cells, failures, expected):
    """Bensoussan, 3.2, stage 6."""
    cell = "{{devices: 4, failures: {}, duration: 1000 h, temperature: {} °C, current: {} mA}}"
    counts = ", ".join(cell.format(failures, *each) for each in cells)
    found = evaluated(judge, "designed_experiment", f"{{counts: [{counts}]}}")
    assert (found["set_points.current"], found["failures"]) == expected


@pytest.mark.parametrize(("celsius", "hours", "expected"), [(65, 1000, "pass"), (64, 999, "fail")])
def test_storage_is_hot_and_long(judge, celsius, hours, expected):
    """Bensoussan, 3.2, stage 2, with the pack's own figures."""
    stated = f"{{counts: [{{devices: 4, failures: 0, duration: {hours} h, temperature: {celsius} °C}}]}}"
    found = evaluated(judge, "three_temperature_storage", stated)
    assert found["conditions.temperature"] == found["conditions.duration"] == expected


@pytest.mark.parametrize(("dim", "expected"), [("0.08", "pass"), ("0.079", "fail"), ("<0.1", "inconclusive")])
def test_a_digit_averages_the_shares_of_its_chips(judge, dim, expected):
    """Jordan, equation 2: 0.08 / 0.2 and 0.6 / 1 average a half, though the light fell by only 43 %."""
    table = f"device,group,time (h),Iv (mcd)\nA,1,0,0.2\nA,1,900,{dim}\nB,1,0,1\nB,1,900,0.6"
    spec = "include: [jordan-1978/failure-criteria]"
    result = judge(spec, "tests: {endurance: {measurements: e.csv}}", e_csv=table)
    assert verdict(result, "tests.endurance.criteria.grand_mean") == expected


@pytest.mark.parametrize(("oven", "expected"), [(25, "pass"), (65, "inconclusive")])
def test_random_failures_earn_no_more_than_the_case_does(judge, oven, expected):
    """IEC 7.1 e and Table 6. At 0.35 eV the junction gives 3050 FIT; a case at 65 °C in service, 14 000."""
    others = "kink (%),wavelength (nm),Idark (nA),Rtherm (kΩ),Itec (A),Vtec (V)"
    head, *rows = ageing(0.02, extra=ENDS).splitlines()
    table = "\n".join([f"{head},{others}", *(f"{row},1,1550,2,10,1,2" for row in rows)])
    spec = module(use="junction_temperature: 33 °C").replace("e: 25 °C", f"e: {oven} °C")
    result = judge(spec, life("junction_temperature: 78 °C"), life_csv=table)
    assert verdict(result, "requirements.total_rate") == expected


def test_a_cool_oven_around_a_hot_junction_confirms_nothing(judge):
    conditions = "temperature: 50 °C, junction_temperature: 78 °C"
    result = judge(
        module("predictions low-temperature-life", use="junction_temperature: 33 °C"),
        life(
            "junction_temperature: 78 °C",
            f"  low_temperature_life: {{conditions: {{{conditions}}}, measurements: c.csv}}",
        ),
        life_csv=ageing(),
        c_csv=ageing(0.08, 10000, name="W"),
    )
    assert verdict(result, "tests.low_temperature_life.confirms") == "inconclusive"


@pytest.mark.parametrize(
    ("stress", "last", "expected"),
    [
        ("current (mA)", 100, "pass"),
        ("current (mA)", 130, "inconclusive"),
        ("optical_power (mW)", 100, "inconclusive"),
    ],
)
def test_power_speaks_only_for_a_test_at_constant_current(judge, stress, last, expected):
    """Bensoussan, section 3."""
    table = f"device,time (h),{stress},Pf (mW),wavelength (nm)\nA,0,100,50,1550\nA,1000,{last},49,1550"
    spec = "include: [bensoussan-2015/end-of-life]\npart: {ratings: {optical_power: 200 mW}}"
    assert judge(spec, "tests: {endurance: {measurements: e.csv}}", e_csv=table)["verdict"] == expected


def test_wear_out_follows_the_faster_of_the_two_currents(judge):
    """IEC 7.1 a: the operating current rises by 40 % in 5000 h, and the threshold by 4 %."""
    evidence = life().replace("life.csv", "[life.csv, iop.csv]")
    drive = "\n".join(row.rsplit(",", 2)[0] for row in ageing(0.4, heading="Iop (mA)").splitlines())
    found = judge(module(), evidence, life_csv=ageing(), iop_csv=drive)["predictions"]["wear_out"]
    assert found["median_life_h"] == pytest.approx(6250 * arrhenius(0.5, 70, 25), rel=2e-3)


@pytest.mark.parametrize(
    ("stated", "is_open"), [("duty: 10 %", True), ("pulse_width: 1 ms", True), ("duty_cycle: 100 %", False)]
)
def test_pulsed_hours_are_not_hours_of_operation(judge, stated, is_open):
    found = judge(module("module-life"), life(stated), life_csv=ageing())["findings"]
    assert ("tests.life.ledger" in found) == is_open


@pytest.mark.parametrize(("logged", "expected"), [(99, "inconclusive"), (101, "pass")])
def test_a_logged_drive_must_not_belie_the_stated_one(judge, logged, expected):
    evidence = "tests: {endurance: {conditions: {current: 180 mA}, measurements: e.csv}}"
    spec = "include: [bensoussan-2015/end-of-life]\nuse: {current: 125 mA}"
    result = judge(spec, evidence, e_csv=f"device,time (h),Iop (mA)\nA,0,{logged}\nA,1000,{logged}")
    assert verdict(result, "tests.endurance.conditions.current") == expected


@pytest.mark.parametrize(("name", "keys"), [("M", ""), ("P", ""), ("P", "part_number: FP-1310,")])
def test_only_other_devices_of_the_same_part_confirm(judge, name, keys):
    """IEC 5.2. The periodic test has the life test's serial numbers, or its readings, or another part."""
    values = "periodic_duration: 2000 h, periodic_sample: 6, periodic_interval: 1 year"
    periodic = f"  periodic_life: {{{keys} conditions: {{temperature: 70 °C}}, measurements: new.csv}}"
    result = judge(
        module("predictions periodic-life", "number: DFB-1550", values=values),
        life(more=periodic),
        life_csv=ageing(),
        new_csv=ageing(0.03 if keys or name == "M" else 0.04, name=name),
    )
    assert verdict(result, "tests.periodic_life.confirms") == "inconclusive"


def test_a_junction_far_above_its_oven_is_not_taken_on_trust(judge):
    spec = module(use="junction_temperature: 33 °C")
    found = judge(spec, life("junction_temperature: 101 °C"), life_csv=ageing())["findings"]
    assert "31 K above the oven" in found["requirements.total_rate"]["message"]


@pytest.mark.parametrize(
    ("steady", "stress", "levels", "expected"),
    [
        ("temperature: 25 °C", "current", "50 100 130 mA", "fail"),
        ("temperature: 25 °C", "current", "50 100 140 mA", "pass"),
        ("current: 40 mA", "temperature", "70 85 100 °C", "fail"),
        ("current: 130 mA", "temperature", "70 85 100 °C", "pass"),
        ("junction_temperature: 30 °C", "temperature", "70 85 100 °C", "fail"),
        ("temperature: 25 °C", "junction_temperature", "70 85 100 °C", "pass"),
    ],
)
def test_steps_reach_the_chip_and_pass_the_service(judge, steady, stress, levels, expected):
    """Bensoussan, 3.2, stage 5, which tells the case from the junction."""
    *figures, unit = levels.split()
    steps = ", ".join(f"{{duration: 100 h, {stress}: {each} {unit}}}" for each in figures)
    counts = "counts: [{devices: 5, failures: 1, duration: 300 h}]"
    stated = f"{{conditions: {{{steady}, steps: [{steps}]}}, {counts}}}"
    assert evaluated(judge, "step_stress", stated, more="use: {current: 130 mA}")["steps"] == expected


@pytest.mark.parametrize(
    ("ovens", "junctions", "failures", "expected"),
    [
        ((70, 85, 100), (30, 30, 30), 1, "fail"),
        ((25, 25, 25), (70, 85, 100), 1, "pass"),
        ((70, 85, 100), (70, 85, 100), 0, "inconclusive"),
    ],
)
def test_three_temperatures_are_the_chips_and_each_shows_ageing(judge, ovens, junctions, failures, expected):
    """Bensoussan, 3.2, stage 2."""
    cell = "{{devices: 4, failures: {}, duration: 1000 h, temperature: {} °C, junction_temperature: {} °C}}"
    counts = ", ".join(cell.format(failures, *each) for each in zip(ovens, junctions, strict=True))
    found = evaluated(
        judge, "three_temperature_storage", f"{{counts: [{counts}]}}", more="part: {cooled: yes}"
    )
    assert found["set_points.temperature"] == expected


@pytest.mark.parametrize(("burnout", "expected"), [(220, "fail"), (221, "pass")])
def test_burnout_lies_above_the_rating(judge, burnout, expected):
    table = f"device,measured_at (°C),burnout_current (mA)\nA,20,{burnout}"
    found = evaluated(
        judge, "burnout", "{measurements: data.csv}", table, "part: {ratings: {current: 0.22 A}}"
    )
    assert found["criteria.current"] == expected


@pytest.mark.parametrize(("hours", "expected"), [(490, "inconclusive"), (510, "pass")])
def test_a_confirming_test_reaches_a_tenth_of_the_age(judge, hours, expected):
    values = "periodic_duration: 100 h, periodic_sample: 6, periodic_interval: 1 year"
    result = judge(
        module("predictions periodic-life", values=values),
        life(more="  periodic_life: {conditions: {temperature: 70 °C}, measurements: new.csv}"),
        life_csv=ageing(),
        new_csv=ageing(0.04 * hours / 5000, hours, name="P"),
    )
    assert verdict(result, "tests.periodic_life.confirms") == expected


@pytest.mark.parametrize(("hours", "expected"), [(0, "inconclusive"), (10, "pass")])
def test_the_dead_on_arrival_were_not_brought_to_fail(judge, hours, expected):
    table = f"time (h),status,count\n{hours},failed,27\n1000,survived,9"
    assert evaluated(judge, "designed_experiment", "{lifetimes: data.csv}", table)["failures"] == expected


@pytest.mark.parametrize(("junction", "expected"), [(37, "fail"), (38, "pass")])
def test_the_endurance_of_an_evaluation_is_as_hot_as_service(judge, junction, expected):
    stated = (
        f"{{counts: [{{devices: 4, failures: 0, duration: 1000 h, junction_temperature: {junction} °C}}]}}"
    )
    found = evaluated(judge, "endurance", stated, more="use: {junction_temperature: 38 °C}")
    assert found["conditions.junction_temperature"] == expected


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("1111111", "pass"),
        ("111111", "inconclusive"),
        ("1111111 ", "inconclusive"),
        ("       ", "inconclusive"),
    ],
)
def test_every_chip_of_a_digit_is_shown(judge, groups, expected):
    """Jordan, equation 2."""
    rows = [f"C{n},{group.strip()},{time},1" for n, group in enumerate(groups) for time in (0, 900)]
    table = "\n".join(["device,group,time (h),Iv (mcd)", *rows])
    result = judge(
        "include: [jordan-1978/failure-criteria]", "tests: {endurance: {measurements: e.csv}}", e_csv=table
    )
    assert verdict(result, "tests.endurance.group_size") == expected


def test_water_without_a_unit_is_not_taken_for_ppm(judge):
    evidence = "tests: {gas_analysis: {measurements: gas.csv, specimen: module}}"
    table = "device,H2O,hermetic\nA,0.72,yes\nB,1.31,yes\nC,0.88,yes"
    assert judge("include: [iec-62572-2/gas-analysis]", evidence, gas_csv=table)["verdict"] != "pass"
