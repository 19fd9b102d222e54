"""Step 3: choosing a specification, and filling it in."""

import re
from dataclasses import replace
from typing import Any

from qualcheck.api import workspace
from qualcheck.api.workspace import SPEC, Lot, put, value_at
from qualcheck.core.decoding import decode
from qualcheck.core.errors import InputError, refuse
from qualcheck.core.files import read_file
from qualcheck.web.forms import Adder, Field, Group, fields_in, write_back
from qualcheck.web.pages.reading import needs_attention
from qualcheck.web.pages.spec_form import SpecForm
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit, go_to

_PREDICTIONS = {"degradation": "wear_out", "lifetimes": "life", "constant_rate": "random", "parts": "board"}


def show(visit: Visit) -> str:
    lot = visit.lot()
    if not lot.spec_text or visit["anew"]:
        names = workspace.lot_names(visit.workspace)
        return render(
            "begin.html",
            lot=lot,
            packs=workspace.catalogue("rules"),
            bundled=workspace.catalogue("specs"),
            others=[each for each in names if each != lot.name and (visit.workspace / each / SPEC).is_file()],
        )
    try:
        form = SpecForm(lot)
    except InputError as error:
        return render("specification.html", lot=lot, groups=[], errors=error.problems, packs=[], visit=visit)
    groups = form.groups()
    packs = workspace.catalogue("rules")
    included = [packs[each] for each in workspace.listed(form.own.get("include")) if str(each) in packs]
    errors = _marked(lot, form, groups)
    return render("specification.html", lot=lot, groups=groups, errors=errors, packs=included, visit=visit)


def _marked(lot: Lot, form: SpecForm, groups: list[Group]) -> list[str]:
    """Sets each fault beside its field, and gives those that have none."""
    parts: list[Field | Group] = [*fields_in(groups), *(part for each in groups for part in each.walk())]
    unanswered, elsewhere = form.unanswered(), list[str]()
    for each in parts:
        if each.path[:1] == ("values",) and each.path[-1] in unanswered:
            each.errors.append("The pack needs this.")
    faults = workspace.faults_of(lot)
    for path, problem in faults:
        if unanswered and path in (("values",), ("include",)):
            continue
        around = [each for each in parts if each.path and each.path == path[: len(each.path)]]
        within = [
            each for each in parts if isinstance(each, Field) and path and each.path[: len(path)] == path
        ]
        nearest = (
            within[0] if len(within) == 1 else max(around, key=lambda each: len(each.path), default=None)
        )
        (nearest.errors if nearest else elsewhere).append(str(problem))
    return elsewhere if faults else _faults_in_judging(lot)


def _faults_in_judging(lot: Lot) -> list[str]:
    try:
        workspace.judged(lot)
    except InputError as error:
        return [each.message for each in error.problems if each.place and each.place.file == SPEC]
    return []


def begin(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    match visit["way"]:
        case "pack":
            after = workspace.from_pack(lot, visit["pack"])
        case "bundled":
            after = workspace.from_bundled(lot, visit["bundled"])
        case "lot":
            after = workspace.with_specification_of(lot, workspace.open_lot(visit.workspace, visit["other"]))
        case "file":
            content = read_file(visit.upload("file", "a specification file"), 2**20)
            after = replace(lot, spec_text=decode(content, SPEC)[0].replace("\r\n", "\n"))
            if "id" not in after.spec():
                raise refuse(None, "This file is no specification: it has no 'id'.")
        case _:
            after = workspace.from_data(lot)
    workspace.keep_specification(lot)
    workspace.amend(lot, workspace.fitted_to_tests(after))
    return go_to(lot, "specification", begun=1)


def save(visit: Visit) -> dict[str, str]:
    lot = visit.lot_as_seen()
    form, data = SpecForm(lot), lot.spec()
    groups = form.groups()
    write_back(fields_in(groups), visit, data)
    anchor = ""
    for group in (part for each in groups for part in each.walk()):
        if group.is_removable and visit["remove"] == group.name:
            put(data, group.path, None)
        for adder in group.adders:
            if visit[adder.name]:
                anchor = _add(adder, visit, data, form)
            elif visit["add"] == adder.name:
                raise refuse(None, "Give what is to be added a name, or choose it.")
    workspace.amend(lot, workspace.fitted_to_tests(lot.with_spec(data)))
    lot = visit.lot()
    if visit["go"] != "on" or anchor or workspace.faults_of(lot) or _faults_in_judging(lot):
        return go_to(lot, "specification", "here" * bool(anchor), saved=1, at=anchor)
    return go_to(lot, "reading" if needs_attention(lot) else "verdict")


def _add(adder: Adder, visit: Visit, data: dict[str, Any], form: SpecForm) -> str:
    """Gives the name of the group that it stands in."""
    typed = visit[adder.name]
    name = typed if adder.choices else re.sub(r"\W+", "_", typed.lower()).strip("_") or "new"
    tests = [
        test.partition(".")[2] for test, _ in workspace.tests_in(form.merged) if test.startswith("tests.")
    ]
    start: Any
    match adder.path[-1]:
        case "parameters" | "families":
            start = {"aliases": [typed]}
        case "tests":
            start = {"title": typed}
        case "criteria":
            start = {"parameter": name}
        case "predictions":
            start = {"model": name} | ({} if name == "parts" else {"tests": tests[:1]})
            name = _PREDICTIONS.get(name, name)
        case "requirements":
            start = {"of": [name]}
        case "derating":
            start = {"max": ""}
        case "conditions":
            start = {"min": ""}
        case _:
            start = ""
    if value_at(data, (*adder.path, name)) is not None:
        if adder.path[-1] not in ("predictions", "requirements"):
            raise refuse(None, f"There is already one named '{name}'.")
        name += f"_{len(value_at(data, adder.path)) + 1}"
    put(data, (*adder.path, name), start)
    return Group("", (*adder.path, name)).name
