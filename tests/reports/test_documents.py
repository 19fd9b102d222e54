"""One synthetic report from several programs. What each must give is read off `ROWS` by inspection."""

import io
import runpy
from pathlib import Path

import pypdf
import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

import qualcheck

FOLDER = Path(__file__).parent / "documents"
MAKER = runpy.run_path(str(FOLDER / "make_documents.py"))
HEADINGS, ROWS = MAKER["HEADINGS"], MAKER["ROWS"]
NOTE = "Overstress at the read point; discounted."
RULES = {
    "grid": ([("GRID", (0, 0), (-1, -1), 0.5, "black")], "td, th {border: 1px solid}"),
    "open sides": (
        [
            ("INNERGRID", (0, 0), (-1, -1), 0.5, "black"),
            *((each, (0, 0), (-1, -1), 0.5, "black") for each in ("LINEABOVE", "LINEBELOW")),
        ],
        "td, th {border: solid; border-width: 1px 0} td + td, th + th {border-left-width: 1px}",
    ),
    "across": ([("LINEBELOW", (0, 0), (-1, -1), 0.5, "black")], "td, th {border-bottom: 1px solid}"),
    "shaded": (
        [("ROWBACKGROUNDS", (0, 0), (-1, -1), ["white", "silver"])],
        "tr:nth-child(odd) {background: silver}",
    ),
}


def marked(text):
    return text.replace("1/231", "1/231<sup>1</sup>")


def by_reportlab(rules, repeats_headings):
    style, stream = getSampleStyleSheet()["Normal"], io.BytesIO()
    cells = [[Paragraph(marked(text), style) for text in row] for row in (HEADINGS, *ROWS)]
    spans = [("SPAN", (column, 1), (column, 2)) for column in (0, 1)]
    table = Table(
        cells, [110, 100, 70, 40, 50, 70], repeatRows=repeats_headings, style=RULES[rules][0] + spans
    )
    title, note = Paragraph("Qualification report EX-100", style), Paragraph(f"<sup>1</sup> {NOTE}", style)
    SimpleDocTemplate(stream).build([title, Spacer(1, 590), table, note])
    return stream.getvalue()


def by_weasyprint(rules):
    from weasyprint import HTML

    def cell(text, is_merged):
        return f"<td rowspan={1 + is_merged}>{marked(text)}</td>" * bool(text)

    rows = ("".join(cell(text, row is ROWS[0] and n < 2) for n, text in enumerate(row)) for row in ROWS)
    return HTML(
        string=f"""<style>table {{border-collapse: collapse; width: 13cm; font-size: 9pt}} td {{padding: 3px}}
        @page {{@bottom-right {{content: "Page " counter(page)}}}} tr {{break-inside: avoid}}
        {RULES[rules][1]}</style><h1 style="margin-bottom: 20.5cm">Qualification report EX-100</h1>
        <table><thead><th>{"<th>".join(HEADINGS)}</thead>
        <tr>{"<tr>".join(rows)}</table><p><sup>1</sup> {NOTE}"""
    ).write_pdf()


def by_word():
    MAKER["word_report"]().save(stream := io.BytesIO())
    return stream.getvalue()


MAKERS = {
    "word": by_word,
    **{path.stem: path.read_bytes for path in sorted(FOLDER.glob("*.pdf"))},
    **{f"reportlab {each}": lambda each=each: by_reportlab(each, each != "grid") for each in RULES},
    **{f"weasyprint {each}": lambda each=each: by_weasyprint(each) for each in RULES},
}


@pytest.mark.parametrize("maker", MAKERS)
def test_every_program_gives_the_same_audit(audit, maker):
    result = audit(MAKERS[maker](), "three", name="report.docx" if maker == "word" else "report.pdf")
    short = {name: each.verdict for name, each in result.findings.items() if each.verdict != "pass"}
    assert short == {"tests.tc.sample": "fail", "tests.tc.ledger": "inconclusive"}
    assert NOTE in result.findings["tests.tc.ledger"].message
    found = result.to_dict()
    assert [(each["received"], each["failed"]) for each in found["ledgers"].values()] == [
        (231, 0),
        (231, 1),
        (231, 0),
    ]
    places = [row["at"]["cell"].partition("!")[0] for row in found["tables"][0]["rows"]]
    assert (places[0], places[-1]) == (("table 2",) * 2 if maker == "word" else ("page 1", "page 2"))


