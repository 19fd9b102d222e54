"""Dossiers that name another build, so that nothing is printed again and only reading can tell.

The forgeries mend every hash. What is true of each lot follows from its readings: in the stored dossier D2
rose from 10 to 13.65 nA, and in the new one B fell from 10 to 8.5 mW.
"""

import hashlib
import json
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.ft2font import FT2Font
from pypdf import PdfWriter
from pypdf.generic import DecodedStreamObject, NameObject

import qualcheck
from qualcheck.core.bundled import bundled_folder
from qualcheck.core.formatting import format_number
from qualcheck.dossier.drawing.fonts import font_path
from qualcheck.dossier.formats import json_result, pdf
from qualcheck.dossier.formats.typesetting import Typesetter
from qualcheck.dossier.seal.figures import quantity, rounds_to

RELEASED = Path(__file__).parents[2] / "format_1" / "failed-dossier.pdf"
GLYPHS = FT2Font(str(font_path("regular")))


def answers(path, **options):
    return {check.topic: check for check in qualcheck.verify(path, **options).checks}


def codes(text):
    return [f"<{GLYPHS.get_char_index(ord(each)):04x}>" for each in text]


def retyped(old, new, count=1):
    """DejaVu numbers these glyphs alike in both its weights."""
    return lambda drawing: re.sub(r"-?\d*".join(codes(old)), "".join(codes(new)), drawing, count=count)


@pytest.fixture
def released(tmp_path):
    def edit(page, change):
        copy, stream = PdfWriter(clone_from=RELEASED), DecodedStreamObject()
        drawing = copy.pages[page - 1]["/Contents"].get_data().decode()
        assert change(drawing) != drawing
        stream.set_data(change(drawing).encode())
        copy.pages[page - 1][NameObject("/Contents")] = copy._add_object(stream)
        names = copy.root_object["/Names"]["/EmbeddedFiles"]["/Names"]
        file = names[names.index("manifest.json") + 1]["/EF"]["/F"]
        manifest = json.loads(file.get_data())
        manifest["pages"][page - 1] = hashlib.sha256(stream.get_data()).hexdigest()
        file.set_data(json.dumps(manifest).encode())
        copy.write(tmp_path / "edited.pdf")
        return tmp_path / "edited.pdf"

    return edit


def test_a_released_dossier_is_confirmed_and_says_what_was_not_checked(command):
    status, text = command("verify", RELEASED)
    assert status == 0
    assert re.findall(r"([✓–]) (Files|Unsigned|Result|Pages|Reprint)", text) == [
        *[("✓", "Files"), ("–", "Unsigned"), ("✓", "Result"), ("✓", "Pages"), ("–", "Reprint")]
    ]
    assert "only a signature can vouch for the charts" in text


@pytest.mark.parametrize(
    ("page", "change", "words"),
    [
        (1, retyped("FAIL", "PASS"), "reads 'PASS', where the result has \"fail\""),
        (1, retyped("is not met", "is met"), "reads 'The evidence shows that the specification is met.'"),
        (1, retyped("2 failed", "0 failed"), "reads '3 findings: 0 failed"),
        (1, retyped("36.5", "16.5"), "which the result does not say"),
        (1, retyped("P17", "P11"), "reads 'P11'"),
        (2, retyped("36.5", "16.5"), "reads '16.5 %', where the result has 36.5"),
        (2, retyped("−17", "+17"), "reads '+17 points', where the result has -16.5"),
        (2, retyped("Fail", "Pass"), "findings/tests.life.sample/verdict"),
        (3, retyped("Verdict: Fail", "Verdict: Pass"), "where the verdict is fail"),
        (
            1,
            lambda page: page + "\n1 1 1 rg 60 180 90 30 re f",
            "'FAIL', but that text is invisible or covered",
        ),
        (2, lambda page: "3 Tr\n" + page, "invisible or covered"),
    ],
)
def test_a_released_page_that_contradicts_its_result_is_altered(released, page, change, words):
    found = answers(released(page, change))
    assert [found[each].state for each in ("Files", "Result", "Pages")] == ["confirmed"] * 2 + ["altered"]
    assert words in " ".join(found["Pages"].details)


