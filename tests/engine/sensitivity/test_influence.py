"""Which device is left out to try a verdict. Expected values are closed forms."""

import pytest

MEDIAN = "life: {{min: {} h}}, confidence: none"


@pytest.mark.parametrize(("limit", "left_out", "median"), [(100, "D2", 200), (1000, "D0", 800)])
def test_a_pass_loses_its_best_device_and_a_fail_its_worst(
    failures_csv, requiring, examine, limit, left_out, median
):
    found = examine(
        requiring(MEDIAN.format(limit), "lifetimes, sigma: 1"), a_csv=failures_csv([100, 400, 1600])
    )
    assert found["tried"][f"without device {left_out}"] == pytest.approx(median)


@pytest.mark.parametrize(
    ("rule", "shortest", "left_out"),
    [
        (MEDIAN.format(1e6), 990, "D0"),
        (MEDIAN.format(1e6), 1, "D1"),
        (MEDIAN.format(1), 990, "D3"),
        ("failure_rate: {max: 1 FIT}, confidence: none", 990, "D1"),
    ],
)
def test_a_device_dead_on_arrival_is_left_out_only_where_it_does_most_harm(
    failures_csv, requiring, examine, rule, shortest, left_out
):
    found = examine(requiring(rule, "lifetimes, sigma: 1"), a_csv=failures_csv([0, shortest, 1000, 1010]))
    assert f"without device {left_out}" in found["tried"]


def test_a_row_of_several_devices_loses_one(requiring, examine):
    rows = "device,time (h),status,count\nA,100,failed,2\nB,800,failed,2"
    found = examine(requiring(MEDIAN.format(1e6), "lifetimes, sigma: 1"), a_csv=rows)
    assert found["tried"]["without one device that failed at 100 h"] == pytest.approx(400)


def test_a_device_leaves_both_predictions_although_their_rows_differ(judge):
    text = """
        parameters: {x: {unit: mA}}
        use: {life: 1 year}
        tests: {life: {criteria: {c: {parameter: x, increase: 50 %}}}}
        predictions:
          p: {model: degradation, tests: [life], criterion: c, path: linear, sigma: 1}
          q: {model: constant_rate, tests: [life]}
        requirements: {r: {of: [p, q], failure_rate: {max: 1 FIT}, confidence: none}}
    """
    paths = {"A": [20], "B": [20, 21, 22], "C": [20, 20.5, 21], "D": [20, 20, "OPEN"]}
    paths["E"] = [20, 20, 20, "OPEN"]

    def finding(without=""):
        rows = [f"{n},{500 * i},{x}" for n, path in paths.items() if n != without for i, x in enumerate(path)]
        csv = "\n".join(["device,time (h),x (mA)", *rows])
        return judge(text, "tests: {life: {measurements: a.csv}}", a_csv=csv)["findings"]["requirements.r"]

    [found] = [each for each in finding()["alternatives"] if each["kind"] == "device"]
    assert found["value"] == pytest.approx(finding(found["description"][-1])["value"])


def test_a_device_that_is_left_out_leaves_no_trace(requiring, examine):
    """Without the one failure at 85 °C, the energy has no estimate."""
    law = "lifetimes, sigma: 1, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}"
    rows = "A,9000,failed,85\nB,100,failed,125\nC,200,failed,125\nD,5000,survived,85"
    text = requiring(MEDIAN.format(1e12), law, "temperature: 55 °C")
    found = examine(text, a_csv=f"device,time (h),status,temperature (°C)\n{rows}")
    assert found["tried"]["without device A"] is None
