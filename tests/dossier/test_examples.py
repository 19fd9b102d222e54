"""The writers on what the engine really gives: the bundled examples, and a large synthetic lot."""

import base64
import re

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
