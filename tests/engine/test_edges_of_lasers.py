"""The operating point and the sweeps at the edges of their rules, on straight lines worked by hand."""

import pytest

import qualcheck
from qualcheck.core.exhibits import Table
from qualcheck.dossier.sections import exhibits_of

# The limits are 450 mA and 75 mW.
SPEC = """
include: [bensoussan-2015/laser-derating]
part: {{ratings: {{current: 600 mA, optical_power: 150 mW}}}}
use: {{{use}}}
{stage}: {{first: {{criteria: {{c: {{parameter: threshold_current, max: 200 mA}}}}}}}}
"""
SWEPT = """
parameters: {threshold_current: {unit: mA}}
tests: {life: {criteria: {c: {parameter: threshold_current, max: 25 mA}}}}
"""


@pytest.fixture
def lasers(write_case):
    """Each laser's row of the table, and the cautions. `rows` are 'device,°C,threshold,slope'."""

    def of(rows, use="current: 285 mA", stage="tests"):
        record = qualcheck.check(
            *write_case(
                SPEC.format(use=use, stage=stage),
                f"{stage}: {{first: {{measurements: a.csv}}}}",
                a_csv="\n".join(["device,measured_at (°C),Ith (mA),slope_efficiency (W/A)", *rows.split()]),
            )
        )._record
        [section] = [each for each in record.sections if each.id == "derating.operating_point"]
        [table] = [each for each in exhibits_of(section) if isinstance(each, Table)]
        found = {name: rest for name, *rest in zip(*(each.values for each in table.columns), strict=True)}
        return found, [each.message for each in record.cautions if each.code == "operating_point"]

    return of


def test_a_laser_may_reach_both_limits_at_once(lasers):
    found, cautions = lasers("A,25,150,0.25", use="current: 450 mA, optical_power: 75 mW")
    assert (found["A"][-1], cautions) == ("current", [])


@pytest.mark.parametrize(("stage", "names"), [("screening", ["A"]), ("tests", ["A", "B"])])
def test_only_the_rejects_of_screening_stay_out(lasers, stage, names):
    assert sorted(lasers("A,25,30,0.2 B,25,210,0.2", stage=stage)[0]) == names


def test_a_line_without_a_slope_stays_out(lasers):
    assert list(lasers("A,25,30,0.2 B,25,30,0")[0]) == ["A"]


def test_room_temperature_stands_for_a_service_that_states_none(lasers):
    assert lasers("A,33,33,0.2 A,25,30,0.2")[0]["A"][0] == 30


def sweep(device, highest, light):
    return [f"{device},{current},{light(current)}" for current in range(highest + 1)]


@pytest.mark.parametrize(
    ("highest", "share", "verdict"),
    [(41, 0.09, "fail"), (39, 0.09, "inconclusive"), (41, 0.11, "inconclusive")],
)
def test_a_dead_laser_has_under_a_tenth_of_the_light_at_twice_the_threshold(judge, highest, share, verdict):
    rows = sweep("A", 120, lambda current: 0.25 * max(current - 20, 0))
    rows += sweep("B", highest, lambda _: share * 0.25 * (highest - 20))
    table = "\n".join(["device,current (mA),optical_power (mW)", *rows])
    result = judge(SWEPT, "tests: {life: {sweeps: a.csv}}", a_csv=table)
    assert result["findings"]["tests.life.criteria.c"]["verdict"] == verdict
