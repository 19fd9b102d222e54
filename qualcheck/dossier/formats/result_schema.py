"""The JSON Schema of the result. Objects take further keys, since a later release may add some."""

from typing import Any, get_args

from qualcheck.core.files import Role
from qualcheck.core.record import DECISIONS, Standing, Verdict
from qualcheck.dossier.formats.json_result import RESULT_FORMAT
from qualcheck.spec.predictions import model_names

Schema = dict[str, Any]
_NAME: Schema = {"type": "string"}
_FIGURE: Schema = {"type": ["number", "null"]}


def _of(kind: str | list[str], description: str, **more: Any) -> Schema:
    return {"type": kind, "description": description, **more}


def _text(description: str) -> Schema:
    return _of("string", description)


def _figure(description: str) -> Schema:
    return _of(["number", "null"], description)


def _list(description: str, items: Schema) -> Schema:
    return _of("array", description, items=items)


def _by_name(description: str, values: Schema) -> Schema:
    return _of("object", description, additionalProperties=values)


def _object(required: dict[str, Schema], optional: dict[str, Schema] | None = None) -> Schema:
    return {"type": "object", "properties": required | (optional or {}), "required": list(required)}


def _or_null(description: str, schema: Schema) -> Schema:
    return schema | {"type": ["object", "null"], "description": description}


def _place(description: str) -> Schema:
    keys = {
        "file": _text("The name of the file."),
        "line": _of(["integer", "null"], "The line or row, counted from 1."),
        "cell": _of(["string", "null"], "The cell of a workbook."),
    }
    return _or_null(description, _object(keys))


def _finding() -> Schema:
    waiver = {
        "verdict_before": {
            "enum": ["fail", "inconclusive"],
            "description": "The verdict without the waiver.",
        },
        "reason": _text("Why it was accepted."),
        "approved_by": _text("Who accepted it."),
        "lot": _text("The lot that the waiver names, or 'any'."),
    }
    always = {
        "verdict": {"enum": [verdict.value for verdict in Verdict], "description": "Of this rule or claim."},
        "title": _text("The rule's title."),
        "message": _text("What was found, in sentences. Their wording may change."),
        "requirement": _text("The rule in words."),
        "clause": _text("The clause that the rule cites."),
        "rule_at": _place("Where the rule is written."),
        "reading_at": _place("The reading that gave the value."),
        "section": _text("The id of the dossier's section that holds the evidence."),
        "value": _figure("The figure judged: the worst reading or drift, a stress, or a bound."),
        "limit": _figure("What the value was compared with."),
        "margin": _figure("The distance from the limit; positive inside it."),
        "unit": _text("The unit of value, limit and margin."),
        "observed": _text("What was found, where that is no single number."),
        "failed_devices": _list("The devices that broke the rule.", {"type": "string"}),
        "unread_devices": _list("The devices that lack a reading.", {"type": "string"}),
        "request": _text("What to ask the supplier for."),
        "waiver": _or_null("Why a finding that is not a pass was accepted.", _object(waiver)),
    }
    of_requirements = {
        "estimate": _figure("The point estimate beside the bound."),
        "confidence": _figure("Of the bound, as a fraction; null where the estimate is judged."),
        "methods": _by_name("How each prediction was bounded.", _NAME),
        "whole_lot": _by_name("Of each prediction that the model of the whole lot judged.", _whole_lot()),
        "burn_in_needed": _object(
            {"duration_h": _figure("The burn-in that would meet it."), "yield": _figure("The share kept.")}
        ),
        "break_even": _or_null("The assumptions at which the limit is met exactly.", _break_even()),
        "alternatives": _list("The reasonable alternatives that were tried.", _alternative()),
        "more_evidence": _or_null("What further evidence would settle the finding.", _more_evidence()),
    }
    of_criteria = {"undecided_devices": _list("The devices within their uncertainty of the limit.", _NAME)}
    of_criteria["lots"] = _list("For Cpk and shift: each lot at each read point.", _lot_figures())
    return _object(always, of_requirements | of_criteria)


def _lot_figures() -> Schema:
    keys = {
        "lot": _text("Empty where none is named."),
        "read": _text("The cell, read point and temperature, where there are several."),
        "devices": _of("integer", "How many were read."),
        "mean": _figure("In the parameter's unit."),
        "standard_deviation": _figure("That of the sample."),
        "cpk": _figure("The distance to the nearer limit, over three deviations."),
        "cpk_bound": _figure("Its lower confidence bound."),
        "shift": _figure("Of the mean, in deviations of the qualified lots; positive upwards."),
    }
    return _object(keys)


