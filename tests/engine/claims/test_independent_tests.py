"""The buyer's own test against the supplier's data."""

import pytest


@pytest.fixture
def compared(judge):
    """Each test is (who performed it, devices, failures), for 1000 h."""

    def run(**tests):
        entry = "{}: {{performed_by: {}, counts: [{{devices: {}, duration: 1000 h, failures: {}}}]}}"
        spec = f"""
            confidence: 60 %
            tests: {{life: {{sample: {{accept: any}}}}, own: {{}}}}
            predictions: {{p: {{model: constant_rate, tests: [{", ".join(tests)}]}}}}
        """
        stated = ", ".join(entry.format(name, *test) for name, test in tests.items())
        result = judge(spec, f"tests: {{{stated}}}\nclaims: {{c: {{of: p, failure_rate: 1e5 FIT}}}}")
        return result["claims"]["c"]["independent_tests"]

    return run


@pytest.mark.parametrize(
    ("devices", "agrees", "words"),
    [
        (260, True, "'own' agrees with the supplier’s data (p = 0.052)"),
        (240, False, "does not agree with the supplier’s data (p = 0.048)"),
        (4, False, "(p < 0.001)"),
    ],
)
def test_the_buyers_test_is_compared_at_five_percent(compared, devices, agrees, words):
    """The only failure is the buyer's, so p is twice the buyer's share of the hours."""
    [found] = compared(life=("supplier", 10_000 - devices, 0), own=("buyer", devices, 1))
    assert (found["p_value"], found["agrees"]) == (pytest.approx(devices / 5000), agrees)
    assert words in found["message"]


@pytest.mark.parametrize("tester", ["supplier", "buyer"])
def test_the_tests_of_one_side_alone_are_not_compared(compared, tester):
    assert compared(life=(tester, 100, 0)) == []
