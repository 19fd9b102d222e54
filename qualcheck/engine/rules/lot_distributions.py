"""The findings on a lot's Cpk and on its shift from the qualified lots."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import count_of, digits_to_tell, format_number, listing, percent
from qualcheck.core.record import Caution, Verdict
from qualcheck.core.units import Unit
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import breaks, margin
from qualcheck.engine.criteria.capability import LotFigures, Normal
from qualcheck.engine.criteria.populations import FEWEST_DEVICES, populations
from qualcheck.engine.criteria.schedule import Schedule
from qualcheck.engine.ledger import Fate
from qualcheck.engine.open_points import with_what_is_set_aside
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.qualified_lots import QualifiedLots, qualified_lots
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import level_in
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import LOWER_KEYS, LevelKey

_USUAL_CONFIDENCE = 0.95


@dataclass(frozen=True)
class Distribution:
    """All that the dossier and a comparison show of one criterion. `confidence` is that of Cpk's bound."""

    id: str
    title: str
    unit: Unit
    criterion: Criterion
    confidence: float
    lots: tuple[LotFigures, ...]


@dataclass(frozen=True)
class _Limit:
    """A limit on one figure of each population."""

    what: str
    key: LevelKey
    limit: float
    figure: Callable[[LotFigures], float]

    def worst(self, lots: Sequence[LotFigures]) -> LotFigures | None:
        known = [each for each in lots if not math.isnan(self.figure(each))]
        return min(known, key=lambda each: margin(self.figure(each), self.key, self.limit), default=None)

    def is_broken(self, lots: Sequence[LotFigures]) -> bool:
        return any(breaks(self.figure(each), self.key, self.limit) for each in lots)


def judge_distributions(case: Case, run: TestRun) -> Outcome:
    outcome, section, shown = Outcome(), f"{run.id}.distributions", []
    for name, criterion in run.rules.criteria.items():
        if criterion.is_of_distribution:
            study = _Study(case, run, name)
            outcome += study.outcome(section if study.lots else run.id)
            shown += [study.distribution] * bool(study.lots)
    if shown:
        outcome.sections.append(
            Section(section, f"{run.title}: distributions", "distributions", tuple(shown))
        )
    return outcome


