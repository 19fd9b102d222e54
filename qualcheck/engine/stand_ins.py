"""Criteria of which one may be read instead of another, as with a laser's two modes of drive."""

from dataclasses import replace

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.stresses import set_point_tolerance
from qualcheck.engine.criteria.judgement import Judgement
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Measurements

# Fewer devices cannot show that their changes go both ways by chance.
_FEWEST = 5
# A mean this many standard errors from zero is a trend.
_TREND = 3.0


def is_scatter(changes: Floats) -> bool:
    """Whether the devices' changes show no trend that the lot shares."""
    if len(changes) < _FEWEST:
        return not changes.any()
    # One wild device must not hide the trend of the others.
    tamed = np.clip(changes, *np.quantile(changes, [0.2, 0.8]))
    error = tamed.std(ddof=1) / (0.6 * np.sqrt(len(tamed)))
    return bool(abs(tamed.mean()) <= _TREND * error)


def _moves(judgement: Judgement) -> bool:
    """What a supply holds constant meets any limit on its drift, and shows nothing of the device."""
    for check in judgement.checks:
        if check.baseline is not None:
            schedule = check.readings.schedule
            at_end = schedule.table.point == schedule.end[schedule.table.device]
            changes = check.readings.extremes(1, at_end)[0] - check.baseline
            if check.failed.any() or not is_scatter(changes[~np.isnan(changes)]):
                return True
    return False


def _wear(judgement: Judgement) -> float:
    """The share of its allowed drift that a poor device of the lot has used."""
    used = np.max([each.closeness for each in judgement.checks], axis=0) + 1
    used = used[np.isfinite(used)]
    return float(used.mean() + 2 * used.std()) if len(used) else np.nan


def _was_held(table: Measurements, own: str | None, other: str | None) -> bool:
    """Whether nothing says that the test ran in the other mode: by stating only that, or by its own log."""
    stated = {name: each for name, each in table.stresses.items() if not np.isnan(each.values).all()}
    if own not in stated:
        return own is None or other not in stated
    # The row at 0 h may be from before the drive was on.
    levels = np.where((table.time > 0) | (stated[own].values != 0), stated[own].values, np.nan)
    least, most = (pick.reduceat(levels, table.starts) for pick in (np.fmin, np.fmax))
    return not (most - least > set_point_tolerance(least, stated[own].unit)).any()


def without_spare_criteria(run: TestRun) -> TestRun:
    """Drops each criterion that was not read and need not be."""
    rules, schedule = run.rules.criteria, run.schedule
    if not any(each.instead_of for each in rules.values()):
        return run
    unread = {
        name for name, rule in rules.items() if not (schedule and schedule.is_read(rule.parameter).any())
    }
    stand_ins = {
        rule.instead_of: name
        for name, rule in rules.items()
        if schedule and rule.instead_of in unread and name not in unread and _moves(run.criteria[name])
        if _was_held(schedule.table, rule.at_constant, rules[rule.instead_of].at_constant)
    }
    optional = {
        name for name in unread if (own := rules.get(rules[name].instead_of or "")) and not own.instead_of
    }
    kept = {name: rule for name, rule in rules.items() if name not in {*stand_ins, *optional}}
    # Where both were read, lives come from the one that is nearer its limit.
    stand_ins |= {
        rule.instead_of: name
        for name, rule in kept.items()
        if rule.instead_of in kept.keys() - unread
        and name not in unread
        and not kept[rule.instead_of].instead_of
        if _moves(run.criteria[name]) and _wear(run.criteria[name]) > _wear(run.criteria[rule.instead_of])
    }
    return replace(
        run,
        rules=run.rules.model_copy(update={"criteria": kept}),
        criteria={name: each for name, each in run.criteria.items() if name in kept},
        stand_ins=stand_ins,
    )
