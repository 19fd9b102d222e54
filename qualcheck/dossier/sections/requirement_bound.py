"""The dossier's section on one requirement: how its bound was reached, and how it stands to the limit."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.exhibits import Calculation, Deferred, Exhibit, Note, Step, details
from qualcheck.core.formatting import capitalised, count_of, format_number, format_quantity, percent
from qualcheck.core.record import Verdict
from qualcheck.core.units import HOUR
from qualcheck.dossier.sections import drift_whole_lot, verdict_sensitivity
from qualcheck.dossier.sections.life_arithmetic import fresh_median, hazard_steps, shown
from qualcheck.dossier.sections.rate_charts import rate_chart
from qualcheck.engine.comparison import meets
from qualcheck.engine.predictions.assessment import UNITS, Assessment, Member
from qualcheck.engine.predictions.burn_in import BurnInNeed
from qualcheck.engine.predictions.forecast import Asked
from qualcheck.engine.predictions.requirement_in_words import figure_name
from qualcheck.engine.sensitivity.analysis import Sensitivity
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import Bound
from qualcheck.life.fitting import Fit
from qualcheck.life.targets import LifeAt

# The steps that lead to a bound, and the working of the bound itself.
_Working = tuple[list[Step], str]


def exhibits(
    found: Assessment, need: BurnInNeed | None, sensitivity: Sensitivity
) -> Iterator[Exhibit | Deferred]:
    yield from _bound_exhibits(found, need)
    yield from verdict_sensitivity.exhibits(sensitivity)


def _bound_exhibits(found: Assessment, need: BurnInNeed | None) -> Iterator[Exhibit]:
    if np.isnan(found.value) and np.isnan(found.estimate):
        yield Note("There is no figure to set against the limit.")
        return
    yield Calculation(capitalised(figure_name(found.asked)), list(_steps(found)))
    for member in found.members:
        yield from details(drift_whole_lot.figures_table(member, found.bounded, found.confidence))
    if found.asked.measure == "failure_rate" and len(found.members) > 1 and not _is_constant(found):
        marks = (
            [(f"Bound at {percent(found.confidence)} confidence", found.value)] if found.confidence else []
        )
        yield from details(rate_chart(found.members, found.asked.hours, marks, found.limit))
    if need:
        yield Note(_burn_in_sentence(need))


def _burn_in_sentence(need: BurnInNeed) -> str:
    if need.hours == 0:
        return "The requirement needs no burn-in, once any devices that are dead on arrival are taken out."
    if need.hours == np.inf:
        return "No burn-in in these conditions meets the requirement and leaves 1 % of the devices."
    hours, kept = format_quantity(need.hours, "h", 4), percent(need.share_kept, 3)
    return f"In these conditions a burn-in of {hours} is enough for the requirement, with a yield of {kept}."


def _text(asked: Asked, value: float) -> str:
    unit, scale = UNITS[asked.measure]
    return format_quantity(scale * value, unit.symbol, 5)


def _steps(found: Assessment) -> Iterator[Step]:
    several, bounded, symbol = len(found.members) > 1, found.bounded, found.unit.symbol
    estimate, value = (format_quantity(each, symbol, 5) for each in (found.estimate, found.value))
    if all(
        member.is_unfailed
        or not (member.forecast.fit or member.forecast.least_rate or member.estimate(found.asked) >= 0)
        for member in found.members
    ):
        sign = "drift" if all(lives.whole_lot for lives in found.lives.values()) else "a failure"
        yield Step("Estimate", f"Without {sign}, only a bound means anything", "None")
    elif np.isnan(found.estimate):
        yield Step("Estimate", "Not every part has one", "None")
    elif found.asked.rate == "greater" and found.asked.measure == "failure_rate" and not _is_constant(found):
        for kind in ("end", "average"):
            asked = replace(found.asked, rate=kind)
            rates = [member.estimate(asked) for member in found.members]
            working = " + ".join(_text(asked, rate) for rate in rates) if several else _ESTIMATED[kind]
            yield Step(f"Estimated {figure_name(asked)}", working, _text(asked, sum(rates)))
        yield Step("Estimate", "The greater of the two", estimate)
    elif found.estimate != np.inf:
        yield Step("Estimate", _estimate_working(found), estimate)
    if found.confidence is not None:
        for member, each in zip(found.members, found.bounds, strict=True):
            yield from _bound_steps(member, bounded, each, found.confidence, several)
        if several:
            yield Step("Bound on the whole, which is conservative", _sum_working(found), value)
        elif found.unit != UNITS[bounded.measure][0] and not np.isnan(found.value):
            working = f"{_text(bounded, found.bounds[0].value)} × {shown(found.scale)} /h"
            yield Step("In cycles", working, value)
    yield Step("Verdict", _verdict_working(found), capitalised(found.verdict.value))


def _verdict_working(found: Assessment) -> str:
    limit = f"the limit of {format_quantity(found.limit, found.unit.symbol, 6)}"
    judged = "estimate" if found.confidence is None else "bound"
    if found.verdict == Verdict.FAIL:
        return f"The estimate itself misses {limit}"
    if found.verdict == Verdict.PASS:
        return f"The {judged} meets {limit}"
    if meets(found.value, found.key, found.limit):
        return f"The {judged} meets {limit}, but rests on evidence that is in doubt"
    return f"The evidence shows neither that {limit} is met, nor that it is missed"


_ESTIMATED = {"end": "From the prediction", "average": "−ln(1 − fraction failed) × 10⁹ / operating hours"}


def _is_constant(found: Assessment) -> bool:
    forecasts = [member.forecast for member in found.members]
    return all(each.fit.counted if each.fit else each.least_rate for each in forecasts)


def _estimate_working(found: Assessment) -> str:
    member, asked = found.members[0], found.asked
    fit = member.forecast.fit
    if len(found.members) > 1:
        return "Rates add" if asked.measure == "failure_rate" else "The survivals of the parts multiply"
    if any(lives.whole_lot for lives in found.lives.values()):
        return "From the model of the whole lot"
    if asked.is_mean:
        return "The integral of the survival over time"
    service = _plain_service(member, asked)
    if asked.measure != "life" or fit is None or service is None or not fit.distribution.logarithmic:
        return "From the prediction" + (f", for {member.count} parts in series" if member.count > 1 else "")
    median, sigma = shown(fit.value(LifeAt(Service(service.profile), 0.5))), shown(float(fit.estimate.spread))
    log_survival = service.part_log_survival(asked.fraction)
    if log_survival == 0:
        return "The devices that were dead at 0 h already make up this fraction"
    if asked.fraction == 0.5 and member.count == 1 and not service.dead_share and found.unit == HOUR:
        return "From the prediction"
    cycles = f" × {shown(found.scale)} /h" * (found.unit != HOUR)
    if fit.distribution.name == "lognormal":
        return f"{median} h × exp[{sigma} × Φ⁻¹({shown(-np.expm1(log_survival))})]{cycles}"
    survival, shape = format_number(np.exp(log_survival), 8), shown(1 / fit.estimate.spread)
    power = f" ^ (1/{shape})" * (fit.distribution.name == "weibull")
    return f"{median} h × [−ln({survival}) / ln 2]{power}{cycles}"


def _plain_service(member: Member, asked: Asked) -> Service | None:
    """The member's service, where its lives follow one distribution from new."""
    forecast = member.forecast.lives
    if forecast is None or forecast.fit is None or forecast.fit.model.population != "single":
        return None
    return None if forecast.service.burn_in else replace(forecast.service, parts=member.count)


