import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from qualcheck.dossier.formats.html import Dossier, notebook_html
from qualcheck.dossier.style import Style

MARKUP = "\"'><script>alert(1)</script><img src=x.png>{{ 7 * 7 }}"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data

    def values(self, *names):
        return {value for name, value in self.attributes if name in names}


@pytest.fixture(scope="module")
def html(make_record):
    return Dossier(make_record(devices=40), Style()).html("screen")


def test_the_file_is_self_contained_and_every_link_has_its_target(html):
    page = Page(html)
    targets = {f"#{name}" for name in page.values("id")}
    assert {address[:5] for address in page.values("src", "href") - targets} == {"data:"}
    assert not re.search(r"url\(|@import", html)
    assert '<td class="where"><a href="#section-3.1">' in html


def test_a_value_just_past_its_limit_is_not_rounded_onto_it(html):
    assert "10.0004 %" in html


def test_users_text_stays_text(make_record):
    record = make_record(lambda text: text + MARKUP)
    for html in (Dossier(record, Style(company=MARKUP, mark="<i>")).html("screen"), notebook_html(record)):
        page = Page(html)
        assert not page.tags & {"script", "i"}
        assert "x.png" not in page.values("src")
        assert f"One device rose too far.{MARKUP}" in page.text


def test_a_notebook_gets_failures_first_and_no_style_sheet(make_record):
    page = Page(notebook_html(make_record()))
    assert page.text.index("Threshold") < page.text.index("Kink") < page.text.index("Power")
    assert "style" not in page.tags


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_matrix_is_filtered_by_verdict_in_a_browser(html, tmp_path):
    # The dossier allows no script, so the clicks come from a page that holds it in a frame.
    (tmp_path / "driver.html").write_text(
        "<iframe></iframe><script>const frame = document.querySelector('iframe');"
        "frame.onload = () => { const page = frame.contentDocument, shown = {};"
        "for (const label of page.querySelectorAll('label')) { label.click();"
        "shown[label.textContent] = [...page.querySelectorAll('tr.finding')]"
        ".filter(row => row.offsetHeight).map(row => row.dataset.id.split('.').pop()); }"
        "page.querySelector('#show-all').click(); const link = page.querySelector('.where a');"
        "shown.evidence = page.getElementById(link.getAttribute('href').slice(1)).textContent;"
        "document.body.textContent = JSON.stringify(shown); };"
        f"frame.srcdoc = {json.dumps(html)};</script>"
    )
    flags = [
        *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
        *("--disable-background-networking", "--disable-component-update"),
        f"--user-data-dir={tmp_path / 'profile'}",
        *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    command = ["chromium", *flags, "--dump-dom", (tmp_path / "driver.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert json.loads(Page(dom).text) == {
        "All (4)": ["power", "threshold", "kink", "slope"],
        "Fail (1)": ["threshold"],
        "Inconclusive (1)": ["kink"],
        "Waived (1)": ["slope"],
        "Pass (1)": ["power"],
        "evidence": "3.1 Life test",
    }
