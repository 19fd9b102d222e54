"""One-sided confidence bounds on any figure of any fit, and the choice of method for each."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np
from scipy import special

from qualcheck.life.conditional import conditional_bound
from qualcheck.life.contour import SignedContours
from qualcheck.life.distributions import EXTREME_VALUE
from qualcheck.life.fitting import Fit
from qualcheck.life.known_spread import (
    binomial_bound,
    chi_square_bound,
    normal_bound,
    read_out_bound,
    zero_failure_bound,
)
from qualcheck.life.modified_root import calibrated_root
from qualcheck.life.numerics import Array, quietly
from qualcheck.life.pivots import exact_bound, iec_bound, is_complete_normal
from qualcheck.life.statement import Bound, Question
from qualcheck.life.targets import (
    FailureRate,
    FractionFailed,
    LifeAt,
    RateKind,
    Side,
    Slope,
    Spread,
    Target,
)
from qualcheck.life.test_plans import ends_at_failures

__all__ = ["Bound", "Method", "bound", "share_bounds"]

Method = Literal["calibrated", "likelihood", "wald", "iec"]

# Calibration has been measured from these numbers upward.
_FEWEST_FAILURES = 5
_FEWEST_DEVICES = 10
# From here on the Wald bound is itself calibrated, to within half a point.
_MANY_FAILURES = 20_000
_ELLIPTIC_FAILURES = 500

# The greater of two rates has a kink, so each is bounded alone. A peak's bound is never below theirs.
_RATES_WITHIN: dict[RateKind, tuple[RateKind, ...]] = {
    "greater": ("end", "average"),
    "peak": ("peak", "end", "average"),
}

_UNBOUNDED = "The data set no limit to this figure at this confidence."


@quietly()
def bound(fit: Fit, target: Target, confidence: float, side: Side, method: Method = "calibrated") -> Bound:
    """Bound a figure. Where the data show nothing, the result is the empty bound: no life, or any rate."""
    if not 0 < confidence < 1:
        raise ValueError(f"a confidence lies between 0 and 1, not at {confidence}")
    question = Question(fit, target, confidence, side)
    found = _answer(question, method)
    return question.nothing_shown(_UNBOUNDED) if np.isnan(found.value) else found


def share_bounds(dead: float, devices: float, confidence: float) -> tuple[tuple[float, float], float]:
    """Clopper and Pearson's bounds on the share dead on arrival, and the confidence to ask of the fit.

    Two independent bounds at √C hold together at C.
    """
    each, alive = confidence**0.5, devices - dead
    most = special.betaincinv(dead + 1, alive, each) if alive else 1.0
    return (float(special.betaincinv(dead, alive + 1, 1 - each)), float(most)), each


def _answer(question: Question, method: Method) -> Bound:
    fit, target = question.fit, question.target
    if _is_given(fit, target):
        return Bound(fit.value(target), "given")
    if fit.counted and fit.only_location_is_free and fit.devices:
        return chi_square_bound(question)
    if fit.failures == 0:
        if not (fit.only_location_is_free and fit.devices):
            return binomial_bound(question)
        return chi_square_bound(question) if fit.distribution.spread else zero_failure_bound(question)
    if fit.peak is None:
        return question.nothing_shown()
    if isinstance(target, LifeAt) and target.service.part_log_survival(target.fraction) == 0:
        return Bound(0.0, "given", note="The devices that were dead at 0 h already make up this fraction.")
    if isinstance(target, FailureRate) and target.kind in _RATES_WITHIN:
        rates = [replace(question, target=replace(target, kind=kind)) for kind in _RATES_WITHIN[target.kind]]
        return max(map(_METHODS[method], rates), key=_value_or_infinity)
    if isinstance(target, LifeAt) and fit.model.population != "single":
        return _life_from_fractions(question, target, method)
    return _METHODS[method](question)


def _value_or_infinity(found: Bound) -> float:
    return np.inf if np.isnan(found.value) else found.value


def _is_given(fit: Fit, target: Target) -> bool:
    if isinstance(target, Slope):
        return target.column in fit.model.slopes
    return isinstance(target, Spread) and fit.model.spread is not None


def _wald(question: Question) -> Bound:
    fit, target = question.fit, question.target
    z, error = special.ndtri(question.confidence), fit.standard_error(target)
    working = target.working(fit.estimate) + question.sign * z * error
    return question.answer(working, "wald", z=z, standard_error=error)


def _contours(question: Question) -> SignedContours:
    fit, peak = question.fit, question.fit.peak
    assert peak is not None

    def objective(points: Array) -> Array:
        return question.sign * question.target.working(peak.likelihood.parameters(points))

    return SignedContours(
        peak, objective, scan=fit.failures < _ELLIPTIC_FAILURES or not peak.likelihood.concave
    )


def _at_root(question: Question, contours: SignedContours, root: float, method: str) -> Bound:
    working = question.sign * contours.value(root)
    return question.answer(working, method, z=special.ndtri(question.confidence), likelihood_root=root)


def _likelihood(question: Question) -> Bound:
    return _at_root(question, _contours(question), float(special.ndtri(question.confidence)), "likelihood")


def _iec(question: Question) -> Bound:
    if found := iec_bound(question):
        return found
    found = _calibrated(question)
    note = (
        "The IEC hand method needs a complete lognormal sample and no fitted law; this bound is calibrated."
    )
    return replace(found, note=f"{note} {found.note}".strip())


def _calibrated(question: Question) -> Bound:
    fit = question.fit
    thin = fit.failures < _FEWEST_FAILURES or (fit.devices < _FEWEST_DEVICES and not fit.counted)
    if fit.only_location_is_free:
        if is_complete_normal(fit):
            return normal_bound(question)
        timed = fit.distribution.standard is EXTREME_VALUE and not fit.lives.inexact.any()
        if timed and (thin or fit.distribution.spread or fit.lives.exact.all()):
            return chi_square_bound(question)
        if found := read_out_bound(question):
            return found
    if fit.lives.truncated:
        reason = "Devices entered at an age, so this bound could not be calibrated."
        return _widened(question, _contours(question), f"{reason} It was widened to the conservative side.")
    if fit.failures >= _MANY_FAILURES:
        return _wald(question)
    # From ten lives on, r* gives the conditional bound itself, and at a cost that does not grow with them.
    exact = exact_bound(question) or (conditional_bound(question) if thin else None)
    return exact or _by_modified_root(question, thin)


def _by_modified_root(question: Question, thin: bool) -> Bound:
    fit, z = question.fit, float(special.ndtri(question.confidence))
    contours = _contours(question)
    root = calibrated_root(fit, contours, z) if fit.model.population == "single" else np.nan
    if np.isnan(root):
        note = "This bound could not be calibrated, so it was widened to the conservative side."
        return _widened(question, contours, note)
    if fit.lives.histories and fit.peak is not None and not fit.peak.likelihood.concave:
        # With a law fitted to stress steps, simulation shows r* to narrow the bound on a rate too far.
        root = max(root, z)
    if not thin:
        return _at_root(question, contours, root, "modified likelihood root")
    note = (
        f"With fewer than {_FEWEST_FAILURES} failures or {_FEWEST_DEVICES} devices a bound cannot be "
        "calibrated closely, so it was taken on the conservative side."
    )
    # Simulation shows r* to fall up to 0.25 short after two or three failures, if the test ends at one.
    # A test of fixed length with so few errs on the safe side by itself.
    root = max(root + (0.8 / fit.failures if ends_at_failures(fit.lives) else 0.0), z)
    return replace(_at_root(question, contours, root, "modified likelihood root"), thin=True, note=note)


def _widened(question: Question, contours: SignedContours, note: str) -> Bound:
    root = float(special.ndtri(question.confidence)) + _allowance(question.fit)
    return replace(_at_root(question, contours, root, "widened likelihood"), thin=True, note=note)


def _allowance(fit: Fit) -> float:
    """More than the likelihood root's bias, which is about 1.2/√failures with two parameters."""
    assert fit.peak is not None
    failures = fit.failures
    if fit.model.population == "mixed":
        early = float(fit.estimate.weak_fraction) * fit.devices
        failures = max(min(early, failures - early), 2.0)
    return float((0.5 + 0.4 * len(fit.peak.point)) / np.sqrt(failures))


