"""Screening steps in order. Expected values are worked by hand."""

import pytest

SPEC = """
    parameters: {{x: {{unit: mA}}}}
    screening:
      first:
        criteria: {{drift: {{parameter: x, increase: 10 %}}}}
      second:
        criteria: {{drift: {{parameter: x, increase: 5 %}}}}
        {second}
    tests: {{life: {{}}}}
"""
EVIDENCE = """
    screening: {first: {measurements: first.csv}, second: {measurements: second.csv}}
    tests: {life: {measurements: life.csv}}
"""
DRIFT = "criteria: {c: {parameter: x, increase: 10 %}}"


def table(hours=100, **ends):
    return "\n".join(
        ["device,time (h),x (mA)", *(f"{name},0,100\n{name},{hours},{end}" for name, end in ends.items())]
    )


@pytest.fixture
def screen(judge):
    def run(first, second, life=None, rule=""):
        files = {"first_csv": first, "second_csv": second, "life_csv": life or table(Z=100)}
        result = judge(SPEC.format(second=rule), EVIDENCE, **files)
        return {key.removeprefix("screening."): found for key, found in result["findings"].items()}

    return run


def test_rejects_are_expected_and_listed(screen):
    found = screen(table(A=104, B=120), table(A=101))
    assert {each["verdict"] for each in found.values()} == {"pass"}
    assert found["first.criteria.drift"]["failed_devices"] == ["B"]


def test_a_step_without_survivors_fails(screen):
    assert screen(table(A=104), table(A=106))["second.sample"]["verdict"] == "fail"


def test_a_survivor_missing_from_the_next_step_is_unread(screen):
    found = screen(table(A=104, B=104), table(A=101))["second.criteria.drift"]
    assert (found["verdict"], found["unread_devices"]) == ("inconclusive", ["B"])


def test_or_lost_and_so_failed(screen):
    found = screen(table(A=104, B=104), table(A=101), rule="sample: {lost: failed, accept: 49 %}")
    assert (found["second.sample"]["verdict"], found["second.sample"]["failed_devices"]) == ("fail", ["B"])


def test_a_device_that_skipped_a_step_is_unread_there(screen):
    assert screen(table(A=104), table(A=101, B=101))["first.criteria.drift"]["unread_devices"] == ["B"]


def test_steps_of_another_component_stand_alone(screen):
    found = screen(table(A=104, B=120), table(B=101, C=101), rule="component: photodiode")
    assert {each["verdict"] for each in found.values()} == {"pass"}


@pytest.mark.parametrize(
    ("second", "life"), [(table(A=101, B=101), None), (table(A=101), table(A=100, B=100))]
)
def test_a_reject_that_turns_up_later_is_a_finding(screen, second, life):
    found = screen(table(A=104, B=120), second, life)["first.rejects_removed"]
    assert (found["verdict"], found["failed_devices"]) == ("fail", ["B"])


def test_an_earlier_reject_does_not_count_in_a_later_step(screen):
    found = screen(table(A=104, B=120), table(A=101, B=150), rule="sample: {accept: 0}")
    assert found["second.sample"]["verdict"] == "pass"


def test_counted_steps_must_account_for_the_survivors(judge):
    spec = "screening: {first: {sample: {min: 1}}, second: {sample: {min: 1}}}"
    evidence = """
        screening:
          first: {{counts: [{{devices: 10, duration: 96 h, failures: 1}}]}}
          second: {{counts: [{{devices: {}, duration: 96 h, failures: 0}}]}}
    """
    assert [judge(spec, evidence.format(devices))["verdict"] for devices in (9, 8)] == [
        "pass",
        "inconclusive",
    ]


@pytest.mark.parametrize(
    ("factor", "second", "verdict"),
    [
        (2, table(A=102, B=101, C=104), "pass"),
        (2, table(A=102.01, B=101, C=104), "fail"),
        (2, table(200, A=104, B=101, C=104.5), "pass"),
        (2, table(A=97, B=97, C=97), "fail"),
        (1, table(A=104, B=104, C=104), "fail"),
        (1, table(A=103.9, B=103.9, C=104), "pass"),
        (2, table(A=100, B=100, C=100), "pass"),
        (2, table(A=100, B=100), "inconclusive"),
    ],
)
def test_slower_than_compares_the_median_drift_per_hour(screen, factor, second, verdict):
    rule = f"slower_than: {{step: first, parameter: x, factor: {factor}}}"
    assert screen(table(A=103, B=104, C=109), second, rule=rule)["second.slower_than"]["verdict"] == verdict


