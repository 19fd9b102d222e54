"""A row of lives that names a range of serial numbers is never taken for one device."""

import pytest

SPEC = "tests: {life: {sample: {accept: any}}}"
EVIDENCE = "tests: {life: {lifetimes: lives.csv}}"


@pytest.mark.parametrize("name", ["U5-U10", "SN 05 to SN 10", "LD-5..LD-10"])
def test_a_range_is_refused(refusal, name):
    table = f"device,time (h),status\nU1,900,survived\n{name},500,failed"
    assert "lives.csv:3" in (message := refusal(SPEC, EVIDENCE, lives_csv=table))
    assert "range of devices" in message


@pytest.mark.parametrize(
    ("table", "observed"),
    [
        ("device,time (h),status\nW5-D10,500,failed\n2611-04,900,survived", "1 of 2 failed"),
        ("device,time (h),status,count\nU5-U10,500,failed,6\nU1,900,survived,1", "6 of 7 failed"),
    ],
)
def test_other_names_and_counted_ranges_are_read(judge, table, observed):
    assert judge(SPEC, EVIDENCE, lives_csv=table)["findings"]["tests.life.sample"]["observed"] == observed