def test_letters_drawn_as_shapes_are_not_confirmed(released):
    found = answers(released(1, lambda page: page + "\n100 600 m 120 560 l 140 600 l S"))
    assert (found["Pages"].state, "holds a drawing" in found["Pages"].details[0]) == ("unconfirmed", True)


def test_a_font_that_calls_one_digit_another_is_an_alteration(released, monkeypatch):
    path = released(2, retyped("36.5", "16.5"))
    copy = PdfWriter(clone_from=path)
    for font in copy.pages[1]["/Resources"]["/Font"].values():
        meanings = font["/ToUnicode"]
        meanings.set_data(meanings.get_data().replace(b"<0014> <0031>", b"<0014> <0033>"))
    copy.write(path)
    monkeypatch.setattr("qualcheck.core.seal_checks._MOST_DETAILS", 99)
    assert "reads '36.5 %', but its font draws other characters" in " ".join(answers(path)["Pages"].details)


@pytest.fixture
def other_build(write_dossier, tmp_path, monkeypatch):
    """Writes as a build would whose templates differ by `edits`, and whose result differs by `restate`."""

    def write(*edits, restate=lambda result: None, **options):
        def edited(self, html):
            for old, new in edits:
                html, count = re.subn(old, new, html, flags=re.DOTALL)
                applied.update([old] if count else [])
            return lay_out(self, html)

        def to_dict(record):
            result = json_result.to_dict(record)
            restate(result)
            return result

        lay_out, applied = Typesetter.lay_out, set()
        with monkeypatch.context() as patch:
            patch.setattr(Typesetter, "lay_out", edited)
            patch.setattr(pdf, "to_dict", to_dict)
            patch.setattr(pdf, "build_hash", lambda: "0" * 64)
            write_dossier(tmp_path / "other.pdf", **options)
        assert len(applied) == len(edits)
        return tmp_path / "other.pdf"

    return write


def styled(css):
    return "</style>", f"{css}</style>"


def inside(path):
    return rf'(data-says="{path}">).*?(</(?:td|div|span)>)'


def test_other_words_fonts_and_keys_are_no_alteration(other_build):
    def restate(result):
        finding = result["findings"]["tests.life.criteria.power"]
        finding["dropped_since"] = 77
        finding["message"] = finding["message"].replace("Worst", "Furthest")
        del result["ledgers"]

    look = styled('html { font-family: "DejaVu Serif", serif } .badge { border-radius: 3pt }')
    words = (">Found<", ">Result<"), (r"(/message\">[^<]*)Worst", r"\1Furthest")
    found = answers(other_build(look, *words, restate=restate))
    assert {check.state for check in found.values()} == {"confirmed"}
    assert not found["Reprint"].made
    assert "Furthest" in found["Result"].details[0]


@pytest.mark.parametrize(
    ("edit", "state", "words"),
    [
        ((">FAIL", ">PASS"), "altered", "reads 'PASS'"),
        ((inside('findings/[^"]*/value'), r"\g<1>5 %\2"), "altered", "reads '5 %', where the result has"),
        ((inside('summary/tests/[^"]*/failed'), r"\g<1>0\2"), "altered", "where the result has 1"),
        (
            (r'data-says="summary/tests/[^"]*/verdict">.*?</td>', ">Pass</td>"),
            "altered",
            "reads 'Pass', beside",
        ),
        (
            (r'"summary/tests/[^"]*/failed">1', '"reference">2'),
            "unconfirmed",
            "without its verdict and figures",
        ),
        ((r'<tr class="finding.*?</tr>', ""), "altered", "The matrix lacks the row"),
        (styled(".matrix .badge { opacity: 0 }"), "altered", "invisible or covered"),
        (
            styled(".verdict .word { color: white !important; background: none !important }"),
            "altered",
            "invisible",
        ),
        (('<p class="scope">', r"<p>Median life 900 h</p>\g<0>"), "unconfirmed", "stands for nothing"),
    ],
)
def test_a_false_page_of_another_build_is_never_confirmed(other_build, edit, state, words):
    found = answers(other_build(edit))
    assert (found["Result"].state, found["Pages"].state) == ("confirmed", state)
    assert words in " ".join(found["Pages"].details)


