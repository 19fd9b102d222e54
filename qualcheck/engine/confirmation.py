"""A long, gentle test against the predictions from a harsh one (IEC TR 62572-2, 7.1 c).

The two are compared at the same age in service, by the prediction's own laws, so no path law is assumed.
"""

from typing import Any

import numpy as np
import polars as pl
from scipy import special

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass
from qualcheck.core.exhibits import Section
from qualcheck.core.formatting import format_quantity, listing, percent
from qualcheck.core.names import is_same
from qualcheck.core.record import Caution, Verdict, overall
from qualcheck.core.stresses import OVEN_TOLERANCE_K
from qualcheck.core.units import CYCLES, KELVIN
from qualcheck.engine.case import Case
from qualcheck.engine.ledger import Fate
from qualcheck.engine.outcome import NO_EVIDENCE, Outcome, inconclusive
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.coverage import check_coverage
from qualcheck.engine.predictions.degradation.ageing_stresses import exposure_of
from qualcheck.engine.predictions.degradation.followed_readings import follow
from qualcheck.engine.predictions.forecast import LifeForecast, operating_hours
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.obstacles import Remarks, title_of
from qualcheck.engine.stress_columns import values_in
from qualcheck.engine.test_run import TestRun
from qualcheck.evidence.tables import Measurements
from qualcheck.spec.predictions import parts_of

_CONFIDENCE = 0.95
# An oven's tolerance below the service makes about this factor.
_GENTLEST = 0.75
# Of the drift that a criterion allows. An excess under this is no sign of another mechanism.
_SLIGHT = 0.02
# A test that stands for less than the service life over this must show as much less.
_REACH = 5.0
# Of the service life, or of the age that the prediction's own tests reached if that is less.
_LEAST_AGE = 0.1


@dataclass(frozen=True)
class Ageing:
    """Arrays of (readings, devices): the hours of service that each stands for, and the allowance used."""

    age: Floats
    used: Floats

    @property
    def reach(self) -> float:
        """The age that at least half of the devices were read at."""
        return float(np.median(np.nan_to_num(np.fmax.reduce(self.age))))

    @property
    def _exponent(self) -> float:
        """Of the age, by which the mean device drifts between its first and its last readings."""
        ages = np.where(self.age > 0, self.age, np.nan)
        columns = np.flatnonzero(~np.isnan(ages).all(axis=0))
        if not len(columns):
            return 1.0
        rows = [np.nanargmin(ages[:, columns], axis=0), np.nanargmax(ages[:, columns], axis=0)]
        with np.errstate(all="ignore"):
            age, used = (np.divide(*each[rows, columns].mean(axis=1)) for each in (self.age, self.used))
            return float(np.clip(np.nan_to_num(np.log(used) / np.log(age), nan=1), 0.3, 1))

    def at(self, age: float) -> Floats:
        """Between the readings on either side, for each device that was read so late."""
        columns = np.arange(self.age.shape[1])
        after = np.where(self.age >= age * (1 - 1e-9), self.age, np.inf).argmin(axis=0)
        before = np.where(self.age < age * (1 - 1e-9), self.age, -np.inf).argmax(axis=0)
        (start, end), (low, high) = (each[[before, after], columns] for each in (self.age, self.used))
        is_between = (start < end) & (end >= age * (1 - 1e-9))
        start, end, age = start**self._exponent, end**self._exponent, age**self._exponent
        with np.errstate(all="ignore"):
            return np.asarray((low + (high - low) * (age - start) / (end - start))[is_between])


@dataclass(frozen=True)
class Comparison:
    """`expected` and `seen` are the shares of their allowance that the devices had used at `age`."""

    title: str
    age: float
    expected: Floats
    seen: Floats

    def excess(self, factor: float) -> tuple[float, float]:
        """The bounds on the mean drift seen, less so many times that expected (Welch)."""
        side = np.sign(self.seen.mean()) or 1.0
        samples = (self.seen, factor * self.expected)
        variances, sizes = np.array([(each.var(ddof=1) / len(each), len(each)) for each in samples]).T
        variances = np.maximum(variances, 1e-30)
        degrees = variances.sum() ** 2 / (variances**2 / (sizes - 1)).sum()
        room = special.stdtrit(degrees, _CONFIDENCE) * np.sqrt(variances.sum())
        excess = abs(samples[0].mean()) - max(side * samples[1].mean(), 0)
        return excess - room, excess + room


