"""From files to a PDF by clicks and form fields alone. The data are synthetic, and each verdict follows by
inspection from the one figure that a test names.
"""

from itertools import product

import pytest

ODD_HEADING = "Schwelle"


REPORT = [
    ("Test", "Conditions", "Duration", "Lots", "SS per lot", "Rej/SS"),
    ("Preconditioning", "MSL 3", "", "3", "231", "0/693"),
    ("HAST", "130 °C, 85 % RH, biased", "96 h", "3", "77", "0/231"),
    ("UHAST", "130 °C, 85 % RH", "96 h", "3", "77", "0/231"),
    ("Temperature cycling", "-55 °C to +150 °C", "1000 cycles", "3", "77", "0/231"),
    ("Oven soak", "150 °C", "1000 h", "1", "45", "0/45"),
    ("HTOL", "Ta = 125 °C, Vdd max", "1000 h", "3", "77", "0/231"),
    ("ELFR", "Ta = 125 °C", "48 h", "3", "800", "0/2400"),
    ("HBM", "2000 V", "", "1", "3", "0/3"),
    ("CDM", "750 V", "", "1", "3", "0/3"),
    ("Latch-up", "", "", "1", "6", "0/6"),
    ("Electrical distributions", "", "", "3", "30", "0/90"),
]


def report_pdf(rows):
    from weasyprint import HTML

    table = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows)
    style = "<style>td { border: 1px solid; font-size: 8pt } table { border-collapse: collapse }</style>"
    return HTML(string=f"{style}<h1>Qualification report</h1><table>{table}</table>").write_pdf()


def test_a_suppliers_pdf_report_against_aec_q100(user):
    """Each row is exactly what Table 2 of Rev. H asks of grade 1."""
    user.new_lot({"report.pdf": report_pdf(REPORT)}, Supplier="Silico")
    user.look("reading-report-draft")
    user.click("Save and continue")
    user.set("Pack", "aec-q100-h/grade-1")
    user.click("Use this pack")
    user.look("specification-aec")
    user.fill(Surface_mount="yes", Power_part="no", Non_volatile_memory="no")
    user.click("Save and continue")
    assert "these rows name no test: 'Oven soak'" in user.text
    user.set("Test of Oven soak", "tests.htsl")
    user.look("reading-report")
    user.click("Save and continue")
    assert user.finish("Silico").verdict == "pass"

    user.click("Check this supplier's next lot")
    failed = [(*row[:-1], "1/45") if row[0] == "Oven soak" else row for row in REPORT]
    user.new_lot({"report 2027.pdf": report_pdf([failed[0], *reversed(failed[1:])])})
    assert user.checked("Silico (2)").findings["tests.htsl.sample"].verdict == "fail"
    assert user.verdict == "fail"


def laser_workbook(workbook, lot, last_rise):
    """The threshold of L07 rises by `last_rise`, and that of the others by 2 mA."""
    rows = [
        [f"Ageing of laser diodes, lot {lot}"],
        [],
        ["Ser. No.", "Elapsed [h]", f"{ODD_HEADING} [mA]", "SE [W/A]", "VF / V"],
    ]
    for number in range(1, 13):
        for hours in (0, 1000, 2000, 5000):
            rise = (last_rise if number == 7 else 2 + number / 50) * hours / 5000
            others = [0.3 + number / 1000 - hours / 1e6, 1.2 + number / 500 + hours / 5e5]
            rows.append(
                [f"L{number:02}", hours, *(round(each, 4) for each in (24 + number / 7 + rise, *others))]
            )
    return workbook(rows)


def judge_lasers(user, workbook, last_rise):
    user.new_lot({"ageing.xlsx": laser_workbook(workbook, "A1", last_rise)}, Supplier="Lumen", Lot="A1")
    user.look("reading-draft")
    user.click("Save and continue")
    user.look("begin")
    user.set("Pack", "iec-62572-2/diode-life")
    user.click("Use this pack")
    user.look("specification-pack")
    user.fill(
        Min_temperature="-5",
        Max_temperature="70",
        Diode_nominal_power="40 mW",
        Min_wavelength="1549.6 nm",
        Max_wavelength="1550.6 nm",
        Diode_life_temperature="85",
        Diode_life_duration="5000 h",
    )
    user.click("Save and continue")
    user.look("reading-wants")
    assert f"Not used: '{ODD_HEADING} [mA]'" in user.text
    user.set(f"What column C, {ODD_HEADING} [mA] holds", "threshold_current")
    user.page.get_by_label("Temperature °C", exact=True).fill("85")
    user.fields += 1
    user.click("Save and continue")


