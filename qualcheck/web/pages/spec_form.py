"""The form of a specification: its usual keys, with what its packs say shown in grey."""

import re
from collections.abc import Iterator
from typing import Any

from qualcheck.api import workspace
from qualcheck.api.workspace import Lot, mapping, value_at
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.web.forms import Adder, Field, Group, Keys, Path

_YES_OR_NO = {"": "Not answered", "yes": "Yes", "no": "No"}
_MODELS = {
    "degradation": "The drift of each device",
    "lifetimes": "Times to failure",
    "constant_rate": "Random failures",
    "parts": "The rates in a parts list",
}
_NOT_STRESSES = ("title", "clause", "one_of", "life", "profile", "duty", "not_applicable")


def _words(name: str) -> str:
    return capitalised(in_words(name))


def _unit_of(stress: str) -> str:
    return "°C" if stress.endswith("temperature") else "%" if stress == "humidity" else ""


class SpecForm:
    def __init__(self, lot: Lot, *, with_files: bool = True) -> None:
        """`with_files`, it also offers the parameters and families that only the evidence names."""
        self.own, self.merged = lot.spec(), workspace.merged_keys(lot)
        self.field = Keys(self.own, self.merged).field
        self.unnamed = workspace.unnamed_parameters(lot) if with_files else {}
        self.families = workspace.unnamed_families(lot) if with_files else {}
        self.has_parts = "parts" in lot.evidence_text and "parts" in lot.evidence()
        tests = workspace.tests_in(self.merged)
        self.questions = {each["applies"][1:] for _, each in tests if isinstance(each.get("applies"), str)}

    def groups(self) -> list[Group]:
        has_tests = any(workspace.tests_in(self.merged))
        groups = [
            self._identity(),
            self._values(),
            self._families() if self.has_parts or self._names("families") else None,
            self._tests(is_folded=self.has_parts and not has_tests),
            self._parameters(),
            self._service(),
            self._requirements(),
        ]
        return [each for each in groups if each]

    def unanswered(self) -> list[str]:
        given = mapping(self.merged.get("values"))
        return [name for name in self._names("asks") if name not in given and name not in self.questions]

    def _names(self, *path: str) -> list[str]:
        return list(mapping(value_at(self.merged, path)) | mapping(value_at(self.own, path)))

    def _is_own(self, path: Path) -> bool:
        """Whether no pack speaks of it."""
        own = value_at(self.own, path)
        merged = mapping(value_at(self.merged, path))
        return own is not None and (path[0] == "families" or merged.keys() <= mapping(own).keys())

    def _entry(self, path: Path, fields: list[Field], title: str = "", **others: Any) -> Group:
        """One that a pack gives can be switched off with a reason; one's own can be removed."""
        title = str(value_at(self.merged, (*path, "title")) or title or _words(path[-1]))
        is_inherited = value_at(self.merged, path) is not None and not self._is_own(path)
        if is_inherited and path[0] not in ("parameters", "families"):
            fields.append(
                self.field((*path, "not_applicable"), "Does not apply, because", hint="A deviation")
            )
        return Group(capitalised(title), path, fields, is_removable=self._is_own(path), **others)

    def _identity(self) -> Group:
        fields = [
            self.field(("id",), "Name or number"),
            self.field(("title",), "Title"),
            self.field(("revision",), "Revision"),
            self.field(("buyer",), "Buyer"),
            self.field(("part", "number"), "Part number"),
        ]
        if technologies := {each: _words(each) for each in _technologies(self.merged)}:
            fields.append(
                self.field(("part", "technology"), "Technology", choices={"": "Choose"} | technologies)
            )
        return Group("The specification", ("part",), fields)

    def _values(self) -> Group | None:
        asks = mapping(self.merged.get("asks"))
        fields = {
            name: self.field(
                ("values", name),
                _words(name),
                hint=capitalised(str(asks.get(name, ""))),
                unit=_unit_of(name),
                choices=_YES_OR_NO if name in self.questions else {},
            )
            for name in dict.fromkeys([*asks, *self._names("values")])
        }
        defaults = [each for name, each in fields.items() if name not in asks]
        groups = [Group("Values that the pack proposes", fields=defaults, is_folded=True)] * bool(defaults)
        asked = [fields[name] for name in asks]
        return Group("What the pack asks for", ("values",), asked, groups) if fields else None

    def _parameters(self) -> Group:
        groups = [
            self._entry(
                path := ("parameters", name),
                [
                    self.field((*path, "unit"), "Unit"),
                    self.field((*path, "aliases"), "Headings in the files", is_list=True),
                ],
            )
            for name in self._names("parameters")
        ]
        adders = [Adder(("parameters",), "parameter")]
        return Group("What is measured", ("parameters",), groups=groups, adders=adders, is_folded=True)

    def _tests(self, *, is_folded: bool) -> Group:
        groups = [
            self._test((stage, name)) for stage in ("screening", "tests") for name in self._names(stage)
        ]
        lead = "Limits come from your data sheet or contract. qualcheck never proposes one from the readings."
        adders = [Adder(("tests",), "test")]
        return Group("Tests", ("tests",), groups=groups, adders=adders, lead=lead, is_folded=is_folded)

    def _test(self, at: Path) -> Group:
        conditions = (*at, "conditions")
        stresses = [each for each in self._names(*conditions) if each not in _NOT_STRESSES]
        usual = [] if "one_of" in self._names(*conditions) else ["temperature", "duration"]
        if usual and re.search(r"cycl|shock|^tc$", at[-1]):
            usual = ["low_temperature", "high_temperature", "duration"]
        fields = [
            self.field((*at, "sample", "min"), "Devices, at least"),
            self.field((*at, "sample", "per"), "Counted", choices={"": "In all", "lot": "In each lot"}),
            self.field((*at, "sample", "accept"), "Failures allowed", hint="0 unless stated"),
            self.field((*at, "lots", "min"), "Lots, at least"),
        ]
        for name in dict.fromkeys(usual + stresses):
            sides = [side for side in ("min", "max") if side in self._names(*conditions, name)] or [
                "max" if name == "low_temperature" else "min"
            ]
            fields += [
                self.field(
                    (*conditions, name, side),
                    f"{_words(name)}, at {'least' if side == 'min' else 'most'}",
                    unit=_unit_of(name),
                    hint="Such as 1000 h" if name == "duration" else "",
                )
                for side in sides
            ]
        names = self._names(*at, "criteria")
        criteria = {name: value_at(self.merged, (*at, "criteria", name, "parameter")) for name in names}
        others = [name for name in self._names("parameters") if name not in (*criteria.values(), *criteria)]
        is_own = self._is_own(at)
        criteria |= {name: name for name in others if is_own and self._is_own(("parameters", name))}
        criteria |= {name: name for name in self.unnamed if is_own and name not in criteria}
        choices = {name: self._title_of(name) for name in others if name not in criteria}
        adders = [Adder((*at, "criteria"), "limit on", choices)] * bool(choices)
        return self._entry(
            at,
            fields,
            groups=[self._criterion((*at, "criteria", name), str(of or "")) for name, of in criteria.items()],
            adders=[*adders, Adder(conditions, "condition")],
            lead=str(value_at(self.merged, (*at, "clause")) or ""),
            is_folded=not is_own,
        )

    def _parameter(self, name: str) -> dict[str, Any]:
        return mapping(value_at(self.merged, ("parameters", name)) or self.unnamed.get(name))

    def _title_of(self, parameter: str) -> str:
        return str(self._parameter(parameter).get("title") or in_words(parameter))

    def _criterion(self, at: Path, parameter: str) -> Group:
        unit = str(self._parameter(parameter).get("unit", ""))
        is_inherited = value_at(self.merged, at) is not None and not self._is_own(at)
        implies = {} if is_inherited else {"parameter": parameter}
        levels = {"min": "At least", "max": "At most"}
        drifts = {"increase": "May rise by", "decrease": "May fall by", "change": "May change by"}
        fields = [
            *(
                self.field((*at, key), label, unit=unit * (unit != "1"), implies=implies)
                for key, label in levels.items()
            ),
            *(self.field((*at, key), label, implies=implies) for key, label in drifts.items()),
        ]
        for each in fields if parameter in self.unnamed else ():
            each.needs = {("parameters", parameter): self.unnamed[parameter]}
        for each in fields[len(levels) :] if not is_inherited else ():
            each.hint = "In %" if unit in ("", "1", "%") else f"In % or {unit}"
        return self._entry(at, fields, self._title_of(parameter))

    def _families(self) -> Group:
        packs = {
            name: f"{_words(name.partition('/')[2].replace('-', ' '))} ({name.partition('/')[0].upper()})"
            for name, each in workspace.catalogue("rules").items()
            if [*each.names] == ["derating"]
        }
        groups = []
        for name in dict.fromkeys([*self._names("families"), *self.families]):
            at, new = ("families", name), self.families.get(name)
            choices = {"": "Choose", "[]": "None: own limits, or none"} if new else {"": "None"}
            pack = self.field((*at, "include"), "Derating pack", is_list=True, choices=choices | packs)
            if new:
                pack.needs = {at: new}
                pack.hint = "Until you choose, its parts are inconclusive."
                groups.append(Group(new["title"], at, [pack]))
                continue
            aliases = self.field(
                (*at, "aliases"), "Names in the list", is_list=True, hint="Or letters, such as C"
            )
            fields, adders = (
                [pack, aliases, *self._ceilings((*at, "derating"))],
                [Adder((*at, "derating"), "limit on")],
            )
            groups.append(self._entry(at, fields, adders=adders))
        return Group(
            "Families of parts", ("families",), groups=groups, adders=[Adder(("families",), "family")]
        )

    def _ceilings(self, at: Path) -> list[Field]:
        return [
            self.field(
                (*at, name, "max"), f"{_words(name)}, at most", hint="A level, or a share of the rating"
            )
            for name in self._names(*at)
        ]

    def _service(self) -> Group:
        derated = self._names("derating")
        named = ["temperature", *self._names("use"), *derated, *_accelerated(self.merged)]
        use = [
            self.field(("use", name), _words(name), unit=_unit_of(name))
            for name in dict.fromkeys(named)
            if name not in _NOT_STRESSES
        ]
        rated = dict.fromkeys([*self._names("part", "ratings"), *derated, *_ratings_named(self.merged)])
        ratings = [
            self.field(("part", "ratings", each), f"Rated {in_words(each)}", unit=_unit_of(each))
            for each in rated
        ]
        groups = [
            Group("Ratings", ("part", "ratings"), ratings, adders=[Adder(("part", "ratings"), "rating")]),
            Group(
                "Derating",
                ("derating",),
                self._ceilings(("derating",)),
                adders=[Adder(("derating",), "limit on")],
            ),
        ]
        for each in groups:
            each.is_folded = not each.fields
        fields = [self.field(("use", "life"), "Service life", hint="Such as 10 years"), *use]
        return Group("In service", ("use",), fields, groups, [Adder(("use",), "stress")])

    def _requirements(self) -> Group:
        groups = [self._prediction(("predictions", name)) for name in self._names("predictions")]
        groups += [self._requirement(("requirements", name)) for name in self._names("requirements")]
        adders = [Adder(("predictions",), "prediction from", _MODELS)]
        if predictions := {name: in_words(name) for name in self._names("predictions")}:
            adders.append(Adder(("requirements",), "requirement on", predictions))
        fields = [self.field(("confidence",), "Confidence", unit="%", hint="Such as 60 %, or none")]
        return Group("Life and failure rate", ("requirements",), fields, groups, adders, is_folded=not groups)

    def _prediction(self, at: Path) -> Group:
        model, fields = value_at(self.merged, (*at, "model")), []
        if model in ("degradation", "lifetimes", "constant_rate"):
            fields.append(self.field((*at, "tests"), "From the tests", is_list=True))
            fields += self.energies(at) or [self._energy((*at, "acceleration", "temperature"))]
        if model == "degradation":
            names = (
                name for _, test in workspace.tests_in(self.merged) for name in mapping(test.get("criteria"))
            )
            choices = {"": "Choose"} | {name: in_words(name) for name in names}
            fields.append(self.field((*at, "criterion"), "A life ends at the limit on", choices=choices))
        return self._entry(at, fields, f"Prediction: {in_words(at[-1])}")

    def energies(self, at: Path) -> list[Field]:
        laws = [(*at, "acceleration", stress) for stress in self._names(*at, "acceleration")]
        return [self._energy(law) for law in laws if "activation_energy" in self._names(*law)]

    def _energy(self, law: Path) -> Field:
        implies = {"law": str(value_at(self.merged, (*law, "law")) or "arrhenius")}
        return self.field((*law, "activation_energy"), "Activation energy", unit="eV", implies=implies)

    def _requirement(self, at: Path) -> Group:
        fields = [
            self.field((*at, "of"), "Of the predictions", is_list=True),
            self.field((*at, "life", "min"), "Life, at least", hint="Such as 10 years"),
            self.field((*at, "fraction"), "Share failed by then", unit="%", hint="50 % unless stated"),
            self.field((*at, "failure_rate", "max"), "Or failure rate, at most", unit="FIT"),
            self.field((*at, "confidence"), "Confidence", unit="%", hint="Such as 90 %, or none"),
        ]
        return self._entry(at, fields, f"Requirement: {in_words(at[-1])}")


def _mappings(data: Any) -> Iterator[dict[str, Any]]:
    if isinstance(data, dict):
        yield data
    for each in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from _mappings(each)


def _technologies(data: dict[str, Any]) -> list[str]:
    return [name for each in _mappings(data) for name in mapping(each.get("by_technology"))]


def _accelerated(data: dict[str, Any]) -> list[str]:
    return [name for each in _mappings(data) for name in mapping(each.get("acceleration"))]


def _ratings_named(data: dict[str, Any]) -> list[str]:
    limits = [data.get(key) for key in ("screening", "tests", "derating")]
    return [each["of"] for each in _mappings(limits) if isinstance(each.get("of"), str)]
