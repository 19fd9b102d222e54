"""Conversions follow from the definitions of the units."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qualcheck.core.formatting import digits_to_tell, format_number
from qualcheck.core.units import UnitError, parse_quantity, parse_unit


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("7e5 h", "years", 7e5 / 8760),
        ("10 000 h", "kh", 10),
        ("85 degC", "K", 358.15),
        ("−40 °F", "℃", -40),
        ("5uA", "\u03bcA", 5),
        ("2 kOhm", "V/mA", 2),
        ("2 Milliamps", "microamperes", 2000),
        ("2 megaohms", "milliohm", 2e9),
        ("1550 nanometres", "µm", 1.55),
        ("20 dBm", "W", 0.1),
        ("1 mW", "dBm", 0),
        ("0.5 A/W", "µA/mW", 500),
        ("1 %/1000 h", "FIT", 1e4),
        ("60 /h", "1/min", 1),
        ("85 %RH", "%", 85),
        ("40 °C/W", "K/mW", 0.04),
        ("1 kA/cm²", "A/mm^2", 10),
        ("1 atm·cc/s", "mbar l/s", 1.01325),
    ],
)
def test_conversions(text, unit, value):
    assert parse_quantity(text).to(parse_unit(unit)) == pytest.approx(value)


def test_a_difference_of_temperatures_has_no_offset():
    assert parse_quantity("9 °F").to(parse_unit("K"), difference=True) == pytest.approx(5)


@pytest.mark.parametrize(
    "text", ["1,5 mA", "10,000 h", "1.2.3 V", "inf h", "mA", "5 MA", "3 dBm/Hz", "1 1", "4 mA/"]
)
def test_what_could_be_misread_is_refused(text):
    with pytest.raises(UnitError):
        parse_quantity(text)


def test_any_letter_case_is_allowed_only_where_it_leaves_one_unit():
    assert parse_unit("MA", any_case=True) == parse_unit("mA")
    with pytest.raises(UnitError):
        parse_unit("MOHM", any_case=True)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.012345, "0.0123"),
        (1830.1, "1830"),
        (103704.5, "104\u202f000"),
        (4870773, "4.87×10⁶"),
        (-2.50, "−2.5"),
        (999.9, "1000"),
    ],
)
def test_numbers_are_shown_to_three_digits(value, text):
    assert format_number(value) == text


@given(st.floats(1e-3, 1e5), st.integers(1, 8))
def test_a_figure_beside_its_limit_is_never_shown_as_equal_to_it(limit, decade):
    value = limit * (1 + 10.0**-decade)
    digits = digits_to_tell(value, limit)
    assert format_number(value, digits) != format_number(limit, digits)
