import pytest

SPEC = """
use: {life: 10 years, temperature: 70 °C}
families:
  capacitor: {include: [ecss-q-st-30-11/capacitor], aliases: [MLCC, C]}
  resistor: {include: [ecss-q-st-30-11/chip-resistor]}
  diode: {derating: {junction_temperature: {max: {lesser_of: [110 °C, {rating_minus: 40 K}]}}}}
  mechanical: {}
"""


@pytest.fixture
def board(judge):
    """The JSON result for a parts list, or for several that are joined."""

    def check(*tables, more="", spec=SPEC):
        files = {f"list{number}_csv": each for number, each in enumerate(tables)}
        return judge(spec + more, f"parts: [{', '.join(files).replace('_', '.')}]", **files)

    return check
