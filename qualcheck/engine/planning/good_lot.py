"""The lot that a plan should let pass: better than the limit by a stated factor."""

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.units import UnitError
from qualcheck.engine.planning.brief import Brief, NoPlanError
from qualcheck.engine.planning.planned_conditions import PlannedTest
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.assessment import Assessment, Member
from qualcheck.engine.predictions.forecast import Asked, LifeForecast
from qualcheck.engine.stress_columns import as_columns, with_junction_temperature
from qualcheck.life.data import log_factor
from qualcheck.life.numerics import Array, bisect, quietly
from qualcheck.life.parameters import Parameters


@dataclass(frozen=True)
class GoodLives:
    """The true lives of one prediction's devices."""

    forecast: LifeForecast
    parameters: Parameters

    def log_factors(self, test: PlannedTest) -> Array:
        """ln of each cell's life over that in service."""
        acceleration = self.forecast.acceleration
        stresses = with_junction_temperature(as_columns(test.cells), acceleration.part)
        return log_factor(*acceleration.design(stresses, len(test.cells)), self.parameters.slopes)

    @quietly()
    def log_survivals(self, test: PlannedTest, time: float) -> Array:
        """Per cell."""
        return self.parameters.log_survival(np.log(time) - self.log_factors(test))

    @quietly()
    def lives_at(self, log_survival: Array, log_factors: Array) -> Array:
        return np.asarray(np.exp(self.parameters.log_age_at(log_survival) + log_factors))


def good_figure(found: Assessment, margin: float) -> float:
    """In the unit of the limit."""
    return found.limit * margin if found.asked.measure == "life" else found.limit / margin


def good_lot(found: Assessment, brief: Brief) -> dict[str, GoodLives]:
    """By prediction. Several share the failures equally."""
    asked, figure, shares = found.asked, good_figure(found, brief.margin) / found.scale, len(found.members)
    if asked.measure == "life":
        asked, figure = Asked("fraction_failed", figure), asked.fraction
    # On the targets' working scale: ln of the rate, or of the cumulative hazard.
    working = np.log((figure if asked.measure == "failure_rate" else -np.log1p(-figure)) / shares)
    return {member.forecast.name: _good_lives(member, asked, working, brief) for member in found.members}


@quietly()
def _good_lives(member: Member, asked: Asked, working: float, brief: Brief) -> GoodLives:
    forecast, target = member.forecast.lives, member.forecast.target(asked, member.count)
    assert forecast is not None
    assert forecast.fit is not None
    model, slopes = forecast.fit.model, true_slopes(forecast.acceleration, brief)
    shape = Parameters(model.distribution, np.array(0.0), slopes, np.array(model.spread or brief.sigma))

    def shortfall(location: Array) -> Array:
        return working - target.working(replace(shape, location=location))

    return GoodLives(forecast, replace(shape, location=bisect(shortfall, -60.0, 700.0, steps=50)))


def true_slopes(acceleration: Acceleration, brief: Brief) -> Floats:
    slopes = acceleration.given_slopes
    for column in acceleration.fitted:
        term = acceleration.terms[column]
        given = brief.constant(term)
        assert given is not None
        try:
            slopes[column] = given.to(term.constant_unit)
        except UnitError:
            unit = f"in {term.constant_unit}" if str(term.constant_unit) else "as a plain number"
            raise NoPlanError(f"'{given}' is no {term.constant_name}. Give it {unit}.") from None
    return slopes
