import json

import jsonschema
import pytest
import yaml

import qualcheck
from qualcheck.api.checking import open_specification
from qualcheck.authoring.schemas import schemas
from qualcheck.core.bundled import bundled_folder, bundled_names

SPECS = bundled_names("specs")


@pytest.fixture(scope="module")
def validators():
    return {kind: jsonschema.Draft202012Validator(schema) for kind, schema in schemas().items()}


def test_init_writes_a_lot_that_can_be_checked(run, tmp_path):
    folder = tmp_path / "new" / "lot"
    assert run("init", folder, "--example", "ic-operating-life")[0] == 0
    assert run("check", folder / "spec.yaml", folder / "evidence.yaml")[0] == 3


@pytest.mark.parametrize("command", [["init"], ["sheets", "dfb-space"]])
def test_nothing_is_overwritten(run, tmp_path, command):
    (tmp_path / "evidence.yaml").write_text("mine")
    status, _, error = run(*command, tmp_path)
    assert (status, "already holds evidence.yaml" in error) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize("command", [["init"], ["schema"], ["sheets", "dfb-space"]])
def test_a_file_in_place_of_the_folder_is_refused(run, tmp_path, command):
    (tmp_path / "file").touch()
    assert run(*command, tmp_path / "file")[0] == 2


def test_unknown_names_get_a_suggestion(run, tmp_path):
    assert "'dfb-space'" in run("init", tmp_path, "--example", "dfb-spce")[2]
    assert "'iec-62572-2/storage'" in run("packs", "iec-62572-2/storag")[2]


def test_packs_lists_everything_and_explains_one(run):
    listed = run("packs")[1]
    assert all(name in listed for name in bundled_names("rules") + SPECS)
    explained = " ".join(run("packs", "iec-62572-2/module")[1].split())
    assert "step_1_drift: x, the rise of threshold" in explained
    assert "random_activation_energy: 0.35 eV" in explained
    assert "screening: acc, apc tests: life, cycling, storage" in explained


@pytest.mark.parametrize("name", SPECS)
def test_what_validate_prints_is_the_same_specification(run, tmp_path, name):
    status, text, _ = run("validate", name)
    (tmp_path / "full.yaml").write_text(text, encoding="utf-8")
    assert status == 0
    assert open_specification(tmp_path / "full.yaml")[0].spec == open_specification(name)[0].spec


def test_validate_shows_origins_and_deviations(run, write_case):
    spec, _ = write_case("""
        include: [ecss-q-st-30-11/linear-ic]
        title: "null"
        description: "two\\nlines: [of] # text"
        derating:
          voltage: {max: 95 %}
    """)
    text = run("validate", spec)[1]
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert "max: 95 % # spec.yaml:5" in lines
    assert any(line.startswith("max: 80 % # rules/ecss-q-st-30-11/linear-ic.yaml:") for line in lines)
    assert "Loosened from 90 % to 95 %" in text
    assert [yaml.safe_load(text)[key] for key in ("title", "description")] == [
        "null",
        "two\nlines: [of] # text",
    ]


def test_validate_names_what_derating_lacks(run, write_case):
    spec, _ = write_case("""
        include: [ecss-q-st-30-11/led, ecss-q-st-30-11/capacitor]
        part: {ratings: {forward_current: 50 mA, reverse_voltage: 5 V, voltage: 5 V}}
        use: {forward_current: 5 mA, reverse_voltage: 1 V, voltage: 1 V, junction_temperature: 50 °C}
    """)
    assert run("validate", spec)[1].splitlines()[-3:] == [
        f"# derating.{stress} will be inconclusive until you state {lacking}."
        for stress, lacking in [
            ("current", "use.current and part.ratings.current"),
            ("junction_temperature", "part.ratings.junction_temperature"),
            ("voltage", "use.temperature"),
        ]
    ]
    assert all("inconclusive" not in run("validate", name)[1] for name in SPECS)


@pytest.mark.parametrize(
    ("sample", "asked"),
    [
        ("{ltpd: 5 %}", "at least 45, for an LTPD of 5 %"),
        ("{ltpd: 5 %, accept: 1}", "at least 77, for an LTPD of 5 %"),
        ("{ltpd: 5 %, min: 50}", "at least 50, for an LTPD of 5 %"),
        ("{ltpd: 5 %, accept: 1 %}", "enough for an LTPD of 5 %"),
    ],
)
def test_the_covering_note_counts_the_devices(run, write_case, tmp_path, sample, asked):
    """0.95ⁿ first falls to a tenth at n = 45, and with one failure allowed the binomial sum does at 77."""
    run("sheets", write_case(f"tests: {{life: {{sample: {sample}}}}}")[0], tmp_path / "out")
    assert f"Devices: {asked}\n" in (tmp_path / "out" / "README.txt").read_text(encoding="utf-8")


