"""Formats, errors and notes of cells. What a format shows follows ECMA-376, 18.8.31, without its rounding."""

import io
import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import dc, number, office, style, table
from odf.opendocument import OpenDocumentSpreadsheet
from odf.text import P, Span

from qualcheck.readers.formats import zipped
from qualcheck.readers.formats.workbooks import Workbook

excel = pytest.mark.parametrize("kind", ["xlsx", "xls"])


def grid_of(content):
    return Workbook(content, "t").grid("Data", 0)


def cells_of(content):
    return [row.cells for row in grid_of(content).head]


def saved(write):
    write(stream := io.BytesIO())
    return stream.getvalue()


def by_xlsxwriter(fill, **options):
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        fill(book, book.add_worksheet("Data"))
    return stream.getvalue()


def by_xlwt(fill):
    book = xlwt.Workbook()
    fill(book.add_sheet("Data"))
    return saved(book.save)


def by_odfpy(rows, *styles, column=None):
    book = OpenDocumentSpreadsheet()
    for each in styles:
        book.styles.addElement(each)
    book.spreadsheet.addElement(sheet := table.Table(name="Data"))
    if column:
        sheet.addElement(table.TableColumn(defaultcellstylename=column))
    for row in rows:
        sheet.addElement(holding(table.TableRow(), *row))
    return saved(book.write)


def holding(element, *children):
    for child in children:
        element.addElement(P(text=child) if isinstance(child, str) else child, check_grammar=False)
    return element


def cell(*children, **attributes):
    return holding(table.TableCell(**attributes), *children)


def formatted(kind, rows):
    """A cell is a value, or a value and its format."""
    cells = [
        (line, column, *(each if isinstance(each, tuple) else (each, "General")))
        for line, row in enumerate(rows)
        for column, each in enumerate(row)
    ]
    if kind == "xls":
        return by_xlwt(lambda sheet: [sheet.write(*c[:3], xlwt.easyxf(num_format_str=c[3])) for c in cells])
    return by_xlsxwriter(
        lambda book, sheet: [sheet.write(*c[:3], book.add_format({"num_format": c[3]})) for c in cells]
    )


RANGED = '[<0.001]0.0" A";[>=1000]0.0," kV";0" V"'
SHOWN = [
    (0.023, '0.00" mA"', "0.0230 mA"),
    (2.5, r"0.0\ \µ\A", "2.5 µA"),
    (168, '0" h"', "168 h"),
    (168, '"Ith "0" h"', "Ith 168 h"),
    (5, 'General" Ω"', "5 Ω"),
    (2e-9, '0.0E+00" A"', "0.000000002 A"),
    (3.3, '0.0" Vdc"', "3.3 V"),
    (3.3, '0.0" (mW)"', "3.3 mW"),
    (3.3, '"mW "0.0', "3.3 mW"),
    (3.3, '0.0" mA max"', "3.3 mA max"),
    (2.4, '0.0"%"', "2.4 %"),
    (0.07, "0%", "7 %"),
    (0.24, "0.00%", "24 %"),
    (-0.24, "0.0%;[Red](0.0%)", "-24 %"),
    (-3, '+0" dBm";-0" dBm"', "-3 dBm"),
    (3, '"-"0" dBm"', "-3 dBm"),
    (12000, '0,"k"', "12000"),
    (12000, '0,"K"', "12000"),
    (12500, "#,##0.0,", "12.5"),
    (4.7e6, '0.0,," MΩ"', "4.7 MΩ"),
    (1500, RANGED, "1.5 kV"),
    (15, RANGED, "15 V"),
    (0.1, '"<"0.0', "<0.1"),
    (50, r'\>0" mA"', ">50 mA"),
    (0, '0.0;-0.0;"OPEN"', "OPEN"),
    (0, '_($* #,##0.00_);_($* (#,##0.00);_($* "-"??_);_(@_)', "0"),
    (1234.5, "#,##0.00 [$€-407]", "1234.5"),
    (2.5, "0.0 [$mA-409]", "2.5 mA"),
    (168, r"0\ \h", "168 h"),
    (7, '[Red]0" days"', "7 days"),
    (77, '0" pcs"', "77"),
    (9, ";;;", "9"),
    (7, "000", "007"),
    (7, '"A"000', "A007"),
    (1234, "000", "1234"),
    (26007, r"00\-0000", "02-6007"),
    (7.5, "000", "7.5"),
    (1000 / 24, "[h]:mm:ss", "1000:00:00"),
]


@excel
def test_number_formats(kind):
    book = formatted(kind, [[(value, code)] for value, code, _ in SHOWN])
    assert cells_of(book) == [[shown] for *_, shown in SHOWN]


