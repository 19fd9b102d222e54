"""Includes, the values that they ask for, and deviations from them."""

import pytest

PACK = """
    format: 1
    id: PACK
    title: House rules
    asks: {ceiling: The most current that the driver gives}
    values: {hours: 1000 h}
    confidence: 90 %
    parameters: {x: {unit: mA}, cooler: {unit: A}}
    tests:
      life:
        conditions: {duration: {min: $hours}, temperature: {min: 70 °C}}
        criteria:
          drift: {parameter: x, increase: {greater_of: [50 %, 10 mA]}}
          ceiling: {parameter: x, max: $ceiling}
          cooler: {parameter: cooler, change: 10 %}
"""
EVIDENCE = "tests: {life: {conditions: {temperature: 70 °C}, measurements: life.csv}}"
TABLE = "device,time (h),x (mA),cooler (A)\nA,0,10,1\nA,1000,14,1"


@pytest.fixture
def with_pack(judge):
    def run(life="", values="ceiling: 20 mA", top=""):
        spec = f"include: [pack.yaml]\nvalues: {{{values}}}\ntests: {{life: {{{life}}}}}\n{top}"
        return judge(spec, EVIDENCE, pack_yaml=PACK, life_csv=TABLE)

    return run


def test_rules_are_inherited_and_keep_their_place(with_pack):
    result = with_pack()
    assert (result["verdict"], len(result["findings"]), result["deviations"]) == ("pass", 5, [])
    place = result["findings"]["tests.life.criteria.drift"]["rule_at"]
    assert (place["file"], place["line"]) == ("pack.yaml", 12)
    assert result["subject"]["title"] == ""


def test_a_value_is_filled_in(with_pack):
    assert (
        with_pack(values="ceiling: 13.9 mA")["findings"]["tests.life.criteria.ceiling"]["verdict"] == "fail"
    )


def test_a_limit_is_replaced_whole(with_pack):
    result = with_pack("criteria: {drift: {increase: {lesser_of: [50 %, 3 mA]}}}")
    assert (result["verdict"], result["deviations"]) == ("fail", [])


@pytest.mark.parametrize(
    "life",
    [
        "conditions: {duration: {min: 42 days}, humidity: {max: 50 %}}",
        "conditions: {temperature: {min: 344 K}}",
        "criteria: {drift: {increase: 50 %, title: Drift, max: 1 A}}",
        "criteria: {drift: {increase: {greater_of: [40 %, 10 mA]}}}",
        "criteria: {more: {parameter: x, min: 1 mA, measured_at: 25 °C}}",
        "sample: {min: 11, accept: 0, lost: failed}",
    ],
)
def test_tightening_is_no_deviation(with_pack, life):
    assert with_pack(life, top="confidence: 95 %")["deviations"] == []


@pytest.mark.parametrize(
    ("changes", "rule", "message"),
    [
        (
            {"life": "conditions: {duration: {min: 999 h}}"},
            "conditions.duration.min",
            "Loosened from 1000 h to 999 h.",
        ),
        ({"life": "conditions: {temperature: {min: 343 K}}"}, "conditions.temperature.min", "Loosened"),
        ({"life": "criteria: {cooler: {change: 10.1 %}}"}, "criteria.cooler.change", "Loosened"),
        ({"life": "criteria: {cooler: {change: 1 mA}}"}, "criteria.cooler.change", "Changed"),
        ({"life": "criteria: {drift: {increase: 51 %}}"}, "criteria.drift.increase", "Changed"),
        ({"life": "criteria: {drift: {baseline: 168 h}}"}, "criteria.drift.baseline", "Added"),
        ({"life": "criteria: {drift: {parameter: cooler}}"}, "criteria.drift.parameter", "Changed"),
        (
            {"life": "criteria: {cooler: {not_applicable: Uncooled}}"},
            "criteria.cooler",
            "Switched off: Uncooled",
        ),
        ({"life": "sample: {accept: 1}"}, "sample.accept", "Loosened from 0 to 1."),
        ({"values": "ceiling: 1 A, hours: 1 h"}, "values.hours", "from 1000 h to 1 h"),
        ({"top": "confidence: 60 %"}, "confidence", "Loosened"),
    ],
)
def test_anything_else_is(with_pack, changes, rule, message):
    (deviation,) = with_pack(**changes)["deviations"]
    assert deviation["rule"].removeprefix("tests.life.") == rule
    assert message in deviation["message"]