def test_laser_readings_with_odd_headings_against_the_iec_pack(user, workbook):
    judge_lasers(user, workbook, last_rise=14)  # 56 % of 25 mA, where Table 3 allows 50 %
    user.look("verdict-fail")
    result = user.finish("Lumen A1")
    user.look("dossier")
    assert result.verdict == "fail"
    assert result.findings["tests.diode_life.criteria.threshold"].failed_devices == ("L07",)
    assert (user.server.folder / "Lumen A1" / "ageing.xlsx").read_bytes()[:2] == b"PK"

    user.click("4. Verdict")
    user.click("Threshold current")
    point = user.page.locator("[data-device=L07]").last
    point.hover()
    user.look("finding")
    assert "Device L07, at ageing.xlsx:31 (Data!C31)" in user.text
    point.click()
    user.settle()
    assert user.page.locator("#here td.marked").inner_text() == "39"


def test_the_next_lot_of_a_supplier_is_read_with_no_choice_asked_again(user, workbook):
    judge_lasers(user, workbook, last_rise=3)
    assert user.verdict == "inconclusive"  # kinks and wavelengths were never read
    user.click("Lots")
    user.clicks = user.fields = 0
    user.click("Next lot")
    user.set("The supplier states that this lot was tested as the last one was")
    user.look("next-lot")
    user.new_lot({"ageing B2.xlsx": laser_workbook(workbook, "B2", 14)}, Lot="B2")
    result = user.finish("Lumen B2")
    assert result.findings["tests.diode_life.criteria.threshold"].failed_devices == ("L07",)
    assert result.findings["tests.diode_life.conditions.temperature"].verdict == "pass"


def test_vcsel_arrays_with_a_specification_drafted_from_the_data(user):
    rows = []
    for array, channel, hours in product(range(1, 7), range(1, 5), (0, 500, 1000)):
        left = 0.7 if (array, channel, hours) == (3, 2, 1000) else 1 - hours / 4e4
        rows.append(f"V{array},{channel},{hours},{left * (2 + array / 20 + channel / 70):.4f}")
    user.new_lot({"vcsel.csv": "\n".join(["Array,Channel,Hours,Popt (mW)", *rows])}, Lot="V9")
    user.look("reading-refused")
    user.set("What column A, Array holds", "device")
    user.set("What column B, Channel holds", "name_part")
    user.click("Save and continue")
    user.click("Draft from the data")
    user.look("specification-draft")
    assert not any(each.input_value() for each in user.within("Popt").get_by_role("textbox").all())
    user.set("Devices, at least", "24")
    user.set("May fall by", "20 %", "Popt")
    user.click("Save and continue")
    result = user.finish("V9")
    assert result.verdict == "fail"  # by the one channel that lost 30 %
    assert len(result.findings["tests.vcsel.criteria.popt"].failed_devices) == 1
    assert result.ledgers["tests.vcsel"].received == 24


@pytest.mark.parametrize("as_sheets", [False, True])
def test_three_lots_of_mosfets_each_numbered_1_to_77(user, workbook, as_sheets):
    def lot(seed):
        return [["S/N", "Hours", "Rds(on) (mOhm)"]] + [
            [number, hours, round(10 + number * seed % 83 / 100 + hours * (1 + number * seed % 7) / 2e4, 3)]
            for number in range(1, 78)
            for hours in (0, 1000)
        ]

    lots = {"A": lot(11), "B": lot(17), "C": lot(29)}
    if as_sheets:
        user.new_lot({"HTRB.xlsx": workbook(lots)}, Supplier="Fet")
        user.set("Sheets to read", "{lot}")
    else:
        texts = {name: "\n".join(",".join(map(str, row)) for row in rows) for name, rows in lots.items()}
        user.new_lot({f"HTRB lot {name}.csv": text for name, text in texts.items()}, Supplier="Fet")
        user.look("reading-lots")
        user.click("Each file is a lot of its own")
    user.click("Save and continue")
    user.click("Draft from the data")
    user.set("Devices, at least", "77")
    user.fill(Counted="lot", May_change_by="20 %")
    user.set("Lots, at least", "3")
    user.click("Save and continue")
    user.look("verdict-pass")
    result = user.finish("Fet")
    assert result.verdict == "pass"  # no resistance moves by more than 3.5 %
    assert (result.ledgers["tests.htrb"].passed, len(result.ledgers["tests.htrb"].lots)) == (231, 3)


def test_a_parts_list(user):
    parts = """Reference,Qty,Family,Rated voltage,Voltage,Rated dissipation,Dissipation
C1-C4,4,MLCC,50V,12V,,
C7,1,MLCC,16V,12V,,
"R1, R2",2,Resistor,75V,12V,1/10W,30mW
"""
    user.new_lot({"board.csv": parts})
    user.look("reading-parts")
    user.click("Save and continue")
    user.click("Draft from the data")
    user.set("Derating pack", "ecss-q-st-30-11/capacitor", "MLCC")
    user.set("Derating pack", "ecss-q-st-30-11/chip-resistor", "Resistor")
    user.set("Temperature", "70", "In service")
    user.look("specification-parts")
    user.click("Save and continue")
    user.look("verdict-parts")
    result = user.finish("board")
    assert result.verdict == "fail"  # C7 bears 75 % of its rating, where the pack allows 60 %
    assert result.findings["families.mlcc.derating.voltage"].failed_devices == ("C7",)
