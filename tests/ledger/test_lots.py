"""Lots within a sample. The expected verdicts follow from the counts in each test."""

import pytest

PER_LOT = "sample: {min: 77, per: lot}, lots: {min: 3}"


def counted(*cells):
    entries = [
        f"{{lot: {lot}, devices: {devices}, failures: {failures}, duration: 1000 h}}"
        for lot, devices, failures in cells
    ]
    return f"counts: [{', '.join(entries)}]"


def verdicts(result):
    return {name.rpartition(".")[2]: each["verdict"] for name, each in result["findings"].items()}


@pytest.mark.parametrize(
    ("cells", "sample", "lots"),
    [
        ([("A", 77, 0), ("B", 77, 0), ("C", 77, 0)], "pass", "pass"),
        ([("A", 78, 0), ("B", 77, 0), ("C", 76, 0)], "fail", "fail"),
        ([("A", 77, 0), ("B", 77, 0), ("C", 77, 0), ("D", 5, 0)], "pass", "pass"),
        ([("A", 77, 0), ("B", 77, 0), ("C", 77, 0), ("D", 5, 1)], "fail", "pass"),
        ([("W1-04", 77, 0), ("w1/4", 78, 0), ("Lot W1 04", 79, 0)], "pass", "fail"),
    ],
)
def test_each_lot_must_be_large_enough_to_count(life, cells, sample, lots):
    assert verdicts(life(PER_LOT, counted(*cells))) == {"sample": sample, "lots": lots}


@pytest.mark.parametrize(("failures", "expected"), [((1, 1), "pass"), ((2, 0), "fail")])
def test_the_accept_number_holds_for_each_lot(verdict, failures, expected):
    stated = counted(("A", 77, failures[0]), ("B", 77, failures[1]))
    assert verdict("sample: {accept: 1, per: lot}", stated) == expected


@pytest.mark.parametrize(
    ("lots", "devices", "expected"),
    [
        ("", ["3 x 77"], "pass"),
        ("", ["3 x 76"], "fail"),
        ("lots: 3,", [77, 77, 77], "pass"),
        ("lots: 3,", [231], "inconclusive"),
        ("", [231], "inconclusive"),
    ],
)
def test_lots_are_equal_only_on_the_suppliers_word(life, lots, devices, expected):
    cells = ", ".join(f"{{devices: {each}, failures: 0, duration: 1000 h}}" for each in devices)
    result = life(PER_LOT, f"{lots} counts: [{cells}]")
    assert result["verdict"] == expected
    assert expected != "pass" or "supplier's word" in str(result["assumptions"])


@pytest.mark.parametrize(("failures", "expected"), [(1, "pass"), (2, "inconclusive"), (4, "fail")])
def test_failures_over_equal_lots_may_all_lie_in_one(verdict, failures, expected):
    stated = f"counts: {{devices: 3 x 77, failures: {failures}, duration: 1000 h}}"
    assert verdict("sample: {accept: 1, per: lot}", stated) == expected


@pytest.mark.parametrize(("smallest", "codes"), [(20, []), (19, ["uneven_lots"])])
def test_very_uneven_lots_get_a_caution(life, smallest, codes):
    result = life("sample: {min: 90}", counted(("A", 80, 0), ("B", smallest, 0)))
    assert (result["verdict"], [each["code"] for each in result["cautions"]]) == ("pass", codes)


@pytest.mark.parametrize(
    ("judged", "expected"), [("lot: A", "fail"), ("lot: B", "pass"), ("", "inconclusive")]
)
def test_a_lot_in_screening_is_not_diluted(judge, judged, expected):
    evidence = f"{judged}\nscreening: {{burn_in: {{{counted(('A', 20, 4), ('B', 180, 0))}}}}}"
    assert judge("screening: {burn_in: {sample: {accept: 5 %}}}", evidence)["verdict"] == expected


@pytest.mark.parametrize(
    ("waived", "failing", "expected"), [("A", "A", "pass"), ("A", "B", "fail"), ("any", "B", "pass")]
)
def test_a_waiver_covers_the_failures_of_its_own_lot(verdict, waived, failing, expected):
    waiver = f"waivers: {{tests.life.sample: {{lot: {waived}, reason: Handling, approved_by: Quality}}}}"
    stated = counted(*((lot, 10, int(lot == failing)) for lot in "AB"))
    assert verdict("sample: {min: 20}", stated, "lot: A", waiver) == expected


@pytest.mark.parametrize(
    ("names", "expected"),
    [("A1 A2", "pass"), ("A1 A1-R", "inconclusive"), ("A1(oven1) A1(oven2)", "inconclusive")],
)
def test_parts_of_one_lot_are_not_two(verdict, names, expected):
    assert verdict("lots: {min: 2}", counted(*((name, 77, 0) for name in names.split()))) == expected


@pytest.mark.parametrize(("remarked", "expected"), [("A", "pass"), ("B", "inconclusive")])
def test_a_waiver_covers_the_open_points_of_its_own_lot(verdict, remarked, expected):
    waiver = "waivers: {tests.life.ledger: {lot: A, reason: It was a socket, approved_by: Quality}}"
    rows = "".join(f"\n{lot},1000,77,0,{'1 unit replaced' * (lot == remarked)}" for lot in "AB")
    table = "Lot,Hours,Sample size,Failures,Remarks" + rows
    assert verdict("sample: {}", "lifetimes: t.csv", "lot: A", waiver, t_csv=table) == expected


@pytest.mark.parametrize(("sizes", "expected"), [((70, 77), "pass"), ((77, 70), "fail")])
def test_a_waiver_covers_the_shortfall_of_its_own_lot(verdict, sizes, expected):
    waiver = "waivers: {tests.life.sample: {lot: A, reason: No more were made, approved_by: Quality}}"
    stated = counted(("A", sizes[0], 0), ("B", sizes[1], 0))
    assert verdict("sample: {min: 77, per: lot}", stated, "lot: A", waiver) == expected


@pytest.mark.parametrize(
    ("noted", "expected"), [("W11", "pass"), ("W12", "inconclusive"), ("unknown", "inconclusive")]
)
def test_a_waiver_covers_a_footnote_on_its_own_lot(verdict, noted, expected):
    waiver = "waivers: {tests.life.ledger: {lot: W11, reason: It was a socket, approved_by: Quality}}"
    table = (
        "Lot,Hours,Sample size,Failures\nW11,1000,77,0\nW12,1000,77,0\nNote: one unit of lot "
        f"{noted} replaced"
    )
    assert verdict("sample: {}", "lifetimes: t.csv", "lot: W11", waiver, t_csv=table) == expected
