"""Rows against the packs whose limits are shares of a rating. The verdicts follow from the packs' tables."""

import pytest

MOSFET = """
include: [aec-q101-d1/mosfet]
values: {rated_voltage: 60 V, rated_gate_voltage: 20 V, rated_junction_temperature: 175 °C, surface_mount: no}
"""
RESISTOR = "include: [aec-q200-d/resistor]\nvalues: {surface_mount: no}"


@pytest.mark.parametrize(
    ("spec", "test", "conditions", "is_met"),
    [
        (MOSFET, "htrb", "Tj=Tjmax, Vds=100% rated, Vgs=0V", True),
        (MOSFET, "htrb", "175C, 80% rated voltage", False),
        (MOSFET, "htrb", "175C, Vds=48V (Vdss=60V)", False),
        (MOSFET, "htrb", "175C, Vgs=100% of Vgsmax", False),
        (MOSFET, "htrb", "Tj=Tjmax, Tjmax=150C, rated voltage", False),
        (MOSFET, "htgb", "175C, Vgs=20V, Vds=0V", True),
        *(
            (MOSFET, "htrb", f"175C, Vds={text}", False)
            for text in (
                "0.8 x 60V",
                "80% x 60V",
                "80% of 60V",
                "60V x 0.8",
                "60V x 80%",
                "60V (80%)",
                "80% BVDSS (60V)",
                "80% of rated voltage (60V)",
                "60V, 80% of Tjmax",
                "80% Vdd, 60V",
            )
        ),
        (MOSFET, "htrb", "175C, 100% rated, Vdss=50V", False),
        (MOSFET, "htrb", "175C, Vds < Vdss (60V)", False),
        (MOSFET, "htrb", "175C, forward bias, 100% rated voltage", False),
        (MOSFET, "htrb", "175C, VF=60V", False),
        (MOSFET, "htrb", "175C, 60V AC", False),
        (MOSFET, "htrb", "175C, reverse bias, VR=60V applied", True),
        (MOSFET, "thb", "85C/85%RH, forward bias, 60V", False),
        (MOSFET, "uhast", "130C/85%RH, unbiased", True),
        (MOSFET, "uhast", "130C/85%RH, biased", False),
        (RESISTOR, "thb", "85C/85%RH, 1/2 rated voltage", True),
        (MOSFET, "htrb", "175C, 60V, max", False),
        (MOSFET, "htrb", "175C, 60V on/off", False),
        (MOSFET, "htrb", "175C, 60V, on 500 h", False),
        (MOSFET, "htrb", "175C for 30 min, 60V", False),
        (MOSFET, "htrb", "175±25C, 60V", False),
        (MOSFET, "htrb", "175C, Vds=1.0 x 60V", True),
        (MOSFET, "htrb", "175C, 1.0 x UR, 1000 (+48/-0) hours", True),
        (MOSFET, "htrb", "175C, 60V, 1000 +48/-0 h", True),
        (MOSFET, "thb", "85C, 85%RH, 80% of rated voltage (48V)", True),
        (MOSFET, "thb", "85C, 85%RH, 80% of 48V", False),
        (MOSFET, "htgb", "175C, Vgs=19V", False),
        (MOSFET, "htgb", "175C, Vgs=0V, Vds=60V", False),
        (MOSFET, "thb", "130C, 85%RH, Vds = 80% of Vdsmax up to 42V", True),
        (MOSFET, "thb", "85C, 85%RH, Vds = 80% of Vdsmax up to 42V", False),
        (RESISTOR, "htol", "125C at rated power", True),
        (RESISTOR, "htol", "125C, 50% of rated power", False),
        (RESISTOR, "thb", "85C/85%RH, 10% of operating power", True),
        # The power goes with the square of the voltage: 10.2 % and 9.6 %.
        (RESISTOR, "thb", "85C/85%RH, 32% of rated voltage", True),
        (RESISTOR, "thb", "85C/85%RH, 31% of rated voltage", False),
    ],
)
def test_a_share_of_a_rating(audit, spec, test, conditions, is_met):
    result = audit(f"Test|Conditions|Duration|SS|Rej\n{test}|{conditions}|1000 h|3 x 77|0", spec)
    verdicts = {each.verdict for name, each in result.findings.items() if name.startswith(f"tests.{test}.")}
    assert (verdicts == {"pass"}) == is_met