def test_validate_refuses_a_faulty_specification(run, write_case):
    assert run("validate", write_case("tests: {life: {sampel: {min: 3}}}")[0])[:2] == (2, "")


def test_schema_writes_three_valid_schemas(run, tmp_path):
    assert run("schema", tmp_path)[0] == 0
    for kind in ("specification", "evidence", "result"):
        text = (tmp_path / f"{kind}.schema.json").read_text(encoding="utf-8")
        jsonschema.Draft202012Validator.check_schema(json.loads(text))


def test_every_bundled_file_meets_its_schema(validators):
    for folder, kind in (("rules", "specification"), ("specs", "specification"), ("examples", "evidence")):
        paths = [path for path in bundled_folder(folder).rglob("*.yaml") if path.parent.name != "models"]
        assert paths
        for path in paths:
            schema = validators["specification" if path.name == "spec.yaml" else kind]
            schema.validate(yaml.safe_load(path.read_bytes()))


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("include: iec-62572-2/module", True),
        ("include: [own/rules.yaml]", True),
        ("include: [iec-62572-2/modul]", False),
        ("tests: {life: {criteria: {threshold: {increase: 20 %}}}}", True),
        ("tests: {life: {criteria: {threshold: {incraese: 20 %}}}}", False),
        (
            "tests: {life: {criteria: {a: {max: {greater_of: [$a, 1 mA]}, measured_at: 25 °C, is: yes}}}}",
            True,
        ),
        ("tests: {life: {criteria: {a: {max: {greatest_of: [1 %, 1 mA]}}}}}", False),
        ("tests: {life: {not_applicable: Tested elsewhere}}", True),
        ("tests: {life: {performed_by: [buyer, laboratory], specimen: module, sample: $plan}}", True),
        ("tests: {life: {conditions: {humidity: {min: 85 %}}}}", True),
        ("tests: {life: {conditions: {humidity: 85 %}}}", False),
        ("tests: {life: 3}", False),
        ("predictions: {a: {path: linear, acceleration: {current: none}}}", True),
        ("predictions: {a: {acceleration: {t: {activation_energy: {by_technology: {b: 1 eV}}}}}}", True),
        ("predictions: {a: {model: guess}}", False),
        ("revision: 2", True),
        ("test: {}", False),
    ],
)
def test_the_schema_follows_what_users_write(validators, text, is_valid):
    assert validators["specification"].is_valid(yaml.safe_load(f"format: 1\n{text}")) == is_valid


def test_the_evidence_schema_knows_its_short_forms(validators):
    text = "format: 1\nlot: 2642\ntests: {life: {measurements: a.csv, sweeps: {file: b.csv}, controls: C1}}"
    assert validators["evidence"].is_valid(yaml.safe_load(text))
    assert not validators["evidence"].is_valid(yaml.safe_load(text.replace("sweeps", "sweep")))


@pytest.mark.parametrize("name", ["dfb-space", str(bundled_folder("examples") / "board" / "spec.yaml")])
def test_the_blank_evidence_file_meets_its_schema(run, tmp_path, validators, name):
    assert run("sheets", name, tmp_path)[0] == 0
    validators["evidence"].validate(yaml.safe_load((tmp_path / "evidence.yaml").read_bytes()))
    assert run("check", name, tmp_path / "evidence.yaml")[0] == 3


def test_sheets_have_safe_and_distinct_names(run, write_case, tmp_path):
    spec, _ = write_case("screening: {'A: b': {sample: {min: 1}}}\ntests: {'a b': {sample: {min: 1}}}")
    run("sheets", spec, tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").glob("*.csv")} == {
        "a-b-lifetimes.csv",
        "a-b-lifetimes-2.csv",
    }
    assert qualcheck.check(spec, tmp_path / "out" / "evidence.yaml").verdict == "inconclusive"


def test_the_schema_describes_the_keys(run, tmp_path):
    run("schema", tmp_path)
    schema = json.loads((tmp_path / "specification.schema.json").read_text("utf-8"))
    assert schema["properties"]["buyer"]["description"] == "The company that issues the specification."


def test_a_life_required_in_cycles_is_asked_for_in_cycles(run, write_case, tmp_path):
    spec, _ = write_case("""
        use: {life: 10 years, cycle_rate: 20 /day}
        tests: {switching: {}}
        predictions: {contacts: {model: lifetimes, tests: [switching]}}
        requirements: {life: {of: contacts, life: {min: 1e5 cycles}, confidence: 90 %}}
    """)
    assert run("sheets", spec, tmp_path / "sheets")[0] == 0
    assert "time (cycles)" in (tmp_path / "sheets" / "switching-lifetimes.csv").read_text("utf-8")
