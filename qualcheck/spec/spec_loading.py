"""A specification file to a LoadedSpecification."""

import posixpath
from collections.abc import Iterator, Mapping
from typing import Any

from qualcheck.core.errors import InputError, Place, Problem
from qualcheck.core.files import Folder, plain_name
from qualcheck.spec.criterion_checks import with_stresses_as_limits
from qualcheck.spec.cross_checks import cross_check
from qualcheck.spec.deviations import deviations
from qualcheck.spec.includes import read_layers
from qualcheck.spec.junction import with_hotter_junctions
from qualcheck.spec.merging import merge
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.validation import validate
from qualcheck.spec.values import SET_FILE, SET_PLACE, Values, take_set_values
from qualcheck.spec.yaml_loader import Document, KeyPath, dotted, read_yaml


def load_specification(
    folder: Folder, name: str, packs: Folder, set_in: Folder | None = None
) -> LoadedSpecification:
    """`set_in` holds the `SET_FILE`, where values were given beside the specification."""
    layers, included = read_layers(folder, name, packs)
    if set_in:
        take_set_values(layers[-1], read_yaml(set_in, SET_FILE, shown_as=SET_PLACE.file))
    document, changes = merge(layers)
    values = Values(document)
    values.fill_document()
    try:
        spec = validate(Specification, document, cross_check, reported=values.unfilled)
    except InputError as error:
        bundled = {f"rules/{pack.name}.yaml" for pack in included} - {document.place(()).file}
        raise InputError(*(_where_to_mend(each, document, bundled) for each in error.problems)) from None
    relaxed = {
        rule_id: _relaxed(document, rule_id) for rule_id, waiver in spec.waivers.items() if waiver.up_to
    }
    spec, cautions = with_hotter_junctions(with_stresses_as_limits(_in_force(spec)))
    references = dict(_qualified_lots(spec, document, folder))
    return LoadedSpecification(
        spec, document, included, deviations(changes, values.filled), relaxed, cautions, references
    )


def _in_force(spec: Specification) -> Specification:
    stages: dict[str, Mapping[str, TestRules]] = {"screening": spec.screening, "tests": spec.tests}
    return spec.model_copy(
        update={key: {name: test.in_force() for name, test in tests.items()} for key, tests in stages.items()}
    )


def _qualified_lots(
    spec: Specification, document: Document, folder: Folder
) -> Iterator[tuple[str, dict[str, bytes]]]:
    """The files that each `shift` names. Read through the folder, they are embedded in the dossier."""
    for stage, test, rules in spec.all_tests():
        for name, criterion in rules.criteria.items():
            if criterion.shift and (files := criterion.shift.reference.file):
                path = (stage, test, "criteria", name, "shift")
                place = document.place((*path, "from"))
                names = [plain_name(posixpath.join(posixpath.dirname(place.file), each)) for each in files]
                yield dotted(path), {each: folder.read(each, place) for each in names}


def _where_to_mend(problem: Problem, document: Document, bundled: set[str]) -> Problem:
    """A bundled pack cannot be edited, so what it lacks is a fault of the file that includes it."""
    if problem.place is None or problem.place.file not in bundled:
        return problem
    return Problem(document.place(("include",)), f"{problem.message} This follows from {problem.place}.")


def _relaxed(document: Document, rule_id: str) -> Specification:
    """The specification with a waiver's `up_to` laid over the rule that it waives."""
    rule_path = tuple(rule_id.split("."))
    data: Any = document.data["waivers"][rule_id]["up_to"]
    for key in reversed(rule_path):
        data = {key: data}
    written_at = ("waivers", rule_id, "up_to")
    places: dict[KeyPath, Place] = {(): document.place(())}
    for path, place in document.places.items():
        if path[:3] == written_at:
            places[rule_path + path[3:]] = place
    spec = validate(Specification, merge([document, Document(data, places)])[0], cross_check)
    return with_hotter_junctions(with_stresses_as_limits(_in_force(spec)))[0]