def judge_confirmation(case: Case, run: TestRun) -> Outcome:
    rule = run.rules.confirms
    assert rule is not None
    names = [
        name
        for name, each in case.spec.predictions.items()
        if each.followed_criterion in {*run.rules.criteria, *run.stand_ins}
        and "drift" in each.gives
        and name not in case.predictions_from[run.id]
    ]
    if not names:
        message = f"{run.title}: no prediction follows one of its criteria, so it has none to confirm."
        return Outcome(cautions=[Caution("nothing_to_confirm", message, run.id)])
    found, comparisons = dict(NO_EVIDENCE), list[Comparison]()
    if run.evidence:
        each = [_judge(case, run, name, rule.factor, comparisons) for name in names]
        verdict = overall(one["verdict"] for one in each)
        deciding = [one for one in each if one["verdict"] is verdict]
        found = {
            key: " ".join(dict.fromkeys(one[key] for one in deciding if one.get(key)))
            for key in ("message", "request")
        } | {"verdict": verdict}
    found["requirement"] = f"at most {rule.factor:g} times the drift that is predicted"
    section = Section(
        f"{run.id}.confirms", f"{run.title}: against the predictions", "confirmation", (comparisons,)
    )
    if comparisons:
        found["section"] = section.id
    finding = case.finding_on(run, "confirms", rule, "confirms the predictions", **found)
    return Outcome([finding], sections=[section] if comparisons else [])


def _ageing(case: Case, run: TestRun, forecast: LifeForecast) -> tuple[Ageing, Floats]:
    """With each device's factor to service."""
    prediction, table = forecast.prediction, run.measurements
    assert table is not None
    assert prediction.followed_criterion
    followed = follow(case.spec, prediction.followed_criterion, run, getattr(prediction, "correction", None))
    to_service = Acceleration.of(case.spec, prediction, table.time_unit == CYCLES).factor_with(
        forecast.slopes
    )
    exposure = exposure_of(run, case.spec.part, tuple(prediction.stated_laws), to_service)
    factors = np.broadcast_to(to_service(exposure.stresses), len(table.devices))
    change = followed.values - followed.baseline[table.device]
    lower, upper = (np.abs(limit - followed.baseline)[table.device] for limit in followed.limits)
    with np.errstate(all="ignore"):
        used = change / np.where(change > 0, upper, lower)
    # Movement away from the only limit uses none of it.
    is_known = followed.is_exact & followed.counts_drift & ~np.isnan(used)
    age = exposure.time * factors[table.device]
    return Ageing(*(followed.columns(np.where(is_known, each, np.nan)) for each in (age, used))), factors


def _not_its_own(case: Case, run: TestRun, others: list[TestRun]) -> str:
    """Why the test is no fresh evidence on this part. Empty if it is."""
    assert run.evidence is not None
    assert run.measurements is not None
    own = case.spec.part.number or case.evidence.stated.part_number
    numbers = [run.evidence.stated.part_number, *run.evidence.part_numbers]
    if foreign := [each for each in numbers if own and each and not is_same(each, own)]:
        return f"the test is of the part {foreign[0]}, not of {own}."
    roster = run.measurements.roster
    # Devices that are merely numbered from 1 in each test may well be others.
    roster = roster.filter(~roster["serial"].str.contains(r"^\d{1,2}$").fill_null(True))
    for other in others:
        if shared := roster["name"].filter(other.ledger.holds(roster, *Fate)).to_list():
            return f"{listing(shared, 5)} stand in {other.title} too, which cannot confirm itself."
        if other.measurements and _is_copied(run.measurements, other.measurements):
            return f"most of its readings repeat those of {other.title}, which cannot confirm itself."
    return ""


def _is_copied(table: Measurements, original: Measurements) -> bool:
    """Whether most rows after the start have a twin, in their time and every figure."""
    names = sorted(table.values.keys() & original.values.keys())
    own, theirs = (
        pl.DataFrame({"": each.time, **{name: each.values[name] for name in names}}).filter(each.time > 0)
        for each in (table, original)
    )
    rows = own.hash_rows().unique()
    return len(rows) > len(own) / 2 and rows.is_in(theirs.hash_rows().implode()).sum() > 0.9 * len(rows)


def _oven(run: TestRun) -> float:
    """The hottest, in K; NaN where it is not stated."""
    stresses = run.measurements.stresses if run.measurements else {}
    return (
        float(np.fmax.reduce(values_in(stresses, "temperature", KELVIN)))
        if "temperature" in stresses
        else np.nan
    )


