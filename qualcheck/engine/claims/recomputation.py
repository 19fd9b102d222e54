"""The claimed kind of figure, worked out on any basis by the same predictions that judge the requirements."""

from decimal import Decimal
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.units import CYCLES, Quantity
from qualcheck.engine.case import Case
from qualcheck.engine.claims.basis import (
    AMBIENT,
    Basis,
    case_under,
    parts_behind,
    suppliers_basis,
    thermal_law,
)
from qualcheck.engine.predictions.assessment import FIT_PER_RATE, Assessment, assess, members_of
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.models import Forecasts
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.engine.predictions.requirement_in_words import hindrances
from qualcheck.engine.predictions.sources import Sample
from qualcheck.engine.stress_columns import Stresses, rows_of
from qualcheck.evidence.claims import Claim
from qualcheck.life.bounds import bound
from qualcheck.life.targets import Slope
from qualcheck.spec.requirements import Requirement

# Boltzmann's constant from 8.6e-5 to 8.63e-5 eV/K, and 273 for 273.15, move a published figure by less.
ROUNDED_CONSTANTS = 0.02


@dataclass(frozen=True)
class Figure:
    """`value` is in the claim's unit. `obstacles` say why it is NaN; beside a value they are doubts."""

    value: float
    obstacles: tuple[Obstacle, ...] = ()
    forecasts: Forecasts | None = None
    assessment: Assessment | None = None

    @property
    def is_known(self) -> bool:
        return bool(np.isfinite(self.value))


def _unknown(reason: str, request: str = "") -> Figure:
    return Figure(np.nan, (Obstacle(reason, request),))