def _sum_working(found: Assessment) -> str:
    texts = [_text(found.bounded, each.value) for each in found.bounds]
    if found.bounded.measure == "failure_rate":
        return " + ".join(texts)
    product = "1 − " + " × ".join(f"(1 − {text})" for text in texts)
    if found.asked.measure == "fraction_failed":
        return product
    if found.asked.is_mean:
        return "The integral of the product of the parts' bounds on survival"
    if found.bounded == found.asked:
        return "The shortest"
    return f"The time at which {product} is {percent(found.asked.fraction)}"


def _bound_steps(
    member: Member, asked: Asked, found: Bound, confidence: float, is_named: bool
) -> Iterator[Step]:
    fit, prefix = member.forecast.fit, f"{member.forecast.title}: " if is_named else ""
    work_out = _by_name if asked.is_mean else _WORKINGS.get(found.method, _by_name)
    unfitted = "From the likelihood of all the readings" if found.method == "destructive" else "No fit"
    steps, working = work_out(member, fit, asked, found, confidence) if fit else ([], unfitted)
    side = "Lower" if asked.measure == "life" else "Upper"
    is_rate = asked.measure == "failure_rate"
    is_plain = bool(fit and fit.counted) if is_rate else not is_named
    what = "" if is_plain else f" on the {figure_name(asked)}"
    last = Step(f"{side} bound{what} at {percent(confidence)} confidence", working, _text(asked, found.value))
    yield from (replace(step, label=prefix + step.label) for step in [*steps, last])


