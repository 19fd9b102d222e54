"""The names that users' files and scripts may hold."""

import pytest
import typer

from qualcheck.authoring.catalogue import entry
from qualcheck.authoring.schemas import schemas
from qualcheck.cli.application import app
from qualcheck.core.bundled import bundled_names


def keys_in(schema, definitions, path, within=()):
    """Each key of a JSON Schema as a dotted path, and each word that a key allows."""
    if not isinstance(schema, dict):
        return
    if (name := schema.get("$ref", "").rpartition("/")[2]) and name not in (*within, "StandIn", "Limit"):
        yield from keys_in(definitions[name], definitions, path, (*within, name))
    for key, inner in schema.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from keys_in(inner, definitions, f"{path}.{key}", within)
    yield from keys_in(schema.get("additionalProperties"), definitions, f"{path}.*", within)
    for inner in [schema.get("items"), *schema.get("anyOf", ()), *schema.get("oneOf", ())]:
        yield from keys_in(inner, definitions, path, within)
    yield from (
        f"{path}={word}" for word in schema.get("enum", [schema["const"]] if "const" in schema else [])
    )


def current_names():
    for kind, schema in schemas().items():
        yield from keys_in(schema, schema.get("$defs", {}), kind)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (
            f"qualcheck {name} {flag}" for each in command.params for flag in each.opts if flag[0] == "-"
        )
        yield f"qualcheck {name}"
    yield from (f"bundled {name}" for name in bundled_names("specs"))
    for name in bundled_names("rules"):
        pack = entry("rules", name)
        # A pack that asked for one value more would refuse the specifications that include it.
        yield f"pack {name} asks {','.join(sorted(pack.asks))}"


@pytest.fixture
def names():
    return set(current_names())