def _whole_lot() -> Schema:
    keys = {
        "laws": _list("The path laws that the bound holds under. The first gives the estimate.", _NAME),
        "exponent": _figure("Of the first, if it is the power law."),
        "activation_energy_ev": _figure("As stated, or as this model fits it."),
        "noise": _figure("Of a reading, as a share of the way to the limit."),
        "wander": _figure("Of a path over the length of the test, likewise."),
        "bench": _figure("The error that all devices share at a read point, likewise."),
        "lack_of_fit": _of("boolean", "Whether the readings depart from the laws, which stops a pass."),
        "two_populations": _of("boolean", "Whether the bound holds for a fast and a slow population too."),
        "sudden_deaths": _of("integer", "The failures without a path, for which it holds as a cause apart."),
    }
    return _object(keys)


def _break_even() -> Schema:
    keys = {
        "activation_energy_ev": _figure("The one nearest to its assumed value."),
        "activation_energies_ev": _by_name("By prediction.", _FIGURE),
        "temperature_c": _figure("The temperature in service."),
        "temperature_rise_k": _figure("Its distance from the specified one."),
    }
    return _object({}, keys)


def _alternative() -> Schema:
    keys = {
        "kind": _text("What was changed: 'distribution', 'path' or 'device'."),
        "prediction": _text("The prediction that was changed."),
        "description": _text("The change, in words."),
        "estimate": _figure("The estimate under it."),
        "value": _figure("The figure judged under it."),
        "verdict": {"enum": ["pass", "fail", "inconclusive"], "description": "The verdict under it."},
    }
    return _object(keys)


def _more_evidence() -> Schema:
    keys = {
        "feasible": _of("boolean", "Whether more testing could settle it."),
        "test": _of(["string", "null"], "The test to extend."),
        "conditions": _of(["string", "null"], "Its conditions, in words."),
        "device_hours": _figure("Further device-hours without a failure."),
        "devices": _figure("As so many new devices, each run for 'duration'."),
        "duration": _figure("In 'time_unit'."),
        "further_time": _figure("Or as further time on the survivors, in 'time_unit'."),
        "time_unit": _of(["string", "null"], "Hours or cycles."),
        "devices_like_tested": _figure("Further devices, if they behave like those so far."),
        "longer_test": _figure("The whole length of a test of drift that would do, in 'time_unit'."),
        "steady_bench": _of("boolean", "Whether the same test would do on a bench without error."),
    }
    return _object({}, keys)


def _prediction() -> Schema:
    from qualcheck.engine.predictions.models import model_named  # late, since it loads the statistics

    figures = {
        "median_life_h": "The median life in service.",
        "sigma": "The spread of ln life; 1/shape for Weibull.",
        "failure_rate_fit": "The failure rate in service.",
        "activation_energy_ev": "As given or fitted.",
        "log_likelihood": "Of the fit.",
        "weak_fraction": "The share of a weak population.",
        "load_factor": "The share of the activation energy that the stresses in service leave.",
        "burn_in_yield": "The share that survives burn-in.",
        "average_failure_rate_fit": "The failure rate averaged over the service life.",
        "fraction_failed": "By the end of service.",
        "deviation_h": "The spread of a life that is not logarithmic.",
        "devices": "How many the fit rests on.",
        "failures": "How many of them gave a life.",
        "dead_on_arrival": "The share that was dead at the start.",
        "extrapolation_factor": "How far time is carried beyond the test.",
        "temperature_span_k": "How far temperature is carried beyond the test.",
        "weak_median_life_h": "The median life of the weak population.",
        "burn_in_h": "The burn-in, as time in service.",
        "effective_energy_ev": "The activation energy times the load factor.",
        "load_factor_at_burnout": "The load factor with every stress at its burn-out level.",
    }
    for model in model_names():
        figures |= model_named(model).own_figures
    others = {
        "estimable": _of("boolean", "Whether the evidence gave an estimate."),
        "model": _text("As in the specification."),
        "reason": _text("Why there is no estimate."),
        "distribution": _text("Of the lives."),
        "unit": _text("Of a strength."),
        "dominant_parts": _by_name("Of a parts list: the greatest shares of the failure rate.", _FIGURE),
        "exponents": _by_name("Of the power laws, by stress.", _FIGURE),
        "coefficients": _by_name("Of the exponential laws, by stress.", _FIGURE),
        "weights": _by_name("Of a stress-aided activation law, by stress.", _FIGURE),
        "device_lives_h": _by_name("Each device's life in test conditions.", _FIGURE),
        "survivors_h": _by_name("How long each device without a life is taken to survive.", _FIGURE),
        "device_activation_energies_ev": _by_name("From each device's temperature steps.", _FIGURE),
        "device_activation_factors": _by_name("Between its coolest and its hottest step.", _FIGURE),
        "devices_by_basis": _by_name("How many lives were found in each way.", {"type": "integer"}),
        "path": _of("object", "The 'law' of drift that was used, and its constants."),
        "validity": _by_name("The checks of the model: 'holds' and 'p_value'.", {"type": "object"}),
        "damage_shares": _list("Of each phase of the mission profile.", _FIGURE),
        "parts": _by_name("Of a series: each part's 'count', figures and 'share'.", {"type": "object"}),
    }
    keys = others | {key: _figure(description) for key, description in figures.items()}
    in_cycles = {
        f"{name}_cycles": keys[f"{name}_h"] | {"description": f"As '{name}_h', for a test in cycles."}
        for name in ("median_life", "device_lives", "survivors")
    }
    return _object({}, keys | in_cycles)


