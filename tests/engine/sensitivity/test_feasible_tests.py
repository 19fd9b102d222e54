"""How large a further test may be, and where it runs. Expected values are closed forms, or by scipy."""

import math

import pytest
from scipy import stats

THREE_YEARS = 3 * 8760
SHAPE_2 = "lifetimes, distribution: weibull, shape: 2"


def rate_shown_by(hours, failures=0):
    return f"failure_rate: {{max: {float(1e9 * stats.chi2.ppf(0.9, 2 * failures + 2) / (2 * hours))!r} FIT}}"


@pytest.fixture
def counted(examine):
    """Cells are (devices, duration, failures)."""

    def run(text, *cells):
        rows = ", ".join(f"{{devices: {n}, duration: {t}, failures: {r}}}" for n, t, r in cells)
        return examine(text, f"counts: [{rows}]")

    return run


def is_feasible(found):
    return bool(found["more_evidence"] and found["more_evidence"]["feasible"])


@pytest.mark.parametrize("share", [0.99, 1.01])
@pytest.mark.parametrize(("unit", "longest"), [("h", THREE_YEARS), ("cycles", 1e6)])
def test_more_evidence_is_feasible_up_to_ten_thousand_devices_in_the_longest_test(
    requiring, counted, share, unit, longest
):
    text = requiring(rate_shown_by(1e6 + share * 10_000 * longest), use="cycle_rate: 1 /h")
    assert is_feasible(counted(text, (100, f"10000 {unit}", 0))) == (share < 1)


@pytest.mark.parametrize("hours", [THREE_YEARS, THREE_YEARS + 1])
def test_new_devices_may_run_for_three_years(requiring, counted, hours):
    """With a shape of 2, the 10 devices would have to run three times as long to do what 100 can."""
    life = hours * math.sqrt(100 * math.log(2) / math.log(10))
    found = counted(requiring(f"life: {{min: {life} h}}", SHAPE_2), (10, f"{hours} h", 0))
    assert is_feasible(found) == (hours == THREE_YEARS)


@pytest.mark.parametrize(("hours", "running"), [(950, 20), (949, 10)])
def test_devices_within_five_percent_of_the_end_can_run_on(requiring, counted, hours, running):
    found = counted(requiring(rate_shown_by(1e5)), (10, "1000 h", 0), (10, f"{hours} h", 0))
    assert found["more_evidence"]["further_time"] == pytest.approx((90_000 - 10 * hours) / running, rel=1e-4)


@pytest.mark.parametrize(("needed", "asked"), [(78.9995, 79), (79, 79), (79.0005, 80)])
def test_devices_are_rounded_up_by_any_real_excess(requiring, counted, needed, asked):
    found = counted(requiring(rate_shown_by(1000 * (1 + needed))), (1, "1000 h", 0))
    assert found["more_evidence"]["devices"] == asked


@pytest.mark.parametrize("more", [10_000, 10_001])
def test_up_to_ten_thousand_like_devices_are_asked_for(requiring, counted, more):
    growth = 1 + (more - 0.5) / 1000
    found = counted(requiring(rate_shown_by(1e6 * growth, 2 * growth)), (1000, "1000 h", 2))
    assert found["more_evidence"]["devices_like_tested"] == more
    assert ("do as well as those tested" in found["request"]) == (more == 10_000)


def test_devices_that_never_ran_show_no_place_to_go_on(requiring, examine):
    laws = "constant_rate, acceleration: {temperature: {law: arrhenius, activation_energy: 0.5 eV}}"
    found = examine(
        requiring(rate_shown_by(1e5), laws, "temperature: 50 °C", "other, life"),
        more="other: {lifetimes: b.csv}",
        a_csv="time (h),status,count,temperature (°C)\n1000,survived,10,50\n0,survived,10,125",
        b_csv="time (h),status,count,temperature (°C)\n0,survived,10,125",
    )["more_evidence"]
    assert (found["test"], found["conditions"], found["devices"]) == ("life", "50 °C", 90)


@pytest.mark.parametrize(("service", "cells"), [(40, [40]), (130, [130]), (83, [70, 100])])
def test_a_fitted_law_tries_six_cells_from_the_mildest_to_the_harshest(requiring, examine, service, cells):
    """Hours count most in the outermost cell on the side of service. Of seven, the middle one is skipped."""
    cell = "{{devices: 100, duration: 1000 h, failures: 3, temperature: {} °C}}"
    counts = ", ".join(map(cell.format, range(40, 131, 15)))
    law = "constant_rate, acceleration: {temperature: {law: arrhenius, activation_energy: fit}}"
    text = requiring("failure_rate: {max: 33000 FIT}", law, f"temperature: {service} °C")
    found = examine(text, f"counts: [{counts}]")["more_evidence"]
    assert found["conditions"] in [f"{each} °C" for each in cells]
