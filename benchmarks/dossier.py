"""The time from an example lot to its PDF, beside WeasyPrint alone on the finished HTML.

    python benchmarks/dossier.py [EXAMPLE] [ROUNDS]

Both sides are whole processes, run in turn. The times are processor time, and the best of the rounds.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader

from qualcheck.api.checking import open_case
from qualcheck.core.bundled import bundled_folder
from qualcheck.dossier.drawing.fonts import FONT_FILES, font_path
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.pdf import printed_html
from qualcheck.dossier.formats.typesetting import Typesetter
from qualcheck.dossier.style import Style
from qualcheck.engine.judge import judge

TARGET = 2.0
WEASYPRINT = (
    "import sys, weasyprint; weasyprint.HTML(sys.argv[1]).write_pdf(sys.argv[2], pdf_variant='pdf/a-3b')"
)
QUALCHECK = "from qualcheck.cli.application import main; main()"


def finished_html(example: str, evidence: Path) -> str:
    html = printed_html(Dossier(judge(open_case(example, evidence)), Style()), Typesetter())
    for face in FONT_FILES:
        html = html.replace(f"font:{face}", font_path(face).as_uri())
    return html


def seconds(program: str, *arguments: object) -> float:
    before = os.times()
    subprocess.run([sys.executable, "-c", program, *map(str, arguments)], stdout=subprocess.DEVNULL)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def main(example: str = "dfb-telecom", rounds: str = "3") -> None:
    evidence = bundled_folder("examples") / example / "evidence.yaml"
    with tempfile.TemporaryDirectory() as folder:
        html, ours, theirs = (Path(folder, name) for name in ("dossier.html", "ours.pdf", "theirs.pdf"))
        html.write_text(finished_html(example, evidence), encoding="utf-8")
        times = [
            (seconds(QUALCHECK, "check", example, evidence, "-o", ours), seconds(WEASYPRINT, html, theirs))
            for _ in range(int(rounds))
        ]
        pages = [[page.extract_text() for page in PdfReader(pdf).pages] for pdf in (ours, theirs)]
    if pages[0] != pages[1]:
        sys.exit("The two PDFs differ, so their times cannot be compared.")
    whole, alone = map(min, zip(*times, strict=True))
    print(f"{example}, {len(pages[0])} pages: qualcheck check {whole:.2f} s, WeasyPrint alone {alone:.2f} s")
    print(f"ratio {whole / alone:.2f} (target: at most {TARGET:g})")


if __name__ == "__main__":
    main(*sys.argv[1:])
