import pytest

SPEC = """
    confidence: 90 %
    use: {life: 10 years, temperature: 55 °C}
    tests: {life: {conditions: {temperature: {min: 100 °C}}}}
    predictions:
      random:
        model: constant_rate
        tests: [life]
        acceleration: {temperature: {law: arrhenius, activation_energy: 0.7 eV}}
    requirements:
      rate: {of: random, title: "[bold]Rate", failure_rate: {max: 500 FIT}}
"""


@pytest.fixture
def plan(run, write_case):
    def planned(*flags, spec=SPEC):
        status, out, err = run("plan", write_case(spec)[0], *flags)
        return status, " ".join((out + err).split())

    return planned


def test_it_prints_the_devices_and_says_what_a_good_lot_is(plan):
    status, text = plan("--temperature", "125C", "--duration", "1000h", "--margin", "5")
    assert status == 0
    assert "[bold]Rate requirements.rate" in text
    assert "5 times better than the limit: its true failure rate is 100 FIT" in text
    # ln 10 / (500 FIT × 77.65 × 1000 h) = 59.3 devices, and 0.1^(1/5) = 63 %.
    assert "1000 h 60 63 %" in text


def test_bare_numbers_are_in_the_units_that_claim_takes(plan):
    bare = plan("--temperature", "125", "--duration", "1000", "--chance", "90")
    assert bare == plan("--temperature", "125C", "--duration", "1000h", "--chance", "90%")
    assert bare[0] == 0


def test_a_bare_duration_is_refused_where_it_could_be_cycles(plan):
    status, text = plan("--duration", "1000", spec=SPEC.replace("use: {", "use: {cycle_rate: 2 /day, "))
    assert (status, "2000h or 500cycles" in text) == (2, True)


def test_it_gives_the_chance_of_a_stated_size(plan):
    assert (
        "1000 h 60 46 % 59 0 %" in plan("--temperature", "125C", "--duration", "1000h", "--devices", "59")[1]
    )


def test_it_says_when_a_row_breaks_the_conditions(plan):
    assert "Not every row meets the specification's temperature" in plan("--temperature", "85C")[1]


def test_no_feasible_test_exits_3(plan):
    status, text = plan(spec=SPEC.replace("500 FIT", "0.001 FIT"))
    assert status == 3
    assert "No test of up to 10 000 devices and 5000 h would do" in text


def test_a_model_without_plans_exits_3(plan):
    status, text = plan(spec=SPEC.replace("constant_rate", "lifetimes\n        population: limited"))
    assert status == 3
    assert "no plans for a prediction with a weak population" in text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--temperature", "85V"], "Write it in °C"),
        (["--temperature", "-300C"], "absolute zero"),
        (["--duration", "5V"], "such as 2000h"),
        (["--duration", "0h"], "such as 2000h"),
        (["--stress", "volts=5V"], "'volts' is no stress"),
        (["--stress", "5V"], "NAME=VALUE"),
        (["--assume", "temperature=0.5eV"], "has no law that is fitted"),
        (["--chance", "0.8"], "Write a percentage"),
        (["--margin", "nan"], "Write a factor"),
        (["--sigma", "0"], "Write a number"),
    ],
)
def test_a_bad_flag_is_refused(plan, flags, words):
    status, text = plan(*flags)
    assert status == 2
    assert words in text


def test_a_specification_without_requirements_is_refused(plan):
    status, text = plan(spec="tests: {life: {sample: {min: 5}}}")
    assert status == 2
    assert "nothing to plan" in text


def test_a_duration_of_the_wrong_kind_is_not_ignored(plan):
    status, text = plan("--duration", "500cycles")
    assert (status, "is counted in h" in text) == (3, True)
