"""YAML to plain mappings, lists and text, with the line of each.

It builds on PyYAML's composer, because its loader turns `no` into false and clause 4.10 into 4.1,
lets a repeated key win, and expands aliases without limit. Every scalar stays text.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from qualcheck.core.decoding import decode
from qualcheck.core.errors import InputError, Place, Problem, refuse
from qualcheck.core.files import DiskFolder, Folder

KeyPath = tuple[str | int, ...]

LARGEST_YAML_BYTES = 2**20
DEEPEST_NESTING = 32
MOST_NODES = 50_000
MOST_CHARACTERS = 8 * LARGEST_YAML_BYTES
_MOST_REPAIRS = 20

_NULLS = ("", "~", "null", "Null", "NULL")


@dataclass
class Document:
    """Plain data, the place of every key and item in it, and the faults that did not stop the reading."""

    data: dict[str, Any]
    places: dict[KeyPath, Place]
    problems: list[Problem] = field(default_factory=list)
    includes: frozenset[int] = frozenset()  # the positions of the layers that it includes, at any depth

    def place(self, path: KeyPath) -> Place:
        """The place of `path`, or of the nearest thing around it that was written."""
        while path not in self.places:
            path = path[:-1]
        return self.places[path]


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def read_yaml(folder: Folder, name: str, named_at: Place | None = None, shown_as: str = "") -> Document:
    content = folder.read(name, named_at, LARGEST_YAML_BYTES)
    is_bundled = folder.role == "pack" and isinstance(folder, DiskFolder)
    # libyaml is ten times as quick, but differs on odd text and is not always there, so it reads no user's.
    loader = yaml.CSafeLoader if is_bundled and yaml.__with_libyaml__ else None
    return parse_yaml(decode(content, shown_as or name)[0], shown_as or name, loader)


def parse_yaml(text: str, file: str, loader: type[Any] | None = None) -> Document:
    document = Document({}, {(): Place(file)})
    if fenced := re.fullmatch(r"(\s*)```(?:ya?ml)?(\n.*\n)```\s*", text, re.DOTALL):  # copied from a manual
        text = fenced[1] + fenced[2]
    # Word processors and web pages put no-break spaces where YAML wants plain ones.
    root = _compose(
        re.sub("[\u00a0\u202f\u2009]", " ", text).rstrip("\x1a"), file, document.problems, loader or _Composer
    )
    if not isinstance(root, yaml.MappingNode):
        what = "is empty" if root is None else "holds no keys"
        raise refuse(Place(file), f"The file {what}. It should begin with 'format: 1'.")
    document.data = _Builder(document, file).build(root, ())
    return document


class _Composer(yaml.SafeLoader):
    depth = nodes = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth += 1
        self.nodes += 1
        if self.nodes > MOST_NODES:
            raise yaml.MarkedYAMLError(
                problem=f"it has more than the limit of {MOST_NODES} entries", problem_mark=self.get_mark()
            )
        if self.depth > DEEPEST_NESTING:
            raise yaml.MarkedYAMLError(
                problem=f"it is nested more than {DEEPEST_NESTING} deep", problem_mark=self.get_mark()
            )
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _compose(text: str, file: str, problems: list[Problem], loader: type[Any]) -> yaml.Node | None:
    """The node tree. A slip that has one evident repair is noted and repaired, so that later faults show."""
    while True:
        try:
            node: yaml.Node | None = yaml.compose(text, loader)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            place = Place(file, mark.line + 1 if mark else None)
            # Each repair costs a reading of the whole text.
            may_repair = len(problems) < min(_MOST_REPAIRS, LARGEST_YAML_BYTES // (4 * len(text)))
            repair = _repair(text, error) if may_repair else None
            if repair is None:
                raise InputError(*problems, Problem(place, _syntax_message(error))) from None
            text, message = repair
            problems.append(Problem(place, message))
        except yaml.reader.ReaderError as error:
            place = Place(file, text.count("\n", 0, error.position) + 1)
            raise refuse(place, "There is a control character here. Save the file as plain text.") from None
        except (ValueError, OverflowError):
            raise refuse(Place(file), "A quoted text holds an escape that is no character.") from None
        else:
            return node


def _repair(text: str, error: yaml.MarkedYAMLError) -> tuple[str, str] | None:
    if error.problem_mark is None:
        return None
    start = error.problem_mark.index
    if text[start : start + 1] == "\t":
        return text.replace("\t", "  "), "YAML does not allow tabs. Write spaces instead."
    if "cannot start any token" in str(error.problem) and (
        found := re.compile(r"[%@`][^,}\]\n#\"\\]*").match(text, start)
    ):
        word = found[0].rstrip()
        repaired = f'{text[:start]}"{word}"{text[start + len(word) :]}'
        return repaired, f'A value that begins with {word[0]} needs quotes. Write "{word}".'
    return None


def _syntax_message(error: yaml.MarkedYAMLError) -> str:
    problem = str(error.problem)
    if "mapping values are not allowed" in problem:
        return "A colon is out of place. Check the indentation, or put text with ': ' in quotes."
    if "flow" in str(error.context) and error.context_mark:
        return (
            f"The bracket opened on line {error.context_mark.line + 1} is not closed, or a comma is missing. "
            "Put text that holds brackets, colons or question marks in quotes."
        )
    if "block" in str(error.context) or "expected ':'" in problem:
        return "This line does not fit those above it. Check its indentation, and that each key ends in ': '."
    if "single document" in str(error.context):
        return "The file holds a second document. Remove the line '---' and all that should not be read."
    return f"This is not valid YAML: {problem}."


class _Builder:
    def __init__(self, document: Document, file: str) -> None:
        self.document = document
        self.file = file
        self.nodes = self.characters = 0

    def build(self, node: yaml.Node, path: KeyPath) -> Any:
        self.nodes += 1
        if isinstance(node, yaml.MappingNode):
            self.nodes += len(node.value)
        texts = [each for each, _ in node.value] if isinstance(node, yaml.MappingNode) else [node]
        self.characters += sum(len(each.value) for each in texts if isinstance(each, yaml.ScalarNode))
        if self.nodes > MOST_NODES or self.characters > MOST_CHARACTERS or len(path) > DEEPEST_NESTING:
            raise refuse(
                self._place(node),
                f"With its aliases expanded, the file has more than {MOST_NODES} entries or "
                f"{MOST_CHARACTERS // 2**20} MiB of text, or is nested more than {DEEPEST_NESTING} deep. "
                "Write it without aliases of aliases.",
            )
        if not node.tag.startswith("tag:yaml.org,2002:") or "python" in node.tag:
            self._note(node, "Tags such as '!name' are not read. Remove it, or put the text in quotes.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self.document.places[(*path, index)] = self._place(item)
            return [self.build(item, (*path, index)) for index, item in enumerate(node.value)]
        is_plain = isinstance(node, yaml.ScalarNode) and not node.style
        return None if is_plain and node.value in _NULLS else _encodable(node.value).strip()

    def _mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in sorted(node.value, key=lambda pair: pair[0].value != "<<"):
            key = _encodable(key_node.value) if isinstance(key_node, yaml.ScalarNode) else None
            if key is None:
                self._note(key_node, "A key must be a plain name. Check the brackets on this line.")
            elif key == "<<":
                merged = self._merged(value_node, path) | merged
            elif key in own:
                first = self.document.places[(*path, key)].line
                self._note(key_node, f"'{key}' is already given on line {first}. Remove or rename one.")
            else:
                self.document.places[(*path, key)] = self._place(key_node)
                own[key] = self.build(value_node, (*path, key))
        return merged | own

    def _merged(self, node: yaml.Node, path: KeyPath) -> dict[str, Any]:
        """The keys that `<<` brings in. They take the place of the mapping that they are merged into."""
        merged: dict[str, Any] = {}
        for source in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if isinstance(source, yaml.MappingNode):
                merged = self.build(source, (*path, "<<")) | merged
            else:
                self._note(source, "'<<' takes a mapping, such as '<<: *name'.")
        return merged

    def _place(self, node: yaml.Node) -> Place:
        return Place(self.file, node.start_mark.line + 1)

    def _note(self, node: yaml.Node, message: str) -> None:
        self.document.problems.append(Problem(self._place(node), message))


def _encodable(text: str) -> str:
    """`text` with escaped surrogate pairs joined and lone ones replaced, which no output could hold."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
