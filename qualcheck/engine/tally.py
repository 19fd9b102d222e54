"""How many devices a test had, how many failed, and how many may."""

import math

import numpy as np
import polars as pl

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.names import first_spellings, is_within
from qualcheck.core.units import NUMBER, PERCENT, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import DECIMAL_TOLERANCE
from qualcheck.engine.ledger import Fate, Ledger
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.limits import Amount, Limit, value_of


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Two tables of a test may list the same failures, so their number lies from `failures` up.

    The accept number holds for each of `lots` by itself: all under `per: lot`, else the one that is judged.
    """

    devices: int
    failures: int
    most_failures: int
    unread: int
    undecided: int
    accept: float  # inf for any
    lot: str = ""
    lots: tuple["Tally", ...] = ()
    is_per_lot: bool = False

    @property
    def parts(self) -> tuple["Tally", ...]:
        return self.lots if self.is_per_lot and self.lots else (self, *self.lots)

    @property
    def exceeds_accept(self) -> bool:
        return any(each.failures > each.accept for each in self.parts)

    @property
    def may_have_too_many(self) -> bool:
        return any(each.most_failures > each.accept for each in self.parts)

    @property
    def may_exceed_accept(self) -> bool:
        return any(each.most_failures + each.unread + each.undecided > each.accept for each in self.parts)


def tally_of(case: Case, run: TestRun) -> Tally:
    ledger, judged = run.ledger, case.evidence.stated.lot
    whole = _tally(run, ledger.sample)

    def of_lot(lot: str, rows: pl.DataFrame) -> Tally:
        own = replace(_tally(run, rows), lot=lot)
        return own if ledger.are_failures_placed else replace(own, most_failures=whole.most_failures)

    if run.rules.sample and run.rules.sample.per:
        return replace(
            whole, is_per_lot=True, lots=tuple(of_lot(*each) for each in _by_lot(case, run).items())
        )
    own = [lot for lot in ledger.lots if judged and is_within(lot, judged)]
    if own and len(own) < len(ledger.lots):
        # A failure of no stated lot may be of this one.
        is_own = pl.col("lot").is_in(own).fill_null(pl.col("fate") != int(Fate.PASSED))
        alone = of_lot(judged, ledger.sample.filter(is_own))
        return replace(whole, lots=(alone,) if alone.accept < whole.accept else ())
    return whole


def _tally(run: TestRun, rows: pl.DataFrame) -> Tally:
    counts = np.bincount(rows["fate"], rows["count"], len(Fate)).astype(int).tolist()
    return Tally(
        devices=sum(counts),
        failures=counts[Fate.FAILED],
        most_failures=counts[Fate.FAILED] + run.ledger.overlap,
        unread=counts[Fate.UNREAD],
        undecided=counts[Fate.UNDECIDED],
        accept=accept_number(run, sum(counts)),
    )


def lots_of(case: Case, run: TestRun) -> tuple[str, ...]:
    """Those that the tables show, or else those that the evidence file states. One only counted is empty."""
    assert run.evidence is not None
    spellings = first_spellings(filter(None, stated := run.evidence.stated.lots))
    listed = tuple(dict.fromkeys(spellings.values())) or tuple(stated)
    return run.ledger.lots or listed or tuple(filter(None, [case.evidence.stated.lot]))


def _by_lot(case: Case, run: TestRun) -> dict[str, pl.DataFrame]:
    """The sample, lot by lot. Empty unless the lot of every device is known."""
    ledger, lots = run.ledger, lots_of(case, run)
    if not ledger.sample["lot"].has_nulls():
        return ledger.by_lot
    if not ledger.by_lot and len(lots) == 1:
        return {lots[0]: ledger.sample}
    # Where all passed, a table that counts them by lot says all there is to know.
    alike = (each for each in ledger.accounts if each.devices == ledger.total(Fate.PASSED) == ledger.devices)
    return next((Ledger.of([each], []).by_lot for each in alike if not each.rows["lot"].has_nulls()), {})


def lots_over_accept(run: TestRun) -> list[str]:
    """Those whose failures are too many for their own size."""
    return [lot for lot, rows in run.ledger.by_lot.items() if _tally(run, rows).exceeds_accept]


def fewest_devices(run: TestRun, tally: Tally | None) -> int:
    sample = run.rules.sample
    if sample is None or sample.ltpd is None:
        return (sample and sample.min) or 0
    from qualcheck.life.sampling import ltpd_sample_size  # late, since it loads scipy

    # With any number of failures allowed, those that were seen set the plan.
    accept = tally.accept if tally else accept_number(run, sample.min or 0)
    failures = int(accept) if np.isfinite(accept) else tally.most_failures + tally.unread if tally else 0
    return max(sample.min or 0, ltpd_sample_size(sample.ltpd, failures))


def short_lots(run: TestRun, tally: Tally) -> list[Tally]:
    """Under `per: lot`, those that are too small to count."""
    return [each for each in tally.lots if tally.is_per_lot and each.devices < fewest_devices(run, each)]


def accept_rule(run: TestRun) -> Limit | None:
    """The accept number as it is written or implied; None for any."""
    stated = run.rules.sample.accept if run.rules.sample else None
    if stated is None:
        return None if run.stage == "screening" else Amount(Quantity(0, NUMBER))
    return None if isinstance(stated, str) else stated


def accept_number(run: TestRun, devices: int) -> float:
    if (rule := accept_rule(run)) is None:
        return np.inf
    return value_of(rule, lambda amount: _devices_allowed(amount.quantity, devices))


def _devices_allowed(allowed: Quantity, devices: int) -> int:
    if allowed.unit == PERCENT:
        return math.floor(allowed.value * devices / 100 * (1 + DECIMAL_TOLERANCE))
    return int(allowed.value)