def test_a_later_correction_is_unconfirmed_and_the_file_is_intact(other_build, command):
    def restate(result):
        result["summary"]["tests"]["tests.life"]["failed"] = 0

    status, text = command(
        "verify", other_build((inside('summary/tests/[^"]*/failed'), r"\g<1>0\2"), restate=restate)
    )
    assert status == 3
    assert "failed is 0 in the dossier, and 1 when checked again" in text
    assert "The file itself is intact" in text
    assert "✓ Pages" in text


def test_a_plain_accept_of_a_failed_lot_is_not_confirmed(other_build):
    def restate(result):
        result["summary"]["disposition"] = {"decision": "accept", "reason": "", "by": ""}

    found = answers(other_build(restate=restate))
    assert found["Result"].state == "unconfirmed"
    assert "cannot be a plain 'accept'" in found["Result"].details[0]


def replaced(old, new):
    cover = '{% set page %}{% include "bundled/cover.html" %}{% endset %}'
    return {"cover.html": f"{cover}{{{{ page | replace({old!r} | safe, {new!r} | safe) }}}}"}


@pytest.mark.parametrize(
    ("templates", "mark", "words", "once_vouched_for"),
    [
        (
            replaced('<p class="scope">', "<p>Uncontrolled copy</p><p>"),
            "",
            "neither in the result",
            "confirmed",
        ),
        (
            replaced('<p class="scope">', "<p>Good to ship.</p><p>"),
            "",
            "no plain classification",
            "unconfirmed",
        ),
        (
            replaced('<p class="scope">', '<p data-says="name">All lots</p><p>'),
            "",
            "All lots",
            "unconfirmed",
        ),
        (replaced('<td data-says="summary/lot">W1', "<td>All lots"), "", "the lot, W1", "unconfirmed"),
        (replaced("is not met.", "is…"), "", "the whole sentence", "unconfirmed"),
        ({"company.css": ".points { display: none }"}, "", "the first cause", "unconfirmed"),
        ({"company.css": ".verdict .word { font-size: 8pt }"}, "", "at least 11 points", "unconfirmed"),
        ({"company.css": ".brief .badge { display: none }"}, "", "without its verdict", "unconfirmed"),
        ({"company.css": "tr.is-fail { display: none }"}, "", "is no pass", "unconfirmed"),
        (replaced("☐ Hold", "☒ Accept"), "", "ticked box", "unconfirmed"),
        (replaced("Every rule", "This lot is qualified. Every rule"), "", "is qualified", "unconfirmed"),
        ({"company.css": 'h3::after { content: " Lot accepted" }'}, "", "A template adds", "unconfirmed"),
        ({"company.css": ""}, "Lot OK", "but the verdict is fail", "unconfirmed"),
    ],
)
def test_a_template_may_add_words_that_its_owner_vouches_for_but_may_not_mislead(
    write_dossier, tmp_path, templates, mark, words, once_vouched_for
):
    (ours := tmp_path / "ours").mkdir()
    for name, text in templates.items():
        (ours / name).write_text(text, encoding="utf-8")
    (style := tmp_path / "style.yaml").write_text(f"templates: ours\nmark: '{mark}'")
    dossier = write_dossier(tmp_path / "a.pdf", style=style)
    pages = answers(dossier)["Pages"]
    assert (pages.state, words in " ".join(pages.details)) == ("unconfirmed", True)
    assert ("could mislead" in pages.summary) == (once_vouched_for == "unconfirmed")
    # Printing again is slow, so one case of each outcome stands for the rest.
    if words in ("neither in the result", "the first cause"):
        assert qualcheck.verify(dossier, templates=ours).outcome == once_vouched_for