def _judge(case: Case, run: TestRun, name: str, factor: float, kept: list[Comparison]) -> dict[str, Any]:
    title, prediction = title_of(case.spec, name), case.spec.predictions[name]
    lead = f"For '{title}':"
    own = prediction.model_copy(update={"tests": (run.id,)})
    alone = Forecasts(
        case.with_spec(case.spec.model_copy(update={"predictions": {**case.spec.predictions, name: own}}))
    )
    harsh, gentle = Forecasts(case)[name].lives, alone[name].lives
    assert harsh is not None
    assert gentle is not None
    if not harsh.sample.sources or harsh.gap or np.isnan(harsh.slopes).any():
        return inconclusive(f"{lead} the prediction gives no drift to compare with.")
    remarks = Remarks(run.id, [] if gentle.sample.sources else list(gentle.remarks.obstacles))
    check_coverage(own, gentle.acceleration, None, gentle.sample.sources, remarks)
    if obstacles := remarks.obstacles:
        return inconclusive(
            " ".join([lead, *(o.reason for o in obstacles)]), " ".join(o.request for o in obstacles)
        )
    if shared := _not_its_own(case, run, [each.run for each in harsh.sample.sources]):
        return inconclusive(
            f"{lead} {shared}", f"{run.title}: send a test of other devices of the same part."
        )
    seen, factors = _ageing(case, run, harsh)
    if not (factors >= _GENTLEST).all():
        message = f"{lead} the test was gentler than service, so it cannot speak for it."
        return inconclusive(message, f"{run.title}: run it at no less than the stresses of service.")
    others, harsher = zip(*(_ageing(case, source.run, harsh) for source in harsh.sample.sources), strict=True)
    is_cooler_oven = all(_oven(run) < _oven(each.run) - OVEN_TOLERANCE_K for each in harsh.sample.sources)
    if is_cooler_oven and 1 < _GENTLEST * np.concatenate(harsher).min() < factors.max():
        message = f"{lead} the oven was cooler, but the devices were stressed as hard as in the harsher test."
        return inconclusive(message, f"{run.title}: run it with the junction cooler too.")
    age = min(seen.reach, max(each.reach for each in others))
    compared = Comparison(title, age, np.concatenate([each.at(age) for each in others]), seen.at(age))
    if min(len(compared.seen), len(compared.expected)) < 2:
        message = (
            f"{lead} a comparison takes two or more devices in each test, read at the start and the end."
        )
        return inconclusive(message, f"{run.title}: send the readings of more devices.")
    kept.append(compared)
    message = (
        f"{lead} at an age that stands for {format_quantity(age, 'h')} of service, the devices had used "
        f"{percent(abs(compared.seen.mean()), 3)} of their allowed drift, where the prediction's tests lead "
        f"one to expect {percent(abs(compared.expected.mean()), 3)}."
    )
    least, most = compared.excess(factor)
    is_missed = _misses_a_requirement(alone, name)
    if least > _SLIGHT or (is_missed and compared.excess(1)[0] > 0):
        alone_fails = " By this test, the requirement on it is missed." * is_missed
        return {
            "verdict": Verdict.FAIL,
            "message": f"{message} The harsher test flatters the lot.{alone_fails}",
        }
    needed = _LEAST_AGE * np.fmin(max(each.reach for each in others), operating_hours(case.spec.use))
    if seen.reach < needed:
        message += f" To confirm anything, it must stand for {format_quantity(needed, 'h')} or more."
        return inconclusive(message, f"{run.title}: run it longer, or with the devices hotter.")
    if is_missed:
        message += " By this test alone, the requirement on it would be missed."
    elif most > _SLIGHT * np.fmin(1, _REACH * age / operating_hours(case.spec.use)):
        message += " The devices are too few, or scatter too widely, to show that the two agree."
    else:
        return {"verdict": Verdict.PASS, "message": message}
    return inconclusive(message, f"{run.title}: send the readings of more devices.")


def _misses_a_requirement(alone: Forecasts, name: str) -> bool:
    """By the estimate from the gentle test, in place of the prediction's own tests."""
    spec = alone.case.spec
    return any(
        alone.assess(each.model_copy(update={"confidence": "none"})).verdict is Verdict.FAIL
        for each in spec.requirements.values()
        if each.measure and name in parts_of(spec.predictions, dict.fromkeys(each.of, 1))
    )
