"""What the functions return: plain, picklable, strict JSON, and safe to display. The data are synthetic."""

import io
import json
import math
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from scipy import stats

import qualcheck

EXAMPLES = Path(__file__).parents[2] / "examples"
SPEC = """
format: 1
id: DS-1
title: <script>x</script>
confidence: 60 %
use: {life: 10 years}
tests: {life: {sample: {accept: any}}}
predictions: {random: {model: constant_rate, tests: [life]}}
requirements: {rate: {of: random, failure_rate: {max: 10000 FIT}}}
"""
DATA_SHEET = {
    **{"devices": 77, "duration": 1000, "failures": 0, "test_temperature": 125},
    **{"use_temperature": 55, "activation_energy": 0.7, "confidence": 60},
}


def lot(survivors, name="<script>x</script>"):
    columns = {"time (h)": [500, 1000], "status": ["failed", "survived"], "count": [2, survivors]}
    lives = pl.DataFrame(columns | {"<script>": ["a", "b"]})
    return {"supplier": name, "tests": {"life": {"lifetimes": lives}}}


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    path = tmp_path_factory.mktemp("library") / "spec.yaml"
    path.write_text(SPEC)
    return path


@pytest.fixture(scope="module")
def dossier(spec):
    qualcheck.check(spec, lot(999), output=spec.with_name("dossier.pdf"))
    return spec.with_name("dossier.pdf")


