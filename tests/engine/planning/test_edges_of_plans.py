"""Plans at the edges of the rules in docs/planning.md. Expected sizes and chances are closed forms."""

import pytest

from qualcheck.api.checking import open_specification
from qualcheck.core.units import parse_quantity
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.plans import plan_tests

LAW = "temperature: {law: arrhenius, activation_energy: 0.7 eV}"
HOT = "conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}"
LONG = "conditions: {duration: {min: 1000 h}}"
SHAPE_1 = "lifetimes, distribution: weibull, shape: 1"
SPEC = """
    confidence: {confidence} %
    part: {{{part}}}
    use: {{life: {life}, {use}}}
    tests: {{life: {{{test}}}}}
    predictions: {{p: {{model: {model}, tests: [life], acceleration: {{{laws}}}}}}}
    requirements: {{r: {{of: p, {rule}}}}}
"""
DEFAULTS = {
    "confidence": 90,
    "part": "",
    "life": "10 years",
    "use": "temperature: 55 °C",
    "test": HOT,
    "model": "constant_rate",
    "laws": LAW,
    "rule": "failure_rate: {max: 500 FIT}",
}
UNACCELERATED = {"life": "1000 h", "use": "", "laws": "", "test": LONG}


def spec(**changes):
    return SPEC.format(**DEFAULTS | changes).replace(", acceleration: {}", "")


@pytest.fixture
def plan(write_case):
    return lambda text, **brief: next(plan_tests(open_specification(write_case(text)[0])[0], Brief(**brief)))


@pytest.fixture
def command(run, write_case):
    def planned(flags, **changes):
        status, out, err = run("plan", write_case(spec(**changes))[0], *flags.split())
        return status, " ".join((out + err).split())

    return planned


@pytest.mark.parametrize(
    ("flag", "taken", "refused"),
    [
        ("--margin", "1", "0.999"),
        ("--margin", "1000000", "1000001"),
        ("--sigma", "0.01", "0.0099"),
        ("--sigma", "10", "10.01"),
        ("--chance", "10%", "9.9%"),
        ("--chance", "99%", "99.1%"),
        ("--chance", "80%", "80h"),
        ("--duration", "1000h", "0h"),
        ("--duration", "1000cycles", "1000V"),
        ("--temperature", "400K", "0K"),
        ("--stress", "gain=2", "gain=2%"),
    ],
)
def test_each_flag_at_its_limit(command, flag, taken, refused):
    statuses = [
        command(f"--devices 100 {flag} {each}", use="temperature: 55 °C, gain: 1")[0]
        for each in (taken, refused)
    ]
    assert statuses == [0, 2]


@pytest.mark.parametrize(("settings", "words"), [(60, "--assume"), (61, "make 61 settings")])
def test_sixty_settings_may_be_tried(command, settings, words):
    """The refusal of --assume comes later, and spares the test sixty plans."""
    flags = " ".join(f"--duration {hours}h" for hours in range(1, settings + 1))
    assert words in command(f"{flags} --assume temperature=1eV")[1]


def test_only_a_fitted_law_takes_an_assumed_constant_and_two_levels_suffice(command):
    flags = "--assume temperature=0.5eV --temperature 105C --temperature 125C --devices 50"
    assert "has no law that is fitted" in command(flags)[1]
    assert "true failure rate is 167 FIT" in command(flags, laws=LAW.replace("0.7 eV", "fit"))[1]


@pytest.mark.parametrize(
    ("flags", "broken"),
    [
        ("--temperature 125C --duration 1000h", None),
        ("--temperature 124C --duration 1000h", "temperature"),
        ("--temperature 125C --duration 999h", "duration"),
    ],
)
def test_a_row_may_stand_at_the_specifications_conditions(command, flags, broken):
    text = command(f"{flags} --devices 100")[1]
    assert f"meets the specification's {broken} for" in text if broken else "Not every row" not in text


@pytest.mark.parametrize(
    ("changes", "levels"),
    [
        ({"part": "ratings: {temperature: 105 °C}"}, [70, 85, 105]),
        ({"use": "temperature: 105 °C"}, [105, 125]),
    ],
)
def test_the_usual_temperatures_run_from_service_to_the_rating(plan, changes, levels):
    found = plan(spec(test="", **changes), devices=1)
    assert [option.setting[0].cells[0]["temperature"].value for option in found.options[::3]] == levels


