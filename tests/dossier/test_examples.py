"""The writers on what the engine really gives: the bundled examples, and a large synthetic lot."""

import base64
import re
from functools import cache

import jsonschema
import pytest

from qualcheck.api.checking import open_case
from qualcheck.core.bundled import bundled_folder
from qualcheck.core.exhibits import Chart, Table
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.dossier.formats.pdf import laid_out
from qualcheck.dossier.formats.result_schema import result_schema
from qualcheck.dossier.formats.typesetting import Typesetter, _spelt_out
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.style import Style
from qualcheck.engine.judge import judge

EXAMPLES = sorted(path.stem for path in bundled_folder("specs").glob("*.yaml"))


@cache
def example(name):
    return judge(open_case(name, bundled_folder("examples") / name / "evidence.yaml"))


def undescribed(value, schema, path=""):
    if isinstance(value, list):
        for item in value:
            yield from undescribed(item, schema["items"], path)
    elif isinstance(value, dict) and {"properties", "additionalProperties"} & set(schema):
        for key, item in value.items():
            inner = schema.get("properties", {}).get(key) or schema.get("additionalProperties")
            yield from undescribed(item, inner, f"{path}.{key}") if inner else [f"{path}.{key}"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_schema_describes_the_whole_result(name):
    result = to_dict(example(name))
    jsonschema.validate(result, result_schema())
    assert list(undescribed(result, result_schema())) == []


def test_nothing_runs_past_the_margin_and_page_one_is_one_page(caplog):
    typesetter = Typesetter()
    pages = laid_out(Dossier(example("dfb-telecom"), Style()), typesetter).pages
    for page in (each._page_box for each in pages):
        right = max(box.position_x + box.margin_width() for box in page.children[0].descendants())
        assert right <= page.content_box_x() + page.width + 1
    assert "section-1" in pages[1].anchors
    assert len(pages) <= 12
    assert not caplog.get_records("call")


def test_a_large_lot_shows_its_distribution_and_draws_no_failure_as_a_pass(write_case):
    # Device n rises by n / 10 %, so the 50 above 150 break the limit.
    rows = "".join(f"D{n},0,1000\nD{n},500,{1000 + n}\n" for n in range(1, 201))
    spec = "parameters: {i: {unit: mA}}\ntests: {life: {criteria: {i: {parameter: i, increase: 15 %}}}}"
    files = write_case(
        spec, "tests: {life: {measurements: life.csv}}", life_csv=f"device,time (h),i (mA)\n{rows}"
    )
    (section,) = judge(open_case(*files)).sections
    lines, histogram = (each for each in exhibits_of(section) if isinstance(each, Chart))
    series = {each.style: each for each in lines.series}
    assert series["flagged"].label == "Failed: 50 devices"
    assert not (series["faint"].y > 15.001).any()
    assert histogram.series[0].y.sum() == 200
    (table,) = (each for each in exhibits_of(section) if isinstance(each, Table))
    assert list(table.columns[1].flagged) == [True] * 50 + [False] * 150


def test_a_character_that_no_font_has_is_spelt_out_in_charts_too(make_record):
    html = Dossier(make_record(lambda text: f"{text} 光"), Style()).html("print")
    chart = re.findall(r'class="chart" src="[^,]*,([^"]*)', _spelt_out(html, {"光"}))[1]
    assert "Time (h) [U+5149]" in base64.b64decode(chart).decode()


def test_a_claim_shows_only_the_suppliers_own_values_as_theirs():
    """The example's claim states an energy, a temperature and a confidence, but no distribution."""
    (section,) = (each for each in example("dfb-telecom").sections if each.id.startswith("claims."))
    table = next(each for each in exhibits_of(section) if isinstance(each, Table))
    suppliers = dict(zip(table.columns[0].values, table.columns[1].values, strict=True))
    assert (suppliers["Activation energy"], suppliers["Distribution"]) == ("0.7 eV", "not stated")


def test_the_example_states_its_claim_once_and_offers_no_pass_without_its_bad_device():
    cover = Dossier(example("dfb-telecom"), Style()).html("screen", cover_only=True)
    assert cover.count("3.5×10⁶ h") == 1
    assert "hinges on device T-017" in cover
    assert "without device" not in cover
