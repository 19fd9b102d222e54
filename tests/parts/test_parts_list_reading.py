"""Each list is one that a person reads at a glance; what is expected is that reading."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qualcheck
from qualcheck.core.references import in_ranges, references_in

VOLTAGE = "families.capacitor.derating.voltage"
POWER = "families.resistor.derating.dissipation"
PLAIN = "Reference,Family,Rated voltage,Voltage"


def failed(result):
    return result["findings"][VOLTAGE].get("failed_devices", [])


@pytest.mark.parametrize(
    "written", ["C1-C3", "C1-3", "c1, c2;c3", "C1 C2 C3", "C1..C3", "C1 – C3", "C1 to C3", "C3-C1"]
)
def test_references_as_people_write_them(board, written):
    assert failed(board(f'{PLAIN},Qty\n"{written}",capacitor,10,7,3')) == ["C1", "C2", "C3"]


@given(st.lists(st.tuples(st.sampled_from(["C", "R", "LED"]), st.integers(1, 12)), unique=True))
def test_ranges_lose_no_reference(parts):
    names = [f"{letters}{number}" for letters, number in sorted(parts)]
    assert references_in(", ".join(in_ranges(names))) == names


def test_a_quantity_must_agree_with_its_references(board):
    with pytest.raises(
        qualcheck.InputError, match=r"list0.csv:2: The quantity is 5, but 'C1-C4' names 4 parts"
    ):
        board(f"{PLAIN},Qty\nC1-C4,capacitor,50,5,5")


@pytest.mark.parametrize(
    ("written", "volts"),
    [
        ("3V3", 3.3),
        ("3,3 V", 3.3),
        ("330mV", 0.33),
        ("330m", 0.33),
        ("±15V", 15),
        ("−12 VDC", 12),
        ("12V ±10%", 13.2),
        ("9-14V", 14),
        ("-15 to 5 V", 15),
        ("10 Vrms", 14.142),
        ("<1V", 1),
        ("5V typ", 5),
    ],
)
def test_voltages(board, written, volts):
    assert board(f'{PLAIN}\nC1,capacitor,50,"{written}"')["findings"][VOLTAGE]["value"] == pytest.approx(
        volts, abs=1e-3
    )


@pytest.mark.parametrize("written", ["1/8W", "125mW", "0.125W, 1/8W", "0.125 W (1/8W)", "⅛W"])
def test_power_ratings(board, written):
    found = board(f'Ref,Family,Power rating,Power\nR1,resistor,"{written}",30.6mW')["findings"][POWER]
    assert (found["value"], found["limit"]) == pytest.approx((0.0306, 0.0625))


@pytest.mark.parametrize("written", ["3.3/5V", "1,000", "5 A", "VCC", "2026-01-10", "#REF!", "50 %", ">5V"])
def test_what_is_no_voltage_is_no_pass(board, written):
    assert board(f'{PLAIN}\nC1,capacitor,5000,"{written}"')["verdict"] == "inconclusive"


def test_a_bare_rating_beside_a_stress_with_a_unit_is_refused(board):
    with pytest.raises(qualcheck.InputError, match="has no unit"):
        board("Ref,Family,Rated power,Power\nR1,resistor,100,80mW")


@pytest.mark.parametrize(
    "table",
    [
        "Designator,Type,V rated (V),V applied (V)\nC1,MLCC,10,7",
        "RefDes;Category;Voltage rating [V];Operating voltage [V]\nC1;MLCC;10,0;7,0",
        "Part,Vmax,Vop\nC1,10,7",
        "Ref,Vmax,Vop\nC1,10,7",
        f"{PLAIN},Max voltage\nC1,capacitor,10,5,7",
        f"{PLAIN},Peak voltage\nC1,capacitor,10,5,7",
        "Board 7\n\n,,Voltage (V),\nReference,Family,Rated,Applied\nC1,MLCC,10,7",
        "Reference,Family,Voltage (V),\n,,Rated,Applied\nC1,MLCC,10,7",
        f"{PLAIN}\n,,V,mV\nC1,capacitor,10,7000",
        "Ref,Family,Parameter,Rated,Applied,Unit\nC1,MLCC,Temperature,125,80,°C\n,,Voltage,10,7,V",
        f"{PLAIN}\nCapacitors\nC1,capacitor,10,5\nC01,capacitor,10,7\nTotal,,,",
        f"{PLAIN}\nC2,capacitor,10,5\nReference,Family,Voltage,Rated voltage\nC1,capacitor,7,10",
    ],
)
def test_layouts(board, table):
    result = board(table)
    assert (failed(result), result["findings"][VOLTAGE]["value"]) == (["C1"], 7)
    assert result["findings"]["parts.ledger"]["verdict"] == "pass"


@pytest.mark.parametrize(
    ("heading", "cell", "is_fitted"),
    [
        ("DNP", "x", False),
        ("DNP", "", True),
        ("DNP", "No", True),
        ("Fitted", "no", False),
        ("Value", "DNP", False),
        ("Notes", "not fitted", False),
        ("Notes", "DNP in variant B", True),
        ("Fitted,Notes", "yes,DNP", True),
        ("Variant A,Variant B", "Not fitted,", True),
        ("DNP,Notes", "x,Hand fitted after reflow", True),
        ("DNP,Notes", "x,Populate for the 24 V option", True),
        ("Prototype", "DNP", True),
        ("Assembly", "DNP", False),
        ("EU,US", "DNP,Fitted", True),
        ("Variant A,Variant B", "DNP,DNP", False),
        ("Qty", "0", True),  # it has a stress
    ],
)
def test_parts_that_are_not_fitted(board, heading, cell, is_fitted):
    result = board(f"{PLAIN},{heading}\nC1,capacitor,10,7,{cell}\nC2,capacitor,10,1")
    assert (failed(result), result["ledgers"]["parts"]["left_out"]) == (["C1"] * is_fitted, 1 - is_fitted)


@pytest.mark.parametrize(
    "tables",
    [
        (
            "Ref,MPN,Voltage\nC1,A-1,7\nC2,B-2,7",
            "MPN,Family,Rated voltage\nb-2,MLCC,50\nA-1,MLCC,10\nZ,relay,1",
        ),
        ("Ref,Family,Rated voltage\nC1,MLCC,10\nC2,MLCC,50", "Ref,Voltage\nC1-C2,7"),
        ("Ref,MPN,Alternate MPN,Voltage\nC1,A,X; B,7\nC2,A,,7", "MPN,Rated voltage\nA,50\nB,10"),
        (f"{PLAIN},MPN\nC1,MLCC,50,7,A\nC2,MLCC,50,7,B", "MPN,Rated voltage\nA,10"),
    ],
)
def test_two_tables_are_joined_in_either_order(board, tables):
    for result in (board(*tables), board(*tables[::-1])):
        assert (failed(result), result["ledgers"]["parts"]["received"]) == (["C1"], 2)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Surge voltage (V)", "48"),
        ("Cold crank", "48V"),
        ("Notes", "sees 48 V at hot plug"),
        ("Result", "FAIL"),
        ("Value", "22u/6V3"),
        ("Value", "22u_6.3v"),
        ("Net", "+50V"),
        ("Notes", "a 16 V part is bought"),
        ("Description", "CAP CER 10UF 16V X7R"),
        ("Stress ratio", "85%"),
    ],
)
def test_what_may_tell_of_more_stays_open(board, heading, cell):
    assert (
        board(f"{PLAIN},{heading}\nC1,capacitor,50,12,{cell}")["findings"]["parts.ledger"]["verdict"]
        == "inconclusive"
    )


@pytest.mark.parametrize(
    "more",
    [
        "\nC1,capacitor,50,12,B",
        "\n,capacitor,50,,Z",
        "\nBoard at 105 °C",
        "\nThe circuit is repeated 8 times",
        "\nTotal parts: 31",
        "\nPage 1 of 2",
        "\nInput rises to 36 V",
        "\nNote: C1 changed from 50V to 16V",
        "\nTransients not included",
    ],
)
def test_odd_rows_stay_open(board, more):
    assert board(f"{PLAIN},MPN\nC1,capacitor,50,12,A{more}")["verdict"] == "inconclusive"


def test_harmless_extras_change_nothing(board):
    headings = "Item,Value,Footprint,Description,Price,Pins,Tolerance,Stress ratio,Result,Notes,Net,Datasheet"
    cells = (
        "1,100n 50V,0603,CAP CER 0.1UF 50V X7R,0.02,2,10%,24%,OK,fail-safe type on the 12 V rail,+12V,c.pdf"
    )
    assert board(f"Parts list rev. B\n{PLAIN},{headings}\nC1,capacitor,50,12,{cells}")["verdict"] == "pass"


def test_the_sheets_of_a_workbook_are_joined(write_case, tmp_path):
    import xlsxwriter

    spec, _ = write_case("use: {temperature: 70 °C}\nfamilies: {C: {include: [ecss-q-st-30-11/capacitor]}}")
    sheets = {
        "BOM": [["Ref", "Rated voltage (V)"], ["C1", 6.3]],
        "Stress": [["Ref", "Voltage (V)"], ["C1", 3.78]],
    }
    with xlsxwriter.Workbook(tmp_path / "board.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    found = qualcheck.check(spec, tmp_path / "board.xlsx").findings["families.C.derating.voltage"]
    assert (found.verdict, found.margin) == ("pass", 0)


@given(st.lists(st.text('C1-,V/ .mW±"\n', max_size=8), min_size=4, max_size=8))
def test_any_cells_give_a_verdict_or_a_refusal(board, cells):
    try:
        verdict = board(f"{PLAIN},Qty,Power\n{','.join(cells)}")["verdict"]
    except qualcheck.InputError:
        verdict = "refused"
    assert verdict in ("pass", "fail", "inconclusive", "refused")


def test_wrapped_references_and_a_bare_total(board):
    result = board(f'{PLAIN},Qty\n"C1,C2,",capacitor,10,7,3\nC3\nC4,capacitor,10,1,1\n,,,,4')
    assert (failed(result), result["findings"]["parts.ledger"]["verdict"]) == (["C1", "C2", "C3"], "pass")


def test_a_description_is_held_against_the_rating_in_another_table(board):
    tables = "Ref,Value,MPN,Voltage\nC1,10u 16V,A,12", "MPN,Family,Rated voltage\nA,MLCC,50"
    assert board(*tables)["verdict"] == "inconclusive"


def test_a_description_adds_its_family(board):
    more = "  tantalum: {derating: {voltage: {max: 40 %}}}"
    result = board(
        f"{PLAIN},Description\nC1,capacitor,10,5,CAP TANT 47UF\nC2,capacitor,10,5,CAP CER", more=more
    )
    assert result["findings"]["families.tantalum.derating.voltage"]["failed_devices"] == ["C1"]


def test_a_remark_on_a_breach_is_answered_by_the_parts_failure(board):
    found = board(f"{PLAIN},Notes\nC1,capacitor,10,7,exceeds derating; see the waiver")["findings"]
    assert found["parts.ledger"]["verdict"] == "pass"


def test_two_blocks_side_by_side(board):
    result = board(f"{PLAIN},,{PLAIN}\nC1,MLCC,50,12,,C3,MLCC,10,7\nC2,MLCC,50,5")
    assert (failed(result), result["ledgers"]["parts"]["received"]) == (["C3"], 3)


@pytest.mark.parametrize(("numbers", "verdict"), [("AB", "pass"), ("AC", "inconclusive"), ("XY", "pass")])
def test_part_numbers_under_different_headings(board, numbers, verdict):
    stresses = "Ref,Part number,Rated voltage,Voltage\nC1,{},50,5\nC2,{},50,5".format(*numbers)
    assert board("Ref,MPN\nC1,A\nC2,B", stresses)["verdict"] == verdict


@pytest.mark.parametrize(
    ("items", "verdict"), [((1, 2, 3), "pass"), ((10, 20, 30), "pass"), ((1, 2, 5), "inconclusive")]
)
def test_gaps_in_the_item_numbers(board, items, verdict):
    assert (
        board(f"Item,{PLAIN}" + "".join(f"\n{each},C{each},MLCC,50,5" for each in items))["verdict"]
        == verdict
    )


def test_a_capacitor_that_is_filed_as_mechanical(board):
    assert failed(board(f"{PLAIN}\nC1,mechanical,16,15")) == ["C1"]


@pytest.mark.parametrize(("volts", "verdict"), [(12, "pass"), (24, "inconclusive")])
def test_a_dissipation_against_ohms_law(board, volts, verdict):
    table = (
        f"Ref,Family,Value,Rated voltage,Voltage,Rated power,Power\nR1,resistor,4k7,75,{volts},1/10W,30.6mW"
    )
    assert board(table)["verdict"] == verdict


@pytest.mark.parametrize(("second", "verdict"), [("C1-C2", "pass"), ("C1 C3", "inconclusive")])
def test_two_modes_of_one_board_or_two_boards(board, second, verdict):
    assert board(f"{PLAIN}\nC1-C2,MLCC,50,5", f"{PLAIN}\n{second},MLCC,50,7")["verdict"] == verdict


def test_a_part_that_one_table_leaves_off_and_another_stresses(board):
    assert failed(board("Ref,Rated voltage,DNP\nC1,16,x\nC2,50,", "Ref,Voltage\nC1-C2,12")) == ["C1"]


@pytest.mark.parametrize(("quantities", "verdict"), [("0,0", "pass"), ("0,1", "inconclusive")])
def test_a_part_that_only_another_variant_counts(board, quantities, verdict):
    table = f"{PLAIN},Qty,Qty (Pro)\nC1,MLCC,50,5,1,1\nC2,MLCC,50,,{quantities}"
    assert board(table)["verdict"] == verdict