def test_the_temperature_asked_for_is_the_junctions_where_service_states_that(plan):
    text = spec(test=LONG, use="junction_temperature: 55 °C", laws=f"junction_{LAW}")
    [option] = plan(text, stresses={"temperature": [parse_quantity("125 °C")]}, devices=1).options
    assert option.smallest.devices == 60


def test_the_size_for_a_good_lot_is_binomial(plan):
    """By scipy.stats: 3 failures pass from χ²(0.9; 8) / (2 × 500 FIT × 77.65 × 1000 h) = 172.1 devices."""
    [option] = plan(spec()).options
    assert (option.likely.devices, option.likely.failures) == (173, 3)
    assert option.likely.chance == pytest.approx(0.816, abs=0.002)


def test_a_failure_free_test_that_is_likely_enough_is_the_plan(plan):
    """Seven survivors show 30 %, and each device of a good lot survives nine times in ten."""
    text = spec(model=SHAPE_1, rule="fraction_failed: {max: 30 %}", **UNACCELERATED)
    [option] = plan(text, chance=0.47, lots=2).options
    assert (option.likely.devices, option.likely.chance) == (7, pytest.approx(0.9**7))


@pytest.mark.parametrize(("confidence", "is_offered"), [(99.89, True), (99.91, False)])
def test_a_failure_free_test_needs_one_chance_in_a_thousand(plan, confidence, is_offered):
    """A lot at the limit passes the failure-free test as often as the confidence leaves room for."""
    [option] = plan(spec(confidence=confidence), margin=1, devices=1).options
    assert (option.smallest is not None) == is_offered


def test_a_size_that_cannot_pass_is_no_plan(command):
    assert command("--devices 100", rule="failure_rate: {max: 1 FIT}")[0] == 3


def test_a_duration_in_cycles_does_not_size_a_test_in_hours(command):
    assert "Add such as --duration 2000h." in command("--duration 500cycles", test="")[1]


def test_one_device_must_survive(plan):
    [option] = plan(spec(rule="failure_rate: {max: 1e9 FIT}"), devices=5).options
    assert option.likely.failures == 4


@pytest.mark.parametrize(("rows", "simulated"), [(6, 6), (7, 1)])
def test_up_to_six_chosen_rows_are_simulated(plan, rows, simulated):
    text = spec(model=SHAPE_1, rule="fraction_failed: {max: 30 %}", **UNACCELERATED)
    durations = [parse_quantity(f"{1000 + row} h") for row in range(rows)]
    options = plan(text, durations=durations, devices=20, lots=1).options
    assert sum(option.likely is not None for option in options) == simulated


def test_a_simulated_test_has_three_devices_or_more(plan):
    text = spec(model="lifetimes, sigma: 0.1", rule="life: {min: 1 h}", **UNACCELERATED)
    [option] = plan(text, margin=100, lots=4).options
    assert (option.smallest, option.likely.devices, option.likely.chance) == (None, 3, 1)


def test_a_lot_that_cannot_pass_gets_no_size(plan):
    text = spec(model=SHAPE_1, rule="fraction_failed: {max: 0.001 %}", **UNACCELERATED)
    assert [option.likely for option in plan(text, lots=4).options] == [None]


def test_the_largest_test_is_not_tried_again_until_it_is_lucky(plan):
    """A lot at the limit passes at 50 % confidence half the time, however many devices there are."""
    settings = UNACCELERATED | {"test": f"{LONG}, sample: {{min: 10000}}", "confidence": 50}
    text = spec(model=SHAPE_1, rule="fraction_failed: {max: 1 %}", **settings)
    assert [option.likely for option in plan(text, margin=1, chance=0.99, lots=4).options] == [None]


def test_a_simulated_size_is_near_the_binomial_one(plan):
    """As for a constant rate, a good lot needs 3 failures allowed: χ²(0.9; 8) / 2 / 1 % = 668 devices."""
    text = spec(model=SHAPE_1, rule="fraction_failed: {max: 1 %}", **UNACCELERATED)
    [option] = plan(text, lots=40).options
    assert 668 / 2 < option.likely.devices < 668 * 2