def _claim() -> Schema:
    reproducing = {
        "assumption": _text("Its name."),
        "value": _figure("That which would give the claimed figure, or null if no believable one does."),
        "unit": _text("Of the value."),
    }
    step = {
        "step": _text("A fixed word for what was changed."),
        "title": _text("That, in words."),
        "change": _text("From what to what."),
        "value": _figure("The figure after it."),
        "factor": _figure("By how much it moved the figure."),
    }
    independent = {
        "prediction": _text("The prediction that both fed."),
        "tests": _list("The independent tests.", _NAME),
        "agrees": _of(["boolean", "null"], "Whether they agree with the supplier's."),
        "p_value": _figure("Of the difference."),
        "message": _text("In sentences."),
    }
    keys = {
        "kind": _text("The key that holds the claim, such as 'failure_rate'."),
        "claimed": _figure("The supplier's figure."),
        "unit": _text("Of all the figures."),
        "recomputed": _figure("The figure on the supplier's own assumptions."),
        "reproduces": _of(["boolean", "null"], "Whether that agrees with the claim."),
        "slip": _of(["string", "null"], "A known mistake that would give the claimed figure."),
        "would_reproduce": _list("For each assumption that is not stated.", _object(reproducing)),
        "under_spec": _figure("The figure on the specification's assumptions."),
        "bridge": _list("From the claimed to the verified figure, one change at a time.", _object(step)),
        "independent_tests": _list("Tests by others, against the supplier's.", _object(independent)),
    }
    return _object({}, keys)


def _subject() -> Schema:
    texts = ("title", "revision", "buyer", "part", "part_number", "supplier", "lot", "laboratory", "remarks")
    pack = {key: {"type": "string"} for key in ("name", "title", "description")}
    keys = {
        "specification": _text("The id of the specification."),
        **{key: _text("Empty where it was not stated.") for key in texts},
        "evidence_date": _of(["string", "null"], "The date that the evidence states.", format="date"),
        "decision_rule": {"enum": ["simple", "guard_band"], "description": "How uncertainty was treated."},
        "packs": _list("The files that the specification includes.", _object(pack)),
    }
    return _object(keys) | {"description": "What was judged, and against what."}


def _summary() -> Schema:
    title = {"title": _text("As the dossier has it.")}
    said = title | {"text": _text("In sentences.")}
    verdict = {"verdict": {"enum": [*Verdict, None], "description": "Null for a test without rules."}}
    counts = {
        key: _of(["integer", "null"], "Null if not known.") for key in ("lots", "failed", "unread", "tested")
    }
    words = {key: _text("As the evidence shows it.") for key in ("conditions", "duration")}
    figures = {key: _text("In words.") for key in ("required", "shown", "estimate")}
    decision = {"decision": {"enum": list(DECISIONS)}, "reason": _text("Why."), "by": _text("Who, or empty.")}
    cause = said | verdict | {"findings": _list("The ids of those that it accounts for.", _NAME)}
    keys = {
        "meaning": _text("The verdict in a sentence."),
        "lot": _text("The lot that is stated, or else those that the tests name."),
        "causes": _list("Why it is not a plain pass, each once.", _object(cause)),
        "tests": _by_name("Each test and screening step, by id.", _object(title | words | counts | verdict)),
        "requirements": _by_name(
            "With a row for each other kind of rule.", _object(title | figures | verdict)
        ),
        "claims": _by_name("Those that hold. The others are causes.", _object(said)),
        "changes": _list("What would change the verdict.", {"type": "string"}),
        "disposition": _object(decision) | _of(["object", "null"], "What the buyer recorded."),
    }
    return _object(keys) | {"description": "What page one of the dossier is made from."}


