"""Faulty specifications are refused with the place, the fault and the fix."""

import pytest

CRITERION = """
parameters:
  x: {{unit: "{unit}"}}
tests:
  life:
    criteria:
      c: {{parameter: x, {limits}}}
"""
DERATING = "use: {current: 1 mA}\nderating: {current: {max: 2 mA}}\n"


@pytest.mark.parametrize(
    ("limits", "unit", "message"),
    [
        ("incraese: 10 %", "mA", "Unknown key 'incraese'. Did you mean 'increase'?"),
        ("max: 40 mV", "mA", "'40 mV' is a voltage"),
        ("max: 40", "mA", "Write '40 mA'"),
        ("max: 40", "%", "Write '40 %'"),
        ("max: 10 %", "mA", "For a drift, write increase"),
        ("max: 40 mAmp", "mA", "not a known unit"),
        ("max: 1,5 mA", "mA", "decimal point"),
        ("max: '1,5 mA'", "mA", "decimal point"),
        ("max: nan mA", "mA", "not a quantity"),
        ("max: 1e999 mA", "mA", "out of range"),
        ("max: , min: 1 mA", "mA", "'max' has no value"),
        ("max: [1 mA]", "mA", "Write a quantity"),
        ("title: Drift", "mA", "There is no limit"),
        ("change: ±10 %", "mA", "Leave out the ±"),
        ("decrease: -10 %", "mA", "without a sign"),
        ("increase: 10 %", "%", "Write '10 points' or '10 % of initial'"),
        ("increase: 10 points", "mA", "'points' is for a parameter in %"),
        ("increase: 10 %", "°C", "has no meaning"),
        ("increase: 10", "mA", "Write a percentage, or a difference"),
        ("change: 1 dBm", "dBm", "Write a drift in dB"),
        ("change: 1 dB", "V", "ratio of powers"),
        ("increase: {greatr_of: [1 %, 1 mA]}", "mA", "Did you mean 'greater_of'?"),
        ("increase: {greater_of: [1 %]}", "mA", "two or more"),
        ("increase: {greater_of: [1 %, 1 V]}", "mA", "'1 V' is a voltage"),
        ("max: {rating_minus: 1 mA}", "mA", "for derating"),
        ("max: 1 mA, baseline: 1 h", "mA", "'baseline' belongs to"),
        ("max: 1 mA, statistic: average", "mA", "'average' is not known"),
        ("max: 5 °C, statistic: range", "°C", "Write it in K"),
        ("is: yes", "mA", "not a number"),
        ("max: 1 mA, max: 2 mA", "mA", "already given on line 6"),
    ],
)
def test_criteria(refusal, limits, unit, message):
    refused = refusal(CRITERION.format(limits=limits, unit=unit))
    assert refused.startswith("spec.yaml:6: ")
    assert message in refused


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("format: 2", "A newer qualcheck"),
        ("test: {}", "Did you mean 'tests'?"),
        ("confidence: 0.9", "with its sign"),
        ("confidence: 100 %", "under 100 %"),
        ("use: {temprature: 25 °C}", "Did you mean 'temperature'?"),
        ("use: {dutty: 25 %}", "Did you mean 'duty'?"),
        ("use: {temperature: 25}", "Write it in °C"),
        ("use: {temperature: -300 °C}", "absolute zero"),
        ("use: {life: 10 mA}", "is not a time"),
        ("use: {profile: [{share: 50 %}, {share: 40 %}]}", "add up to 90 %"),
        ("use: {current: 1 V}\npart: {ratings: {current: 1 A}}", "is a voltage"),
        ("derating: {temperature: {max: 75 %}}", "A share of a temperature"),
        ("derating: {voltage: {max: {over: temperature, points: [[9 °C, 1 %], [8 °C, 2 %]]}}}", "must rise"),
        ("tests: {life: {conditions: {time: {min: 96 h}}}}", "'time' is no stress. Write 'duration'."),
        ("tests: {life: {sample: 77}}", "with keys from: min, ltpd, accept, per, lost, destructive."),
        ("tests: {life: {ltpd: 5 %}}", "It belongs under 'sample'."),
        (
            "predictions: {a: {model: constant_rate, tests: life, activation_energy: 1 eV}}",
            "It belongs under 'acceleration.NAME'.",
        ),
        ("tests: {a.b: {}}", "cannot be a name"),
        ("tests: {life: }", "'life' has no value"),
        ("tests: {life: {conditions: {temperature: 70 °C}}}", "write {min: 70 °C}"),
        ("tests: {life: {conditions: {temperature: {mni: 70 °C}}}}", "Did you mean 'min'?"),
        ("tests: {life: {conditions: {duration: {min: 5000}}}}", "Write it like 96 h"),
        ("tests: {life: {sample: {accept: 1.5}}}", "whole number of devices"),
        ("tests: {life: {sample: {min: 0}}}", "greater than zero"),
        ("tests: {life: {criteria: {c: {parameter: x, max: 1 A}}}}", "There is no 'x' under 'parameters'"),
        (
            "tests: {life: {equivalent: {activation_energy: 1 eV, temperature: {min: 9 °C}}}}",
            "needs conditions",
        ),
        ("screening: {a: {slower_than: {step: a, parameter: x}}}", "not an earlier screening step"),
        ("parameters: {x: {}}", "'unit' is missing"),
        ("parameters: {x: {unit: A, aliases: [y]}, y: {unit: A}}", "already stands for"),
        ("parameters: {x: {unit: A, uncertainty: 1 V}}", "is a voltage"),
        ("parameters: {x: {unit: A, formula: y}, y: {unit: A, formula: x}}", "in a circle"),
        ("parameters: {x: {unit: A}, y: {unit: V, formula: 2 * x}}", "gives a current"),
        ("parameters: {x: {unit: A}, y: {unit: A, formula: x + 1}}", "stands in quotes"),
        ("parameters: {x: {unit: A}, y: {unit: A, formula: x.real}}", "A formula may hold"),
        ("parameters: {x: {unit: A}, y: {unit: A, formula: 'open(x)'}}", "not a known function"),
        ("parameters: {x: {unit: A}, y: {unit: A, formula: x ^ 9 ^ 9}}", "A power must be"),
        ("title: Laser: 1550 nm", "put text with ': ' in quotes"),
        ("title: !!python/name:os.getcwd ''", "Tags"),
    ],
)
def test_other_faults(refusal, spec, message):
    assert message in refusal(spec)