def test_free_text_is_quoted(case, tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours/closing.html").write_text('{% include "bundled/closing.html" %}<p>Ship it anyway</p>')
    (style := tmp_path / "style.yaml").write_text(
        "address: 1 Donner Pass Road\nmark: Form Q-17\ntemplates: ours"
    )
    options = {"disposition": "hold", "reason": "Under review", "style": style}
    qualcheck.check(case / "spec.yaml", case / "evidence.yaml", output=tmp_path / "a.pdf", **options)
    found = answers(tmp_path / "a.pdf")
    assert found["Pages"].state == "unconfirmed"
    assert qualcheck.verify(tmp_path / "a.pdf", templates=tmp_path / "ours").outcome == "confirmed"
    assert "own templates (closing.html)" in found["Wording"].summary
    assert list(found["Wording"].details) == [
        *("Address: '1 Donner Pass Road'", "Mark: 'Form Q-17'"),
        *("At the sign-off: 'Ship it anyway'", "Disposition: 'hold; Under review'"),
    ]


def test_long_lines_are_seen_wherever_their_glyphs_fall_between_pixels(case, tmp_path):
    (style := tmp_path / "style.yaml").write_text("paper: Letter")
    decided = {"disposition": "hold", "reason": "It passed at 3.5 V; " * 20, "style": style}
    qualcheck.check(case / "spec.yaml", case / "evidence.yaml", output=tmp_path / "a.pdf", **decided)
    assert answers(tmp_path / "a.pdf")["Pages"].state == "confirmed"


@pytest.mark.parametrize("sentence", ["0 devices out of 2 failed.", "Both devices passed."])
def test_new_words_may_bring_no_figure_and_no_pass(other_build, sentence):
    def restate(result):
        result["summary"]["causes"][0]["text"] = sentence

    found = answers(other_build((inside("summary/causes/0/text"), rf"\g<1>{sentence}\2"), restate=restate))
    assert (found["Result"].state, found["Pages"].state) == ("unconfirmed", "confirmed")


def test_another_machine_font_is_no_alteration(write_dossier, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        lay_out = Typesetter.lay_out
        other = styled('.closing { font-family: "DejaVu Serif", serif }')
        patch.setattr(Typesetter, "lay_out", lambda self, html: lay_out(self, html.replace(*other, 1)))
        write_dossier(tmp_path / "elsewhere.pdf")
    found = answers(tmp_path / "elsewhere.pdf")
    assert {check.state for check in found.values()} == {"confirmed"}
    assert "typeset with fonts" in found["Reprint"].summary


def test_a_pack_that_was_edited_since_is_held_to_todays(write_case, tmp_path, monkeypatch):
    (rules := tmp_path / "rules" / "ours").mkdir(parents=True)
    pack = "format: 1\nid: ours/life\ntitle: Life\ntests: {life: {sample: {min: 2}}}\n"
    (rules / "life.yaml").write_text(pack)

    def folder(name):
        return rules.parent if name == "rules" else bundled_folder(name)

    for module in ("qualcheck.api.checking", "qualcheck.dossier.seal.verification"):
        monkeypatch.setattr(f"{module}.bundled_folder", folder)
    monkeypatch.setattr(pdf, "build_hash", lambda: "0" * 64)
    files = write_case(
        "include: [ours/life]", "tests: {life: {counts: [{devices: 2, duration: 9 h, failures: 0}]}}"
    )
    qualcheck.check(*files).write(tmp_path / "old.pdf")
    for text, state in (
        (f"# Reworded\n{pack}", "confirmed"),
        (pack.replace("min: 2", "min: 3"), "unconfirmed"),
    ):
        (rules / "life.yaml").write_text(text)
        assert answers(tmp_path / "old.pdf")["Rule packs"].state == state


def test_every_figure_on_page_one_and_in_the_matrix_of_an_example_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "build_hash", lambda: "0" * 64)
    evidence = bundled_folder("examples") / "ic-operating-life" / "evidence.yaml"
    qualcheck.check("ic-operating-life", evidence).write(tmp_path / "example.pdf")
    pages = answers(tmp_path / "example.pdf")["Pages"]
    assert (pages.state, pages.details) == ("confirmed", [])


@given(st.floats(1e-12, 1e15), st.sampled_from([1, -1]), st.integers(2, 8))
def test_a_printed_figure_is_read_back_and_one_a_tenth_off_is_not(size, sign, digits):
    figure, unit = quantity(f"{format_number(sign * size, digits)} h")
    assert (rounds_to(sign * size, figure), unit) == (True, "h")
    assert not rounds_to(sign * size * 1.11, figure)
    assert not rounds_to(-sign * size, figure)
