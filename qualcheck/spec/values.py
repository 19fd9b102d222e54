"""Fills in the values that a pack leaves to the specification, and those that depend on the technology."""

import re
from typing import Any

from qualcheck.core.errors import Place, Problem, refuse, suggest
from qualcheck.core.formatting import listing
from qualcheck.spec.yaml_loader import MOST_NODES, Document, KeyPath, dotted

_REFERENCE = re.compile(r"\$([A-Za-z_]\w*)")

# The values of the command line: their file among the inputs, and their place in a message.
SET_FILE, SET_PLACE = "(set).yaml", Place("--set")


def take_set_values(document: Document, given: Document) -> None:
    """Enters them in the specification. A dotted name states a fact of the `part`."""
    for name, value in given.data.items():
        path = tuple(name.split(".")) if "." in name else ("values", name)
        holder: Any = document.data
        for depth, key in enumerate(path[:-1], 1):
            holder = holder.setdefault(key, {}) if isinstance(holder, dict) else None
            document.places.setdefault(path[:depth], SET_PLACE)
        if "." in name and path[0] != "part":
            message = f"'{name}' cannot be set here. Set a value that a pack asks for, or a key of 'part'."
        elif not isinstance(holder, dict) or path[-1] in holder:
            message = f"'{name}' is already stated at {document.place(path)}. Change it there."
        else:
            holder[path[-1]], document.places[path] = value, SET_PLACE
            continue
        raise refuse(SET_PLACE, message)


class Values:
    """Takes `asks` and `values` out of a merged document. `unfilled` holds the paths left without a value."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.asks = self._take("asks")
        self.given = self._take("values")
        self.unfilled: list[KeyPath] = []
        self.used: set[str] = set()
        self.nodes = 0
        part = document.data.get("part")
        technology = part.get("technology") if isinstance(part, dict) else None
        self.technology = technology if isinstance(technology, str) else ""

    def fill_document(self) -> None:
        self.document.data = self._fill(self.document.data, (), ())
        for name in sorted(self.given.keys() - self.used - self.asks.keys()):
            if self.document.place(("values", name)).file in (self.document.place(()).file, SET_PLACE.file):
                known = sorted(self.used | self.asks.keys())
                self._note(("values", name), f"No rule uses the value '{name}'. {suggest(name, known)}")

    def filled(self, data: Any) -> Any:
        """`data` with whatever can be filled in, for comparing one rule with another."""
        if isinstance(data, str) and (found := _REFERENCE.fullmatch(data)):
            data = self.given.get(found[1], data)
        if isinstance(data, dict) and isinstance(cases := data.get("by_technology"), dict):
            return cases.get(self.technology, data)
        if isinstance(data, dict) and data.keys() <= {"greater_of", "lesser_of"}:
            return {key: self._each_filled(terms) for key, terms in data.items()}
        return data

    def _each_filled(self, terms: Any) -> Any:
        if not isinstance(terms, list):
            return terms
        return [self.given.get(each[1:], each) if str(each).startswith("$") else each for each in terms]

    def _take(self, key: str) -> dict[str, Any]:
        entries = self.document.data.pop(key, {})
        if isinstance(entries, dict):
            return entries
        self._note((key,), f"{key}: Names with values are needed here, such as {{step_1_drift: 10 %}}.")
        return {}

    def _fill(self, data: Any, path: KeyPath, origin: KeyPath) -> Any:
        """`origin` is the path at which `data` was written."""
        self.nodes += 1
        if self.nodes > MOST_NODES:
            raise refuse(self.document.place(()), f"Filled in, the file has more than {MOST_NODES} entries.")
        if origin != path:
            self.document.places[path] = self.document.place(origin)
        if isinstance(data, list):
            return [self._fill(item, (*path, index), (*origin, index)) for index, item in enumerate(data)]
        if isinstance(data, dict) and "by_technology" in data:
            return self._by_technology(data, path, origin)
        if isinstance(data, dict):
            return {key: self._fill(item, (*path, key), (*origin, key)) for key, item in data.items()}
        if isinstance(data, str) and (found := _REFERENCE.fullmatch(data)):
            is_question = len(path) == 3 and path[-1] == "applies" and found[1] in self.asks
            return self._question(found[1], path) if is_question else self._value(found[1], path, origin)
        return data

    def _question(self, name: str, path: KeyPath) -> dict[str, Any]:
        """Whether a test applies may stay unanswered, which leaves the test inconclusive."""
        asked = {"question": self.asks[name], "name": name}
        if name not in self.given:
            return asked
        return asked | {"answer": self._fill(self.given[name], (*path, "answer"), ("values", name))}

    def _value(self, name: str, path: KeyPath, origin: KeyPath) -> Any:
        self.used.add(name)
        if origin[0] == "values":
            self._note(origin, f"A value cannot refer to another value. Write out what ${name} stands for.")
        elif name in self.given:
            return self._fill(self.given[name], path, ("values", name))
        elif name in self.asks:
            asked_at = self.document.place(("asks", name))
            what = str(self.asks[name]).rstrip(".")
            self._note_in_specification(
                "values",
                f"Give '{name}' under 'values:', or as --set {name}=VALUE. {asked_at} asks for it: {what}.",
            )
        else:
            self._note(path, f"There is no value '{name}'. {suggest(name, [*self.given, *self.asks])}")
        self.unfilled.append(path)
        return f"${name}"

    def _by_technology(self, data: dict[str, Any], path: KeyPath, origin: KeyPath) -> Any:
        cases = data["by_technology"]
        if len(data) > 1 or not isinstance(cases, dict) or not cases:
            self._note(origin, "'by_technology' stands alone, with a value for each technology.")
        elif self.technology in cases:
            return self._fill(cases[self.technology], path, (*origin, "by_technology", self.technology))
        else:
            self._note_in_specification(
                "part",
                f"{dotted(origin)} ({self.document.place(origin)}) depends on part.technology. "
                f"Set that to {listing(list(cases), conjunction='or')}, or state the value itself.",
            )
        self.unfilled.append(path)
        return data

    def _note(self, path: KeyPath, message: str) -> None:
        self.document.problems.append(Problem(self.document.place(path), message))

    def _note_in_specification(self, key: str, message: str) -> None:
        """At `key` if the specification itself has it, since that is the file to mend."""
        is_own = self.document.place((key,)).file == self.document.place(()).file
        self._note((key,) if is_own and (key,) in self.document.places else ("include",), message)
