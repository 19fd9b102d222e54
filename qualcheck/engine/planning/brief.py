"""What the planner is told beyond the specification."""

from collections.abc import Mapping, Sequence

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.units import ELECTRONVOLT, Quantity
from qualcheck.engine.predictions.acceleration_factors import Term

_USUAL_ENERGY = Quantity(0.7, ELECTRONVOLT)


class NoPlanError(Exception):
    """A requirement that cannot be planned. The message says why, and what would mend it."""


@dataclass(frozen=True, kw_only=True)
class Brief:
    """A good lot is `margin` times better than the limit, and should pass with `chance`.

    `stresses` and `durations` are the levels to try. A good lot has the spread `sigma` (of ln life, or
    1/shape) and the `constants`, by stress, wherever the specification leaves them to the data. `devices`
    fixes the size of the test. A simulated chance rests on so many `lots`.

    Drift is read at so many `read_points`, with the `noise` of a reading and the error of the `bench` as
    shares of the way to the limit. It grows with the `exponent`, where the specification gives none.
    """

    stresses: Mapping[str, Sequence[Quantity]] = field(default_factory=dict)
    durations: Sequence[Quantity] = ()
    constants: Mapping[str, Quantity] = field(default_factory=dict)
    margin: float = 3.0
    sigma: float = 0.7
    chance: float = 0.8
    devices: int | None = None
    lots: int = 200
    noise: float = 0.0
    bench: float = 0.0
    read_points: int = 6
    exponent: float = 0.5

    def constant(self, term: Term) -> Quantity | None:
        """Of a good lot, for a law that is to be fitted. Only an activation energy has a usual value."""
        return self.constants.get(term.stress, _USUAL_ENERGY if term.constant_unit == ELECTRONVOLT else None)
