"""STDF V4. The files are written field by field, so each expected value is the one that was put in.

benchmarks/stdf.py holds the same reader against stdf-convert.
"""

import gzip
import runpy
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qualcheck
from qualcheck.core.bundled import bundled_folder

WRITER = runpy.run_path(str(bundled_folder("examples") / "make_tester_lots.py"))
Stdf = WRITER["Stdf"]
RULE = "tests.final.criteria.c"
FAILED, SAME_ID, SAME_DIE, ABNORMAL = 8, 1, 2, 4


def spec(alias="1000", unit="uA", limits="max: 1 uA", test=""):
    return f"""
        parameters: {{leakage: {{unit: "{unit}", aliases: ["{alias}"]}}}}
        tests: {{final: {{criteria: {{c: {{parameter: leakage, {limits}}}}}, {test}}}}}
    """


def lot(values=(2e-7, 3e-7, 4e-7), file=None, unit="A", scale=6):
    file = file or Stdf()
    for part, value in enumerate(values, 1):
        file.begin()
        file.result(1000, value, **({"text": "IDSS", "unit": unit, "scale": scale} if part == 1 else {}))
        file.end(part, place=(part, 0))
    return file


def with_part(file, name, value, *, end=0, place=(9, 9), **result):
    file.begin()
    file.result(1000, value, **result)
    file.end(name, flags=end, place=place)
    return file


@pytest.fixture
def check(judge):
    def checked(content, specification=None, settings="", top=""):
        evidence = f"{top}\ntests: {{final: {{measurements: {{file: lot.stdf, {settings}}}}}}}"
        content = content if isinstance(content, bytes) else content.closed()
        return judge(specification or spec(), evidence, lot_stdf=content)

    return checked


def open_points(result):
    return result["findings"].get("tests.final.ledger", {}).get("message", "")


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: content + bytes(512)])
@pytest.mark.parametrize("alias", ["1000", "idss", "1000 IDSS"])
def test_a_parameter_goes_by_number_or_name(check, order, pack, alias):
    result = check(pack(lot([2e-7, 4e-6, 1e-6], Stdf(order)).closed()), spec(alias))
    found = result["findings"][RULE]
    assert (found["failed_devices"], found["value"], found["reading_at"]["line"]) == (
        ["2"],
        pytest.approx(4),
        2,
    )
    assert not open_points(result)


def test_a_result_on_its_limit_meets_it_although_it_has_only_32_bits(check):
    assert (
        check(lot([0.9, 1.1], unit="v", scale=0), spec(unit="V", limits="min: 0.9 V, max: 1.1 V"))["verdict"]
        == "pass"
    )


def test_sites_interleave(check):
    file = Stdf()
    for site in (1, 2):
        file.begin(site)
    file.result(1000, 5e-6, 2, unit="A")
    file.result(1000, 1e-7, 1)
    file.end("A1", 1)
    file.end("A2", 2)
    assert check(file)["findings"][RULE]["failed_devices"] == ["A2"]


def test_a_record_of_defaults_is_no_result_and_a_unit_holds_for_its_own_record(check):
    file = Stdf()
    file.result(1000, 9.0, flags=16, unit="uA")
    with_part(with_part(with_part(file, 1, 0.5), 2, 0.5, unit="A"), 3, 0.5)
    assert check(file)["findings"][RULE]["failed_devices"] == ["2"]


@pytest.mark.parametrize(
    "marks",
    [*({"flags": 1 << bit} for bit in range(6)), *({"parameter_flags": 1 << bit} for bit in range(3))],
)
def test_an_invalid_result_is_unread(check, marks):
    result = check(with_part(lot(), 4, 0.0, **marks))
    assert (result["verdict"], result["findings"][RULE]["unread_devices"]) == ("inconclusive", ["4"])


def test_the_testers_limits_and_verdict_judge_nothing(check):
    result = check(
        with_part(lot(), 4, 9e-7, flags=128, parameter_flags=8, end=FAILED, unit="A", limits=(0, 5e-7))
    )
    assert (result["verdict"], [each["code"] for each in result["cautions"]]) == (
        "pass",
        ["marked_as_failed"],
    )


