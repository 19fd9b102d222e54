"""A figure beside its limit is never rounded so that it misleads. Worked by hand."""

import pytest

from qualcheck.core.formatting import digits_to_tell, format_limit, format_number


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [
        (1550.34, 1550.6, ("1550.3", "1550.6")),
        (10.0004, 10, ("10.0004", "10")),
        (1400.37, 1550.6, ("1400", "1550.6")),
        (10, 10, ("10", "10")),
        (26.234, 10, ("26.2", "10")),
        (1000.4, 882.53129871, ("1000", "883")),
    ],
)
def test_a_value_and_its_limit(value, limit, shown):
    assert (format_number(value, digits_to_tell(value, limit)), format_limit(limit, "", value)) == shown
