"""Every prediction of a case, and the verdict on each requirement."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import capitalised, digits_to_tell, format_quantity, in_words, listing
from qualcheck.core.record import Assumption, Caution, Finding, Verdict, overall
from qualcheck.core.units import parse_unit
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import margin, meets
from qualcheck.engine.outcome import Outcome, inconclusive
from qualcheck.engine.predictions.assessment import confidence_of
from qualcheck.engine.predictions.burn_in import burn_in_needed
from qualcheck.engine.predictions.degradation.drift import judge_drift
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.selection import judge_selection
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.engine.predictions.requirement_in_words import message_of, request_of, rule_in_words
from qualcheck.engine.predictions.truncation import before_selection, selection_in_words
from qualcheck.engine.predictions.validity_checks import (
    CHECKS,
    extrapolation_factor,
    run_check,
    temperature_span,
)
from qualcheck.engine.sensitivity.analysis import examine
from qualcheck.engine.sensitivity.variations import StandIns
from qualcheck.engine.stress_columns import Stresses
from qualcheck.life.bounds import bound
from qualcheck.life.targets import Slope
from qualcheck.spec.limits import LevelKey
from qualcheck.spec.requirements import MEASURES, Requirement

# For a selection, which states no confidence of its own.
_CAUTIOUS = 0.9
_AGREE_ON_A_LAW = "Please supply a longer test, or the grounds for one path law."


def judge_requirements(case: Case) -> Outcome:
    forecasts, outcome = Forecasts(case), Outcome()
    for name in case.spec.predictions:
        outcome += forecasts[name].report()
    judges = _JUDGES | dict.fromkeys(MEASURES, partial(_judge_figure, StandIns(forecasts)))
    for name, requirement in case.spec.requirements.items():
        outcome += judges[requirement.kind](forecasts, f"requirements.{name}", requirement)
    return outcome


def _finding(forecasts: Forecasts, finding_id: str, requirement: Requirement, /, **found: Any) -> Finding:
    title = capitalised(in_words(finding_id.partition(".")[2]))
    section = {"section": f"predictions.{requirement.of[0]}"}
    return forecasts.case.finding(finding_id, requirement, title, **section | found)


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _figures(value: float, key: LevelKey, limit: float, unit: str) -> dict[str, Any]:
    return {"value": _known(value), "limit": limit, "margin": _known(margin(value, key, limit)), "unit": unit}


def _judge_figure(
    stand_ins: StandIns, forecasts: Forecasts, finding_id: str, requirement: Requirement
) -> Outcome:
    case, first = forecasts.case, forecasts[requirement.of[0]]
    if prescribed := first.prescribed_finding(case, finding_id, requirement):
        return _unless_in_doubt(Outcome([prescribed]), first.remarks.doubts)
    stated, requirement = requirement, before_selection(requirement)
    found = forecasts.assess(requirement)
    need = burn_in_needed(case.spec, requirement, found)
    details: dict[str, Any] = {"estimate": _known(found.estimate), "confidence": found.confidence}
    if found.bounds:
        details["methods"] = {
            m.forecast.name: b.method for m, b in zip(found.members, found.bounds, strict=True)
        }
    if wholes := {name: lives.whole_lot for name, lives in found.lives.items() if lives.whole_lot}:
        details["whole_lot"] = {name: each.figures() for name, each in wholes.items()}
    if need:
        details["burn_in_needed"] = {"duration_h": need.hours, "yield": need.share_kept}
    sensitivity = examine(stand_ins, requirement, found)
    doubts = [doubt.request for doubt in found.doubts if doubt.request]
    request = (
        " ".join([*doubts, sensitivity.request]) if sensitivity.request else request_of(requirement, found)
    )
    finding = _finding(
        forecasts,
        finding_id,
        requirement,
        verdict=found.verdict,
        message=" ".join(filter(None, [selection_in_words(stated), message_of(requirement, found)])),
        requirement=rule_in_words(requirement, found) + ", before selection" * bool(stated.truncation),
        section=finding_id,
        **_figures(found.value, found.key, found.limit, found.unit.symbol),
        request=request,
        details=details | sensitivity.details(),
    )
    cautions = [
        Caution("thin_data" if each.thin else "bound_method", f"{finding.title}: {each.note}", finding_id)
        for each in found.bounds
        if each.note and each.method != "none"
    ]
    if sensitivity.caution:
        code, words = sensitivity.caution
        cautions.insert(0, Caution(code, f"{finding.title}: {words}", finding_id))
    section = Section(
        finding_id, f"Requirement: {finding.title}", "requirement_bound", (found, need, sensitivity)
    )
    assumed = [Assumption(each.assumption, f"predictions.{name}") for name, each in wholes.items()]
    if stated.truncation:
        text = f"{finding.title} holds only if the selection is carried out, and predicts life as stated."
        assumed.append(Assumption(text, finding_id))
    return Outcome([finding], list(dict.fromkeys(cautions)), assumed, [section])


def _unless_in_doubt(outcome: Outcome, doubts: list[Obstacle]) -> Outcome:
    """For a finding that no `Assessment` made, since that weighs the doubts itself."""
    [finding] = outcome.findings
    if finding.verdict != Verdict.PASS or not doubts:
        return outcome
    message = " ".join([finding.message, *(each.reason for each in doubts)])
    request = " ".join(dict.fromkeys(each.request for each in doubts if each.request))
    held = replace(finding, verdict=Verdict.INCONCLUSIVE, message=message, request=request)
    return replace(outcome, findings=[held])


def _no_estimate(forecasts: Forecasts, finding_id: str, requirement: Requirement, /, **found: Any) -> Outcome:
    obstacles = forecasts[requirement.of[0]].remarks.obstacles
    reasons = [f"The prediction '{requirement.of[0]}' has no estimate.", *(each.reason for each in obstacles)]
    found |= inconclusive(" ".join(reasons), " ".join(each.request for each in obstacles if each.request))
    return Outcome([_finding(forecasts, finding_id, requirement, **found)])


def _judge_validity(forecasts: Forecasts, finding_id: str, requirement: Requirement) -> Outcome:
    forecast = forecasts[requirement.of[0]].lives
    rule = listing([CHECKS[code][0].lower() for code in requirement.free_of])
    if forecast is None or not forecast.estimable:
        return _no_estimate(forecasts, finding_id, requirement, requirement=rule)
    checks = [run_check(forecast, code, requirement.significance) for code in requirement.free_of]
    verdicts = [
        {True: Verdict.PASS, False: Verdict.FAIL, None: Verdict.INCONCLUSIVE}[c.holds] for c in checks
    ]
    verdict = overall(verdicts)
    message = " ".join(check.message for check, own in zip(checks, verdicts, strict=True) if own == verdict)
    observed = {Verdict.PASS: "not rejected", Verdict.FAIL: "rejected"}.get(verdict, "cannot be tested")
    found = {"verdict": verdict, "message": message, "requirement": rule, "observed": observed}
    if verdict == Verdict.INCONCLUSIVE:
        found["request"] = f"Please supply results at further levels of stress. {message}"
    return Outcome([_finding(forecasts, finding_id, requirement, **found)])


_REACHES = {
    "extrapolation": (
        extrapolation_factor,
        "",
        "The prediction reaches {} times the length of its test.",
        "The reach in time is not known. It takes 'life' under 'use', and the duration of the test.",
    ),
    "temperature_span": (
        temperature_span,
        "K",
        "Service lies {} outside the temperatures tested.",
        "The span is not known. It takes a temperature under 'use', and that of each test.",
    ),
}


def _judge_reach(forecasts: Forecasts, finding_id: str, requirement: Requirement) -> Outcome:
    forecast = forecasts[requirement.of[0]].lives
    measure, unit, sentence, unknown = _REACHES[requirement.kind]
    key, limit = requirement.limit_in(parse_unit(unit))
    rule = {"requirement": f"{in_words(requirement.kind)} {requirement.limits.levels_in_words()}"}
    if forecast is None or forecast.fit is None:
        return _no_estimate(forecasts, finding_id, requirement, **rule)
    value = measure(forecast)
    if np.isnan(value):
        verdict, message = Verdict.INCONCLUSIVE, unknown
    else:
        verdict = Verdict.PASS if meets(value, key, limit) else Verdict.FAIL
        shown = format_quantity(value, unit, digits_to_tell(value, limit))
        message = f"{sentence.format(shown)} That must be {requirement.limits.levels_in_words()}."
    found = rule | _figures(value, key, limit, unit) | {"verdict": verdict, "message": message}
    return Outcome([_finding(forecasts, finding_id, requirement, **found)])


def _judge_paths(forecasts: Forecasts, finding_id: str, requirement: Requirement) -> Outcome:
    """A stable lot has no lives to fit, and yet its drift can be judged where every law is given."""
    case, forecast = forecasts.case, forecasts[requirement.of[0]].lives
    paths, confidence = forecast.sample.paths if forecast else None, confidence_of(case.spec, requirement)
    if not (forecast and paths) or forecast.sample.remarks.obstacles or np.isnan(forecast.slopes).any():
        return _no_estimate(forecasts, finding_id, requirement)
    factor = forecast.gap or forecast.factor_to_service
    level = _CAUTIOUS if requirement.selection else confidence
    cautious = _cautious(forecast, level) if level else None

    def judge(paths: PathLives) -> Outcome:
        if requirement.selection:
            return judge_selection(case, finding_id, requirement, paths, factor, cautious)
        return judge_drift(case, finding_id, requirement, paths, factor, confidence or "none", cautious)

    found, doubts = judge(paths), [*forecast.remarks.doubts]
    if found.findings[0].verdict == Verdict.PASS and (whole := forecast.sample.whole):
        doubts += whole.doubts()
        doubts += [
            Obstacle(f"It is not shown with the {law}, which fits about as well.", _AGREE_ON_A_LAW)
            for law, other in whole.other_projections()
            if judge(replace(paths, projection=other)).findings[0].verdict != Verdict.PASS
        ]
    return _unless_in_doubt(found, doubts)


def _cautious(forecast: LifeForecast, confidence: float) -> Callable[[Stresses], Floats] | None:
    """The least acceleration with each fitted constant at either of its bounds."""
    fit, acceleration = forecast.fit, forecast.acceleration
    if fit is None or not acceleration.fitted:
        return None
    choices = [
        [bound(fit, Slope(column), confidence, side).value for side in ("lower", "upper")]
        for column in range(len(acceleration.terms))
    ]
    factors = [acceleration.factor_with(np.array(slopes)) for slopes in set(product(*choices))]
    return lambda stresses: np.min([factor(stresses) for factor in factors], axis=0)


_JUDGES: dict[str, Callable[[Forecasts, str, Requirement], Outcome]] = {
    "drift": _judge_paths,
    "selection": _judge_paths,
    "free_of": _judge_validity,
    "extrapolation": _judge_reach,
    "temperature_span": _judge_reach,
}
