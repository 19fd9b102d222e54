"""Writes the example of a supplier's qualification report. It is synthetic: no real part was tested.

Run: python examples/make_report.py [FOLDER]
"""

import sys
from pathlib import Path

from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

PART = [["Manufacturer", "Example Semiconductor"], ["Part number", "EX-100"], ["Package", "QFN-32"]]
# Storage is short, cycling has a discounted failure, one test is of another part, and ELFR is missing.
RESULTS = """
Test|Method|Conditions|Duration|Lots|SS per lot|Rej/SS|Comments
Preconditioning (PC)|J-STD-020|MSL3, 260 °C|-|3|231|0/693|
Biased HAST|JESD22-A110|130 °C, 85 % RH, Vdd max|96 hrs|3|77|0/231|
Unbiased HAST|JESD22-A118|130 °C, 85 % RH|96 hrs|3|77|0/231|By similarity to EX-900
Temperature Cycling (TC)|JESD22-A104|-65 °C to +150 °C|500 cyc|3|77|1/231 *|
High Temperature Storage Life (HTSL)|JESD22-A103|Ta = 150 °C|500 hrs|1|45|0/45|
High Temperature Operating Life (HTOL)|JESD22-A108|Ta = 125 °C, Vdd max|1000 hrs|3|77|0/231|
ESD HBM|AEC-Q100-002|2000 V|-|1|3|0/3|
ESD CDM|AEC-Q100-011|750 V|-|1|3|0/3|
Latch-up (LU)|AEC-Q100-004|100 mA, 125 °C|-|1|6|0/6|
Electrical Distributions|AEC-Q100-009|Room, hot and cold|-|3|30|Pass|
Solderability|J-STD-002|245 °C|-|1|15|0/15|
"""


def main(folder):
    styles = getSampleStyleSheet()
    small = styles["Normal"].clone("small", fontSize=8, leading=10)
    rules = [("GRID", (0, 0), (-1, -1), 0.5, "grey"), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    rows = [[Paragraph(text, small) for text in line.split("|")] for line in RESULTS.strip().splitlines()]
    story = [
        Paragraph("AEC-Q100 Grade 1 Qualification Report", styles["Title"]),
        Paragraph("Synthetic data: no real part was tested.", styles["Normal"]),
        Spacer(1, 12),
        Table(PART, hAlign="LEFT", style=rules),
        Paragraph("Results", styles["Heading2"]),
        Table(
            rows, [100, 72, 95, 48, 32, 36, 45, 65], style=[*rules, ("BACKGROUND", (0, 0), (-1, 0), "silver")]
        ),
        Spacer(1, 8),
        Paragraph("* Electrical overstress at the read point; discounted.", small),
        Paragraph("Conclusion", styles["Heading2"]),
        Paragraph("The EX-100 meets the requirements of AEC-Q100 grade 1.", styles["Normal"]),
    ]
    (folder / "automotive-ic").mkdir(parents=True, exist_ok=True)
    file = str(folder / "automotive-ic" / "report.pdf")
    SimpleDocTemplate(file, leftMargin=45, rightMargin=45, invariant=True).build(story)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
