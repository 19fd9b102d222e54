"""One test named `life`, one prediction named `main`, and one requirement on it."""

from functools import cached_property
from itertools import islice

import numpy as np
import pytest

import qualcheck
from qualcheck.dossier.sections import exhibits_of

SPECIFICATION = """
{top}
part: {{{part}}}
parameters: {{{parameters}}}
use: {{{use}}}
tests: {{{tests}}}
predictions:
  main: {{model: {model}, tests: [{uses}], acceleration: {{{laws}}}, {keys}}}
  {other}
requirements:
  main: {{of: {of}, {requirement}}}
  {also}
"""
DEFAULTS = {
    "top": "",
    "part": "",
    "parameters": "",
    "use": "life: 10 years",
    "tests": "life: {}",
    "model": "lifetimes",
    "uses": "life",
    "laws": "",
    "keys": "",
    "other": "",
    "of": "main",
    "requirement": "life: {min: 1 h}, confidence: none",
    "also": "",
}


def _as_csv(columns):
    """A single value stands for a whole column. Lifetimes are failures unless `status` is given."""
    is_lifetimes = "device" not in columns
    columns = {"status": "failed"} | columns if is_lifetimes else columns
    cells = np.broadcast_arrays(*(np.asarray(values, dtype=object) for values in columns.values()))
    rows = (",".join("" if cell is None else str(cell) for cell in row) for row in zip(*cells, strict=True))
    return "\n".join([",".join(columns), *rows]), "lifetimes" if is_lifetimes else "measurements"


@pytest.fixture
def prediction_case(write_case):
    """`table` holds columns by heading, `evidence` the rest of the test's entry, and `more` other tests."""

    def write(table=None, evidence="", conditions="", more="", **changes):
        entries, files = [f"conditions: {{{conditions}}}", *[evidence] * bool(evidence)], {}
        if table is not None:
            files["life_csv"], kind = _as_csv(table)
            entries.append(f"{kind}: life.csv")
        spec = SPECIFICATION.format(**DEFAULTS | changes).replace("acceleration: {}, ", "")
        return write_case(spec, f"tests:\n  life: {{{', '.join(entries)}}}\n  {more}", **files)

    return write


class Predicted:
    """The JSON result, with the parts that these tests look at most."""

    def __init__(self, result):
        self.result, self.json = result, result.to_dict()
        self.findings, self.predictions = self.json["findings"], self.json["predictions"]
        self.figures, self.finding = self.predictions["main"], self.findings["requirements.main"]
        self.verdict, self.value, self.message = (
            self.finding[key] for key in ("verdict", "value", "message")
        )
        self.assumed = " ".join(each["message"] for each in self.json["assumptions"])
        self.cautions = {}
        for caution in self.json["cautions"]:
            self.cautions[caution["code"]] = f"{self.cautions.get(caution['code'], '')} {caution['message']}"

    def __getitem__(self, key):
        return self.figures[key]

    @cached_property
    def exhibits(self):
        """Those of the predictions, and each requirement's calculation without the sweeps after it."""
        return {
            getattr(each, "title", "note"): each
            for section in self.result._record.sections
            for each in islice(exhibits_of(section), 1 if section.id.startswith("requirements.") else None)
        }

    def column(self, title, heading):
        return next(list(each.values) for each in self.exhibits[title].columns if each.heading == heading)


@pytest.fixture
def predict(prediction_case):
    """Every exhibit is worked out too, so that none can crash on such evidence."""

    def run(*arguments, **changes):
        found = Predicted(qualcheck.check(*prediction_case(*arguments, **changes)))
        assert found.exhibits
        return found

    return run


@pytest.fixture
def refused(prediction_case):
    def message(**changes):
        with pytest.raises(qualcheck.InputError) as caught:
            qualcheck.check(*prediction_case({"time (h)": [1, 2, 3]}, **changes))
        return str(caught.value)

    return message


@pytest.fixture
def report():
    """A supplier's figures for lognormal lives."""

    def text(median="1000 h", sigma=0.5, devices=30):
        figures = f"median_life: {median}, sigma: {sigma}, devices: {devices}"
        return f"reported: {{distribution: lognormal, {figures}}}"

    return text


@pytest.fixture
def typical():
    """A lognormal sample whose maximum-likelihood median and σ are exactly those asked for."""
    from scipy.special import ndtri

    def lives(median=1000.0, sigma=0.5, devices=20):
        z = ndtri((np.arange(devices) + 0.5) / devices)
        return median * np.exp(sigma * z / z.std())

    return lives


@pytest.fixture
def stopped():
    """The table of a test that ends at a set time."""

    def table(lives, end):
        return {"time (h)": np.minimum(lives, end), "status": np.where(lives <= end, "failed", "survived")}

    return table


@pytest.fixture
def rows():
    def make(text, headings="device,time (h),x (mA)"):
        """A table from rows that are separated by spaces."""
        cells = zip(*(row.split(",") for row in text.split()), strict=True)
        return dict(zip(headings.split(","), cells, strict=True))

    return make
