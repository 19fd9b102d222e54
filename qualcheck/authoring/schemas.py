"""JSON Schemas of the files as users write them, for completion in an editor.

A schema knows keys and shapes. Units, and whether the parts of a file agree, are left to qualcheck itself.
"""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from qualcheck.core.bundled import bundled_names
from qualcheck.dossier.formats.result_schema import result_schema
from qualcheck.evidence.evidence_file import EvidenceFile
from qualcheck.spec.fields import OneOrMore
from qualcheck.spec.merging import SWITCH_OFF
from qualcheck.spec.specification import Specification

Schema = dict[str, Any]

# An editor reads 1 as a number and yes as a flag, where qualcheck keeps the text.
_SCALAR: Schema = {"type": ["string", "number", "boolean"]}
_LIMIT: Schema = {"$ref": "#/$defs/Limit"}
_LIMITS: Schema = {"type": "array", "items": _LIMIT, "minItems": 2}
_STAND_IN: Schema = {"$ref": "#/$defs/StandIn"}


def schemas() -> dict[str, Schema]:
    return {"specification": specification_schema(), "evidence": evidence_schema(), "result": result_schema()}


def evidence_schema() -> Schema:
    schema = EvidenceFile.model_json_schema(schema_generator=_AsWritten)
    return {"$schema": _AsWritten.schema_dialect, **schema, "title": "qualcheck evidence"}


def specification_schema() -> Schema:
    """Also that of a rule pack. No key inside is required, since an included file may give it."""
    schema = _overridable(Specification.model_json_schema(schema_generator=_AsWritten))
    included = {
        "anyOf": [{"enum": bundled_names("rules")}, {"type": "string", "pattern": r"\.[yY][aA]?[mM][lL]$"}]
    }
    schema["properties"] |= {
        "include": {
            "description": "Rule packs by name, or YAML files. This file overrides them key by key.",
            "anyOf": [{"type": "array", "items": included}, included],
        },
        "asks": {
            "description": "The values that this pack leaves to a specification, each with what it is.",
            "type": "object",
            "additionalProperties": _SCALAR,
        },
        "values": {"description": "What each $name stands for.", "type": "object"},
    }
    schema["$defs"]["Family"]["properties"]["include"] = schema["properties"]["include"]
    schema["$defs"] |= {"Limit": _limit(), "StandIn": _stand_in()}
    heading = {"title": "qualcheck specification", "description": "A detail specification or a rule pack."}
    return {"$schema": _AsWritten.schema_dialect, **schema, **heading, "required": ["format"]}


class _AsWritten(GenerateJsonSchema):
    """Adds the short forms that the models accept, and leaves out what only Python sees."""

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def str_schema(self, schema: core_schema.StringSchema) -> JsonSchemaValue:
        return dict(_SCALAR)

    def function_plain_schema(self, schema: core_schema.PlainValidatorFunctionSchema) -> JsonSchemaValue:
        return {"type": ["string", "number"]}

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> JsonSchemaValue:
        inner = super().function_before_schema(schema)
        if isinstance(schema["function"]["function"], OneOrMore):
            return {"anyOf": [inner, inner.get("items", _SCALAR)]}
        return inner

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        whole = super().model_schema(schema)
        for name, text in _key_descriptions(schema["cls"]).items():
            key = schema["cls"].model_fields[name].alias or name
            whole["properties"][key] |= {"description": text}
        short = getattr(schema["cls"], "shorthand", None)
        return {"anyOf": [whole, whole["properties"][short]]} if short else whole

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> JsonSchemaValue:
        kinds = super().tagged_union_schema(schema)["oneOf"]
        # A law without a constant, such as none, may be given by its name alone.
        return {"anyOf": [*kinds, {"const": "none"}] if "none" in schema["choices"] else kinds}


def _key_descriptions(model: type[BaseModel]) -> dict[str, str]:
    """The docstring under each field. Pydantic could read them, but would do so at every start."""
    found = {}
    for each in reversed(model.__mro__):
        if each.__module__.startswith("qualcheck."):
            [definition] = ast.parse(inspect.getsource(each)).body
            assert isinstance(definition, ast.ClassDef)
            for field, following in pairwise(definition.body):
                match field, following:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[name] = inspect.cleandoc(text)
    return {name: text for name, text in found.items() if name in model.model_fields}


def _overridable(schema: Schema) -> Schema:
    """Lets a $name, a choice by technology or a switch-off stand for any entry, and any key be left out."""

    def entry(inner: Any) -> Any:
        if not isinstance(inner, dict):
            return inner
        described = {key: inner[key] for key in ("description",) if key in inner}
        return {**described, "anyOf": [_overridable(inner), _STAND_IN]}

    if schema.get("type") == ["string", "number", "object"]:
        return _LIMIT
    changed = {key: value for key, value in schema.items() if key != "required"}
    for key in {"items", "additionalProperties"} & schema.keys():
        changed[key] = entry(schema[key])
    for key, change in (("properties", entry), ("$defs", _overridable)):
        if key in schema:
            changed[key] = {name: change(inner) for name, inner in schema[key].items()}
    if "anyOf" in schema:
        changed["anyOf"] = [_overridable(option) for option in schema["anyOf"]]
    return changed


def _only(**properties: Schema) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    }


def _limit() -> Schema:
    points = {"type": "array", "items": {"type": "array", "items": _SCALAR, "minItems": 2, "maxItems": 2}}
    forms = [_only(greater_of=_LIMITS), _only(lesser_of=_LIMITS), _only(rating_minus=_SCALAR)]
    return {"anyOf": [{"type": ["string", "number"]}, *forms, _only(over=_SCALAR, points=points), _STAND_IN]}


def _stand_in() -> Schema:
    reason = {"type": "string", "description": "Switches an included rule off, and says why."}
    cases = {"type": "object", "description": "A value for each part.technology."}
    return {
        "anyOf": [
            {"type": "string", "pattern": r"^\$[A-Za-z_]\w*$"},
            _only(by_technology=cases),
            {"type": "object", "properties": {SWITCH_OFF: reason}, "required": [SWITCH_OFF]},
        ]
    }
