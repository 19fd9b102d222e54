"""Who was in a test, for how long, and what became of them, from every kind of evidence.

Each table gives an account in the same columns. The ledger is the accounts reconciled: by name where both
name their devices, and else by number. The worse fate stands.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import cached_property
from typing import Any, Literal

import numpy as np
import polars as pl

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.names import UNNAMED_LOT, in_one_spelling, shapes_of
from qualcheck.core.record import Balance, OpenPoint
from qualcheck.core.units import Unit, convert
from qualcheck.evidence.identity import marked, nobody, pairs, roster_of
from qualcheck.evidence.tables import Counts, Lifetimes

Kind = Literal["measurements", "lifetimes", "counts", "reported", "elsewhere"]


class Fate(IntEnum):
    """From the best to the worst, and then those outside the sample."""

    PASSED = 0
    UNDECIDED = 1  # too near a limit to tell
    UNREAD = 2
    FAILED = 3
    CONTROL = 4
    LEFT_OUT = 5


_FATE, _COUNT = pl.col("fate"), pl.col("count")


def entries(kind: Kind, roster: pl.DataFrame, fate: Any, count: Any = 1, time: Any = np.nan) -> pl.DataFrame:
    """Beside the roster: `count` devices, their `fate` and `time` on test, and their `row` in the table."""
    size = len(roster)
    return roster.with_columns(
        kind=pl.repeat(kind, size, eager=True),
        row=np.arange(size),
        count=np.full(size, count, np.int64),
        fate=np.full(size, fate, np.int8),
        time=np.full(size, time, float),
    )


def unnamed(fate: Fate, count: int, lot: str | None = None, kind: Kind = "elsewhere") -> pl.DataFrame:
    return entries(kind, roster_of(nobody(1), {"lot": pl.Series([lot], dtype=pl.String)}), fate, count)


def _total(rows: pl.DataFrame, *fates: Fate) -> int:
    counts = rows["count"].to_numpy()
    return int((counts[np.isin(rows["fate"].to_numpy(), fates)] if fates else counts).sum())


@dataclass(frozen=True)
class Account:
    """The sample as one table shows it. `is_judged` where criteria were held against its readings."""

    kind: Kind
    rows: pl.DataFrame
    time_unit: Unit | None = None
    is_judged: bool = False

    @property
    def devices(self) -> int:
        return _total(self.rows)

    @property
    def failures(self) -> int:
        return _total(self.rows, Fate.FAILED)

    @property
    def is_whole(self) -> bool:
        """Whether a device that it lacks is unread. Lives may list the failures alone."""
        return self.is_judged or (self.kind == "lifetimes" and self.failures < self.devices)


def account_of_lives(lives: Lifetimes) -> Account:
    time = lives.time if lives.entry is None else lives.time - lives.entry
    # A device that survived 0 h was not tested.
    fate = np.select([lives.failed, time == 0], [Fate.FAILED, Fate.UNREAD], Fate.PASSED)
    return Account("lifetimes", entries("lifetimes", lives.roster, fate, lives.count, time), lives.time_unit)


def account_of_counts(counts: Counts, listed: Sequence[str]) -> Account:
    """`3 x 77` is three lots, over which its failures are spread. So is one cell for each lot `listed`."""
    cell = np.repeat(np.arange(len(counts.time)), counts.equal_lots)
    shares, position = counts.equal_lots[cell], np.arange(len(cell)) - np.searchsorted(cell, cell)
    lots = counts.labels["lot"].gather(cell).to_list()
    names = [each or f"{UNNAMED_LOT}{number}" for number, each in enumerate(listed, 1)]
    is_one_cell = all(len(np.unique(each.values)) == 1 for each in counts.stresses.values())
    if len(names) == len(cell) > 1 and is_one_cell and not any(lots):
        lots = names
    else:
        lots = [
            lot if parts == 1 else names[index] if len(names) == parts else f"{UNNAMED_LOT}{index + 1}"
            for lot, parts, index in zip(lots, shares, position, strict=True)
        ]
    failures = (counts.failures[cell] + shares - 1 - position) // shares
    roster = roster_of(nobody(len(cell)), {"lot": pl.Series(lots, dtype=pl.String)})
    sizes = {Fate.FAILED: failures, Fate.PASSED: counts.devices[cell] // shares - failures}
    rows = pl.concat(
        entries("counts", roster, fate, size, counts.time[cell]).with_columns(row=cell)
        for fate, size in sizes.items()
    )
    return Account("counts", rows.filter(_COUNT > 0).sort("row", maintain_order=True), counts.time_unit)


def _lists_other_failures(ours: pl.DataFrame, account: Account) -> bool:
    """Whether it names only failures, and in the way in which we name our devices."""
    own, theirs = (set(shapes_of(each["serial"].fill_null("").head(1000))) for each in (ours, account.rows))
    return account.failures == account.devices and "" not in theirs and theirs <= own


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """`rows` begin with those of the first account. A negative count moves devices to another fate."""

    accounts: tuple[Account, ...]
    rows: pl.DataFrame
    overlap: int = 0  # further failures, if unnamed ones in two accounts are different devices
    surplus: int = 0  # the devices beyond those that the screening step before passed on
    are_failures_placed: bool = True  # whether it is known in which lot each lies
    open: tuple[OpenPoint, ...] = ()

    @classmethod
    def of(cls, accounts: Sequence[Account], outside: Sequence[pl.DataFrame]) -> "Ledger":
        """`outside` are the entries of controls and of devices left out."""
        spelt = in_one_spelling(pl.concat([each.rows["lot"] for each in accounts]))
        starts = np.cumsum([0, *(len(each.rows) for each in accounts)])
        accounts = [
            replace(each, rows=each.rows.with_columns(lot=spelt.slice(start, len(each.rows))))
            for each, start in zip(accounts, starts, strict=False)
        ]
        ledger = cls(accounts=tuple(accounts[:1]), rows=accounts[0].rows)
        for account in accounts[1:]:
            ledger = ledger._joined(account, sum(map(_total, outside)))
        return ledger.with_rows(*outside)

    def with_rows(self, *more: pl.DataFrame) -> "Ledger":
        return replace(self, rows=pl.concat([self.rows, *(each.filter(_COUNT != 0) for each in more)]))

    def total(self, *fates: Fate) -> int:
        return _total(self.rows, *fates)

    def of_fate(self, *fates: Fate) -> pl.DataFrame:
        return self.rows.filter(_FATE.is_in([int(each) for each in fates]))

    def names(self, *fates: Fate) -> tuple[str, ...]:
        return tuple(self.of_fate(*fates)["name"].drop_nulls())

    def holds(self, roster: pl.DataFrame, *fates: Fate) -> Mask:
        """Per device of a roster, whether it stands here with one of these fates."""
        known = pairs(roster, self.rows)
        is_so = self.rows["fate"].gather(known["second"]).is_in([int(each) for each in fates])
        return marked(known["first"].filter(is_so), len(roster))

    @cached_property
    def sample(self) -> pl.DataFrame:
        return self.rows.filter(int(Fate.FAILED) >= _FATE)

    @property
    def devices(self) -> int:
        return _total(self.sample)

    @cached_property
    def lots(self) -> tuple[str, ...]:
        """Those that any table shows."""
        shown = pl.concat([each.rows["lot"] for each in self.accounts[:1]] + [self.sample["lot"]])
        later = (each.rows["lot"] for each in self.accounts[1:] if not shown.count())
        return tuple(pl.concat([shown, *later]).drop_nulls().unique(maintain_order=True))

    @cached_property
    def by_lot(self) -> dict[str, pl.DataFrame]:
        """The sample, without the devices of no stated lot."""
        groups = self.sample.drop_nulls("lot").group_by("lot", maintain_order=True)
        return {str(lot): rows for (lot,), rows in groups}

    @property
    def unlisted(self) -> int:
        """The unread devices that another table counts, and the first lacks."""
        return _total(self.rows.slice(len(self.accounts[0].rows)), Fate.UNREAD)

    @property
    def balance(self) -> Balance:
        return Balance(
            received=self.total(),
            passed=self.total(Fate.PASSED),
            failed=self.total(Fate.FAILED),
            unread=self.total(Fate.UNREAD, Fate.UNDECIDED),
            controls=self.total(Fate.CONTROL),
            left_out=self.total(Fate.LEFT_OUT),
            lots=self.lots,
            open=self.open,
        )

    def only(self, entered: Mask) -> "Ledger":
        """Of a ledger with one account: these of its entries."""
        (account,) = self.accounts
        return Ledger(accounts=(replace(account, rows=(rows := account.rows.filter(entered))),), rows=rows)

    def times(self, unit: Unit) -> tuple[Floats, Floats]:
        """In every account: how long each device that did not fail ran, and each that did. NaN is unknown."""
        survived, failed = [np.zeros(0)], [np.zeros(0)]
        for account in self.accounts:
            if account.time_unit and account.time_unit.measures_same(unit):
                time = convert(account.rows["time"].to_numpy(), account.time_unit, unit)
                has_failed = account.rows["fate"].to_numpy() == Fate.FAILED
                if len(self.accounts) > 1:
                    has_failed = has_failed | self.holds(account.rows, Fate.FAILED)
                survived.append(time[~has_failed])
                failed.append(time[has_failed & ~np.isnan(time)])
        return np.concatenate(survived), np.concatenate(failed)

    def _joined(self, account: Account, outside: int) -> "Ledger":
        known = pairs(self.rows, account.rows)
        unseen = Fate.UNREAD if any(each.is_whole for each in self.accounts) else Fate.PASSED
        rest = account.rows.filter(~marked(known["second"], len(account.rows)))
        ledger = replace(self._with_news(account.rows, known), accounts=(*self.accounts, account))
        if not len(known) and not _lists_other_failures(self.rows, account):
            joined, last = ledger._by_number(ledger.rows, rest, unseen, outside), self.accounts[-1]
            # Counts that only sum up the supplier's own list add no failure to it.
            is_sum = last.kind == "lifetimes" and last.failures == account.failures
            is_sum = is_sum and last.devices in (account.devices, last.failures)
            return replace(joined, overlap=self.overlap) if is_sum else joined
        # The names are alike, so a new one is another device.
        named = rest.filter(pl.col("serial").is_not_null())
        others = ledger.rows.filter(~marked(known["first"], len(ledger.rows)))
        ledger = ledger.with_rows(named.with_columns(fate=_FATE.clip(lower_bound=int(unseen))))
        return ledger._by_number(others, rest.filter(pl.col("serial").is_null()), unseen, outside)

    def _with_news(self, theirs: pl.DataFrame, known: pl.DataFrame) -> "Ledger":
        """With the failures and the lots that another account gives for the same devices."""
        first, theirs = known["first"], theirs[known["second"]]
        has_failed = marked(first.filter(theirs["fate"] == int(Fate.FAILED)), len(self.rows))
        lots = nobody(len(self.rows)).scatter(first, theirs["lot"]) if len(known) else nobody(len(self.rows))
        fate = np.where(has_failed, np.int8(Fate.FAILED), self.rows["fate"])
        return replace(self, rows=self.rows.with_columns(fate=fate, lot=self.rows["lot"].fill_null(lots)))

    def _by_number(self, ours: pl.DataFrame, theirs: pl.DataFrame, unseen: Fate, outside: int) -> "Ledger":
        """Unnamed devices are taken to be those already entered, as far as their number goes."""
        lots = theirs["lot"].unique(maintain_order=True)
        is_by_lot = (
            not (lots.has_nulls() or ours["lot"].has_nulls()) and ours["lot"].is_in(lots.implode()).any()
        )
        groups: list[tuple[str | None, pl.DataFrame, pl.DataFrame]] = (
            [(lot, ours.filter(lot=lot), theirs.filter(lot=lot)) for lot in lots]
            if is_by_lot
            else [(None, ours, theirs)]
        )
        ledger = self
        for lot, own, other in groups:
            failed, failures = _total(own, Fate.FAILED), _total(other, Fate.FAILED)
            # A count may include the controls.
            is_with_outside = _total(theirs) == _total(ours) + outside
            more = 0 if is_with_outside else max(_total(other) - _total(own), 0)
            # Those missing from a table are first taken to be the failures that were pulled from it.
            pulled = min(more, max(failures - failed, 0))
            moved = min(max(failures - failed, 0) - pulled, _total(own) - failed)
            changes = {Fate.FAILED: pulled + moved}
            for fate in (Fate.PASSED, Fate.UNDECIDED, Fate.UNREAD):
                changes[fate] = -min(moved, _total(own, fate))
                moved += changes[fate]
            changes[unseen] += more - pulled
            ledger = replace(
                ledger.with_rows(*(unnamed(fate, count, lot) for fate, count in changes.items())),
                overlap=ledger.overlap + min(failed, failures),
                are_failures_placed=ledger.are_failures_placed and (is_by_lot or not failures),
            )
        return ledger