def test_all_faults_come_in_one_run_and_none_follows_from_another(refusal):
    refused = refusal("""
        parameters:
          share: {unit: %}
          x: {unit: mA}
          y: {unit: volts}
        tests:
          life:
            sampel: {min: 3}
            criteria:
              a: {parameter: x, max: 4 V}
              b: {parameter: y, max: 4 V}
              a: {parameter: x, max: 4 A}
              c: {parameter: share, increase: 4 %}
    """)
    lines = refused.splitlines()
    assert [int(line.split(":")[1]) for line in lines] == [2, 4, 7, 9, 11, 12]
    assert 'Write "%"' in lines[0]


def test_what_a_pack_lacks_is_reported_where_it_is_included(refusal):
    refused = refusal("confidence: 60 %\ninclude: [bensoussan-2015/wavelength-life]\nuse: {life: 10 years}")
    assert refused.startswith("spec.yaml:2: 'junction_temperature' is needed under 'use'.")
    assert "This follows from rules/bensoussan-2015/wavelength-life.yaml:" in refused


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ("{lesser_of: [10 %, 3 %]}", "at most 3 %"),
        ("{greater_of: [10 %, 3 %]}", "at most 10 %"),
        ("{lesser_of: [10 %, 3 mA]}", "at most the lesser of 10 % and 3 mA"),
    ],
)
def test_a_choice_between_like_amounts_reads_as_one_limit(judge, limit, words):
    [finding] = judge(CRITERION.format(limits=f"increase: {limit}", unit="mA"))["findings"].values()
    assert finding["requirement"].endswith(words)


def test_a_specification_without_a_rule_is_refused(refusal):
    assert "no rule to judge" in refusal("tests: {life: {}}")


def test_scalars_stay_text(judge):
    result = judge(f"{DERATING}id: 010\nrevision: 4.10\ntitle: no", "lot: 1e5")
    assert [result["subject"][key] for key in ("specification", "revision", "title", "lot")] == [
        "010",
        "4.10",
        "no",
        "1e5",
    ]


def test_anchors_and_merge_keys_work(judge):
    spec = (
        "use: {current: 1 mA, bias: 3 mA}\nderating:\n  current: &small {max: 2 mA}\n  bias: {<<: "
        "*small, min: 1 mA}"
    )
    assert [each["verdict"] for each in judge(spec)["findings"].values()] == ["pass", "fail"]


def test_aliases_cannot_blow_up(refusal):
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]" for n in range(1, 10)]
    assert "aliases expanded" in refusal("\n".join(["a0: &a0 [x]", *levels]))


def test_nesting_is_limited(refusal):
    assert "nested more than" in refusal("a: " + "[" * 5000)
