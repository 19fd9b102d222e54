"""A form's changes reach the file, and nothing else in it moves. PyYAML's own loader reads it back."""

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from qualcheck import InputError
from qualcheck.authoring.yaml_editing import data_of, put, rewritten

TEXT = """\
# Reviewed in March.
format: 1
id: 007   # not seven
description: >-
  Folded
  text
use: {life: 10 years, temperature: 25 °C}
tests:
  life:
    # From the contract.
    sample:
      min: 11  # LTPD 20
    measurements:
      - file: a.csv
        decimal: comma
      - b.csv
  bare: {}
# The end.
"""
PATHS = [
    ("id",),
    ("description",),
    ("title",),
    ("use", "life"),
    ("use", "current"),
    ("tests", "life", "sample", "min"),
    ("tests", "life", "sample", "accept"),
    ("tests", "life", "criteria", "drift", "increase"),
    ("tests", "life", "measurements", 0, "file"),
    ("tests", "life", "measurements", 0, "columns", "a: b"),
    ("tests", "bare", "title"),
]
TEXTS = st.sampled_from(["5 %", "%", "no", "a: b", "# x", "[1", "é, ü", "null", "- x", "'", "*a", "4.10"])
VALUES = (
    st.none() | TEXTS | st.lists(TEXTS, max_size=2) | st.dictionaries(TEXTS, TEXTS, min_size=1, max_size=2)
)


@given(st.lists(st.tuples(st.sampled_from(PATHS), VALUES), max_size=5))
def test_any_changes_are_read_back(changes):
    data = data_of(TEXT, "spec.yaml")
    for path, value in changes:
        put(data, path, value)
    text = rewritten(TEXT, data, "spec.yaml")
    assert yaml.load(text, yaml.BaseLoader) == data
    assert text.startswith("# Reviewed in March.\n")
    assert text.endswith("# The end.\n")


def test_only_the_value_changes():
    data = data_of(TEXT, "spec.yaml")
    put(data, ("tests", "life", "sample", "min"), "22")
    put(data, ("use", "temperature"), "40 °C")
    assert rewritten(TEXT, data, "spec.yaml") == TEXT.replace("min: 11", "min: 22").replace("25 °C", "40 °C")


def test_a_change_that_an_alias_would_spread_is_refused():
    text = "a: &limit {max: 1}\nb: *limit\n"
    with pytest.raises(InputError, match="Edit its text"):
        rewritten(text, {"a": {"max": "2"}, "b": {"max": "1"}}, "spec.yaml")