class _Study:
    def __init__(self, case: Case, run: TestRun, name: str) -> None:
        self.case, self.run, self.name, self.criterion = case, run, name, run.rules.criteria[name]
        criterion, spec = self.criterion, case.spec
        self.parameter, self.unit = (
            spec.parameter_title(criterion.parameter),
            spec.parameters[criterion.parameter].unit,
        )
        levels = [(key in LOWER_KEYS, level_in(limit, self.unit)) for key, limit in criterion.levels.items()]
        self.limits = (
            max((level for is_lower, level in levels if is_lower), default=-math.inf),
            min((level for is_lower, level in levels if not is_lower), default=math.inf),
        )
        self.qualified = qualified_lots(case, run, name, self.limits) if criterion.shift else QualifiedLots()
        self.lots = tuple(self._figures(run.schedule)) if run.schedule else ()
        stated = (criterion.cpk and criterion.cpk.confidence, spec.confidence, _USUAL_CONFIDENCE)
        self.confidence = next(each for each in stated if isinstance(each, float))

    @property
    def distribution(self) -> Distribution:
        title = self.criterion.title or self.parameter
        rule = f"{self.run.id}.criteria.{self.name}"
        return Distribution(rule, title, self.unit, self.criterion, self.confidence, self.lots)

    def _figures(self, schedule: Schedule) -> Iterator[LotFigures]:
        table, parameter = schedule.table, self.criterion.parameter
        for channel in schedule.channels_of(self.criterion):
            for population in populations(schedule, channel):
                values = table.values[parameter][population.rows]
                celsius = math.nan if table.measured_at is None else table.measured_at[population.rows[0]]
                is_unclear = math.isnan(celsius) and self.qualified.has_several_temperatures
                reference = None if is_unclear else self.qualified.at(celsius)
                yield LotFigures(population, values, Normal.of(values), self.limits, reference)

    def outcome(self, section: str) -> Outcome:
        outcome, title = (
            Outcome(assumptions=[*self.qualified.assumptions]),
            self.criterion.title or self.parameter,
        )
        for key, rule, what, judge in (
            ("cpk", self.criterion.cpk, f"Cpk of {title}", self._capability),
            ("shift", self.criterion.shift, f"shift of {title}", self._shift),
        ):
            if rule:
                found = judge() | {"section": section}
                outcome.findings.append(
                    self.case.finding_on(self.run, f"criteria.{self.name}.{key}", rule, what, **found)
                )
        outcome.cautions += self._weak_capability(outcome)
        return outcome

    def _capability(self) -> dict[str, Any]:
        rule = self.criterion.cpk
        assert rule is not None
        limit, is_bounded = _Limit("Cpk", "min", rule.min, lambda each: each.cpk), rule.confidence != "none"
        if is_bounded:
            limit = _Limit("Cpk's bound", "min", rule.min, lambda each: each.cpk_bound(self.confidence))
        at = f"at {percent(self.confidence)} confidence"
        few = [each for each in self.lots if each.spread.count < FEWEST_DEVICES]
        alike = [each for each in self.lots if math.isnan(each.cpk)]
        lacking = ""
        if few:
            lacking = f"readings of at least {FEWEST_DEVICES} devices for {few[0].population.name}"
        elif alike:
            lacking = f"readings with digits enough to differ for {alike[0].population.name}"
        found = self._judged(limit, lacking, self._cpk_in_words)
        if (
            is_bounded
            and found["verdict"] is Verdict.FAIL
            and all(not each.cpk < rule.min for each in self.lots)
        ):
            more = f"{self.run.title}: send readings of {self.parameter} for more devices."
            found |= inconclusive(f"{found['message']} The sample is too small to show it.", more)
        return found | {"requirement": f"Cpk at least {rule.min:g}" + f" {at}" * is_bounded}

    def _cpk_in_words(self, worst: LotFigures, limit: _Limit) -> str:
        cpk, bound = (
            format_number(each, digits_to_tell(each, limit.limit))
            for each in (worst.cpk, worst.cpk_bound(self.confidence))
        )
        return (
            f"Cpk is {cpk} for {worst.population.name}, from {count_of(worst.spread.count, 'device')}, "
            f"and at least {bound} at {percent(self.confidence)} confidence."
        )

    def _shift(self) -> dict[str, Any]:
        rule = self.criterion.shift
        assert rule is not None
        unmatched = [each for each in self.lots if each.reference is None]
        lacking = f"qualified lots that were read like {unmatched[0].population.name}" if unmatched else ""
        own = {each.sha256 for each in self.case.inputs if each.role == "evidence"}
        files = self.case.loaded.references.get(f"{self.run.id}.criteria.{self.name}.shift", {})
        if any(
            each.sha256 in own for each in self.case.inputs if each.name in files and each.role != "evidence"
        ):
            lacking = "readings of a lot that is not itself among the qualified lots"
        found = self._judged(
            _Limit("shift", "max", rule.max, lambda each: abs(each.shift)), lacking, _shift_in_words
        )
        return found | {"requirement": f"mean within {rule.max:g} deviations of the qualified lots"}

    def _judged(
        self, limit: _Limit, lacking: str, in_words: Callable[[LotFigures, _Limit], str]
    ) -> dict[str, Any]:
        """A figure passes only if no reading is missing, since that may be the bad one."""
        if self.run.evidence is None:
            return dict(NO_EVIDENCE)
        lacking = self._missing() or lacking or self._hidden(limit)
        request = f"{self.run.title}: send {lacking}."
        if (worst := limit.worst(self.lots)) is None:
            return inconclusive(f"The evidence lacks {lacking}.", request)
        value, message = limit.figure(worst), in_words(worst, limit)
        found: dict[str, Any] = {"verdict": Verdict.PASS, "message": message}
        if limit.is_broken([worst]) and not self._has_bounds:
            found["verdict"] = Verdict.FAIL
        elif lacking:
            found = inconclusive(f"{message} The evidence lacks {lacking}.", request)
        figures = {
            "value": value,
            "limit": limit.limit,
            "margin": float(margin(value, limit.key, limit.limit)),
        }
        return found | figures | {"details": {"lots": [self._plain(each) for each in self.lots]}}

    def _plain(self, figures: LotFigures) -> dict[str, Any]:
        spread, population = figures.spread, figures.population
        return {
            "lot": population.lot,
            "read": population.when,
            "devices": spread.count,
            "mean": spread.mean,
            "standard_deviation": spread.deviation,
            "cpk": figures.cpk,
            "cpk_bound": figures.cpk_bound(self.confidence),
            "shift": figures.shift,
        }

    @property
    def _has_bounds(self) -> bool:
        signs = self.run.measurements.bounds.get(self.criterion.parameter) if self.run.measurements else None
        return signs is not None and any(signs[each.population.rows].any() for each in self.lots)

    def _missing(self) -> str:
        run = self.run
        if not self.lots:
            return f"readings of {self.parameter}"
        gaps = run.criteria[self.name].gaps
        if (unread := (gaps.missing & ~run.failed_anywhere) | gaps.unmeasured).any():
            whose = (
                listing(gaps.lacking)
                if unread.all() and gaps.lacking
                else f"for {listing(run.names(unread), 5)}"
            )
            return f"readings of {self.parameter} {whose}"
        if run.ledger.unlisted:
            return f"readings of {self.parameter} for {count_of(run.ledger.unlisted, 'more device')}"
        return f"exact readings of {self.parameter}" * self._has_bounds

    def _hidden(self, limit: _Limit) -> str:
        """What a setting or a retest leaves out must not make the figure."""
        run, case = self.run, self.case
        assert run.evidence is not None
        for other in run.evidence.other_readings if case.waiver_obstacle(f"{run.id}.ledger") else ():
            schedule = with_what_is_set_aside(case.spec, run.ledger, other, Fate.CONTROL)
            if schedule and limit.is_broken(list(self._figures(schedule))):
                return f"a reason for {other.what}: with them, the {limit.what} is out of its limit"
        return ""

    def _weak_capability(self, outcome: Outcome) -> Iterator[Caution]:
        rule = self.criterion.cpk
        has_passed = any(
            each.id.endswith(".cpk") and each.verdict is Verdict.PASS for each in outcome.findings
        )
        if (
            rule
            and has_passed
            and (bound := min(each.cpk_bound(self.confidence) for each in self.lots)) < rule.min
        ):
            message = (
                f"{self.run.title}: the Cpk of {self.parameter} meets {rule.min:g} as measured, but at "
                f"{percent(self.confidence)} confidence it is only shown to be {format_number(bound)}."
            )
            yield Caution("cpk_not_shown", message, self.run.id)


def _shift_in_words(worst: LotFigures, limit: _Limit) -> str:
    size = format_number(abs(worst.shift), digits_to_tell(abs(worst.shift), limit.limit))
    side = "below" if worst.shift < 0 else "above"
    return f"The mean of {worst.population.name} lies {size} deviations {side} that of the qualified lots."
