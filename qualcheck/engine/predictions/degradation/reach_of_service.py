"""How far each path must be followed to reach the end of service."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.formatting import format_number, format_quantity
from qualcheck.core.record import Caution
from qualcheck.core.units import HOUR
from qualcheck.engine.predictions.degradation.ageing_stresses import Acceleration
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.path_lives import PathLives
from qualcheck.engine.predictions.degradation.path_remarks import LONG_EXTRAPOLATION
from qualcheck.engine.predictions.degradation.projection import Projection


def projection_of(paths: PathLives) -> Projection:
    if paths.projection is None:
        raise UnusableReadingsError(paths.problem)
    return paths.projection


def end_of_service(
    projection: Projection, acceleration: Acceleration | str, spent: Floats | float = 0.0
) -> Floats:
    """Per device, the time in its test that ages it as much as `spent` there and then the service life."""
    if isinstance(acceleration, str):
        raise UnusableReadingsError(acceleration)
    lot, use = projection.lot, projection.lot.spec.use
    assert use.life is not None
    factor = np.broadcast_to(acceleration(lot.stresses), len(lot.cells))
    if not (factor > 0).all():
        raise UnusableReadingsError(
            "The stresses of some devices are unknown, so their drift cannot be carried to service."
        )
    time = spent + use.life.to(HOUR) * use.duty / factor
    if time.max() > projection.horizon:
        raise UnusableReadingsError(
            f"The end of service lies at {format_quantity(time.max(), str(lot.time_unit))} in test "
            f"conditions, past the horizon of {projection.keys.horizon}."
        )
    return np.asarray(np.fmax(time, projection.paths.start))


def extrapolation_cautions(projection: Projection, time: Floats, about: str) -> Iterator[Caution]:
    lengths = projection.lot.test_length[projection.lot.cells]
    factor = np.max(time[lengths > 0] / lengths[lengths > 0], initial=0)
    if factor > LONG_EXTRAPOLATION:
        message = (
            f"To reach the end of service, the paths are extended to {format_number(factor, 2)} times the "
            "length of the test."
        )
        yield Caution("extrapolation", message, about)
