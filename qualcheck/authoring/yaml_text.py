"""Plain data as YAML that qualcheck's own loader reads back unchanged."""

import re
from typing import Any

import yaml


class _Dumper(yaml.SafeDumper):
    """The loader keeps every scalar as text, so only what it would take for empty needs quotes."""

    yaml_implicit_resolvers = {}

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        needs_quotes = not text.isprintable() or re.fullmatch("|~|null|Null|NULL|<<", text)
        return self.represent_scalar("tag:yaml.org,2002:str", text, '"' if needs_quotes else None)


_Dumper.add_representer(str, _Dumper.represent_text)


def one_line(data: Any) -> str:
    """Text, or lists and mappings of it, in flow style."""
    text = yaml.dump(
        [data], Dumper=_Dumper, default_flow_style=True, allow_unicode=True, sort_keys=False, width=2**30
    )
    return text.strip()[1:-1]
