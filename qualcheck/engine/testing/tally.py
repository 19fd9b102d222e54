"""How many devices a test had, how many failed, and how many may."""

import math
from dataclasses import dataclass

import numpy as np

from qualcheck.engine.comparison import DECIMAL_TOLERANCE
from qualcheck.engine.trial import Trial
from qualcheck.spec.limits import Amount, Combination, Limit
from qualcheck.units import NUMBER, PERCENT, Quantity


@dataclass(frozen=True)
class Tally:
    """Two tables of a test may list the same failures, so their number lies from `failures` up."""

    devices: int
    failures: int
    most_failures: int
    unread: int
    undecided: int
    accept: float  # inf for any
    surplus: int  # the devices beyond those that the screening step before passed on

    @property
    def exceeds_accept(self) -> bool:
        return self.failures > self.accept

    @property
    def may_exceed_accept(self) -> bool:
        return self.most_failures + self.unread + self.undecided > self.accept


def tally_of(trial: Trial, expected: int = 0) -> Tally:
    """`expected` is the number of devices that an earlier screening step passed on."""
    assert trial.evidence is not None
    lifetimes, counts, reported = (
        trial.evidence.lifetimes,
        trial.evidence.counts,
        trial.evidence.stated.reported,
    )
    tables = [(len(trial.cells), int(trial.failed.sum()))] if trial.schedule else []
    if lifetimes:
        tables.append((int(lifetimes.count.sum()), int(lifetimes.count[lifetimes.failed].sum())))
    if counts:
        tables.append((int(counts.devices.sum()), int(counts.failures.sum())))
    if reported:
        tables.append((reported.devices, 0))
    sizes, failures = zip(*tables, strict=True)
    # Criteria are judged on the measured devices alone, however many were counted.
    present = sizes[0] if trial.schedule and trial.criteria else max(sizes)
    absent = max(expected - present, 0)
    lost = absent if trial.rules.sample and trial.rules.sample.lost == "failed" else 0
    devices = present + absent
    unread = int(trial.unread.sum()) + absent - lost
    if lifetimes and not trial.schedule:
        # A device that survived 0 h was not tested.
        unread += int(lifetimes.count[~lifetimes.failed & (lifetimes.time == 0)].sum())
    accept = accept_number(trial, devices)
    undecided, surplus = int(trial.undecided.sum()), max(present - expected, 0) if expected else 0
    return Tally(devices, max(failures) + lost, sum(failures) + lost, unread, undecided, accept, surplus)


def accept_rule(trial: Trial) -> Limit | None:
    """The accept number as it is written or implied; None for any."""
    stated = trial.rules.sample.accept if trial.rules.sample else None
    if stated is None:
        return None if trial.stage == "screening" else Amount(Quantity(0, NUMBER))
    return None if isinstance(stated, str) else stated


def accept_number(trial: Trial, devices: int) -> float:
    rule = accept_rule(trial)
    return np.inf if rule is None else _devices_allowed(rule, devices)


def _devices_allowed(limit: Limit, devices: int) -> int:
    if isinstance(limit, Combination):
        each = [_devices_allowed(term, devices) for term in limit.terms]
        return max(each) if limit.pick == "greater_of" else min(each)
    assert isinstance(limit, Amount)
    if limit.quantity.unit == PERCENT:
        return math.floor(limit.quantity.value * devices / 100 * (1 + DECIMAL_TOLERANCE))
    return int(limit.quantity.value)