def _life_from_fractions(question: Question, target: LifeAt, method: Method) -> Bound:
    """The time at which the bound on the fraction failed reaches the fraction.

    With a weak population the life itself leaps, even to infinity, as the weak share passes that fraction.
    """
    from scipy.optimize import brentq  # slow to import, and needed for weak populations only

    fit = question.fit
    other: Side = "upper" if question.side == "lower" else "lower"

    @cache
    def fraction_bound(log_hours: float) -> Bound:
        fraction = FractionFailed(target.service, np.exp(log_hours))
        return bound(fit, fraction, question.confidence, other, method)

    def excess(log_hours: float) -> float:
        return float(np.log(max(fraction_bound(log_hours).value, 1e-300) / target.fraction))

    near = float(target.working(fit.estimate))
    if not np.isfinite(near):
        oldest = fit.lives.log_age(fit.lives.last_seen, fit.estimate.slopes).max()
        near = float(oldest - target.service.log_pace(fit.estimate)[0])
    onward = 1.0 if excess(near) < 0 else -1.0
    for stride in (0.5, 1, 2, 4, 8, 16):
        far = near + onward * stride
        if excess(far) * onward >= 0:
            log_hours = brentq(excess, near, far, xtol=1e-5)
            return replace(fraction_bound(log_hours), value=float(np.exp(log_hours)))
        near = far
    return replace(fraction_bound(near), value=np.inf if onward > 0 else 0.0)


_METHODS: dict[Method, Callable[[Question], Bound]] = {
    "calibrated": _calibrated,
    "likelihood": _likelihood,
    "wald": _wald,
    "iec": _iec,
}
