"""Selection by projection (Joyce et al. 1985): the devices whose own drift shows them fit for service."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.exhibits import Axis, Chart, Column, Exhibit, Facts, Rule, Section, Series, Table
from qualcheck.core.formatting import count_of, digits_to_tell, format_number, format_quantity
from qualcheck.core.record import Assumption, Verdict
from qualcheck.core.units import PERCENT
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import margin, meets
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.degradation.exposure import Acceleration
from qualcheck.engine.predictions.degradation.lives import PathLives
from qualcheck.engine.predictions.degradation.path_exhibits import evenly
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.degradation.readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.service import (
    end_of_service,
    extrapolation_cautions,
    projection_of,
)
from qualcheck.engine.thresholds import level_in
from qualcheck.life.degradation.diagnostics import speeding_up
from qualcheck.life.degradation.end_of_service import back_tested_error, risks
from qualcheck.spec.degradation import DriftKeys, Selection
from qualcheck.spec.fields import Cited

_TITLE = "Selection by projection"
# The tails of a fitted error say nothing about smaller risks than this.
_LEAST_RISK_SHOWN = 1e-6


@dataclass(frozen=True)
class _Sorting:
    """Per device. `failed` and `unread` come from the criteria of the test, and of screening."""

    projection: Projection
    rule: Selection
    time: Floats
    failed: Mask
    unread: Mask

    @cached_property
    def back_tested(self) -> float:
        return back_tested_error(self.projection.paths, self.projection.lot.cells)

    @cached_property
    def relative_error(self) -> float:
        return float(np.fmax(self.rule.projection_error or 0.0, self.back_tested))

    @cached_property
    def risk(self) -> Floats:
        projection = self.projection
        return np.asarray(
            risks(projection.paths, projection.limits, self.time, projection.lot.cells, self.relative_error)
        )

    @cached_property
    def reasons(self) -> dict[str, Mask]:
        """Why a device is not selected. The first that holds is given."""
        lot = self.projection.lot
        return {
            "failed": self.failed | lot.fates.worn | lot.fates.sudden,
            "risk too high": self.risk > self.rule.risk,
            "drift speeds up": speeding_up(lot.time, self.projection.values, lot.limits, lot.cells),
            "readings missing": self.unread | np.isnan(self.risk),
        }

    @cached_property
    def selected(self) -> Mask:
        return np.asarray(~np.logical_or.reduce(list(self.reasons.values())))

    @cached_property
    def undecided(self) -> Mask:
        """The devices that more readings might still select."""
        *rejections, missing = self.reasons.values()
        return np.asarray(missing & ~np.logical_or.reduce(rejections))

    @property
    def remaining_risk(self) -> float:
        """The mean over the selected devices."""
        return float(self.risk[self.selected].mean()) if self.selected.any() else np.nan


def judge_selection(
    case: Case,
    finding_id: str,
    requirement: DriftKeys,
    paths: PathLives,
    acceleration: Acceleration | str,
    cautious: Acceleration | None = None,
) -> Outcome:
    """`cautious` is the acceleration with its fitted constants at their unfavourable bound."""
    rule = requirement.selection
    assert rule is not None
    [(key, least)] = rule.least_yield.levels.items()
    limit = level_in(least, PERCENT)
    in_words = (
        f"{rule.least_yield.levels_in_words()} of devices, each with a risk of at most {_percent(rule.risk)} "
        f"in {case.spec.use.life}"
    )
    cited = requirement if isinstance(requirement, Cited) else None
    finding = partial(case.finding, finding_id, cited, _TITLE, requirement=in_words, limit=limit, unit="%")
    try:
        sorting = _sort(case, projection_of(paths), rule, [acceleration, *filter(None, [cautious])])
    except UnusableReadingsError as error:
        return Outcome([finding(verdict=Verdict.INCONCLUSIVE, message=str(error), section=paths.about)])
    lot, selected, undecided = sorting.projection.lot, sorting.selected, sorting.undecided
    value = 100 * float(selected.mean())
    message = (
        f"{selected.sum()} of {count_of(len(selected), 'device')} can be selected, a yield of "
        f"{format_quantity(value, '%', digits_to_tell(value, limit))}."
    )
    if selected.any():
        message += (
            f" Their mean risk of reaching a limit in service is {_risk_in_words(sorting.remaining_risk)}."
        )
    if undecided.any():
        message += f" The readings of {count_of(int(undecided.sum()), 'device')} are too few to tell."
    verdict = Verdict.PASS if meets(value, key, limit) else Verdict.FAIL
    if verdict == Verdict.FAIL and meets(100 * (selected | undecided).mean(), key, limit):
        verdict = Verdict.INCONCLUSIVE
    judged = finding(
        verdict=verdict,
        message=message,
        section=finding_id,
        value=value,
        margin=float(margin(value, key, limit)),
        failed_devices=tuple(lot.names_of(~selected & ~undecided)),
        unread_devices=tuple(lot.names_of(undecided)),
        request="Please send every reading of each device, at three or more times."
        if verdict == Verdict.INCONCLUSIVE
        else "",
        details={
            "selected_devices": lot.names_of(selected),
            "remaining_risk_percent": 100 * sorting.remaining_risk,
            "projection_error_percent": 100 * sorting.relative_error,
        },
    )
    assumed = (
        "Only the selected devices go into service. Their risk covers gradual drift, with the noise of the "
        f"readings and a projection error of {_percent(sorting.relative_error)} of the drift to come; it "
        "covers no sudden failure."
    )
    return Outcome(
        [judged],
        list(extrapolation_cautions(sorting.projection, sorting.time, finding_id)),
        [Assumption(assumed, finding_id)],
        [Section(finding_id, judged.title, "deferred", (lambda: _exhibits(sorting),))],
    )


def _sort(
    case: Case, projection: Projection, rule: Selection, accelerations: list[Acceleration | str]
) -> _Sorting:
    lot = projection.lot
    # The monitoring has used up some of each life.
    time = np.max([end_of_service(projection, each, lot.time[-1]) for each in accelerations], axis=0)
    own = lot.members[0].run
    failed, unread = own.failed.copy(), own.unread | own.undecided
    for step in case.runs.values():
        if step.stage == "screening" and step.rules.component == own.rules.component:
            failed |= lot.names.is_in(list(step.names(step.failed))).to_numpy()
            unread |= lot.names.is_in(list(step.names(step.unread | step.undecided))).to_numpy()
    return _Sorting(projection, rule, time, failed, unread)


def _percent(share: float) -> str:
    return format_quantity(100 * share, "%", 2 if np.isfinite(share) else 3)


def _risk_in_words(risk: float) -> str:
    return f"below {_percent(_LEAST_RISK_SHOWN)}" if risk < _LEAST_RISK_SHOWN else _percent(risk)


def _exhibits(sorting: _Sorting) -> Iterator[Exhibit]:
    lot, selected, rule = sorting.projection.lot, sorting.selected, sorting.rule
    errors = [f"{_percent(rule.projection_error)} stated"] if rule.projection_error is not None else []
    if not np.isnan(sorting.back_tested):
        errors.append(
            f"{_percent(sorting.back_tested)} when the first half of the readings foretells the last"
        )
    items = [
        (
            "Selected",
            f"{selected.sum()} of {count_of(len(selected), 'device')} ({_percent(selected.mean())})",
        ),
        (
            "Projection error, beyond noise",
            "; ".join(errors) or "none stated, and too few readings to measure it",
        ),
    ]
    if selected.any():
        expected = format_number(max(sorting.remaining_risk, _LEAST_RISK_SHOWN) * selected.sum(), 2)
        items.append(
            (
                "Remaining risk",
                f"{_risk_in_words(sorting.remaining_risk)} a device; {expected} failures expected among them",
            )
        )
    yield Facts("Outcome", items)
    shown = 100 * np.maximum(sorting.risk, _LEAST_RISK_SHOWN)
    eligible = np.sort(shown[selected | (sorting.reasons["risk too high"] & ~sorting.reasons["failed"])])
    if eligible.size:
        ranks = evenly(len(eligible))
        yield Chart(
            "Yield against risk",
            Axis("Yield (%)", span=(0, 100)),
            Axis("Risk of the last device selected (%)", logarithmic=True),
            [Series("points", 100 * (ranks + 1) / len(selected), eligible[ranks])],
            [
                Rule("y", 100 * rule.risk, "Greatest risk"),
                Rule("x", level_in(next(iter(rule.least_yield.levels.values())), PERCENT), "Least yield"),
            ],
            f"Devices in order of risk. Smaller risks are shown as {_percent(_LEAST_RISK_SHOWN)}.",
        )
    projected = np.where(np.isnan(sorting.risk), np.nan, sorting.projection.paths.at(sorting.time))
    reasons = np.select(list(sorting.reasons.values()), list(sorting.reasons), "")
    for title, which in (("Devices fit for service", selected), ("Devices not selected", ~selected)):
        if which.any():
            columns = [
                Column("Device", lot.names_of(which)),
                Column("First reading", lot.readings[0, which], str(lot.unit), 4),
                Column("Projected to the end of service", projected[which], str(lot.unit), 4),
                Column("Risk", shown[which], "%", 2),
            ]
            yield Table(
                title, columns if which is selected else [*columns, Column("Reason", reasons[which].tolist())]
            )
