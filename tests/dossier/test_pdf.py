import hashlib
import io
import json
import logging
import re
from dataclasses import replace
from datetime import date

import pytest
from PIL import Image
from pypdf import PdfReader

from qualcheck.core.exhibits import Column, Note, Section, Table
from qualcheck.core.record import Verdict
from qualcheck.dossier.drawing.compositor import data_url
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.dossier.formats.pdf import dossier_pdf
from qualcheck.dossier.formats.report import write_report
from qualcheck.dossier.formats.typesetting import Typesetter
from qualcheck.dossier.outline import Report
from qualcheck.dossier.style import Style


class FailOnWarning(logging.Handler):
    def emit(self, entry):
        pytest.fail(f"WeasyPrint logged: {entry.getMessage()}")


def printed(record, style=None):
    handler, logger = FailOnWarning(logging.WARNING), logging.getLogger("weasyprint")
    logger.addHandler(handler)
    try:
        return PdfReader(io.BytesIO(dossier_pdf(Dossier(record, style or Style()))), strict=True)
    finally:
        logger.removeHandler(handler)


def text_of(page):
    return " ".join(page.extract_text().split())


@pytest.fixture(scope="module")
def large_lot(make_record):
    return make_record(devices=10_000)


@pytest.fixture(scope="module")
def pdf(large_lot):
    return printed(large_lot, Style(full=True))


def test_page_one_tells_the_signer_everything_that_is_not_a_pass(pdf):
    cover = text_of(pdf.pages[0])
    for words in (
        *(
            "The supplier",
            "The lot",
            "The revision",
            "FAIL",
            "One device rose too far.",
            "No sweep was given.",
        ),
        *("Interim release", "Loosened.", "Life is extrapolated far.", "The activation energy is 0.5 eV."),
    ):
        assert words in cover


def test_every_page_is_identified_and_the_end_is_marked(pdf):
    number = re.search(r"End of dossier ([0-9A-F-]{14})", text_of(pdf.pages[-1]))[1]
    for index, page in enumerate(pdf.pages, 1):
        assert f"Page {index} of {len(pdf.pages)}" in text_of(page)
        assert number in text_of(page)


def test_bookmarks_and_contents_lead_to_the_same_pages(pdf):
    pages = {each.title: pdf.get_destination_page_number(each) for each in pdf.outline if "/Title" in each}
    assert list(pages)[:3] == ["Summary", "Contents", "1 Compliance matrix"]
    assert f"Basis and sign-off {pages['6 Basis and sign-off'] + 1}" in text_of(pdf.pages[pages["Contents"]])


def test_the_requests_stand_on_a_page_of_their_own(pdf):
    (page,) = [text_of(page) for page in pdf.pages[1:] if "Send the sweeps." in text_of(page)]
    assert "sign-off" not in page
    assert "SHA-256" not in page


def test_a_large_lot_is_attached_rather_than_printed(pdf):
    assert len(pdf.pages) <= 8
    assert pdf.attachments["table-01.csv"][0].count(b"\n") == 10_001


def test_the_inputs_and_the_result_are_embedded(pdf, large_lot):
    content = pdf.attachments["input-01-life.csv"][0]
    assert content == large_lot.inputs[0].content
    assert hashlib.sha256(content).hexdigest() in "".join(map(text_of, pdf.pages))
    assert json.loads(pdf.attachments["result.json"][0]) == to_dict(large_lot)


def test_what_pdf_a_3b_asks_for_is_there(pdf):
    """ISO 19005-3 on identification, output intent, fonts, images and associated files."""
    root, resources = pdf.root_object, pdf.pages[0]["/Resources"]
    assert re.search(rb'pdfaid:part="3" pdfaid:conformance="B"', root["/Metadata"].get_data())
    assert root["/OutputIntents"][0]["/S"] == "/GTS_PDFA1"
    assert "/ID" in pdf.trailer
    assert len(root["/AF"]) == len(pdf.attachments)
    assert list(pdf.attachments) == sorted(pdf.attachments)
    for file in root["/AF"]:
        assert {"/F", "/UF", "/AFRelationship"} <= set(file.get_object())
        assert "/ModDate" in file["/EF"]["/F"]["/Params"]
    for font in resources["/Font"].values():
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    objects = [pdf.get_object(number) for number in range(1, pdf.trailer["/Size"])]
    images = [each for each in objects if isinstance(each, dict) and each.get("/Subtype") == "/Image"]
    assert {image["/Interpolate"].value for image in images} == {False}


