"""Tables of lives that count devices. Expected values are worked out from the rows written here."""

import numpy as np
import pytest

import qualcheck


@pytest.mark.parametrize(
    "table",
    [
        "Hours,Devices,Failures\n168,77,1\n500,76,2",
        "Hours,Devices,Failed\n168,77,1\n500,76,2",
        "Hours,Failed,Survived\n0,0,77\n168,1,76\n500,2,74",
        "Hours,Qty,Pass,Fail\n168,77,76,1\n500,76,74,2\nTotal,,,3",
        "time,n.risk,n.event,n.censor\n168,77,1,0\n500,76,2,74",
    ],
)
def test_read_points_of_one_sample_count_its_survivors_once(read, table):
    found = read(table, kind="lifetimes")
    assert found.lives == [(168, True, 1), (500, True, 2), (500, False, 74)]
    np.testing.assert_array_equal(found.test.lifetimes.after, [0, 168, np.nan])


def test_each_stress_has_its_own_sample(read):
    table = "Temp (°C),Hours,Tested,Failures\n85,500,40,0\n125,500,30,2\n85,1000,40,0"
    assert read(table, kind="lifetimes").lives == [(500, True, 2), (500, False, 28), (1000, False, 40)]


def test_suspensions_leave_at_their_own_times(read):
    found = read("Hours,Failed,Suspended\n100,1,3\n200,0,5", kind="lifetimes")
    assert found.lives == [(100, True, 1), (100, False, 3), (200, False, 5)]
    assert np.isnan(found.test.lifetimes.after).all()


def test_one_failure_or_seventy_seven(read, refused):
    table = "Hours,Failed,Devices\n100,1,77"
    assert "columns: {Failed: failures}" in refused(table, kind="lifetimes")
    one = read(table, "columns: {Failed: failures}", kind="lifetimes")
    assert one.lives == [(100, True, 1), (100, False, 76)]
    assert read(table, "columns: {Devices: count}", kind="lifetimes").lives == [(100, True, 77)]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Hours,Failed,Devices\n168,0,77\n500,0,77", "the sample at this read point"),
        ("Hours,Sample size,Failures\n168,77,1\n500,77,3", "t.csv:3: '77'"),
        ("Hours,Sample size,Failures\n168,2,3", "is fewer"),
        ("Hours,Failures\n168,1\n500,2", "how many devices survived"),
        ("Hours,Survived\n168,76\n500,74", "no column counts the failures"),
        ("Hours,Status,Multiplicity\n10,F,1\n20,F,1\n30,S,6", "columns: {Multiplicity: count}"),
        ("TTF (h),Code\n10,1\n30,0", "columns: {Code: status}"),
        ("Last seen working,Hours,Status\n10,20,F", "columns: {Last seen working: after}"),
        ("Hours,Event (1=wear)\n10,1\n30,0", "words: {failed"),
    ],
)
def test_doubtful_counts_and_codes_are_refused(refused, table, message):
    assert message in refused(table, kind="lifetimes")


@pytest.mark.parametrize(
    "table",
    [
        "SN,Hours,Failures\nA,310,1\nB,1000,0",
        "Test hours,Life (h),Status\n1000,310,F\n1000,,S",
        "event times,category\n310,F\n1000,C",
        "Hours,Censored (0=censored)\n310,1\n1000,0",
        "Hours,Status (0 = failed; 1 = survived)\n310,0\n1000,1",
        "Failure time (h),Fail flag\n310,1\n1000,0",
        "Test duration (h),Failure time (h),Status\n1000,310,F\n1000,,S",
        'Hours,Status\n310,F\n"1,000",S',
    ],
)
def test_status_and_time_by_their_cells(read, table):
    assert read(table, kind="lifetimes").lives == [(310, True, 1), (1000, False, 1)]


@pytest.mark.parametrize(
    "table",
    [
        "Temp (°C),Hours,Status\n85,10,F\n,20,S\n125,1,F\n,2,S",
        "Temperature: 85 °C\nHours,Status\n10,F\n20,S\n\nTemperature: 125 °C\nHours,Status\n1,F\n2,S",
    ],
)
def test_a_temperature_written_once_holds_for_its_block(read, table):
    temperature = read(table, kind="lifetimes").test.lifetimes.stresses["temperature"]
    assert temperature.values.tolist() == [85, 85, 125, 125]


def test_one_group_of_counts_needs_no_list(write_case):
    spec = """
        tests: {life: {}}
        predictions: {p: {model: constant_rate, tests: [life]}}
        requirements: {r: {of: p, failure_rate: {max: 1 FIT}, confidence: none}}
    """
    evidence = "tests:\n  life:\n    counts:\n      devices: 100\n      duration: 1000 h\n      failures: {}"
    found = qualcheck.check(*write_case(spec, evidence.format(2)))
    assert found.findings["requirements.r"].value == pytest.approx(1e9 * 2 / (100 * 1000))
    with pytest.raises(qualcheck.InputError, match=r"evidence\.yaml:6: failures"):
        qualcheck.check(*write_case(spec, evidence.format("two")))
