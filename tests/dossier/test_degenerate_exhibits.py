"""Readings that leave a chart nothing to span still give a dossier."""

import pytest

import qualcheck


@pytest.mark.parametrize(
    ("limit", "readings"), [("0.3 mA", (300, 300.00000000000006)), ("0 mA", (0, 0)), ("1 mA", (1e20, -1e20))]
)
def test_a_single_read_point(write_case, tmp_path, limit, readings):
    files = write_case(
        f"parameters: {{x: {{unit: µA}}}}\n"
        f"tests: {{life: {{criteria: {{c: {{parameter: x, max: {limit}}}}}}}}}",
        "tests: {life: {measurements: life.csv}}",
        life_csv="device,x (µA)\nA,{}\nB,{}".format(*readings),
    )
    qualcheck.check(*files).write(tmp_path / "dossier.html")
    assert "Figure 1" in (tmp_path / "dossier.html").read_text("utf-8")