@excel
def test_units_and_serial_numbers_reach_the_readings(read, kind):
    rows = [["S/N", (0, '0" h"'), (168, '0" h"')], [(7, "000"), (1.125, '0.000" A"'), (2500.5, '0" µA"')]]
    found = read(formatted(kind, rows), "given: {parameter: Ith}, decimal: comma")
    assert found.of() == {("007", 0): 1125, ("007", 168): 2.5005}


def figure(digits=1, **attributes):
    return number.Number(minintegerdigits=digits, **attributes)


@pytest.mark.parametrize("place", ["cell", "column", "parent"])
@pytest.mark.parametrize(
    ("value", "parts", "shown"),
    [
        (2.5, lambda: [figure(), number.Text(text=" mA")], "2.5 mA"),
        (2.5, lambda: [figure(), number.Text(text="%")], "2.5 %"),
        (2.5, lambda: [number.Text(text="<"), figure()], "<2.5"),
        (2500, lambda: [figure(displayfactor=1000), number.Text(text=" kΩ")], "2.5 kΩ"),
        (7, lambda: [figure(3)], "007"),
        (7, lambda: [figure(), number.CurrencySymbol(text="mA")], "7 mA"),
        (7, lambda: [figure(), number.Text(text=" pcs")], "7"),
        (7, lambda: [figure(), style.Map(condition="value()>=5", applystylename="volts")], "7 V"),
        (4, lambda: [figure(), style.Map(condition="value()>=5", applystylename="volts")], "4"),
    ],
)
def test_number_styles_of_ods(value, parts, shown, place):
    styles = [
        holding(number.NumberStyle(name="volts"), figure(), number.Text(text=" V")),
        holding(number.NumberStyle(name="n"), *parts()),
        style.Style(name="cell", family="table-cell", datastylename="n"),
        style.Style(name="parent", family="table-cell", parentstylename="cell"),
    ]
    own, column = ({}, "cell") if place == "column" else ({"stylename": place}, None)
    book = by_odfpy([[cell(valuetype="float", value=value, **own)]], *styles, column=column)
    assert cells_of(book) == [[shown]]


def test_durations_of_ods():
    times = {"PT1000H30M00S": "1000:30:00", "P41DT16H": "1000:00:00", "PT8H": "8:00:00", "-PT30M": "-0:30:00"}
    times["PT500H0-1M59.999999999S"] = "500:00:00"  # as LibreOffice 7.4 writes it
    book = by_odfpy([[cell(valuetype="time", timevalue=each) for each in times]])
    assert cells_of(book) == [list(times.values())]


def test_errors_and_formulas_of_ods():
    zero = {"valuetype": "float", "value": 0, "formula": "of:=[.A9]"}
    row = [
        cell("#DIV/0!", **zero),
        cell("Err:502", valuetype="string", stringvalue="", formula="of:=[.A9]"),
        cell("0", **zero),
        cell("", formula='of:=""'),
        cell(**zero),
        cell(formula="of:=[.A9]"),
    ]
    assert cells_of(by_odfpy([row])) == [["#DIV/0!", "Err:502", "0", "", "#N/A", "#N/A"]]


def test_errors_and_formulas_of_xlsx(workbook):
    book = workbook([[1, "#DIV/0!", "=A1"], ["#REF!", None, None], ["=A1"]])
    assert cells_of(book) == [["1", "#DIV/0!", "#N/A"], ["#REF!", "", ""], ["#N/A", "", ""]]
    assert ("Formulas never calculated", "C1 and A3, unread") in grid_of(book).facts


def test_errors_and_formulas_of_xls():
    def fill(sheet):
        sheet.write(0, 0, False)
        sheet.row(0).set_cell_error(1, "#DIV/0!")
        sheet.write(0, 2, xlwt.Formula("A1"))

    book = by_xlwt(fill)
    assert cells_of(book) == [["False", "#DIV/0!", "#N/A"]]
    empty_text = b"\3\0\0\0\0\0\xff\xff"
    for result, shown in ((b"\2\0\x17\0\0\0\xff\xff", "#REF!"), (struct.pack("<d", 2.5), "2.5")):
        assert cells_of(book.replace(empty_text, result))[0][2] == shown


def with_parts(book, changes):
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in {*old.namelist(), *changes}:
            new.writestr(name, changes.get(name, bytes)(old.read(name) if name in old.namelist() else b""))
    return stream.getvalue()


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_a_stored_zero_counts_only_where_results_were_given(mode):
    def fill(book, sheet):
        book.set_calc_mode(mode)
        for row, given in enumerate((2.5, 0)):
            sheet.write_formula(row, 0, f"=F{row + 1}*10", None, given)
            sheet.write_formula(row, 1, f"=F{row + 1}*100")
        sheet.write_array_formula("C1:C2", "{=F1:F2*2}")

    assert cells_of(by_xlsxwriter(fill)) == [["2.5", "#N/A", "#N/A"], ["0", "#N/A", "#N/A"]]


