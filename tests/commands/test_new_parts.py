"""Parts that no example covers, from a specification through its blank sheets to a verdict."""

import pytest

import qualcheck

OPTOCOUPLER = """
include: [ecss-q-st-30-11/led, ecss-q-st-30-11/phototransistor]
part:
  ratings: {current: 50 mA, reverse_voltage: 6 V, collector_current: 50 mA, collector_voltage: 70 V,
            junction_temperature: 125 °C}
  thermal_resistance: 300 °C/W
parameters:
  input_current: {unit: mA}
  output_current: {unit: mA}
  ctr: {title: CTR, unit: "%", formula: output_current / input_current}
  isolation: {type: yes_no}
use: {temperature: 55 °C, current: 5 mA, reverse_voltage: 0 V, collector_current: 5 mA,
      collector_voltage: 24 V, dissipation: 20 mW}
tests:
  life:
    conditions: {temperature: {min: 110 °C}, current: {min: 20 mA}, duration: {min: 1000 h}}
    sample: {ltpd: 20 %}
    criteria:
      ctr: {parameter: ctr, decrease: 50 % of initial}
      isolation: {parameter: isolation, is: yes, read_at: end}
"""
MOSFET = """
include: [ecss-q-st-30-11/fet]
part:
  ratings: {drain_voltage: 100 V, gate_voltage: 20 V, drain_current: 30 A, dissipation: 90 W,
            junction_temperature: 175 °C}
  thermal_resistance: 1.6 K/W
use: {temperature: 70 °C, drain_voltage: 48 V, gate_voltage: -12 V, drain_current: 12 A, dissipation: 6 W}
tests:
  power_cycling:
    conditions: {junction_swing: {min: 100 °C}, duration: {min: 15000 cycles}}
    sample: {min: 30, accept: 1}
"""


@pytest.fixture
def filled(run, write_case, tmp_path):
    def check(text, sheet, rows):
        spec, _ = write_case(text)
        assert run("sheets", spec, tmp_path / "sent")[0] == 0
        path = tmp_path / "sent" / sheet
        headings = path.read_text(encoding="utf-8-sig").strip().split(",")
        with path.open("a", encoding="utf-8") as file:
            file.writelines(",".join(str(row.get(each, "")) for each in headings) + "\n" for row in rows)
        return qualcheck.check(spec, tmp_path / "sent" / "evidence.yaml").verdict

    return check


@pytest.mark.parametrize(("last", "verdict"), [(5, "pass"), (4.99, "fail")])
def test_an_optocoupler_may_lose_half_its_transfer_ratio(filled, last, verdict):
    fixed = {"temperature (°C)": 110, "current (mA)": 20, "input_current (mA)": 5, "isolation": "yes"}
    rows = [
        {"device": f"U{number}", "time (h)": time, "output_current (mA)": output, **fixed}
        for number in range(11)
        for time, output in ((0, 10), (1000, last + number / 10))
    ]
    assert filled(OPTOCOUPLER, "life.csv", rows) == verdict


@pytest.mark.parametrize(("failures", "verdict"), [(1, "pass"), (2, "fail")])
def test_a_mosfet_is_cycled_with_one_failure_allowed(filled, failures, verdict):
    rows = [
        {"time (cycles)": cycles, "status": status, "count": count, "junction_swing (°C)": 100}
        for cycles, status, count in ((9000, "failed", failures), (15000, "survived", 30 - failures))
    ]
    assert filled(MOSFET, "power-cycling-lifetimes.csv", rows) == verdict
