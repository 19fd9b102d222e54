"""Selection by projection (Joyce et al. 1985): the devices whose own drift shows them fit for service."""

from functools import cached_property, partial

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, digits_to_tell, format_quantity
from qualcheck.core.record import Assumption, Verdict
from qualcheck.core.units import PERCENT
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import margin, meets
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.degradation.ageing_stresses import Acceleration
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.degradation.reach_of_service import (
    end_of_service,
    extrapolation_cautions,
    projection_of,
)
from qualcheck.engine.thresholds import level_in
from qualcheck.life.degradation.diagnostics import speeding_up
from qualcheck.life.degradation.end_of_service import back_tested_error, risks
from qualcheck.spec.degradation import Selection
from qualcheck.spec.requirements import Requirement

_TITLE = "Selection by projection"
# The tails of a fitted error say nothing about smaller risks than this.
LEAST_RISK_SHOWN = 1e-6


@dataclass(frozen=True)
class Sorting:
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
    def too_risky(self) -> Mask:
        return self.risk > self.rule.risk

    @cached_property
    def speeds_up(self) -> Mask:
        lot = self.projection.lot
        return speeding_up(lot.time, self.projection.values, lot.limits, lot.cells)

    @cached_property
    def rejected(self) -> Mask:
        return self.failed | self.too_risky | self.speeds_up

    @cached_property
    def selected(self) -> Mask:
        return ~(self.rejected | self.unread | np.isnan(self.risk))

    @property
    def remaining_risk(self) -> float:
        """The mean over the selected devices."""
        return float(self.risk[self.selected].mean()) if self.selected.any() else np.nan


def judge_selection(
    case: Case,
    finding_id: str,
    requirement: Requirement,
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
        f"{rule.least_yield.levels_in_words()} of devices, each with a risk of at most "
        f"{rough_percent(rule.risk)} in {case.spec.use.life}"
    )
    finding = partial(
        case.finding, finding_id, requirement, _TITLE, requirement=in_words, limit=limit, unit="%"
    )
    try:
        sorting = _sort(case, projection_of(paths), rule, [acceleration, *filter(None, [cautious])])
    except UnusableReadingsError as error:
        return Outcome([finding(verdict=Verdict.INCONCLUSIVE, message=str(error), section=paths.about)])
    lot, selected, undecided = (
        sorting.projection.lot,
        sorting.selected,
        ~(sorting.selected | sorting.rejected),
    )
    value = 100 * float(selected.mean())
    message = (
        f"{selected.sum()} of {count_of(len(selected), 'device')} can be selected, a yield of "
        f"{format_quantity(value, '%', digits_to_tell(value, limit))}."
    )
    if selected.any():
        message += (
            f" Their mean risk of reaching a limit in service is {risk_in_words(sorting.remaining_risk)}."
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
        failed_devices=tuple(lot.names_of(sorting.rejected)),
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
        f"readings and a projection error of {rough_percent(sorting.relative_error)} of the drift to come; "
        "it covers no sudden failure."
    )
    return Outcome(
        [judged],
        list(extrapolation_cautions(sorting.projection, sorting.time, finding_id)),
        [Assumption(assumed, finding_id)],
        [Section(finding_id, judged.title, "selected_devices", (sorting,))],
    )


def _sort(
    case: Case, projection: Projection, rule: Selection, accelerations: list[Acceleration | str]
) -> Sorting:
    lot = projection.lot
    # The monitoring has used up some of each life.
    time = np.max([end_of_service(projection, each, lot.time[-1]) for each in accelerations], axis=0)
    own = lot.members[0].run
    failed, unread = own.failed | lot.fates.worn | lot.fates.sudden, own.unread | own.undecided
    for step in case.runs.values():
        if step.stage == "screening" and step.rules.component == own.rules.component:
            failed |= lot.names.is_in(list(step.names(step.failed))).to_numpy()
            unread |= lot.names.is_in(list(step.names(step.unread | step.undecided))).to_numpy()
    return Sorting(projection, rule, time, failed, unread)


def rough_percent(share: float) -> str:
    return format_quantity(100 * share, "%", 2 if np.isfinite(share) else 3)


def risk_in_words(risk: float) -> str:
    return f"below {rough_percent(LEAST_RISK_SHOWN)}" if risk < LEAST_RISK_SHOWN else rough_percent(risk)
