import re
from pathlib import Path

import pytest
from pydantic import BaseModel

from qualcheck.api.checking import open_specification
from qualcheck.authoring.catalogue import entry
from qualcheck.core.bundled import bundled_folder, bundled_names
from qualcheck.core.files import DiskFolder
from qualcheck.spec.fields import Cited
from qualcheck.spec.yaml_loader import read_yaml

PACKS = bundled_names("rules")
SERVICE = """
confidence: 60 %
part: {technology: ridge_waveguide}
use:
  {life: 10 years, temperature: 25 °C, junction_temperature: 30 °C, temperature_swing: 10 K, cycle_rate: 1 /h}
"""


def rules_in(node, key=""):
    if isinstance(node, Cited):
        yield key, node
    children = node.items() if isinstance(node, dict) else node if isinstance(node, BaseModel) else ()
    if key != "equivalent" and not hasattr(node, "fraction_failed"):
        for name, child in children:
            yield from rules_in(child, name)


@pytest.mark.parametrize("name", [*PACKS, "models/tm21"])
def test_a_pack_reads_alike_by_libyaml_and_by_the_parser_of_users_files(name):
    bundled, own = (
        read_yaml(DiskFolder(role, bundled_folder("rules")), f"{name}.yaml")
        for role in ("pack", "specification")
    )
    assert bundled == own


@pytest.mark.parametrize("name", PACKS)
def test_a_pack_works_with_the_examples_that_it_gives(write_case, name):
    pack = entry("rules", name)
    values = {
        key: "yes" if what.endswith("?") else what.rpartition("such as ")[2]
        for key, what in pack.asks.items()
    }
    loaded, _ = open_specification(write_case(f"include: [{name}]\nvalues: {values}{SERVICE}")[0])
    # In the packs for audits, a finding goes by its test's title.
    needs_titles = not loaded.spec.scope
    rules = [(key, rule) for key, rule in rules_in(loaded.spec) if key != "applies"]
    assert [key for key, rule in rules if not rule.clause or (needs_titles and not rule.title)] == []
    assert not loaded.deviations or name == "iec-62572-2/uncooled-module"
    assert re.match(r"A summary .*leaves out", pack.description)


@pytest.mark.parametrize("name", PACKS)
def test_the_manual_lists_the_pack_and_what_it_asks_for(name):
    page = (Path(__file__).parents[2] / "docs" / "packs.md").read_text(encoding="utf-8")
    source, _, own_name = name.rpartition("/")
    [section] = [each for each in page.split("\n## ") if f"`{source}/`" in each or f"`{name}`" in each]
    assert f"| `{own_name}` |" in section or f"`{name}`" in section
    assert [key for key in entry("rules", name).asks if f"`{key}`" not in section] == []