@pytest.mark.parametrize(
    ("unit", "scale", "value", "wanted", "expected"),
    [("", 6, 4e-6, "uA", 4), ("AMPS", 3, 4e-6, "uA", 4), ("mA", 0, 0.004, "uA", 4), ("%", 2, 0.04, "%", 4)],
)
def test_units(check, unit, scale, value, wanted, expected):
    found = check(lot([value], unit=unit, scale=scale), spec(unit=wanted, limits=f"max: 1 {wanted}"))
    assert found["findings"][RULE]["value"] == pytest.approx(expected)


@pytest.mark.parametrize(("unit", "scale"), [("uA", 6), ("%", 0)])
def test_a_scale_that_leaves_the_unit_open_is_refused(check, unit, scale):
    specification = spec(unit=unit, limits=f"max: 1 {unit}")
    with pytest.raises(qualcheck.InputError, match="may be in"):
        check(lot([4], unit=unit, scale=scale), specification)
    stated = check(lot([4], unit=unit, scale=scale), specification, f"columns: {{1000: leakage ({unit})}}")
    assert stated["findings"][RULE]["value"] == 4


def test_a_file_without_the_parameter_lists_its_tests(check):
    with pytest.raises(qualcheck.InputError, match="The file has 1000 'IDSS'"):
        check(lot(), spec("10.00"))


def pins(*parts):
    file = Stdf()
    for index, name in enumerate("ABC", 1):
        file.record(1, 60, "HHttt", index, 0, f"ch{index}", "", f"PIN_{name}")
    for part, values in enumerate(parts, 1):
        file.begin()
        file.results(1000, values, **({"text": "IIL", "unit": "uA", "pins": (1, 2, 3)} if part == 1 else {}))
        file.end(part)
    return file


@pytest.mark.parametrize(("alias", "failed"), [("IIL", ["2", "3"]), ("1000[3]", ["2"]), ("IIL PIN_A", ["3"])])
def test_every_result_of_a_multiple_record_counts(check, alias, failed):
    file = pins((0.1, 0.2, 0.3), (0.1, 0.2, 3), (-2, 0.2, 0.3))
    result = check(file, spec(alias, limits="min: -1 uA, max: 1 uA"))
    assert result["findings"][RULE]["failed_devices"] == failed
    assert result["ledgers"]["tests.final"]["received"] == 3


def test_a_part_that_lacks_a_pin_is_unread(check):
    file = pins((0.1, 0.2, 0.3), (0.1, 0.2), (0.1, float("nan"), 0.3))
    assert check(file)["findings"][RULE]["unread_devices"] == ["2", "3"]


def test_a_statistic_needs_one_of_several_results(check):
    with pytest.raises(qualcheck.InputError, match=r"'1000\[1\]' and '1000\[2\]'"):
        check(pins((0.1, 0.2, 0.3)), spec(limits="max: 1 uA, cpk: {min: 1}"))


def test_a_test_that_is_repeated_within_a_part_is_judged_by_its_worst(check):
    file = lot([2e-7] * 9)
    file.begin()
    file.result(1000, 5e-6)
    file.result(1000, 2e-7)
    file.end(10)
    found = check(file)["findings"][RULE]
    assert (found["failed_devices"], found["unread_devices"]) == (["10"], [])


@pytest.mark.parametrize(("name", "flag"), [(2, SAME_ID), (4, SAME_DIE)])
@pytest.mark.parametrize(
    ("first", "last", "verdict"), [(3e-7, 5e-7, "pass"), (4e-6, 5e-7, "inconclusive"), (3e-7, 4e-6, "fail")]
)
def test_a_retest_counts_and_hides_no_failure(check, name, flag, first, last, verdict):
    result = check(with_part(lot([2e-7, first, 2e-7]), name, last, end=flag, place=(2, 0)))
    assert (result["verdict"], result["ledgers"]["tests.final"]["received"]) == (verdict, 3)
    assert "retest" in [each["code"] for each in result["cautions"]]


