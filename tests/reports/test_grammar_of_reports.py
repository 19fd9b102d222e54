"""Conditions and results in every spelling. A generated text is expected to give what it was made from."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qualcheck.readers.report.condition_grammar import read_conditions
from qualcheck.readers.report.result_grammar import AmbiguousError, Counted, read_result

AMBIENT = [
    "{}C",
    "Ta={}C",
    "TA=+{}deg.C",
    "Temp = {}°C",
    "TA={}",
    "Tamb = {} °C",
    "{}℃",
    "{}ºC",
    "{}±2°C",
    "{} DegC",
]
JUNCTION = ["TJ ≥ {}°C", "Tj={}", "{} °C (Tj)", "junction temperature {}C"]
CYCLE = [
    "Ta= -{} C to {} C",
    "-{}℃~{}℃",
    "-{} ~{}",
    "{1}ºC to -{0}ºC",
    "-{}°C, 25°C,{}°C",
    "'-{} °C to +{} °C",
    "−{}/+{}C",
]
HUMIDITY = ["RH={}%", "{}%RH", "{}RH", "{} % R.H."]
BIAS = ["{}% Rated Voltage", "Vds = {}% of Vdsmax", "VR > {}% of max. breakdown voltage", "{}% BVdss"]
HOURS = ["{} hrs", "{:,} h", "t = {} hours", "{}H"]
IDLE = ["JESD22-A108", "dwell 15 min", "f=1MHz", "ramp 10°C/min", "MSL3 260C", "dynamic", 'condition "C"']


def spelt(forms, names, *ranges):
    figures = st.tuples(*(st.integers(*each) for each in ranges))
    return st.builds(
        lambda form, own: (form.format(*own), dict(zip(names, own, strict=True))),
        st.sampled_from(forms),
        figures,
    )


TERMS = st.tuples(
    spelt(AMBIENT, ["temperature"], (40, 200))
    | spelt(CYCLE, ["low_temperature", "high_temperature"], (20, 70), (70, 200)),
    spelt(JUNCTION, ["junction_temperature"], (40, 200)),
    spelt(HUMIDITY, ["humidity"], (5, 100)),
    spelt(BIAS, ["bias"], (10, 125)),
    spelt(HOURS, ["hours"], (1, 20000)),
    st.sampled_from(IDLE).map(lambda text: (text, {})),
).flatmap(lambda terms: st.lists(st.sampled_from(terms), unique_by=id, min_size=1))


def levels(text):
    found = read_conditions(text, 150)
    return {
        **found.stresses,
        **{name: times[0] if len(times) == 1 else times for name, times in found.times.items()},
    }


@settings(max_examples=200)
@given(TERMS, st.sampled_from([", ", "; ", " / ", " ,", "\n", "、"]))
def test_terms_mean_the_same_in_any_order_and_spelling(terms, between):
    expected = {name: -x if name == "low_temperature" else x for _, own in terms for name, x in own.items()}
    assert levels(between.join(text for text, _ in terms)) == expected


@given(TERMS, TERMS)
def test_alternatives_state_only_what_they_share(first, second):
    texts = [", ".join(text for text, _ in each) for each in (first, second)]
    assert levels(" or ".join(texts)) == dict(levels(texts[0]).items() & levels(texts[1]).items())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tj = rated Tjmax", {"junction_temperature": 150}),
        ("-55 °C to Tjmax", {"low_temperature": -55, "high_temperature": 150}),
        ("Tjmax=175C, Ta=125C", {"temperature": 125}),
        ("-40°C (30 min) ~ 25°C (5 min) ~ 100°C (30 min)", {"low_temperature": -40, "high_temperature": 100}),
        ("125C Tj 1000 h", {"junction_temperature": 125, "hours": 1000}),
        ("Vdd=3.3V (Vdd max = 5.5V)", {"voltage": 3.3, "bias": 60}),
        ("3.3V (5.5V max)", {"voltage": 3.3, "bias": 60}),
        ("Vdd=3.3V, rated voltage 5.5V", {"voltage": 3.3, "bias": 60}),
        ("Vdd max = 5.5V", {"voltage": 5.5, "bias": 100}),
        ("IF=350mA (IF max=1A)", {}),
        ("150°C (-0/+10°C)", {"temperature": 150}),
        ("150C, rated voltage x 80%", {"temperature": 150}),
        ("up to Vdd max", {}),
        ("Vdd max - 0.3V", {"voltage": 0.3}),
        ("IF=0.7 x 1A", {"current": 0.7}),
        ("70% of IF max", {"current_share": 70}),
        ("corner pins 500V, others 750V", {"corner_pin_voltage": 500, "voltage": 500}),
        ("Delta TJ = 100 C", {"temperature_swing": 100}),
        ("85 & 85%", {"temperature": 85, "humidity": 85}),
        ("150C, 80%", {"temperature": 150}),
        ("257°F", {"temperature": 125}),
        # 1 psi is 6.894757 kPa, and an atmosphere 101.325 kPa.
        ("~15 psig", {"pressure": pytest.approx(204.746, abs=1e-3)}),
        ("psig ~18.8", {"pressure": pytest.approx(230.946, abs=1e-3)}),
        ("2atm", {"pressure": 202.65}),
        ("VDD Max", {"bias": 100}),
        ("750V corner pins, 500V others", {"corner_pin_voltage": 750, "voltage": 500}),
        ("1K Cyc", {"cycles": 1000}),
        ("30 days", {"hours": 720}),
        ("168 / 500 / 1000 hours", {"hours": (168, 500, 1000)}),
        *(
            (text, {})
            for text in ("Twice", "125C max", "up to 1000 h", "1.000 h", "15 psi", "125C/150C", "Vdd nom")
        ),
        ("125°C / 1000 hours or equivalent", {}),
        ("-55/+125C; -65/+150C", {}),
    ],
)
def test_forms_with_a_trap(text, expected):
    assert levels(text) == expected


PIECES = [
    *"0179 ,./-~()=%*xXkK°±≥<\n",
    "125",
    "85",
    "Ta",
    "Tj",
    "Tjmax",
    "C",
    "h",
    "RH",
    "to",
    "or",
    "max",
    "V",
    "lot",
    "fail",
]
NOISE = st.lists(st.sampled_from(PIECES) | st.characters(), max_size=14).map("".join)


@settings(max_examples=200)
@given(NOISE)
def test_no_text_breaks_either_grammar(text):
    found = read_conditions(text)
    assert not found.stresses.keys() & found.ambiguous.keys()
    assert all(-200 <= level <= 400 for name, level in found.stresses.items() if "temperature" in name)
    for order in ((), (Counted.FAILED,), (Counted.FAILED, Counted.TESTED)):
        with contextlib.suppress(AmbiguousError):
            result = read_result(text, order)
            assert not (result.is_broken and result.groups)


@given(st.permutations([Counted.LOTS, Counted.TESTED, Counted.FAILED]), st.tuples(*[st.integers(0, 999)] * 3))
def test_the_heading_gives_the_order_of_a_result(order, counts):
    [(_, found)] = read_result("/".join(map(str, counts)), tuple(order)).groups
    assert found == dict(zip(order, counts, strict=True))


@given(st.integers(1, 5000), st.integers(1, 5000))
def test_a_pair_without_a_zero_or_a_heading_is_never_guessed(first, second):
    with pytest.raises(AmbiguousError):
        read_result(f"{first}/{second}")
