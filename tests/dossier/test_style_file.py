import pytest

from qualcheck import InputError
from qualcheck.dossier.style_file import load_style

SPEC = "tests: {life: {sample: {min: 1}}}"
EVIDENCE = "tests: {life: {counts: [{devices: 5, duration: 10 h, failures: 0}]}}"
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 1"><rect width="4" height="1"/></svg>'


@pytest.fixture
def styled(write_case, run, tmp_path):
    """The exit status, the error text and the HTML of a check with a style file."""

    def check(style, **files):
        case = write_case(SPEC, EVIDENCE, company_yaml=style, **files)
        output = tmp_path / "dossier.html"
        status, _, error = run("check", *case, "-o", output, "--style", tmp_path / "company.yaml")
        return status, error, output.read_text() if output.exists() else None

    return check


def test_name_logo_and_mark_need_no_template(styled):
    status, _, html = styled("{company: Acme & Co, logo: logo.svg, mark: Internal}", logo_svg=LOGO)
    assert status == 0
    assert all(words in html for words in ("Acme &amp; Co", 'data-mark="Internal"', 'class="logo"'))


def test_a_template_can_add_to_the_one_that_it_replaces(styled):
    closing = '<p>Form Q-17 for {{ subject.specification }}</p>{% include "bundled/closing.html" %}'
    _, _, html = styled("templates: ours", **{"ours/closing.html": closing})
    assert "Form Q-17 for 1" in html
    assert "End of dossier" in html


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("\n{% if %}", "cover.html:1"),
        ("{{ lto }}", "'lto' is undefined"),
        ("{{ 1 / 0 }}", "division by zero"),
    ],
)
def test_a_faulty_template_is_refused(styled, template, words):
    status, error, html = styled("templates: ours", **{"ours/cover.html": template})
    assert (status, html) == (2, None)
    assert words in error


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("paper: A3", "company.yaml:1: paper: 'A3' is not known"),
        ("compnay: Acme", "Did you mean 'company'?"),
        (f"mark: {'x' * 41}", "room for 40 characters"),
        ("logo: company.yaml", "cannot be read as a PNG, JPEG or SVG"),
        ("logo: absent.png", "There is no file 'absent.png'"),
        ("templates: absent", "is no folder with any of the templates"),
    ],
)
def test_faults_of_the_file(tmp_path, text, words):
    (tmp_path / "company.yaml").write_text(text)
    with pytest.raises(InputError) as refused:
        load_style(tmp_path / "company.yaml")
    assert words in str(refused.value)


RELEASED_NAMES = """
{% from "parts.html" import badge, identity, see %}{% from "exhibits.html" import show with context %}
{{ identity([("Lot", subject.lot)]) }} {{ badge(record.verdict) }} {{ number }} {{ headline }} {{ tally }}
{{ counts.waived }} {{ is_tight }} {{ cover_only }} {{ filler }} {{ signers }} {{ requests }} {{ versions }}
{% for topic in topics %}
{{ topic.name }} {{ topic.title }} {{ topic.total }} {{ topic.left_out }} {{ see(topic.rest) }}
{% for entry in topic.entries %}{{ entry.lead | sentence }} {{ entry.text }}{% endfor %}
{% endfor %}
{% for group in outline.groups %}{{ group.passed }} of {{ group.findings | length }}{% endfor %}
{% for title, facts, skipped in readings %}{{ title }} {{ facts }} {{ show(skipped) }}{% endfor %}
"""


def test_a_cover_written_for_the_first_release_still_prints(styled):
    status, error, html = styled("templates: ours", **{"ours/cover.html": RELEASED_NAMES})
    assert (status, error) == (0, "")
    assert "1 of 1" in html