def test_an_id_that_repeats_without_the_mark_is_refused(check):
    with pytest.raises(qualcheck.InputError, match="two values"):
        check(with_part(lot(), 2, 5e-7, place=(2, 0)))


@pytest.mark.parametrize(("least", "verdict"), [(3, "pass"), (4, "inconclusive")])
def test_a_die_under_a_new_id_is_reported_and_fills_no_sample(check, least, verdict):
    result = check(with_part(lot(), 4, 5e-7, place=(2, 0)), spec(test=f"sample: {{min: {least}}}"))
    assert result["verdict"] == verdict
    assert "2 and 4" in result["cautions"][0]["message"]


def test_wafers_that_number_their_dies_alike(check):
    file = Stdf()
    for wafer, values in (("W1", [2e-7, 3e-7]), ("W2", [2e-7, 3e-6])):
        file.record(2, 10, "BBIt", 1, 255, 0, wafer)
        lot(values, file)
    assert check(file)["findings"][RULE]["failed_devices"] == ["W2/2"]


@pytest.mark.parametrize(
    ("record", "said"),
    [
        ((1, 30, "BBI", 255, 0, 4), "counts 4 parts"),
        ((1, 40, "BBHI", 255, 0, 1, 4), "counts 4 parts"),
        ((5, 10, "BB", 1, 2), "no record ends it"),
        ((15, 30, "B", 0), "kind that is not read"),
        ((1, 70, "H", 0), "retest of its lot"),
        ((50, 30, "t", "2 units failed and were removed"), "speaks of a failure"),
    ],
)
def test_what_the_file_leaves_open(check, record, said):
    file = lot()
    file.record(*record)
    assert said in open_points(check(file))


def test_a_functional_failure_and_an_abnormal_end_stop_the_pass(check):
    file = lot()
    file.begin()
    file.record(15, 20, "IBBB", 77, 1, 1, 128)
    file.result(1000, 2e-7)
    file.end(4, flags=FAILED)
    assert "functional test 77" in open_points(check(file))
    assert "abnormal end" in open_points(check(with_part(lot(), 4, 2e-7, end=ABNORMAL)))


def test_the_lot_the_part_and_the_temperature_are_held_against_the_evidence(check):
    def verdict(top="", limits="max: 1 uA"):
        file = lot(file=Stdf(lot="L100", part="XY-100", temperature="125C"))
        return check(file, spec(limits=limits), top=top)["verdict"]

    assert verdict("lot: L100\npart_number: XY-100", "max: 1 uA, measured_at: 125 °C") == "pass"
    assert {verdict("lot: L200"), verdict("part_number: XY-200")} == {"inconclusive"}
    assert verdict(limits="max: 1 uA, measured_at: 25 °C") == "inconclusive"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_no_file_that_is_cut_short_passes(check, pack):
    whole = pack(lot().closed())
    for size in range(1, len(whole), 7):
        with suppress(qualcheck.InputError):
            assert check(whole[:size])["verdict"] == "inconclusive", size


def test_a_failure_in_the_part_that_is_cut_still_counts(check):
    file = lot()
    file.begin()
    file.result(1000, 4e-6)
    assert check(bytes(file.content))["findings"][RULE]["failed_devices"] == ["unfinished 1"]


@given(st.lists(st.tuples(st.integers(4, 10**4), st.integers(0, 255)), min_size=1, max_size=6))
def test_damage_gives_a_verdict_or_a_refusal(check, changes):
    content = bytearray(lot(file=pins((0.1, 0.2, 0.3), (0.1, 0.2, 0.3))).closed())
    for at, byte in changes:
        content[at % len(content)] = byte
    with suppress(qualcheck.InputError):
        assert check(bytes(content))["verdict"] in ("pass", "fail", "inconclusive")


def test_the_example_files_are_those_that_the_script_writes(tmp_path):
    WRITER["main"](tmp_path)
    for path in (tmp_path / "regulator").iterdir():
        assert path.read_bytes() == (bundled_folder("examples") / "regulator" / path.name).read_bytes()


