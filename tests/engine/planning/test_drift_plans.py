"""Plans for drift that is read with errors. The expectations follow from the sizes of drift and error."""

import pytest

import qualcheck

SPEC = """
parameters: {{ith: {{unit: mA}}}}
use: {{life: 10 years}}
tests: {{life: {{criteria: {{rise: {{parameter: ith, increase: 50 %}}}}}}}}
predictions: {{p: {{model: degradation, tests: [life], criterion: rise, path: {path}}}}}
requirements: {{r: {{of: p, life: {{min: 100000 h}}, confidence: 90 %}}}}
"""


@pytest.fixture
def planned(write_case):
    """A good lot's median is 300 000 h, so it drifts a third of a percent of the way in 1000 h."""

    def run(path="linear", **flags):
        given = {"duration": 1000, "devices": 8, "sigma": 0.3, "simulations": 20} | flags
        return qualcheck.plan(write_case(SPEC.format(path=path))[0], **given).requirements["requirements.r"]

    return run


def test_a_drift_far_above_the_noise_passes_as_if_it_were_exact(planned):
    found = planned(noise=0.02)
    assert found.options[0]["likely"]["chance"] == 1
    assert "is read 6 times. Its noise is 0.02 %" in " ".join(found.notes)


def test_hours_or_a_better_bench_settle_what_devices_cannot(planned):
    """The bench makes the slope unsure by 0.5 % in 1000 h, against the 0.67 % between lot and limit."""
    found = planned(noise=0.1, bench=0.4)
    assert found.options[0]["likely"]["chance"] < 0.6
    assert "settle it: 4 times the duration or a bench whose errors are 4 times smaller." in " ".join(
        found.notes
    )


def test_a_law_without_a_true_constant_has_no_such_plan(planned):
    found = planned("logarithmic", noise=0.1)
    assert not found.feasible
    assert "no plans with --noise for the logarithmic law" in found.notes[0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"noise": "0.1 mA"}, "a percentage of the way"),
        ({"noise": 21}, "up to 20 %"),
        ({"noise": 0}, "is zero"),
        ({"bench": 1}, "go with --noise"),
        ({"noise": 1, "read_points": 31}, "from 3 to 30"),
        ({"noise": 1, "exponent": 0}, "from 0.1 to 3"),
    ],
)
def test_bad_flags_are_refused(planned, flags, message):
    with pytest.raises(qualcheck.InputError, match=message):
        planned(**flags)
