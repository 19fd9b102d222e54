"""Bounds in closed form where only the location is unknown, and for tests without a failure."""

from dataclasses import replace

import numpy as np
from scipy import special

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.distributions import chi_square_quantile
from qualcheck.life.fitting import Fit
from qualcheck.life.numerics import Array, bisect, log_difference
from qualcheck.life.statement import Bound, Question
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt


def chi_square_bound(question: Question) -> Bound:
    """For a constant rate, or a Weibull life of known shape, which has a constant rate in hours^shape.

    A complete sample has 2r degrees of freedom. A test of fixed length has 2r + 2 on the pessimistic side.
    """
    fit = question.fit
    spread, failures = float(fit.estimate.spread), fit.failures
    earned = _log_ages(fit) / spread
    if fit.lives.truncated:
        earned = log_difference(earned, fit.lives.log_age(fit.lives.since, fit.estimate.slopes) / spread)
    log_exposure = np.logaddexp.reduce(earned + np.log(fit.lives.count))
    pessimistic = _wants_short_lives(question)
    complete = not fit.counted and fit.lives.exact.all()
    degrees = 2 * failures + (2 if pessimistic and not complete else 0)
    chi_square = chi_square_quantile(question.confidence if pessimistic else 1 - question.confidence, degrees)
    location = spread * (log_exposure - np.log(chi_square / 2))
    workings = {"chi_square": chi_square, "degrees_of_freedom": degrees, "failures": failures}
    if spread == 1:
        service = getattr(question.target, "service", Service())
        workings["device_hours"] = np.exp(log_exposure - service.log_pace(fit.estimate)[0])
    return question.answer(_working_at(question, location), "chi-square", **workings)


def normal_bound(question: Question) -> Bound:
    """For a complete lognormal or normal sample of known σ."""
    fit = question.fit
    z, error = special.ndtri(question.confidence), fit.estimate.spread / np.sqrt(fit.devices)
    location = fit.estimate.location + (-z if _wants_short_lives(question) else z) * error
    return question.answer(_working_at(question, location), "normal", z=z, standard_error=error)


def zero_failure_bound(question: Question) -> Bound:
    """The shortest lives under which a test without failures had a chance of 1 − confidence."""
    fit = question.fit
    if not _wants_short_lives(question):
        return question.nothing_shown()
    y, spread = fit.distribution.to_axis(_log_ages(fit)), float(fit.estimate.spread)

    def excess(trial: Array) -> Array:
        rows = fit.distribution.standard.log_survival((y - trial) / spread)
        if fit.lives.truncated:
            rows = rows - replace(fit.estimate, location=np.asarray(trial)).log_survival_to_entry(fit.lives)
        return np.asarray(rows @ fit.lives.count - np.log1p(-question.confidence))

    shortest = y.max() - 10 * spread
    if fit.lives.truncated and excess(shortest) >= 0:
        return question.nothing_shown("The devices were watched too briefly to set a limit to this figure.")
    location = bisect(excess, shortest, y.max() + 60 * spread)
    return question.answer(_working_at(question, float(location)), "zero failures", devices=fit.devices)


def read_out_bound(question: Question) -> Bound | None:
    """Where all devices were read once, at one age: Clopper and Pearson's bound on the share failed by it."""
    fit, lives = question.fit, question.fit.lives
    failed = np.isfinite(lives.upper)
    if fit.counted or lives.truncated or failed.all() or lives.lower[failed].any():
        return None
    log_ages = lives.log_age(np.where(failed, lives.upper, lives.lower), fit.estimate.slopes)
    if np.ptp(log_ages) > 1e-9:
        return None
    failures, survivors = fit.failures, fit.devices - fit.failures
    if _wants_short_lives(question):
        share = special.betaincinv(failures + 1, survivors, question.confidence)
    else:
        share = special.betaincinv(failures, survivors + 1, 1 - question.confidence)
    z = fit.distribution.standard.at_log_survival(np.log1p(-share))
    location = fit.distribution.to_axis(log_ages[:1])[0] - fit.estimate.spread * z
    return question.answer(_working_at(question, location), "Clopper–Pearson", share_failed=share)


def binomial_bound(question: Question) -> Bound:
    """With no spread known: if n devices all reached an age, at most 1 − (1 − C)^(1/n) fail by it."""
    fit, target = question.fit, question.target
    nothing = question.nothing_shown(
        "Without a failure or a stated spread, nothing is shown past the time tested."
    )
    if fit.free_columns or not fit.devices:
        return question.nothing_shown()
    if fit.lives.truncated:
        # Only a device that was watched from new vouches for every age up to its own.
        fit = replace(fit, lives=fit.lives.select(fit.lives.since == 0))
        if not fit.devices:
            return question.nothing_shown("No device was watched from new, so early failures may be unseen.")
    log_ages, log_risk = _log_ages(fit), np.log1p(-question.confidence)
    if isinstance(target, LifeAt) and question.side == "lower":
        order = np.argsort(-log_ages)
        reached = np.cumsum(fit.lives.count[order])
        enough = reached * target.service.part_log_survival(target.fraction) <= log_risk * (1 - 1e-12)
        if not enough.any():
            return question.nothing_shown(
                "Too few devices were tested to show so small a fraction without a stated spread."
            )
        log_age = log_ages[order][np.argmax(enough)]
        working = target.service.log_hours_to(fit.estimate, np.array([log_age]))[0]
        return question.answer(working, "binomial", devices=fit.lives.count[log_ages >= log_age].sum())
    if not isinstance(target, FractionFailed | FailureRate) or question.side == "lower":
        return nothing
    log_age = target.service.log_age(fit.estimate, np.log([target.hours]))[0]
    devices = fit.lives.count[log_ages >= log_age - 1e-12].sum()
    if not devices:
        return nothing
    working = np.log(-log_risk / devices * target.service.parts)
    if isinstance(target, FractionFailed):
        return question.answer(working, "binomial", devices=devices)
    if target.kind == "average":
        return question.answer(working - np.log(target.hours), "binomial", devices=devices)
    return question.nothing_shown(
        "Without a failure or a stated spread, only the average failure rate has a bound."
    )


def _log_ages(fit: Fit) -> Array:
    return fit.lives.log_age(fit.lives.lower, fit.estimate.slopes)


def _working_at(question: Question, location: float | Array) -> float:
    return float(question.target.working(replace(question.fit.estimate, location=np.asarray(location))))


def _wants_short_lives(question: Question) -> bool:
    """Whether the side asked for is the one that shorter lives lead to."""
    fit = question.fit
    if isinstance(question.target, LifeAt | FractionFailed | FailureRate):
        return isinstance(question.target, LifeAt) == (question.side == "lower")
    near = fit.distribution.to_axis(_log_ages(fit)).max()
    gain = _working_at(question, near + fit.estimate.spread) - _working_at(question, near)
    return question.sign * gain < 0