@dataclass(frozen=True)
class Calculator:
    """Works out one claim's figure, and keeps what several bases share."""

    case: Case
    claim: Claim
    _figures: list[tuple[Basis, Figure]] = field(default_factory=list, init=False, repr=False)
    _samples: dict[tuple[object, ...], Sample] = field(default_factory=dict, init=False, repr=False)
    # The test conditions that a claimed factor starts from, once the first basis has shown which.
    _tested: list[Stresses] = field(default_factory=list, init=False, repr=False)

    @property
    def claimed(self) -> float:
        return self.claim.figure.to(self.claim.unit)

    def matches(self, value: float) -> bool:
        """Within 2 % plus half of the claim's last printed digit."""
        figure = self.claim.figure
        last_digit = Quantity(10.0 ** int(Decimal(figure.text).as_tuple().exponent), figure.unit)
        room = ROUNDED_CONSTANTS * abs(value) + last_digit.to(self.claim.unit) / 2
        return bool(np.isfinite(value) and abs(value - self.claimed) <= room * (1 + 1e-12))

    def digits_relied_on(self, value: float) -> int | None:
        """How many the claim has, where only their rounding lets it match this figure."""
        is_close = abs(value - self.claimed) <= ROUNDED_CONSTANTS * abs(value)
        return None if is_close else len(Decimal(self.claim.figure.text).as_tuple().digits)

    def overstates(self, value: float) -> bool:
        """Whether the claim is better than this figure, by more than rounding explains."""
        is_better = self.claimed < value if self.claim.kind == "failure_rate" else self.claimed > value
        return is_better and not self.matches(value)

    @cached_property
    def suppliers(self) -> Basis:
        return suppliers_basis(self.case, self.claim)

    def on(self, basis: Basis) -> Figure:
        """A supplier does not answer for the stresses of the buyer's service that have no law."""
        figure = self.strictly_on(basis)
        return figure if figure.is_known else self._work_out(basis, lenient=True)

    def strictly_on(self, basis: Basis) -> Figure:
        for known, figure in self._figures:
            if known == basis:
                return figure
        self._figures.append((basis, self._work_out(basis, lenient=False)))
        return self._figures[-1][1]

    def _work_out(self, basis: Basis, *, lenient: bool) -> Figure:
        case = case_under(self.case, basis, lenient=lenient)
        if _lacks_temperature(case, basis):
            return _unknown(
                "Nothing states the temperature in service that its activation energy leads to.",
                "Please state the temperature that the figure refers to.",
            )
        forecasts = self._forecasts(case, basis)
        first = forecasts[basis.of[0]]
        if capped := first.capped_life(basis.confidence):
            figure = Figure(float(np.minimum(*capped)), tuple(first.remarks.obstacles))
        elif self.claim.is_on_acceleration:
            assert first.lives is not None
            is_energy = self.claim.kind == "activation_energy"
            figure = _activation_energy(first.lives, basis) if is_energy else self._factor(first.lives)
        else:
            figure = self._in_service(forecasts, basis)
        if not figure.is_known and not figure.obstacles:
            figure = _unknown("The evidence sets no finite limit to it.")
        return replace(figure, value=figure.value if figure.is_known else np.nan, forecasts=forecasts)

    def _forecasts(self, case: Case, basis: Basis) -> Forecasts:
        """Fitting every device's path is the costly part, and most assumptions leave the paths alone."""
        keys = {
            name: (
                name,
                part.test_names,
                basis.mode,
                basis.drops_excluded,
                bool(basis.criteria),
                basis.by_whole_lot,
            )
            for name, part in parts_behind(case.spec, basis.of).items()
        }
        kept = {name: self._samples[key] for name, key in keys.items() if key in self._samples}
        forecasts = Forecasts(case, kept)
        for name, key in keys.items():
            sample = forecasts[name].sample
            projection = sample and sample.paths and sample.paths.projection
            if sample and projection and not projection.lot.is_stepped:
                self._samples[key] = sample
        return forecasts

    def _in_service(self, forecasts: Forecasts, basis: Basis) -> Figure:
        spec, claim = forecasts.case.spec, self.claim
        parts, is_mean = parts_behind(spec, basis.of).values(), claim.kind in ("mtbf", "mttf")
        ages = not all(part.has_constant_rate for part in parts)
        if is_mean and not any(part.has_mean for part in parts):
            return _unknown("Most devices of a limited population never fail, so it has no mean life.")
        # Only under a constant rate is the mean life the reciprocal of the rate.
        is_life = claim.kind in ("life", "median_life") or (is_mean and ages)
        over = basis.over or spec.use.life
        if over is None and ages and not is_life:
            return _unknown(
                "The failure rate changes with age, and no service life is stated.",
                "Please state the service life that the figure refers to.",
            )
        if claim.unit == CYCLES and spec.use.cycle_rate is None:
            return _unknown("A life in cycles needs 'cycle_rate' under 'use' in the specification.")
        limit = {"life": {"min": f"1 {claim.unit}"}} if is_life else {"failure_rate": {"max": "1 FIT"}}
        asked: dict[str, object] = {
            "confidence": basis.confidence or "none",
            "bounds": basis.bounds,
            "rate": basis.rate,
        }
        requirement = Requirement.model_validate({"of": basis.of, **limit})
        asked["statistic"] = "mean" if is_mean and is_life else None
        requirement = requirement.model_copy(update=asked | {"over": over, "fraction": claim.fraction})
        if basis.by_whole_lot:
            found = forecasts.assess(requirement)
        else:
            found = assess(spec, requirement, members_of(spec, basis.of, forecasts.__getitem__))
        if basis.confidence is None and all(member.is_unfailed for member in found.members):
            return _unknown(
                "A test without failures gives a bound, but no point estimate.",
                "Please state the confidence level of the figure.",
            )
        with np.errstate(divide="ignore"):
            value = float(np.divide(FIT_PER_RATE, found.value)) if is_mean and not is_life else found.value
        # A claim is arithmetic, and crediting failed devices with the whole test is the usual one.
        doubts = [each for each in hindrances(found) if each.at_worst == np.inf]
        return Figure(value, tuple(doubts), assessment=found)

    def _factor(self, forecast: LifeForecast) -> Figure:
        if forecast.gap or not forecast.sample.sources or np.isnan(forecast.slopes).any():
            return Figure(np.nan, tuple(forecast.remarks.obstacles))
        if not self._tested:
            self._tested.extend(self._conditions_meant(forecast))
        if not self._tested:
            return _unknown(
                "The tests ran under several conditions, and it is the factor of none of them.",
                "Please state the test conditions that the acceleration factor starts from.",
            )
        return Figure(float(_factors(forecast, self._tested[0])[0]))

    def _conditions_meant(self, forecast: LifeForecast) -> list[Stresses]:
        """Those whose factor is nearest to the claim, unless it lies between two and matches neither."""
        found = []
        for source in forecast.sample.sources:
            stresses = source.table.stresses
            factors, rows = np.unique(_factors(forecast, stresses), return_index=True)
            found += [
                (np.nan if source.steps else f, stresses, r) for f, r in zip(factors, rows, strict=True)
            ]
        factors = np.array([factor for factor, _, _ in found])
        if np.isnan(factors).any():
            return []
        factor, stresses, row = found[int(np.abs(factors - self.claimed).argmin())]
        is_between = factors.min() < self.claimed < factors.max()
        return [] if is_between and not self.matches(factor) else [rows_of(stresses, np.array([row]))]


def _lacks_temperature(case: Case, basis: Basis) -> bool:
    """A law that only the supplier has needs a temperature, which the specification may not state."""
    for part in parts_behind(case.spec, basis.of).values():
        is_on_ambient = (law := thermal_law(part)) and law[0] == AMBIENT
        if is_on_ambient and any(AMBIENT not in each for _, each in part.conditions_in(case.spec.use).phases):
            return True
    return False


def _factors(forecast: LifeForecast, stresses: Stresses) -> Floats:
    return replace(forecast.acceleration, in_cycles=False).factor_with(forecast.slopes)(stresses)


def _activation_energy(forecast: LifeForecast, basis: Basis) -> Figure:
    column, fit = forecast.acceleration.thermal_column, forecast.fit
    if column is None:
        return _unknown("The specification's prediction has no law on temperature.")
    if column in forecast.acceleration.given:
        return Figure(forecast.acceleration.given[column])
    if fit is None or not forecast.estimable:
        return Figure(np.nan, tuple(forecast.remarks.obstacles))
    if basis.confidence is None:
        return Figure(fit.value(Slope(column)), tuple(forecast.remarks.doubts))
    lowest = bound(fit, Slope(column), basis.confidence, "lower", basis.bounds)
    return Figure(lowest.value, tuple(forecast.remarks.doubts))