CALLS = {
    "check": lambda spec, **more: qualcheck.check(spec, lot(999), **more),
    "inspect": lambda spec, **more: qualcheck.inspect(spec, lot(999), **more),
    "compare": lambda spec, **more: qualcheck.compare(spec, [lot(999), lot(9, "B")], **more),
    "plan": lambda spec, **more: qualcheck.plan(spec, duration=1000, **more),
    "verify": lambda spec, **more: qualcheck.verify(spec.with_name("dossier.pdf"), **more),
    "validate": qualcheck.validate,
    "claim": lambda _: qualcheck.claim(153, **DATA_SHEET),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_plain(name, spec, dossier, capsys):
    result = CALLS[name](spec)
    copy, data = pickle.loads(pickle.dumps(result)), result.to_dict()
    assert repr(json.loads(json.dumps(data, allow_nan=False))) == repr(data) == repr(copy.to_dict())
    html = copy._repr_html_()
    assert ("<script>" in html, "&lt;script&gt;" in html) == (False, name != "claim")
    assert capsys.readouterr() == ("", "")
    if name not in ("inspect", "validate"):
        with pytest.raises(TypeError, match="neither true nor false"):
            bool(result)


@pytest.mark.parametrize("name", ["check", "inspect", "compare", "plan", "verify"])
def test_progress_rises_to_one(name, spec, dossier):
    told = []
    CALLS[name](spec, progress=lambda share, title: told.append((share, title)))
    shares = [share for share, title in told if title]
    assert (shares, shares[0], shares[-1], len(shares)) == (sorted(shares), 0, 1, len(told))
    assert len(set(shares)) > 1 + (name != "plan")


def test_a_callback_that_raises_stops_the_work_and_is_not_taken_for_damage(dossier):
    def stop(share, title):
        if share:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        qualcheck.verify(dossier, progress=stop)
    assert qualcheck.verify(dossier).outcome == "confirmed"


def test_an_altered_dossier(dossier, tmp_path):
    (tmp_path / "cut.pdf").write_bytes(dossier.read_bytes()[:-500])
    assert qualcheck.verify(tmp_path / "cut.pdf").outcome == "altered"


def test_a_result_and_a_refusal_cross_a_process_pool(tmp_path):
    files = "dfb-space", EXAMPLES / "dfb-space/evidence.yaml"
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        theirs, refused = pool.submit(qualcheck.check, *files), pool.submit(qualcheck.validate, "dfb-spaec")
        ours = qualcheck.check(*files, output=tmp_path / "ours.html")
        theirs.result().write(tmp_path / "theirs.html")
    assert (tmp_path / "theirs.html").read_bytes() == (tmp_path / "ours.html").read_bytes()
    assert theirs.result().lives_frame().equals(ours.lives_frame())
    assert refused.exception().problems[0].message.endswith("Did you mean 'dfb-space'?")


def test_the_typed_members_and_the_frames(spec):
    """Two failures in 2 × 500 h + 999 × 1000 h are 2000 FIT."""
    result = qualcheck.check(spec, lot(999))
    prediction = result.predictions["random"]
    assert (prediction.model, prediction.failure_rate_fit) == ("constant_rate", pytest.approx(2000))
    assert (result.ledgers["tests.life"].received, result.ledgers["tests.life"].failed) == (1001, 2)
    row = result.findings_frame().row(by_predicate=pl.col("id") == "requirements.rate", named=True)
    bound = stats.chi2.ppf(0.6, 6) / 2e6 * 1e9
    assert (row["verdict"], row["value"], row["limit"]) == ("pass", pytest.approx(bound), 10_000)
    lives = result.lives_frame()
    assert lives.select("source", "time", "unit", "failed", "count").rows() == [
        ("tests.life", 500, "h", True, 2),
        ("tests.life", 1000, "h", False, 999),
    ]
    assert qualcheck.fit(lives, distribution="exponential").mean_life().value == pytest.approx(500_000)


def test_lives_from_drift_are_in_the_frame(write_case):
    """Falling by 1 % and 2 % in 100 h, they lose 10 % at 1000 h and 500 h."""
    spec = """
        use: {life: 1 year}
        parameters: {power: {unit: mW}}
        tests: {life: {criteria: {fade: {parameter: power, decrease: 10 %}}}}
        predictions: {wear: {model: degradation, tests: [life], criterion: fade, path: linear}}
    """
    rows = [
        f"{name},{t},{100 - fall * t / 100}" for name, fall in (("A", 1), ("B", 2)) for t in (0, 200, 400)
    ]
    table = "\n".join(["device,time (h),power (mW)", *rows])
    lives = qualcheck.check(
        *write_case(spec, "tests: {life: {measurements: a.csv}}", a_csv=table)
    ).lives_frame()
    assert dict(lives.select("device", "time").rows()) == pytest.approx({"A": 1000, "B": 500})
    assert lives["source"].unique().to_list() == ["predictions.wear"]


def test_a_claim_takes_numbers_or_texts():
    """JESD85: χ² over twice the device-hours, divided by the Arrhenius factor."""
    factor = math.exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
    result = qualcheck.claim(15, **DATA_SHEET | {"devices": 77.0})
    claim = result.claims["data_sheet"]
    expected = stats.chi2.ppf(0.6, 2) / 154_000 / factor * 1e9
    assert (claim.verdict, claim.claimed, claim.recomputed) == ("fail", 15, pytest.approx(expected))
    assert (
        qualcheck.claim("15 FIT", **{key: str(each) for key, each in DATA_SHEET.items()}).claims
        == result.claims
    )


@pytest.mark.parametrize(
    "wrong",
    [
        {"devices": None},
        {"devices": 7.5},
        {"duration": math.nan},
        {"confidence": 0.6},
        {"activation_energy": 3.1},
        {"my_activation_energy": "7000 meV"},
    ],
)
def test_a_bad_figure_of_a_claim_is_refused(wrong):
    with pytest.raises(qualcheck.InputError, match=f"--{next(iter(wrong))}".replace("_", "-")):
        qualcheck.claim(15, **DATA_SHEET | wrong)


def test_a_claim_takes_equal_lots():
    lots, whole = (qualcheck.claim(51, **DATA_SHEET | {"devices": each}) for each in ("3 x 77", 231))
    assert lots.claims["data_sheet"].recomputed == whole.claims["data_sheet"].recomputed


def test_a_specification_that_is_no_path_is_refused(spec):
    for arguments in ({"format": 1}, lot(9)), (pl.DataFrame(), spec):
        with pytest.raises(qualcheck.InputError, match="specification comes first"):
            qualcheck.check(*arguments)


def test_a_mapping_takes_counts_and_dates_as_pandas_gives_them(spec):
    counts = [{"devices": 77.0, "duration": "1000 h", "failures": 3.0}]
    result = qualcheck.check(
        spec, {"date": pd.Timestamp("2026-01-02"), "tests": {"life": {"counts": counts}}}
    )
    assert result.ledgers["tests.life"].failed == 3
    assert '"2026-01-02"' in json.dumps(result.to_dict())


@pytest.mark.parametrize(
    ("harmless", "telling"),
    [
        ([], ["device failed, replaced"]),
        (["ok"], ["device failed, replaced"]),
        (b"", b"device failed, replaced \xff"),
        ({"text": None}, {"text": "device failed, replaced"}),
        ([{"text": None}], [{"text": "device failed, replaced"}]),
    ],
)
def test_nested_and_binary_cells_are_scrutinised(spec, harmless, telling):
    def verdict(last):
        notes = pl.Series([last, harmless])
        if last and harmless == ["ok"]:
            notes = notes.list.to_array(1)
        lives = pl.DataFrame({"time (h)": 1000, "status": "survived", "count": [999, 500], "notes": notes})
        return qualcheck.check(spec, {"tests": {"life": {"lifetimes": lives}}}).verdict

    assert (verdict(harmless), verdict(telling)) == ("pass", "inconclusive")


def test_a_plan_gives_its_figures(spec):
    """Without a failure, 60 % confidence in 10 000 FIT takes −ln 0.4 / 10⁻⁵ = 91 629 device-hours."""
    plan = qualcheck.plan(spec, duration=[1000, "2000 h"])
    options = plan.requirements["requirements.rate"].options
    found = [(each["tests"]["life"]["duration"], each["smallest"]["devices"]) for each in options]
    assert (plan.feasible, found) == (True, [(1000, 92), (2000, 46)])


@pytest.mark.parametrize(
    "wrong", [{"devices": 0}, {"simulations": 20.5}, {"margin": "x"}, {"stress": {"v": 1}}]
)
def test_a_bad_figure_of_a_plan_is_refused(spec, wrong):
    with pytest.raises(qualcheck.InputError, match=f"--{next(iter(wrong))}"):
        qualcheck.plan(spec, **wrong)


def test_a_comparison_names_each_lot_and_takes_the_worst(spec):
    comparison = qualcheck.compare(spec, [lot(999, "A"), lot(9, "B")])
    assert (comparison.verdicts, comparison.verdict) == ({"A": "pass", "B": "fail"}, "fail")
    for single in ("evidence.yaml", lot(9), pl.DataFrame({"a": [1], "b": [2]})):
        with pytest.raises(qualcheck.InputError, match="two or more"):
            qualcheck.compare(spec, single)
    with pytest.raises(qualcheck.InputError, match="not a mapping"):
        qualcheck.compare(spec, {"a": lot(9), "b": lot(99)})


def modules_after(program):
    lines = f"import sys, qualcheck\n{program}\nprint(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", lines], text=True).split())


