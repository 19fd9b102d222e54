"""A document to a model, with every fault of the file in one error, each at its line."""

import copy
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from qualcheck.core.data_classes import dataclass
from qualcheck.core.errors import InputError, Problem, closest, suggest
from qualcheck.core.formatting import listing
from qualcheck.spec.fields import EMPTY, Cited
from qualcheck.spec.yaml_loader import Document, KeyPath

ModelType = TypeVar("ModelType", bound=BaseModel)

_MOST_PRUNINGS = 12
_SHAPES = {
    "string_type": "A single value is needed here, not a list or further keys.",
    "tuple_type": "A list is needed here, such as [first, second].",
    "dict_type": "Keys with values are needed here, such as {name: value}.",
    "model_type": "Keys with values are needed here, such as {name: value}.",
    "model_attributes_type": "Keys with values are needed here, such as {name: value}.",
    "too_short": "The list is too short.",
}


@dataclass(frozen=True)
class Fault:
    """Parts of a file that do not agree. `about` names the other part, where there is one."""

    path: KeyPath
    message: str
    about: KeyPath | None = None


def validate(
    model: type[ModelType],
    document: Document,
    cross_check: Callable[[ModelType], Iterable[Fault]],
    reported: Iterable[KeyPath] = (),
) -> ModelType:
    """The model, or an InputError. `reported` holds paths whose faults the document already lists.

    Faulty entries are pruned and the rest is validated again, so that the cross-checks run on it too.
    """
    problems = list(document.problems)
    pruned = set(reported)
    data = document.data
    for attempt in range(_MOST_PRUNINGS):
        try:
            valid = model.model_validate(data)
        except ValidationError as error:
            faulty = {_written_path(data, details["loc"]): details for details in error.errors()}
            if attempt == 0:
                problems += _problems(model, document, error.errors(), pruned)
            if () in faulty:
                break
            pruned |= faulty.keys()
            data = _without(data, faulty)
        else:
            faults = [fault for fault in cross_check(valid) if not _follows_from(fault, pruned)]
            problems += [Problem(document.place(fault.path), fault.message) for fault in faults]
            if not problems and not pruned:
                return valid
            break
    problems.sort(key=lambda problem: (problem.place.file, problem.place.line or 0) if problem.place else ())
    raise InputError(*problems)


def _problems(
    model: type[BaseModel], document: Document, errors: list[ErrorDetails], reported: set[KeyPath]
) -> Iterator[Problem]:
    for details in errors:
        path = _written_path(document.data, details["loc"])
        if details["type"] == "missing" or not any(known[: len(path)] == path for known in reported):
            yield Problem(document.place(path), _message(model, details, path))


def _follows_from(fault: Fault, pruned: set[KeyPath]) -> bool:
    paths = [path for path in (fault.path, fault.about) if path]
    return any(path[: len(gone)] == gone[: len(path)] for path in paths for gone in pruned)


def _written_path(data: Any, location: KeyPath) -> KeyPath:
    """Pydantic's location without the steps that stand in no file, such as the tag of a union."""
    path: list[str | int] = []
    for step in location:
        in_list = isinstance(data, list) and isinstance(step, int) and step < len(data)
        if in_list or (isinstance(data, dict) and step in data):
            path.append(step)
            data = data[step]
    return tuple(path)


def _without(data: dict[str, Any], paths: Iterable[KeyPath]) -> dict[str, Any]:
    data = copy.deepcopy(data)
    # Deepest and last first, so that removing an item does not move one that is still to go.
    for path in sorted(paths, key=lambda path: (len(path), str(path[-1]).zfill(9)), reverse=True):
        parent: Any = data
        for step in path[:-1]:
            parent = parent[step]
        del parent[path[-1]]
    return data