@pytest.mark.parametrize("inside_svg", [False, True])
@pytest.mark.parametrize("profile", [None, b"damaged"])
def test_a_logo_in_printers_inks_is_printed_in_rgb(make_record, inside_svg, profile):
    """ISO 19005-3, 6.2.4.3 forbids CMYK beside an RGB output intent. Magenta and yellow make red."""
    saved = io.BytesIO()
    Image.new("CMYK", (16, 16), (0, 255, 255, 0)).save(saved, "JPEG", icc_profile=profile)
    logo = saved.getvalue()
    if inside_svg:
        image = f'<image width="16" height="16" href="{data_url(logo, "image/jpeg")}"/>'
        logo = f'<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16">{image}</svg>'.encode()
    pdf = printed(make_record(sections=()), Style(logo=logo))
    (picture,) = [each.image for each in pdf.pages[0].images]
    assert (picture.mode, picture.getpixel((8, 8))) == ("RGB", pytest.approx((255, 0, 0), abs=3))
    assert pdf.attachments["logo.svg" if inside_svg else "logo.jpeg"] == [logo]


def test_page_one_holds_however_much_there_is_to_say(make_record):
    logo = io.BytesIO()
    Image.new("RGB", (900, 900)).save(logo, "PNG")
    style = Style(
        company="W" * 80, address="W" * 160, mark="Confidential", paper="Letter", logo=logo.getvalue()
    )
    record = make_record(lambda text: f"{text} Ωμέγα Жук {'W' * 120}", more_findings=16, sections=())
    pdf = printed(record, style)
    assert text_of(pdf.pages[1]).startswith("1 Compliance matrix")
    cover = text_of(pdf.pages[0])
    for words in (
        "What failed",
        "Not shown",
        "Waived",
        "Cautions",
        "in section 1",
        "Disposition",
        "Ωμέγα Жук",
    ):
        assert words in cover
    assert [float(edge) for edge in pdf.pages[0].mediabox] == [0, 0, 612, 792]
    assert all("Confidential" in text_of(page) for page in pdf.pages)


def test_an_input_too_large_to_embed_is_named_as_such(make_record):
    pdf = printed(make_record(inputs=(replace(make_record().inputs[0], content=None),), sections=()))
    assert "Too large to embed" in "".join(map(text_of, pdf.pages))
    assert list(pdf.attachments) == ["manifest.json", "result.json"]


def test_a_character_that_no_font_has_is_spelt_out(caplog):
    pdf = Typesetter().pdf("<p>Lot \U0010abcd")
    assert "Install a font" in caplog.text
    assert text_of(PdfReader(io.BytesIO(pdf)).pages[0]) == "Lot [U+10ABCD]"


def test_no_file_is_loaded_while_typesetting(tmp_path):
    (tmp_path / "private.css").write_text("p::after { content: 'leaked' }")
    address = (tmp_path / "private.css").as_uri()
    html = f'<link rel="stylesheet" href="{address}"><link rel="attachment" href="{address}"><p>Text'
    pdf = PdfReader(io.BytesIO(Typesetter().pdf(html)))
    assert (text_of(pdf.pages[0]), dict(pdf.attachments)) == ("Text", {})


def test_a_report_prints_its_tables_in_full(tmp_path):
    table = Table(
        "Lots", [Column("Lot", [f"L{n}" for n in range(40)]), Column("Verdict", [Verdict.PASS] * 40)]
    )
    sections = [Section.of("lots", "Side by side", [table])]
    report = Report(
        kind="Comparison", title="T", made_on=date(2026, 3, 2), exhibits=[Note("N.")], sections=sections
    )
    write_report(report, [tmp_path / "a.pdf", tmp_path / "a.html"])
    for text in (
        " ".join(map(text_of, PdfReader(tmp_path / "a.pdf").pages)),
        (tmp_path / "a.html").read_text(),
    ):
        for words in ("comparison", "n.", "side by side", "l39", "end of document"):
            assert words in text.lower()
