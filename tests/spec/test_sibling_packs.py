"""Packs that do not include each other both hold. Each expected limit is the stricter of two, by hand."""

import pytest

from qualcheck import InputError
from qualcheck.api.checking import open_specification

BASE = "parameters: {x: {unit: mA}}\npart: {ratings: {current: 1 A}}\n"
DRIFT = "parameter: x, increase: 10 %"


def life(text):
    return f"tests: {{life: {{{text}}}}}"


def rule(text):
    return life(f"criteria: {{c: {{{text}}}}}")


@pytest.fixture(params=["a.yaml, b.yaml", "b.yaml, a.yaml"])
def load(request, write_case):
    def loaded(a, b, own="", base=""):
        files = {
            f"{name}_yaml": f"format: 1\n{text}" for name, text in {"a": a, "b": b, "base": base}.items()
        }
        return open_specification(write_case(f"include: [{request.param}]\n{BASE}{own}", **files)[0])[0]

    return loaded


@pytest.mark.parametrize(
    ("a", "b", "path", "expected"),
    [
        (rule(DRIFT), rule("parameter: x, increase: 20 %"), "criteria.c.increase", "10 %"),
        (rule(DRIFT), rule("increase: 1 mA"), "criteria.c.increase", {"lesser_of": ["10 %", "1 mA"]}),
        (rule("parameter: x, min: 2 mA"), rule("min: 0.003 A"), "criteria.c.min", "0.003 A"),
        (rule(DRIFT), rule("increase: $d") + "\nvalues: {d: 5 %}", "criteria.c.increase", "5 %"),
        (rule(f"{DRIFT}, read_at: end"), rule("read_at: 9 h"), "criteria.c.read_at", ["end", "9 h"]),
        (rule(f"{DRIFT}, clause: A 1"), rule("clause: B 2"), "criteria.c.clause", "A 1; B 2"),
        (life("sample: {min: 22}"), life("sample: {min: 11}"), "sample.min", "22"),
        (life("sample: {ltpd: 10 %}"), life("sample: {ltpd: 20 %}"), "sample.ltpd", "10 %"),
        (life("sample: {lost: failed}"), life("sample: {lost: unread}"), "sample.lost", "failed"),
        (life("sample: {accept: any}"), life("sample: {accept: 2}"), "sample.accept", "2"),
        (
            life("sample: {accept: 5 %}"),
            life("sample: {accept: 2}"),
            "sample.accept",
            {"lesser_of": ["5 %", "2"]},
        ),
        (rule(DRIFT), life("sample: {accept: 2}"), "sample.accept", "0"),
    ],
)
def test_both_hold(load, a, b, path, expected):
    loaded = load(a, b)
    data = loaded.document.data["tests"]["life"]
    for key in path.split("."):
        data = data[key]
    assert (data, loaded.deviations) == (expected, ())


def test_the_higher_confidence_holds(load):
    assert load("confidence: 90 %", "confidence: 60 %").spec.confidence == 0.9


def test_the_finding_points_to_the_limit_that_decides(load):
    loaded = load("derating: {current: {max: 50 %}}", "derating: {current: {max: 75 %}}")
    assert str(loaded.place("derating.current")) == "a.yaml:2"


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (rule(DRIFT), rule("not_applicable: Cooled"), "switches off tests.life.criteria.c of a.yaml:2"),
        (rule(DRIFT), rule("baseline: 168 h"), "would also act on tests.life.criteria.c of a.yaml:2"),
        (rule(DRIFT), rule("statistic: mean"), "Give the two different names"),
        (rule(f"{DRIFT}, baseline: 1 h"), rule("baseline: 9 h"), "is 9 h here, but 1 h in a.yaml:2"),
        ("values: {d: 5 %}\n" + rule("parameter: x, change: $d"), "values: {d: 9 %}", "State values.d in"),
        (
            rule(DRIFT),
            "waivers: {tests.life.criteria.c: {lot: any, reason: R, approved_by: Q}}",
            "would also act on tests.life.criteria.c of a.yaml:2",
        ),
    ],
)
def test_what_cannot_be_combined_is_refused(load, a, b, message):
    with pytest.raises(InputError) as caught:
        load(a, b)
    (line,) = str(caught.value).splitlines()
    assert line.startswith("b.yaml:2: ")
    assert message in line


@pytest.mark.parametrize(
    ("b", "own", "departed_from"),
    [
        (rule("increase: 20 %"), rule("increase: 15 %"), ["a.yaml"]),
        (rule("increase: 20 %"), rule("increase: 25 %"), ["a.yaml", "b.yaml"]),
        (rule("baseline: 9 h"), rule("baseline: 9 h"), ["a.yaml"]),
        (life("sample: {accept: 2}"), life("sample: {accept: 2}"), ["a.yaml"]),
    ],
)
def test_the_specification_settles_it_with_a_deviation(load, b, own, departed_from):
    assert sorted(each.pack_at.file for each in load(rule(DRIFT), b, own).deviations) == departed_from


def test_a_shared_pack_is_relaxed_by_a_file_that_includes_it(load):
    loaded = load("include: base.yaml\n" + rule("increase: 30 %"), "include: base.yaml", base=rule(DRIFT))
    assert str(loaded.spec.tests["life"].criteria["c"].increase) == "30 %"
    assert [each.message for each in loaded.deviations] == ["Loosened from 10 % to 30 %."]
