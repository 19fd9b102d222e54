"""A specification file to a LoadedSpecification."""

from typing import Any

from qualcheck.core.errors import InputError, Place, Problem
from qualcheck.core.files import Folder
from qualcheck.spec.cross_checks import cross_check
from qualcheck.spec.deviations import deviations
from qualcheck.spec.includes import read_layers
from qualcheck.spec.junction import with_hotter_junctions
from qualcheck.spec.merging import merge
from qualcheck.spec.specification import LoadedSpecification, Specification
from qualcheck.spec.validation import validate
from qualcheck.spec.values import Values
from qualcheck.spec.yaml_loader import Document, KeyPath


def load_specification(folder: Folder, name: str, packs: Folder) -> LoadedSpecification:
    layers, included = read_layers(folder, name, packs)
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
    spec, cautions = with_hotter_junctions(spec)
    return LoadedSpecification(
        spec, document, included, deviations(changes, values.filled), relaxed, cautions
    )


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
    return with_hotter_junctions(spec)[0]