def test_help_loads_no_numeric_library():
    program = "from qualcheck.cli import main\ntry: main(['--help'])\nexcept SystemExit: pass"
    assert not modules_after(program) & {"numpy", "polars", "scipy", "pydantic"}


def test_check_loads_nothing_of_the_other_functions():
    loaded = modules_after("qualcheck.check")
    others = {getattr(qualcheck, name).__module__ for name in ("fit", *CALLS)} - {qualcheck.check.__module__}
    assert not loaded & {*others, "qualcheck.authoring", "qualcheck.dossier.seal", "scipy"}


def test_a_drift_check_to_json_loads_only_what_it_needs(tmp_path):
    spec, table, result = (tmp_path / name for name in ("spec.yaml", "lot.csv", "result.json"))
    spec.write_text(
        "{format: 1, id: DRIFT, parameters: {current: {unit: mA}},"
        " tests: {life: {criteria: {rise: {parameter: current, increase: 10 %}}}}}"
    )
    table.write_text("device,time (h),current (mA)\nA,0,10\nA,1000,10.1\nB,0,10\nB,1000,12\n")
    arguments = ["check", str(spec), str(table), "-o", str(result)]
    loaded = modules_after(f"from qualcheck.cli import main\ntry: main({arguments})\nexcept SystemExit: pass")
    assert json.loads(result.read_text())["findings"]["tests.life.criteria.rise"]["failed_devices"] == ["B"]
    own = (
        "engine.predictions",
        "engine.claims",
        "engine.sensitivity",
        "life.light_current_curves",
        "readers.formats.workbooks",
    )
    assert not loaded & {"scipy", "matplotlib", "weasyprint", *(f"qualcheck.{name}" for name in own)}


def test_every_public_name_is_documented_and_the_released_ones_remain():
    assert all(getattr(qualcheck, name).__doc__ for name in qualcheck.__all__)
    released = {"FilePath", "Result", "check", "open_case", "open_specification", "replay", "today"}
    names = {}
    exec("from qualcheck.api import *", names)
    assert released <= names.keys()


@pytest.mark.parametrize("given", [io.BytesIO(), io.StringIO("a.json"), None, 3, b"a.json", "a\0.json"])
def test_what_is_no_path_is_refused(given):
    result = qualcheck.claim(153, **DATA_SHEET)
    calls = [result.write, qualcheck.verify, qualcheck.validate]
    if given is not None:
        calls += [lambda style: result.write("a.json", style=style)]
        calls += [lambda output: qualcheck.claim(153, **DATA_SHEET, output=output)]
    for call in calls:
        with pytest.raises(qualcheck.InputError, match="must be a path"):
            call(given)


@pytest.mark.parametrize("table", [pd.Series([1, 2]), pl.Series([1, 2]), {"time (h)": [1, 2]}])
def test_columns_that_are_no_frame_are_refused(table):
    with pytest.raises(qualcheck.InputError, match=r"lifetimes' is a (Series|dict)\. Give a table as"):
        qualcheck.check("ic-operating-life", {"tests": {"operating_life": {"lifetimes": table}}})


@pytest.mark.parametrize("duration", [timedelta(days=41, hours=16), pd.Timedelta(hours=1000)])
def test_a_timedelta_is_a_duration(duration, tmp_path):
    """At 60 %, no failure in 77,000 device-hours bounds the rate at −ln 0.4 over them."""
    assert qualcheck.claim(153, **DATA_SHEET | {"duration": duration}).claims["data_sheet"].reproduces
    (spec := tmp_path / "spec.yaml").write_text(SPEC)
    counts = [{"devices": 77, "duration": duration, "failures": 0}]
    found = qualcheck.check(spec, {"tests": {"life": {"counts": counts}}}).findings["requirements.rate"]
    assert found.value == pytest.approx(-math.log(0.4) / 77_000 * 1e9)


@pytest.mark.parametrize(("figure", "is_said"), [("1e2", True), ("147", False), ("100", False)])
def test_a_claim_that_holds_only_by_its_rounding_says_so(figure, is_said):
    """The inputs give 147.5 FIT."""
    found = qualcheck.claim(figure, **DATA_SHEET | {"devices": 80}).findings["claims.data_sheet"]
    assert ("only as a figure rounded to 1 significant digit." in found.message) == is_said