def _by_name(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    named = "The data set no limit" if found.method == "none" else f"By the {found.method} method"
    return [], found.note or named


def _whole_lot(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    return [], "From the likelihood of all the readings: the worst of the whole lot's bounds"


def _chi_square(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    figures = found.workings
    chi_square, degrees = shown(figures["chi_square"]), round(figures["degrees_of_freedom"])
    working = f"χ²({percent(confidence)}; {degrees}), for {count_of(round(fit.failures), 'failure')}"
    steps = [Step("Chi-square quantile", working, chi_square)]
    if "device_hours" not in figures:
        earned = "(t^β − entry^β)" if fit.lives.truncated else "t^β"
        scale = f"(2 × Σ {earned} / {chi_square}) ^ (1/β)"
        return steps, f"The Weibull life of scale {scale}, with t in hours of service"
    parts = f"{member.count} × " if member.count > 1 else ""
    rate = f"{parts}{chi_square} / (2 × {shown(figures['device_hours'])} h)"
    if asked.measure == "failure_rate":
        return steps, f"10⁹ × {rate}"
    dead = member.forecast.dead_share
    alive = f"{format_number((1 - dead) ** member.count, 8)} × " if dead else ""
    if asked.measure == "fraction_failed":
        return steps, f"1 − {alive}exp[−{shown(asked.hours)} h × {rate}]"
    return steps, f"ln[{alive}1 / (1 − {shown(asked.fraction)})] / [{rate}]"


def _read_out(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    working = f"The exact binomial bound for {round(fit.failures)} of {round(fit.devices)}"
    share = Step("Share failed in the test, at most", working, percent(found.workings["share_failed"], 5))
    return [share], "From the distribution of the stated spread that gives this share"


def _noncentral_t(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    figures, service = found.workings, _plain_service(member, asked)
    degrees, devices = round(figures["degrees_of_freedom"]), shown(figures["effective_devices"])
    s, k = shown(figures["sample_deviation"]), shown(figures["k_factor"])
    origin = f"{shown(fit.estimate.spread)} × √({round(fit.devices)} / {degrees})"
    steps = [Step("Sample deviation s", "From the reported figures" if fit.lives.reported else origin, s)]
    if asked.measure != "life" or service is None:
        distance = "In sample deviations"
        if service is not None and fit.distribution.logarithmic:
            median = shown(fit.value(LifeAt(Service(service.profile), 0.5)))
            distance = f"ln({median} h / {shown(asked.hours)} h) / {s}"
        steps.append(Step("Distance k below the median", distance, k))
        tolerance = f"the one-sided tolerance factor for n = {devices} is k"
        return steps, f"From the fraction at which {tolerance}"
    median = shown(fit.value(LifeAt(Service(service.profile), 0.5)))
    z = -float(fit.distribution.standard.at_log_survival(np.array(service.part_log_survival(asked.fraction))))
    working = f"Noncentral t({percent(confidence)}; {degrees}; {shown(z)} × √{devices}) / √{devices}"
    steps.append(Step("Tolerance factor k", working, k))
    if fit.distribution.logarithmic:
        return steps, f"{median} h × exp(−{k} × {s})"
    in_service = figures["sample_deviation"] * np.exp(-service.log_pace(fit.estimate)[0])
    return steps, f"{median} h − {k} × {shown(in_service)} h"


def _iec(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    figures, n, level = found.workings, round(fit.devices), percent(confidence)
    s, coefficient = figures["sample_deviation"], figures["median_coefficient"]
    median, spread = figures["corner_median"], figures["corner_spread"]
    tail = percent((1 - confidence) / 2 if spread > s else (1 + confidence) / 2)
    lives, unit = member.forecast.lives, member.forecast.unit.symbol
    centre = fresh_median(lives, fit) if lives else fit.value(LifeAt(Service(), 0.5))
    student = f"exp[t({percent((1 + confidence) / 2)}; {n}) / √{n}]"
    worst = f"{shown(centre)} {unit} {'/' if median < centre else '×'} {shown(coefficient)} ^ {shown(s)}"
    steps = [
        Step(f"Median coefficient, two-sided {level}", student, shown(coefficient)),
        Step("Worst median", worst, f"{shown(median)} {unit}"),
        Step("Worst σ", f"{shown(s)} × √[{n - 1} / χ²({tail}; {n})]", shown(spread)),
    ]
    if asked.measure == "failure_rate" and asked.rate == "end" and _plain_service(member, asked):
        score, rate = hazard_steps(fit, median, spread, asked.hours)
        return [*steps, score], (f"{member.count} × " if member.count > 1 else "") + rate.working
    return steps, "The lognormal figure for the worst median and σ"


def _wald(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    z, error = shown(found.workings["z"]), shown(found.workings["standard_error"])
    scale = "ln(−ln survival)" if asked.measure == "fraction_failed" else "the logarithm"
    steps = [Step(f"Standard error of {scale}", "From the curvature of the likelihood", error)]
    if asked.measure == "fraction_failed":
        return steps, f"The estimate, moved by {z} × {error} on that scale"
    sign = "−" if asked.measure == "life" else ""
    return steps, f"{_text(asked, member.estimate(asked))} × exp({sign}{z} × {error})"


def _likelihood(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    root, z = found.workings["likelihood_root"], shown(found.workings["z"])
    how = f"Φ⁻¹({percent(confidence)})"
    if found.method == "widened likelihood":
        how += f" = {z}, widened to the conservative side"
    elif found.method != "likelihood":
        how += f" = {z}, corrected for the size and censoring of this sample"
    working = f"Where the profile log-likelihood lies r²/2 = {shown(root**2 / 2)} below its peak"
    return [Step("Likelihood root r", how, shown(root))], working


def _binomial(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    devices, risk = round(found.workings["devices"]), shown(1 - confidence)
    share = percent(1 - (1 - confidence) ** (1 / devices), 5)
    steps = [
        Step(f"Share that may fail, with none of {devices} failed", f"1 − {risk} ^ (1/{devices})", share)
    ]
    is_life = asked.measure == "life"
    return steps, "The age that they all reached, in hours of service" if is_life else "From that share"


def _zero_failures(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    forecast, service = member.forecast.lives, _plain_service(member, asked)
    if fit.distribution.name == "weibull" and forecast and service and asked.measure == "life":
        shape, lives = float(1 / fit.estimate.spread), fit.lives
        ages, entries = (forecast.hours_of_service(lives, each) for each in (lives.lower, lives.since))
        longest = ages.max()
        worth = shown(lives.count @ ((ages / longest) ** shape - (entries / longest) ** shape))
        summed = "Σ (age / longest) ^ shape" + ", less the same for the ages at entry" * lives.truncated
        survival = format_number(np.exp(service.part_log_survival(asked.fraction)), 8)
        steps = [
            Step("Longest time on test", "In hours of service", f"{shown(longest)} h"),
            Step("Devices that the test is worth at that age", summed, worth),
        ]
        ratio = f"{worth} × ln({survival}) / ln({shown(1 - confidence)})"
        return steps, f"{shown(longest)} h × [{ratio}] ^ (1/{shown(shape)})"
    devices = count_of(round(fit.devices), "device") + ", once entered," * fit.lives.truncated
    survive = f"{devices} would all survive with a chance of {percent(1 - confidence)}"
    return [], f"The shortest lives of that spread under which {survive}"


def _normal(member: Member, fit: Fit, asked: Asked, found: Bound, confidence: float) -> _Working:
    z, error = shown(found.workings["z"]), shown(found.workings["standard_error"])
    step = Step(
        "Standard error of ln median", f"{shown(float(fit.estimate.spread))} / √{round(fit.devices)}", error
    )
    return [step], f"The same figure, with the median × exp(−{z} × {error})"


_WORKINGS: dict[str, Callable[[Member, Fit, Asked, Bound, float], _Working]] = {
    "whole lot": _whole_lot,
    "chi-square": _chi_square,
    "noncentral t": _noncentral_t,
    "iec": _iec,
    "wald": _wald,
    "likelihood": _likelihood,
    "modified likelihood root": _likelihood,
    "widened likelihood": _likelihood,
    "binomial": _binomial,
    "Clopper–Pearson": _read_out,
    "zero failures": _zero_failures,
    "normal": _normal,
}