def test_slower_than_needs_both_steps(judge):
    spec = SPEC.format(second="slower_than: {step: first, parameter: x}")
    result = judge(spec, "screening: {second: {measurements: second.csv}}", second_csv=table(A=100))
    assert result["findings"]["screening.second.slower_than"]["verdict"] == "inconclusive"


def test_screening_speaks_of_rejects_and_of_settling(judge):
    spec = """
        parameters: {x: {unit: mA}}
        screening:
          first: {criteria: {c: {parameter: x, increase: 10 %}}}
          second: {slower_than: {step: first, parameter: x, factor: 2}}
    """
    result = judge(
        spec,
        "screening: {first: {measurements: a.csv}, second: {measurements: b.csv}}",
        a_csv="device,time (h),x (mA)\nA,0,10\nA,9,10.5\nB,0,10\nB,9,12",
        b_csv="device,time (h),x (mA)\nA,0,10.5\nA,9,10.6",
    )["findings"]
    assert "Rejects are expected in this step." in result["screening.first.criteria.c"]["message"]
    assert (
        result["screening.second.slower_than"]["requirement"]
        == "at least 2 times slower than in First screening"
    )


@pytest.fixture
def two_steps(judge):
    """Each table is a measurements' rows of 'device,time,x,lot', or else a number of devices counted."""

    def run(first, second, stage="screening", rules=DRIFT):
        tables = {"first": first, "second": second}
        stated = ", ".join(
            f"{name}: {{counts: [{{devices: {rows}, duration: 9 h, failures: 0}}]}}"
            if isinstance(rows, int)
            else f"{name}: {{measurements: {name}.csv}}"
            for name, rows in tables.items()
        )
        files = {
            f"{name}_csv": "\n".join(["device,time (h),x (mA),lot", *str(rows).split()])
            for name, rows in tables.items()
        }
        spec = f"parameters: {{x: {{unit: mA}}}}\n{stage}: {{first: {{}}, second: {{{rules}}}}}"
        found = judge(spec, f"{stage}: {{{stated}}}", **files)["findings"]
        return {key.rpartition(".")[2]: finding for key, finding in found.items() if ".second." in key}

    return run


@pytest.mark.parametrize(("stage", "unread"), [("screening", ["B"]), ("tests", [])])
def test_only_screening_misses_a_device_of_the_step_before(two_steps, stage, unread):
    found = two_steps("A,0,10,X B,0,10,X", "A,0,10,X A,9,10,X", stage)
    assert found["c"].get("unread_devices", []) == unread
    assert "sample" not in found
    assert ("B" in found["c"]["request"]) == bool(unread)


def test_only_devices_that_no_criterion_can_name_are_asked_for_by_the_sample(two_steps):
    rules = f"sample: {{min: 2}}, {DRIFT}"
    assert "every device that entered" in two_steps(2, "A,0,10,X A,9,10,X", rules=rules)["sample"]["request"]
    assert two_steps(2, "A,0,10,X A,9,10,X B,0,10,X", rules=rules)["sample"]["request"] == ""


def test_a_device_missing_from_a_step_leaves_its_lot_without_a_mean(two_steps):
    rules = "criteria: {c: {parameter: x, per: lot, statistic: mean, max: 5 mA}}"
    assert two_steps("A,0,10,X B,0,1,X", "A,0,6,X", rules=rules)["c"]["verdict"] == "inconclusive"


def test_a_device_missing_from_a_step_leaves_the_lots_their_own_ends(two_steps):
    ends = {"A": "500,10,X", "B": "500,10,X", "C": "100,10,Y", "D": "100,10,Y"}
    second = " ".join(f"{name},0,10,{end[-1]} {name},{end}" for name, end in ends.items())
    assert two_steps(" ".join(f"{name},0,10,X" for name in "ABCDE"), second)["c"]["unread_devices"] == ["E"]
