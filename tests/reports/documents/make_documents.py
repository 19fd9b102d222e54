"""Writes one synthetic report with python-docx, and has LibreOffice Writer make PDFs of it.

The PDFs are kept beside this script, so that the tests need no LibreOffice.
"""

import subprocess
import tempfile
from pathlib import Path

HEADINGS = ["Test", "Conditions", "Read point", "Lots", "SS per lot", "Results (Rej/SS)"]
ROWS = [
    ["High Temperature Operating Life (HTOL)", "Ta = 125 °C, Vdd max, dynamic", "500 h", "3", "77", "0/231"],
    ["", "", "1000 h", "3", "77", "0/231"],
    ["Temperature Cycling", "-55 °C to +150 °C, dwell 10 min", "1000 cycles", "3", "77", "1/231"],
    ["HAST", "130 °C, 85 % RH, 33.3 psia", "96 h", "3", "77", "0/231"],
]


def word_report(is_ruled=True):
    """It has merged and wrapped cells, a raised mark, another table, and a page break within the results."""
    from docx import Document

    document = Document()
    document.add_heading("Qualification report EX-100")
    document.add_paragraph("Synthetic data: no real part was tested.")
    facts = document.add_table(2, 2, "Table Grid")
    for cell, text in zip(facts._cells, ["Part number", "EX-100", "Package", "QFN-32"], strict=True):
        cell.text = text
    document.add_heading("Results", 2).paragraph_format.space_before = 5_000_000
    table = document.add_table(1 + len(ROWS), len(HEADINGS), "Table Grid" if is_ruled else None)
    for row, texts in zip(table.rows, [HEADINGS, *ROWS], strict=True):
        properties = row._tr.get_or_add_trPr()
        properties.append(properties.makeelement(properties.tag.replace("trPr", "cantSplit")))
        for cell, text in zip(row.cells, texts, strict=True):
            if text:
                cell.text = text
    for column in (0, 1):
        table.cell(1, column).merge(table.cell(2, column))
    table.cell(3, 5).paragraphs[0].add_run("1").font.superscript = True
    note = document.add_paragraph()
    note.add_run("1").font.superscript = True
    note.add_run(" Overstress at the read point; discounted.")
    return document


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"libreoffice-{name}.docx") for name in ("unruled", "ruled")]
        for is_ruled, file in enumerate(files):
            word_report(is_ruled).save(file)
        command = ["soffice", "--headless", "--convert-to", "pdf", "--outdir", Path(__file__).parent, *files]
        subprocess.run(command, check=True)
