"""No failure bounds a prediction whose law was to be fitted. Expected values are closed forms."""

import numpy as np
import pytest

import qualcheck

SPEC = """
use: {{life: 1000 h, temperature: {service} °C}}
tests: {{life: {{}}}}
predictions:
  p:
    model: {model}
    tests: [life]
    acceleration: {{temperature: {{law: arrhenius, activation_energy: fit}}}}
requirements:
  r: {{of: p, {asked}, confidence: 90 %}}
"""
CELLS = ", ".join(
    f"{{devices: 100, duration: 1000 h, failures: 0, temperature: {t} °C}}" for t in (25, 85, 125)
)


@pytest.fixture
def judged(write_case):
    def run(**keys):
        result = qualcheck.check(*write_case(SPEC.format(**keys), f"tests: {{life: {{counts: [{CELLS}]}}}}"))
        return result.to_dict()["findings"]["requirements.r"]

    return run


@pytest.mark.parametrize(("service", "hours"), [(25, 3e5), (26, 2e5), (85, 2e5), (86, 1e5), (125, 1e5)])
def test_a_rate_is_bounded_by_the_hours_that_were_no_gentler_than_service(judged, service, hours):
    found = judged(model="constant_rate", service=service, asked="failure_rate: {max: 30000 FIT}")
    assert (found["verdict"], found["value"]) == ("pass", pytest.approx(1e9 * np.log(10) / hours))


def test_a_service_hotter_than_every_cell_has_no_bound(judged):
    found = judged(model="constant_rate", service=126, asked="failure_rate: {max: 30000 FIT}")
    assert (found["verdict"], found["value"]) == ("inconclusive", None)


@pytest.mark.parametrize(("hours", "verdict"), [(1000, "pass"), (1001, "inconclusive")])
def test_a_life_is_shown_up_to_the_time_tested(judged, hours, verdict):
    """200 survivors show 1.145 % at 90 % confidence."""
    found = judged(model="lifetimes", service=55, asked=f"life: {{min: {hours} h}}, fraction: 1.2 %")
    assert found["verdict"] == verdict
