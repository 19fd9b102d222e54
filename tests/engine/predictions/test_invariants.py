"""What must not change a prediction, from the files to the verdict."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

ROWS = st.lists(
    st.tuples(st.integers(10, 5000), st.sampled_from([85, 125]), st.integers(1, 3)),
    min_size=4,
    max_size=8,
    unique_by=lambda row: row[0],
)


@settings(max_examples=8)
@given(ROWS, st.sampled_from(["lognormal", "weibull"]))
def test_order_units_and_counts_do_not_matter(predict, rows, distribution):
    hours, celsius, count = np.array(rows).T
    common = {
        "use": "life: 1 year, temperature: 40 °C",
        "laws": "temperature: {law: arrhenius, activation_energy: 0.3 eV}",
        "keys": f"distribution: {distribution}",
        "requirement": "life: {min: 1 h}, fraction: 10 %, confidence: 90 %, bounds: wald",
    }
    counted = predict({"time (h)": hours, "temperature (°C)": celsius, "count": count}, **common)
    minutes, kelvin = (np.repeat(each, count)[::-1] for each in (60 * hours, celsius + 273.15))
    repeated = predict({"time (min)": minutes, "temperature (K)": kelvin}, **common)
    assert repeated.verdict == counted.verdict
    assert repeated.value == pytest.approx(counted.value, rel=1e-5)
    assert repeated["log_likelihood"] == pytest.approx(counted["log_likelihood"])
