"""The model of the whole lot, under each path law that a requirement must hold under."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, field, replace
from qualcheck.core.formatting import format_number, listing
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.degradation.lot_devices import LotDevices
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.life.degradation import lot_departures
from qualcheck.life.degradation.choice import unanchored
from qualcheck.life.degradation.first_passage import MixedLives, PassageLives
from qualcheck.life.degradation.gamma_process import GammaLikelihood
from qualcheck.life.degradation.lot_fit import Draws, LotFit, fit_lot
from qualcheck.life.degradation.lot_likelihood import LotLikelihood
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.distributions import DISTRIBUTIONS, Distribution
from qualcheck.life.numerics import quietly
from qualcheck.life.parameters import Parameters
from qualcheck.life.targets import LifeAt, MeanLife, Target

# A law fits about as well as the best if its log-likelihood, less its constants, is within this of that.
AS_WELL = 2.0
# A law that beats a stated one by so much is not left out of the bound.
BETTER = 1.0
MISFIT_SIGNIFICANCE = 0.001
# The same significance for one constant more. Such a law tells against a stated one if lives are shorter.
_FAR_BETTER = 4.4
_SHORTER = np.log(1.25)
# Errors that make up less of the variance of the mean rate leave the noncentral-t bound as it is.
_NEGLIGIBLE_SHARE = 0.03
_FEWEST_PATHS = 3
_RIVALS = ("power", "linear", "exponential", "logarithmic", "diffusion", "two_stage")

OVERRATED_STRESS = Obstacle(
    "The gentler cells drift clearly faster than the law of acceleration allows, so it would overstate the "
    "life in service.",
    "Please supply results at further levels of stress, nearer to service.",
)

TURNS_UP = Obstacle(
    "After settling, the lot's drift gathers pace at the end of the test, which no path law follows.",
    "Please continue the test, to show whether the drift goes on speeding up.",
)

Kept = TypeVar("Kept")


class PathLaw(NamedTuple):
    """`given` is the exponent, or the time constant in the readings' unit, where it is not fitted."""

    name: str
    given: float | None = None
    mirrored: bool = False
    late: bool = False  # of the second half of the test
    gamma: bool = False  # the path grows as a gamma process


# No law here has rates of both signs, and an improvement that runs out can hide a drift of its own size.
_MIRRORED = PathLaw("linear", mirrored=True)
_LATE = PathLaw("linear", late=True)
_GAMMA = PathLaw("linear", gamma=True)