def test_a_rule_that_is_switched_off_needs_no_value_and_gives_no_finding(with_pack):
    result = with_pack("criteria: {ceiling: {not_applicable: Current is not limited}}", values="")
    assert "tests.life.criteria.ceiling" not in result["findings"]


def test_a_pack_loosening_one_that_it_includes_is_a_deviation(judge):
    strict = "format: 1\nderating: {current: {max: 1 A}}"
    loose = strict.replace("1 A", "2 A") + "\ninclude: a.yaml"
    result = judge("include: [b.yaml, a.yaml]\nuse: {current: 1.5 A}", a_yaml=strict, b_yaml=loose)
    assert (result["verdict"], [each["at"]["file"] for each in result["deviations"]]) == ("pass", ["b.yaml"])


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        (
            "",
            "spec.yaml:1: Give 'ceiling' under 'values:', or as --set ceiling=VALUE. pack.yaml:4 asks",
        ),
        ("values: {ceiling: 1 V}", "spec.yaml:2: max: '1 V' is a voltage"),
        ("values: {ceiling: 1 A, huors: 1 h}", "Did you mean 'hours'?"),
        ("values: {ceiling: $hours}", "cannot refer to another value"),
        (
            ("values: {ceiling: 1 A}\ntests: {life: {criteria: {coolr: {not_applicable: None fitted}}}}"),
            "'cooler'?",
        ),
        (
            ("values: {ceiling: 1 A}\ntests: {life: {criteria: {cooler: {not_applicable: yes}}}}"),
            "Give the reason",
        ),
        ("values: {ceiling: 1 A}\ntests: {life: {criteria: {cooler: }}}", "'cooler' has no value"),
        ("values: {ceiling: 1 A}\ntests: {life: {criteria: {cooler: {change: }}}}", "'change' has no value"),
    ],
)
def test_faults(refusal, spec, message):
    (line,) = refusal(f"include: pack.yaml\n{spec}", pack_yaml=PACK).splitlines()
    assert message in line


def test_a_value_by_technology(judge, refusal):
    pack = "format: 1\nderating: {current: {max: {by_technology: {ridge: 1 A, buried: 2 A}}}}"
    spec = "include: pack.yaml\nuse: {current: 1.5 A}\n"
    verdicts = [
        judge(f"{spec}part: {{technology: {each}}}", pack_yaml=pack)["verdict"]
        for each in ("ridge", "buried")
    ]
    assert verdicts == ["fail", "pass"]
    assert "Set that to ridge or buried" in refusal(spec, pack_yaml=pack)


def test_an_include_is_found_beside_the_file_that_names_it(judge):
    files = {
        "house/a.yaml": "format: 1\ninclude: [b.yaml]",
        "house/b.yaml": "format: 1\nderating: {current: {max: 1 A}}",
    }
    assert "derating.current" in judge("include: [house/a.yaml, house/b.yaml]", **files)["findings"]


def test_circles_depth_and_unknown_packs_are_refused(refusal):
    assert "spec.yaml includes a.yaml includes spec.yaml" in refusal(
        "include: a.yaml", a_yaml="include: spec.yaml"
    )
    chain = {f"p{n}.yaml": f"format: 1\ninclude: p{n + 1}.yaml" for n in range(12)}
    assert "nested 8 deep" in refusal("include: p0.yaml", **chain)
    assert "There is no rule pack 'nothing'" in refusal("include: nothing")