def drawn(*extras, pages=1):
    """A clean report, drawn line by line."""
    canvas = Canvas(stream := io.BytesIO())
    canvas.setFont("Courier", 9)
    lines = [
        "Test    Conditions     Duration   Rej/SS",
        "HTOL    Vdd max,       1000 h     0/231",
        "        Ta=125C",
    ]
    for number, line in enumerate(lines):
        canvas.drawString(50, 700 - 11 * number, line)
    for extra in extras:
        extra(canvas)
    for _ in range(pages):
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def picture(canvas):
    from PIL import Image

    canvas.drawInlineImage(Image.new("L", (4, 4)), 50, 50, 400, 400)


def stamp(canvas):
    canvas.rotate(45)
    canvas.drawString(300, 100, "PRELIMINARY")


@pytest.mark.parametrize(
    "extra",
    [
        picture,
        stamp,
        lambda canvas: canvas.acroForm.textfield("One unit was replaced", x=50, y=50),
        lambda canvas: canvas.drawString(50, 50, "Page 1 of 2"),
        lambda canvas: canvas.line(50, 691.5, 270, 691.5),
        lambda canvas: canvas.textAnnotation("Two units were swapped", (300, 680, 320, 700)),
    ],
)
def test_what_a_page_shows_beside_its_text_stops_the_pass(verdict, extra):
    assert verdict(drawn(), "total", name="report.pdf") == "pass"
    assert verdict(drawn(extra), "total", name="report.pdf") == "inconclusive"


def scan():
    picture(canvas := Canvas(stream := io.BytesIO()))
    canvas.save()
    return stream.getvalue()


def encrypted(password):
    writer = pypdf.PdfWriter(io.BytesIO(drawn()))
    writer.encrypt(password, "owner")
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (scan, "is a scan.* type its rows"),
        (lambda: encrypted("secret"), "is encrypted"),
        (lambda: drawn(pages=101), "101 pages, and the limit is 100"),
        (lambda: drawn()[:400], "cannot be read"),
    ],
)
def test_a_pdf_that_cannot_be_read_is_refused(audit, make, message):
    with pytest.raises(qualcheck.InputError, match=message):
        audit(make(), name="report.pdf")


def test_a_pdf_at_the_limits_is_read(verdict):
    assert verdict(drawn(pages=100), "total", name="report.pdf") == "pass"
    assert verdict(encrypted(""), "total", name="report.pdf") == "pass"


def test_a_watermark_in_a_word_document_is_read(audit):
    document = MAKER["word_report"]()
    paragraph = document.sections[0].header.paragraphs[0]._p
    paragraph.append(paragraph.makeelement("{urn:schemas-microsoft-com:vml}textpath", string="PRELIMINARY"))
    document.save(stream := io.BytesIO())
    assert (
        "PRELIMINARY"
        in audit(stream.getvalue(), "three", name="report.docx").findings["evidence.report"].message
    )


@pytest.mark.parametrize(
    ("code", "is_hidden", "expected"),
    [('0" pcs"', False, "pass"), ('@" (planned)"', False, "inconclusive"), ("@", True, "inconclusive")],
)
def test_what_a_workbook_shows_beside_its_cells(verdict, code, is_hidden, expected):
    import xlsxwriter

    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Test", "Conditions", "Rej/SS"])
        sheet.write_row(1, 0, ["HTOL", "125C, 1000 h", "0/231"], book.add_format({"num_format": code}))
        sheet.set_row(1, options={"hidden": is_hidden})
    assert verdict(stream.getvalue(), "total", name="report.xlsx") == expected


def test_a_raised_mark_in_a_workbook_does_not_join_the_count(audit):
    import xlsxwriter

    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Test", "Conditions", "Rej/SS"])
        sheet.write_row(1, 0, ["HTOL", "125C, 1000 h"])
        sheet.write_rich_string(1, 2, "0/77", book.add_format({"font_script": 1}), "1")
    assert audit(stream.getvalue(), "total", name="report.xlsx").findings["tests.htol.sample"].value == 77