def result_schema() -> Schema:
    """The schema of what `Result.to_dict` gives and a .json output holds."""
    message = {"message": _text("In sentences.")}
    note = message | {"about": _text("The id of the section that it bears on, or empty.")}
    caution = {"code": _text("A fixed word for its kind, such as 'extrapolation'.")} | note
    deviation = message | {
        "rule": _text("The rule's id."),
        "at": _place("Where the specification changes it."),
        "pack_at": _place("Where the pack states it."),
    }
    request = message | {"findings": _list("The ids of those that it would settle.", {"type": "string"})}
    file = {
        "role": {"enum": list(get_args(Role))},
        "name": _text("Relative to the folder of its role."),
        "size": _of("integer", "In bytes."),
        "sha256": _of("string", "Of the file as it was read.", pattern="^[0-9a-f]{64}$"),
    }
    table = {
        "test": _text("The test that it belongs to."),
        "file": _text("The name of the file."),
        "facts": _list("What was made of it.", _object({"label": _text("What."), "text": _text("How.")})),
        "skipped": _list("Rows left out.", _object({"at": _place("Where."), "reason": _text("Why.")})),
    }
    column = {
        "column": _text("Its letter. Empty for one that the file does not hold."),
        "heading": _text("As it stands in the file."),
        "standing": {"enum": list(Standing), "description": "An open column stops the pass."},
        "role": _text("What it was taken for, such as device, time or reading."),
        "name": _text("The parameter or stress, or empty."),
        "unit": _text("As the heading gives it, or empty."),
        "read_point": _text("Where the heading gives one, or empty."),
    }
    cell = {
        "name": _text("Under which the setting `cells` corrects it."),
        "heading": _text("Of its column."),
        "role": _text("What its column was taken for."),
        "text": _text("As it is written."),
        "corrected": _text("As the evidence file corrects it, or empty."),
    }
    row = {
        "at": _place("Where it stands."),
        "cells": _list("One for each column.", _object(cell)),
        "name": _text("Of its test, as it is written."),
        "test": _text("The id of the test that it is used for, or empty."),
        "proposed": _text("The id of a test that it nearly matches, or empty."),
        "understood": _text("Its conditions and counts in words."),
        "unread": _list("The parts of its conditions that state nothing.", {"type": "string"}),
        **{
            key: {"type": ["integer", "null"], "description": "Null without a count."}
            for key in ("devices", "failures")
        },
    }
    layout = {
        "rows": _list("Those of a supplier's report. Empty for any other table.", _object(row)),
        "header_rows": _list("The rows of its headings, counted from 1.", {"type": "integer"}),
        "columns": _list("What became of each.", _object(column)),
        "words": _by_name("Each status word: failed, survived, unread or open.", {"type": "string"}),
    }
    point = message | {
        "at": _place("Where it stands."),
        "mend": _text("How to settle it."),
        "lot": _text("The lot of its row, or empty."),
        "table": _text("The table that it is about, or empty."),
        "column": _text("The letter of the column that it is about, or empty."),
    }
    fates = ("passed", "failed", "unread", "controls", "left_out")
    ledger = {
        "received": _of("integer", "Devices. The sum of the next five."),
        **{key: _of("integer", "Devices.") for key in fates},
        "lots": _list("Those that the tables show.", _NAME),
        "open": _list("What may hide a failure, or inflate a count or a time.", _object(point)),
    }
    keys: dict[str, Schema] = {
        "format": {"const": RESULT_FORMAT, "description": "The version of this layout."},
        "verdict": {"enum": ["pass", "fail", "inconclusive"], "description": "Waived counts as pass."},
        "subject": _subject(),
        "checked_on": _of("string", "The day of the check.", format="date"),
        "findings": _by_name("By id, which is the rule's path in the specification.", _finding()),
        "predictions": _by_name("By name, in use conditions.", _prediction()),
        "claims": _by_name("The supplier's claims, by name.", _claim()),
        "cautions": _list("What a signer should know. They change no verdict.", _object(caution)),
        "assumptions": _list("What was taken as given.", _object(note)),
        "deviations": _list("Rules of a pack that were loosened, changed or removed.", _object(deviation)),
        "requests": _list("What to ask the supplier for.", _object(request)),
        "inputs": _list("Every file that was read.", _object(file)),
        "tables": _list("How each table was understood.", _object(table, layout)),
        "versions": _by_name("Of qualcheck, Python and the numeric libraries.", {"type": "string"}),
    }
    later = {
        "ledgers": _by_name("By test: what became of its devices.", _object(ledger)),
        "summary": _summary(),
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "qualcheck result",
        "description": "The outcome of one check. A figure that is not finite is null.",
        **_object(keys, later),
    }