def _message(model: type[BaseModel], details: ErrorDetails, path: KeyPath) -> str:
    kind, context, given = details["type"], details.get("ctx", {}), details["input"]
    key = next((step for step in reversed(path) if isinstance(step, str)), "")
    if (given is EMPTY or given is None) and re.match(r"\d", key):
        return f"'{key}' follows a comma, which separates entries. Write numbers with a decimal point."
    if kind == "extra_forbidden":
        if given is EMPTY and " " in key:
            return f"'{key}' is read as a key. Put text that holds a comma in quotes, and a space after ':'."
        return f"Unknown key '{key}'. {_hint(model, details['loc'][:-1], key)}"
    if kind == "missing":
        return f"'{details['loc'][-1]}' is missing" + (f" from '{key}'." if key else ".")
    if given is EMPTY or given is None:
        return f"'{key}' has no value. Write one, or remove the key."
    if kind in ("literal_error", "union_tag_invalid"):
        choices = re.findall(r"'([^']*)'", context.get("expected") or context["expected_tags"])
        word = str(context.get("tag", given))[:80]
        return f"{key}: '{word}' is not known here. {suggest(word, choices)}"
    if kind == "union_tag_not_found":
        return f"{context['discriminator']} is missing from '{key}'."
    if kind == "model_type" and (keys := _keys_at(model, details["loc"])):
        own = ", ".join(each for each in keys if each not in Cited.model_fields)
        return f"{key}: Keys with values are needed here. Write {{KEY: VALUE}}, with keys from: {own}."
    text = str(context["error"]) if kind == "value_error" else _SHAPES.get(kind, f"{details['msg']}.")
    return f"{key}: {text}" if key else text


def _hint(model: type[BaseModel], location: KeyPath, unknown: str) -> str:
    """The likely key, or where the key belongs if that is further down."""
    keys = _keys_at(model, location)
    if not closest(unknown, keys, cutoff=0.8):
        for key in keys:
            for below, shown in (((key,), key), ((key, ""), f"{key}.NAME")):
                if unknown in _keys_at(model, (*location, *below)):
                    return f"It belongs under '{shown}'."
    return suggest(unknown, keys)


def _keys_at(model: type[BaseModel], location: KeyPath) -> list[str]:
    """The keys that the model at `location` takes."""
    candidates = _containers(model)
    for step in location:
        inner = [found for candidate in candidates for found in _step_into(candidate, step)]
        tagged = [candidate for candidate in candidates if _has_tag(candidate, step)]
        candidates = tagged if tagged and len(candidates) > 1 else inner
    models = [candidate for candidate in candidates if get_origin(candidate) is None]
    return list({field.alias or name: 0 for each in models for name, field in each.model_fields.items()})


def _containers(annotation: Any) -> list[Any]:
    """The models, mappings and lists that an annotation allows."""
    if get_origin(annotation) in (dict, tuple):
        return [annotation]
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [found for argument in get_args(annotation) for found in _containers(argument)]


def _step_into(container: Any, step: str | int) -> list[Any]:
    if origin := get_origin(container):
        return _containers(get_args(container)[1 if origin is dict else 0])
    fields = {field.alias or name: field.annotation for name, field in container.model_fields.items()}
    if step in fields:
        return _containers(fields[step])
    # Free names, such as the stresses under `conditions`.
    own = (getattr(each, "__annotations__", {}).get("__pydantic_extra__") for each in container.__mro__)
    free_names = next((each for each in own if get_origin(each) is dict), None)
    return _step_into(free_names, step) if free_names else []


def _has_tag(container: Any, step: str | int) -> bool:
    fields = getattr(container, "model_fields", {}).values()
    return any(step in get_args(field.annotation) for field in fields)


def one_of(model: BaseModel, *keys: str) -> str:
    """The one key of `keys` that was written. Raises ValueError, for use in a validator."""
    written = [key for key in keys if key in model.model_fields_set]
    if len(written) != 1:
        raise ValueError(f"Write exactly one of {listing(keys, most=20, conjunction='or')}.")
    return written[0]


def fault_from(
    path: KeyPath, check: Callable[..., object], *arguments: Any, about: KeyPath | None = None
) -> Iterator[Fault]:
    """The fault, if `check` refuses its arguments with a ValueError."""
    try:
        check(*arguments)
    except ValueError as error:
        yield Fault(path, f"{path[-1]}: {error}", about)