def test_a_zero_that_was_calculated_is_read():
    book = by_xlsxwriter(lambda _, sheet: sheet.write_formula("A1", "=B1"))
    calculated = {"xl/workbook.xml": lambda xml: xml.replace(b' fullCalcOnLoad="1"', b"")}
    assert cells_of(with_parts(book, calculated)) == [["0"]]


def test_notes_of_xlsx():
    def fill(book, sheet):
        struck = book.add_format({"font_strikeout": True})
        sheet.write_row("A1", ["A1", 20])
        sheet.write_comment("B1", "died at 500 h")
        sheet.write_row("B2", [20, 21], struck)
        sheet.write_blank("A3", None, struck)
        sheet.write_rich_string("A4", struck, "FAIL", " pass")
        sheet.insert_textbox("D6", "A2 was\nreplaced")

    for options in ({}, {"constant_memory": True}):  # texts shared, and in the sheet itself
        assert grid_of(by_xlsxwriter(fill, **options)).comments == [
            (1, 1, "died at 500 h"),
            (2, 1, "struck through"),
            (4, 0, "struck through"),
            (6, 3, "A2 was\nreplaced"),
        ]


def test_a_thread_stands_in_place_of_its_copy():
    book = openpyxl.Workbook()
    book.active.title = "Data"
    book.active["B2"].comment = openpyxl.comments.Comment("[Threaded comment] Your version of Excel", "tc")
    kind = "http://schemas.microsoft.com/office/2017/10/relationships/threadedComment"
    link = f'<Relationship Id="t" Type="{kind}" Target="../thread.xml"/></Relationships>'.encode()
    thread = "".join(
        f'<threadedComment ref="B2"><text>{t}</text></threadedComment>' for t in ("Dead?", "Yes")
    )
    changes = {
        "xl/worksheets/_rels/sheet1.xml.rels": lambda xml: xml.replace(b"</Relationships>", link),
        "xl/thread.xml": lambda _: f"<ThreadedComments>{thread}</ThreadedComments>",
    }
    assert grid_of(with_parts(saved(book.save), changes)).comments == [(2, 1, "Dead?"), (2, 1, "Yes")]


def test_notes_of_ods():
    def note(*lines):
        return holding(office.Annotation(), dc.Creator(text="Kim"), *lines)

    lines = {"table-cell": {"textlinethroughstyle": "solid"}, "text": {"textlinethroughtype": "single"}}
    styles = [
        holding(style.Style(name=family, family=family), style.TextProperties(**line))
        for family, line in lines.items()
    ]
    rows = [
        [cell(note("was", "A2"), "A1", valuetype="string"), cell(note("died"), valuetype="float", value=2)],
        [cell(note("lost"), stylename="table-cell"), cell("A3", valuetype="string", stylename="table-cell")],
        [cell(holding(P(), Span(stylename="text", text="A4")), valuetype="string")],
        [cell(holding(P(text="A5"), note("within")), valuetype="string")],
    ]
    book = by_odfpy(rows, *styles)
    assert cells_of(book) == [["A1", "2"], ["", "A3"], ["A4", ""], ["A5", ""]]
    assert grid_of(book).comments == [
        (1, 0, "was\nA2"),
        (1, 1, "died"),
        (2, 0, "lost"),
        (2, 1, "struck through"),
        (3, 0, "struck through"),
        (4, 0, "within"),
    ]


def test_notes_of_xls():
    """xlwt writes no notes, so their records are put in as [MS-XLS] lays them out."""
    records = [
        (0x005D, struct.pack("<4H18x", 0x15, 18, 0x19, 9)),
        (0x01B6, struct.pack("<10xHH4x", 10, 16)),
        (0x003C, b"\0died, "),
        (0x003C, b"\1" + "0 Ω!".encode("utf-16-le")),
        (0x003C, bytes(16)),
        (0x001C, struct.pack("<5H3x", 2, 1, 0, 9, 1)),
    ]

    def fill(sheet):
        for column in (1, 2):
            sheet.write(0, column, 20, xlwt.easyxf("font: struck_out on"))
        sheet.write(1, 0, 20, xlwt.easyxf("font: bold on"))
        own = sheet.get_biff_data()
        added = b"".join(struct.pack("<HH", kind, len(data)) + data for kind, data in records)
        sheet.get_biff_data = lambda: own[:-4] + added + own[-4:]

    assert grid_of(by_xlwt(fill)).comments == [(1, 1, "struck through"), (3, 1, "died, 0 Ω!")]


def test_the_limits_hold_for_formulas_and_styles(refused, workbook, monkeypatch):
    far = {"xl/worksheets/sheet1.xml": lambda xml: xml.replace(b"<f>", b'<f t="array" ref="A1:XFD999999">')}
    assert "stray cells" in refused(with_parts(workbook([["=B1"]]), far))
    monkeypatch.setattr(zipped, "MOST_ELEMENTS", 5)
    assert "more than 5 parts" in refused(workbook([[1]]))