@dataclass(frozen=True)
class WholeLot:
    """It fits nothing until asked, and its variations share what has been fitted.

    `only` takes the place of the laws that the specification and the readings would give. `growth` is how
    many times more devices are imagined, and `imagined` the fit of a test that has not been run.
    """

    devices: LotDevices
    distribution: Distribution = DISTRIBUTIONS["lognormal"]
    spread: float | None = None
    is_mixed: bool = False  # a weak population is stated
    only: tuple[PathLaw, ...] = ()
    growth: float = 1.0
    imagined: LotFit | None = None
    _kept: dict[Any, Any] = field(default_factory=dict, repr=False)

    @property
    def projection(self) -> Projection:
        return self.devices.projection

    def _keep(self, key: tuple[Any, ...], make: Callable[[], Kept]) -> Kept:
        key = (*key, self.devices.left_out)
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]  # type: ignore[no-any-return]

    def without(self, test: str, device: str) -> "WholeLot":
        """`test` is its id."""
        member, span = next(each for each in self.projection.lot.spans() if each[0].run.id == test)
        position = member.followed.schedule.table.devices.index_of(device)
        assert position is not None
        return replace(self, devices=replace(self.devices, left_out=span.start + position))

    def on_test(self, other: Callable[[LotFit], LotLikelihood]) -> "WholeLot | None":
        """With another test imagined, in which the law that gives the estimate proves right."""
        fit = self.fit(self.laws[0])
        found = fit and fit_lot(other(fit))
        return replace(self, only=self.laws[:1], imagined=found) if found and found.draws else None

    @cached_property
    def stated(self) -> PathLaw:
        """Under `auto`, the power law."""
        name, rule = self.projection.keys.path.law, self.projection.stated_rule
        is_given = not isinstance(rule, str) and not self.has_own_time_constant
        return PathLaw("power" if name == "auto" else name, float(rule) if is_given else None)

    @property
    def has_own_time_constant(self) -> bool:
        """One that is stated holds in every cell, whereas this model speeds it up with the stress."""
        return bool(self.projection.keys.path.time_constant and self.devices.is_accelerated)

    def fit(self, law: PathLaw) -> LotFit | None:
        return self.imagined or self._keep((law, self.distribution.name, self.spread), lambda: self._fit(law))

    def _fit(self, law: PathLaw) -> LotFit | None:
        if law.gamma:
            line = self.fit(PathLaw("linear"))
            likelihood = line and GammaLikelihood.instead_of(line)
            return fit_lot(likelihood, line.log_jacobian) if line and likelihood else None
        shape, devices = self.projection.law(law.name), self.devices
        scaled = self._keep(view := (shape.scale, law.mirrored, law.late), lambda: devices.readings(*view))
        if scaled is None:
            return None
        readings, log_jacobian = scaled
        is_time = law.given is not None and shape.clock.shape == "time_constant"
        given = law.given / devices.length if law.given and is_time else law.given
        path = LotPath(shape, given, (readings.time[readings.time > 0].min(), 1.0))
        return fit_lot(LotLikelihood(readings, path, self.distribution.standard, self.spread), log_jacobian)

    @cached_property
    def compared(self) -> dict[PathLaw, LotFit]:
        """The stated law and its rivals, where they can be fitted."""
        rivals = [PathLaw(name) for name in _RIVALS if self.projection.is_plausible(name)]
        laws = self.only or (self.stated, *rivals, _GAMMA)
        return {law: fit for law in laws if (fit := self.fit(law))}

    def describe(self, law: PathLaw) -> str:
        """With its exponent, as it reads in a sentence."""
        fit, shape = self.fit(law), self.projection.law(law.name)
        if law.gamma:
            return "gamma process"
        if law.late:
            return "straight line through the second half of the test"
        if fit is None or shape.clock.shape != "exponent":
            return shape.title + " with improvement counted as drift" * law.mirrored
        exponent = format_number(float(fit.likelihood.path.shape(fit.peak.shapes)[0]))
        return f"{shape.title}, n = {exponent}" + " (fitted)" * (law.given is None)

    def fits_as_well(self, law: PathLaw) -> bool:
        scores = {each: fit.score for each, fit in self.compared.items()}
        return law in scores and scores[law] >= max(scores.values()) - AS_WELL

    @cached_property
    def laws(self) -> tuple[PathLaw, ...]:
        """Those that a bound must hold under. The first gives the estimate."""
        if self.only:
            return self.only
        return (
            self._fitting
            + (_MIRRORED,) * self.moves_away
            + (_LATE,) * (self.moves_away or self.has_late_paces)
        )

    @cached_property
    def has_late_paces(self) -> bool:
        """Whether a slowing that all devices share may hide a lasting drift that differs between them."""
        is_open = self.projection.keys.path.law in ("auto", "two_stage") and not self.only
        if not is_open or self._are_too_few or self._has_no_error or not self._fitting:
            return False
        fit = self.fit(self._fitting[0])
        is_straight = any(law.name == "linear" for law in self._fitting)
        tests = (lot_departures.has_own_late_paces, lot_departures.is_straighter_when_gentle)
        return fit is not None and not is_straight and any(test(fit) for test in tests)

    @cached_property
    def moves_away(self) -> bool:
        """Whether the lot, for a time or throughout, moves away from its limit."""
        return not self._are_too_few and bool(self.devices.retreat.any())

    @cached_property
    def _fitting(self) -> tuple[PathLaw, ...]:
        is_stated = self.projection.keys.path.law != "auto"
        if self.only or (is_stated and (self._are_too_few or self.stated not in self.compared)):
            return self.only or (self.stated,)
        scores = {law: fit.score for law, fit in self.compared.items()}
        laws = list(filter(self.fits_as_well, scores))
        if is_stated:
            laws = [self.stated, *(law for law in laws if scores[law] > scores[self.stated] + BETTER)]
        return tuple(sorted(laws, key=lambda law: (not self._is_stated(law), -scores[law])))

    def _is_stated(self, law: PathLaw) -> bool:
        """A gamma process is a straight line too."""
        return law == self.stated or (law.gamma and self.stated in (PathLaw("linear"), PathLaw("power", 1.0)))

    @property
    def has_better_law(self) -> bool:
        """Whether the readings favour another law than the one that is stated."""
        is_stated = self.projection.keys.path.law != "auto" and not self.only
        return is_stated and not all(map(self._is_stated, self._fitting))

    def has_two_populations(self, law: PathLaw) -> bool:
        fit = self.fit(law)
        populations = fit.populations if fit and not law.mirrored else None
        return populations is not None and (self.is_mixed or populations.are_shown)

    @cached_property
    def is_exact(self) -> bool:
        """Whether the readings are so free of error that each device's life can be taken as it stands."""
        paths = self.projection.paths
        if self.imagined:
            return False
        if self._has_no_error:
            return True
        if self._are_too_few or len(self.laws) != 1 or (fit := self.fit(self.laws[0])) is None:
            return False
        if self.devices.has_died.any() or self.has_two_populations(self.laws[0]):
            return False
        is_known = not fit.likelihood.path.size and self.laws[0].name == paths.law.name
        has_lives = self.projection.lives.worn_out[self.devices.followed].all()
        return bool(
            is_known and paths.rule != "device" and has_lives and fit.shares[1:].sum() < _NEGLIGIBLE_SHARE
        )

    @property
    def _has_no_error(self) -> bool:
        return self._keep(("exact",), lambda: unanchored(self.projection.paths).is_exact)

    @cached_property
    def _are_too_few(self) -> bool:
        devices = self.devices
        if len(devices.followed) < _FEWEST_PATHS + len(devices.acceleration.fitted):
            return True
        read = np.isfinite(self.projection.paths.values[:, devices.followed]).sum(axis=0)
        return bool((read - 2).sum() < _FEWEST_PATHS or not devices.covariate_scale.all())

    @cached_property
    def hindrance(self) -> str:
        """Why it cannot judge the lot, as a clause; or nothing."""
        if self._are_too_few:
            return "too few devices have enough readings to tell drift from error"
        fits = [self.fit(law) for law in self.laws] if self.only or self.fit(self.stated) else []
        return (
            "" if fits and all(fit and fit.draws for fit in fits) else "the readings settle on no fit of it"
        )

    def draws(self, law: PathLaw) -> Draws:
        fit = self.fit(law)
        assert fit is not None
        assert fit.draws is not None
        return fit.draws

    @cached_property
    def misfits(self) -> bool:
        """Whether the readings depart from every one of the `laws` by more than the errors explain."""
        if self._are_too_few or self._has_no_error:
            return False
        # No law follows a lot that settles away from its limit. One that then stays put needs none.
        if _MIRRORED in self.laws and (late := self.fit(_LATE)) and late.draws and not late.shows_drift:
            return False
        laws = filter(self._is_stated, self._fitting) if self.has_better_law else self._fitting
        fits = [fit for law in laws if not (law.mirrored or law.late) and (fit := self.fit(law))]
        return bool(fits) and all(
            fit.p_of_misfit < MISFIT_SIGNIFICANCE or self._is_outdone(fit) for fit in fits
        )

    def doubts(self) -> Iterator[Obstacle]:
        """What stops a pass, whatever the bound."""
        if self.misfits:
            yield self._misfit
        fit = None if self._are_too_few or self._has_no_error or not self.laws else self.fit(self.laws[0])
        if fit is None:
            return
        lot, is_runaway = self.projection.lot, np.zeros(len(self.projection.lot.cells), dtype=bool)
        is_runaway[self.devices.followed] = lot_departures.runaways(fit, any(law.gamma for law in self.laws))
        if names := lot.names_of(is_runaway & ~lot.fates.worn):
            yield Obstacle(
                f"The drift of {listing(names)} takes off at the end of the test, so its path is unknown.",
                f"Please continue the test and read {listing(names, most=40)} again.",
            )
        if self._turns_up:
            yield TURNS_UP
        if self._overrates_stress:
            yield OVERRATED_STRESS

    @property
    def _turns_up(self) -> bool:
        if self.only or not (line := self.fit(PathLaw("linear"))):
            return False
        fits = [fit for law in self._fitting if (fit := self.fit(law))]
        best = max(each.score for each in self.compared.values())
        shortest = min(each.log_median for each in fits)
        return self._keep(
            ("upturn", self.distribution.name, self.spread),
            lambda: lot_departures.turns_up(line, best, shortest),
        )

    @property
    def _overrates_stress(self) -> bool:
        laws = tuple(dict.fromkeys(self.only[:1] or (self.laws[0], self.stated)))
        fits = [fit for law in laws if (fit := self.fit(law))]
        key = ("stress", laws, self.distribution.name, self.spread)
        return not self.imagined and self._keep(key, lambda: lot_departures.overrates_stress(fits))

    @property
    def _misfit(self) -> Obstacle:
        is_automatic = self.projection.keys.path.law == "auto" and not self.only
        law = "every path law that was tried" if is_automatic else f"the {self.describe(self.laws[0])}"
        return Obstacle(
            f"The readings of {self.projection.lot.parameter_title} depart from {law} by more than noise, "
            "wander and the bench explain, so the paths cannot be extended.",
            "Please explain the shape of the drift, so that a path law or a settling period can be agreed.",
        )

    def other_projections(self) -> Iterator[tuple[str, Projection]]:
        """Each device's own path by the other laws that a bound must hold under, with their names."""
        projection = self.projection
        if self._are_too_few or self.is_exact:
            return
        for law in self._fitting:
            is_other = self.has_better_law and not self._is_stated(law)
            if is_other or law.name != projection.paths.law.name:
                keys = {"law": law.name, "exponent": law.given or "lot", "time_constant": None}
                path = projection.keys.path.model_copy(update=keys)
                yield (
                    self.describe(law),
                    replace(projection, keys=projection.keys.model_copy(update={"path": path})),
                )

    def _is_outdone(self, fit: LotFit) -> bool:
        return any(
            rival.score > fit.score + _FAR_BETTER and rival.log_median < fit.log_median - _SHORTER
            for rival in self.compared.values()
        )

    @cached_property
    def has_own_shapes(self) -> bool:
        """Whether the devices' paths differ in shape, which the model takes them not to."""
        fit = self.fit(self.laws[0])
        return fit is not None and lot_departures.has_own_shapes(fit)

    @property
    def assumption(self) -> str:
        laws = listing([f"the {self.describe(law)}" for law in self.laws], conjunction="or")
        return (
            f"Requirements with calibrated bounds take the {self.projection.lot.parameter_title} of all "
            f"devices to follow {laws}, each at its own rate. Stress speeds up drift and wander alike."
        )

    def figures(self) -> dict[str, Any]:
        """Under the keys of the JSON result."""
        law = self.laws[0]
        draws, has_exponent = self.draws(law), self.projection.law(law.name).clock.shape == "exponent"
        errors = dict(zip(("noise", "wander", "bench"), map(draws.quantile, draws.errors.T), strict=True))
        laws = self.devices.acceleration
        energies = None if laws.thermal_column is None else self.slopes(law, laws)[:, laws.thermal_column]
        return errors | {
            "activation_energy_ev": None if energies is None else draws.quantile(energies),
            "laws": list(dict.fromkeys("gamma" if each.gamma else each.name for each in self.laws)),
            "exponent": draws.quantile(draws.shape) if has_exponent else None,
            "lack_of_fit": self.misfits,
            "two_populations": any(map(self.has_two_populations, self.laws)),
            "sudden_deaths": int(self.devices.has_died.sum()),
        }

    def slopes(self, law: PathLaw, acceleration: Acceleration) -> Floats:
        """Per draw, the constant of each law of acceleration."""
        draws, fitted = self.draws(law), self.devices.acceleration.fitted
        slopes = np.zeros((len(draws.weights), len(acceleration.terms)))
        slopes[:, fitted] = draws.slopes / self.devices.covariate_scale
        return np.where(np.isnan(acceleration.given_slopes), slopes, acceleration.given_slopes)

    @quietly()
    def figure(
        self, law: PathLaw, target: Target, acceleration: Acceleration, confidence: float | None = None
    ) -> float:
        """The bound on the side of harm; without a confidence, the estimate.

        Other constants of acceleration than those of the fit only carry it from the mean stress to service.
        """
        draws = self.draws(law)

        def of(lives: Parameters) -> float:
            harm = np.nan_to_num(harm_of(target) * target.working(lives), nan=np.inf)
            found = draws.quantile(harm) if confidence is None else draws.at_most(harm, confidence)
            if self.growth != 1:
                found += (draws.quantile(harm) - found) * (1 - self.growth**-0.5)
            return found

        lives = list(self._lives(law, acceleration))
        found = max(map(of, lives)) if confidence else of(lives[self.has_two_populations(law)])
        return target.figure(harm_of(target) * found)

    def _lives(self, law: PathLaw, acceleration: Acceleration) -> Iterator[Parameters]:
        """Per draw: those of one population; then of two, and of sudden deaths, where the lot has them."""
        fit, draws, slopes = self.fit(law), self.draws(law), self.slopes(law, acceleration)
        covariates, offset = self.devices.centre(acceleration)
        location = np.log(self.devices.length) - slopes @ covariates - offset
        yield PassageLives(self.distribution, location, slopes, draws.spread, knots=draws.knots)
        if fit and self.has_two_populations(law):
            (share, knots), shared = fit.mixture, (DISTRIBUTIONS["lognormal"], location, slopes, draws.spread)
            parts = tuple(PassageLives(*shared, knots=each) for each in knots)
            yield MixedLives(*shared, "mixed", share, parts=parts)
        if self.devices.has_died.any():
            log_life, spread = self.devices.deaths.weibull(draws.slopes)
            yield Parameters(DISTRIBUTIONS["weibull"], location + log_life, slopes, spread)

    def worst(
        self, target: Target, acceleration: Acceleration, confidence: float | None = None
    ) -> tuple[float, PathLaw]:
        """The worst `figure` under the `laws`, and its law."""
        figures = [(self.figure(law, target, acceleration, confidence), law) for law in self.laws]
        return max(figures, key=lambda each: harm_of(target) * each[0])

    def narrowed(self, target: Target, acceleration: Acceleration, confidence: float | None) -> "WholeLot":
        """To the laws that give the estimate and the bound, so that a variation has few to fit."""
        deciding = self.worst(target, acceleration, confidence)[1]
        return replace(self, only=tuple(dict.fromkeys([self.laws[0], deciding])))


def harm_of(target: Target) -> int:
    """The sign of a change for the worse."""
    return -1 if isinstance(target, LifeAt | MeanLife) else 1