def test_inspect_lists_the_tests_without_a_specification():
    table = qualcheck.inspect(bundled_folder("examples") / "regulator" / "R2610.stdf").tables[0]
    assert "from 3.2 V up to 3.4 V" in dict(table.facts)["Test 1000 'VOUT'"]


@pytest.mark.parametrize("given_as", ["lot: L200", "measured_at: 25 °C"])
def test_a_setting_does_not_overrule_the_file(check, given_as):
    with pytest.raises(qualcheck.InputError, match="differs from"):
        check(lot(file=Stdf(lot="L100", temperature="125")), settings=f"given: {{{given_as}}}")


def test_a_lot_that_is_copied_under_another_name(judge):
    values = [each * 1e-8 for each in range(1, 21)]
    files = {f"{name}.stdf": lot(values, Stdf(lot=name)).closed() for name in ("A1", "B1")}
    assert "very same readings" in open_points(
        judge(spec(), "tests: {final: {measurements: '*.stdf'}}", **files)
    )


def synopsis(failures=0, most=4e-7):
    return 10, 30, "BBcIIIItttBfff", 255, 0, b"P", 1000, 3, failures, 0, "", "", "", 0, 0.0, 2e-7, most


@pytest.mark.parametrize(
    ("record", "said"),
    [
        (synopsis(), ""),
        (synopsis(failures=1), "counts 1 failure"),
        (synopsis(most=5e-5), "extreme beyond"),
        ((1, 50, "BBHIc", 255, 0, 1, 4, b"P"), "counts 4 parts"),
        ((1, 50, "BBHIc", 255, 0, 7, 1, b"F"), "count 1 reject"),
        ((1, 30, "BBII", 255, 0, 3, 1), "counts 1 retest"),
        ((50, 30, "t", "Offline simulation"), "not measured"),
        ((50, 30, "t", "Datalog: all pass and fail results"), ""),
        ((50, 30, "t", "COND: TEMP=125C"), ""),
        ((50, 30, "t", "COND: TEMP=-40C"), "another temperature"),
    ],
)
def test_summaries_and_notes_must_follow_from_the_parts(check, record, said):
    file = lot(file=Stdf(temperature="125"))
    file.record(*record)
    points = open_points(check(file, spec(limits="max: 1 uA, measured_at: 125 °C")))
    assert said in points
    assert bool(said) == bool(points)


def test_a_flag_that_contradicts_its_own_result(check):
    file = with_part(lot(), 4, 5e-7, flags=128, end=FAILED, unit="A", limits=(0, 1e-6))
    assert "within its own limits" in open_points(check(file))


@pytest.mark.parametrize(
    ("name", "verdict", "caution"),
    [("CONT_GS", "inconclusive", "marked_as_failed"), ("IDSS_HOT", "pass", "unused_evidence")],
)
def test_a_test_that_is_not_judged(check, name, verdict, caution):
    file = lot()
    file.begin()
    file.result(10, 9.9, flags=128, text=name, unit="V")
    file.result(1000, 2e-7)
    file.end(4, flags=FAILED)
    result = check(file)
    assert result["verdict"] == verdict
    assert caution in [each["code"] for each in result["cautions"]]


def test_a_pin_in_reverse_does_not_pass_on_its_sign(check):
    assert "is negative" in open_points(check(pins((0.1, 0.2, 0.3), (0.1, -44, 0.3))))


@pytest.mark.parametrize(
    ("name", "amperes", "verdict"),
    [("IDSS PIN_B", 2e-6, "inconclusive"), ("IDSS PIN_B", 9e-7, "pass"), ("IDSS_HOT", 2e-6, "pass")],
)
def test_a_test_that_is_named_like_a_judged_one(check, name, amperes, verdict):
    file = lot()
    file.begin()
    file.result(10, amperes, text=name, unit="A")
    file.result(1000, 2e-7)
    file.end(4)
    assert check(file)["verdict"] == verdict
