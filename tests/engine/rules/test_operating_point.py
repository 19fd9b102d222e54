"""Where each laser meets its derated limits, on straight lines worked by hand."""

import pytest

import qualcheck
from qualcheck.core.exhibits import Table
from qualcheck.dossier.sections import exhibits_of

SPEC = """
include: [bensoussan-2015/laser-derating]
part: {ratings: {current: 600 mA, optical_power: 150 mW}}
use: {temperature: 25 °C, current: 285 mA, optical_power: 60 mW}
tests: {first: {sample: {min: 1}}}
"""


@pytest.fixture
def record(write_case):
    def of(*rows, spec=SPEC, stage="tests"):
        table = "\n".join(["device,time (h),measured_at (°C),Ith (mA),slope_efficiency (W/A)", *rows])
        return qualcheck.check(
            *write_case(spec, f"{stage}: {{first: {{measurements: a.csv}}}}", a_csv=table)
        )._record

    return of


def lasers(record):
    [section] = [each for each in record.sections if each.id == "derating.operating_point"]
    [table] = [each for each in exhibits_of(section) if isinstance(each, Table)]
    return {name: rest for name, *rest in zip(*(column.values for column in table.columns), strict=True)}


def test_the_papers_laser_follows_its_equation_9(record):
    """Bensoussan's example reaches both ratings together: η = 150 mW / (600 − 30) mA."""
    slope = 150 / 570
    *_, current, first = lasers(record(f"A,0,25,30,{slope}"))["A"]
    assert current / 600 == pytest.approx(1 - 150 / 600 * (1 - 0.5) / slope)
    assert first == "power"


def test_the_first_limit_changes_where_the_line_meets_the_corner(record):
    """75 mW at 450 mA is a slope of 0.17857 W/A from 30 mA."""
    found = lasers(record("A,0,25,30,0.1785", "B,0,25,30,0.1786"))
    assert (found["A"][-1], found["B"][-1]) == ("current", "power")


def test_the_first_reading_nearest_to_service_is_used(record):
    assert lasers(record("A,0,-5,15,0.3", "A,0,25,30,0.2", "A,1000,25,33,0.2"))["A"][:2] == [30, 0.2]


@pytest.mark.parametrize(
    ("slope", "limit"), [(0.142, "450 mA"), (0.143, None), (0.294, None), (0.295, "75 mW")]
)
def test_a_laser_that_service_would_carry_past_a_limit_is_named(record, slope, limit):
    messages = [
        each.message for each in record(f"A,0,25,30,{slope}").cautions if each.code == "operating_point"
    ]
    assert [f"limit of {limit}: A." in message for message in messages] == ([True] if limit else [])


def test_there_is_no_section_without_both_limits(record):
    sections = record("A,0,25,30,0.2", spec=SPEC.replace(", optical_power: 150 mW", "")).sections
    assert "derating.operating_point" not in [section.id for section in sections]


def test_a_laser_may_reach_both_limits_at_once(record):
    found = record("A,0,25,150,0.25", spec=SPEC.replace("285 mA", "450 mA").replace("60 mW", "75 mW"))
    assert lasers(found)["A"][-1] == "current"
    assert "operating_point" not in [each.code for each in found.cautions]


@pytest.mark.parametrize(("stage", "names"), [("screening", ["A"]), ("tests", ["A", "B"])])
def test_only_the_rejects_of_screening_stay_out(record, stage, names):
    rule = "criteria: {c: {parameter: threshold_current, max: 200 mA}}"
    spec = SPEC.replace("tests", stage).replace("sample: {min: 1}", rule)
    assert sorted(lasers(record("A,0,25,30,0.2", "B,0,25,210,0.2", spec=spec, stage=stage))) == names


def test_a_line_without_a_slope_stays_out(record):
    assert list(lasers(record("A,0,25,30,0.2", "B,0,25,30,0"))) == ["A"]


def test_room_temperature_stands_for_a_service_that_states_none(record):
    found = record("A,0,33,33,0.2", "A,0,25,30,0.2", spec=SPEC.replace("temperature: 25 °C, ", ""))
    assert lasers(found)["A"][0] == 30
