"""The laws that a device's readings may follow.

Each law is a straight line once the readings are put on its scale and time on its clock:
scale(reading) = level + slope × clock(time, shape). A new law is one `Law` at the end of this file.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from qualcheck.life.numerics import Floats

Shape = Floats | float


@dataclass(frozen=True)
class Scale:
    """A rising function of the readings, and its inverse."""

    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]

    def of_decibels(self) -> "Scale":
        """The same scale of linear power, for readings in dBm."""
        return Scale(lambda dbm: self.forward(10 ** (dbm / 10)), lambda z: 10 * np.log10(self.back(z)))


@dataclass(frozen=True)
class Clock:
    """A rising function of time, and its inverse. `span` gives the shapes to try, from the read times."""

    forward: Callable[[Floats, Shape], Floats]
    back: Callable[[Floats, Shape], Floats]
    shape: Literal["exponent", "time_constant"] | None = None
    span: Callable[[float, float], tuple[float, float]] = lambda first, last: (first / 100, last * 100)


PLAIN = Scale(lambda value: value, lambda z: z)
_LOGARITHM = Scale(lambda value: np.log(np.maximum(value, 0)), np.exp)
_INVERSE_SQUARE = Scale(
    lambda value: -1 / np.maximum(value, 0) ** 2, lambda z: np.abs(np.minimum(z, 0)) ** -0.5
)

_TIME = Clock(lambda time, _: time, lambda x, _: x)
_ROOT_TIME = Clock(lambda time, _: np.sqrt(time), lambda x, _: x * x)
_POWER = Clock(np.power, lambda x, n: np.power(x, 1 / n), "exponent", lambda first, last: (0.02, 5.0))
_LOG_TIME = Clock(lambda time, tau: np.log1p(time / tau), lambda x, tau: tau * np.expm1(x), "time_constant")
_SATURATION = Clock(
    lambda time, tau: -np.expm1(-time / tau),
    lambda x, tau: -tau * np.log1p(-np.minimum(x, 1)),
    "time_constant",
    lambda first, last: (first / 5, last * 100),
)
# A first stage that is not over well within the test cannot be told from the second.
_SECOND_STAGE = Clock(_TIME.forward, _TIME.back, "time_constant", lambda first, last: (first / 5, last / 3))


@dataclass(frozen=True)
class Law:
    name: str
    title: str
    formula: str
    clock: Clock = _TIME
    scale: Scale = PLAIN
    anchored: bool = False  # passes through the first reading
    first_stage: bool = False  # adds a term in exp(−time / shape)
    early_step: bool = False  # allows for a step after the reading at time zero, which is then not fitted


_LAWS = (
    Law("linear", "straight line", "a + b·t"),
    # IEC TR 62572-2, equation 2.
    Law("power", "power law", "first reading + A·tⁿ", _POWER, anchored=True),
    # Joyce et al., AT&T Technical Journal 64 (1985), section X.
    Law("exponential", "exponential law", "b·exp(c·t)", scale=_LOGARITHM),
    Law("logarithmic", "logarithmic law", "a + b·ln(1 + t/τ)", _LOG_TIME),
    Law("saturating", "saturating law", "a + b·(1 − exp(−t/τ))", _SATURATION),
    Law("two_stage", "two-stage law", "a + c·(1 − exp(−t/τ)) + b·t", _SECOND_STAGE, first_stage=True),
    # Jordan et al., Bell System Technical Journal 57 (1978), equation 5a, whose series φ is taken as √t.
    Law(
        "diffusion",
        "diffusion law",
        "first reading / √(1 + r₀ + γ·√t)",
        _ROOT_TIME,
        _INVERSE_SQUARE,
        early_step=True,
    ),
    # Its scale depends on each device's self-heating: see `thermal.feedback_scale`.
    Law("thermal_feedback", "thermal feedback law", "steady ageing, sped up by self-heating"),
)
LAWS = {law.name: law for law in _LAWS}
# No prediction follows it. Readings that it fits better than any law cannot be extended.
UPTURN = Law(
    "upturn",
    "settling with a late upturn",
    "a + c·(1 − exp(−t/τ)) + b·t²",
    Clock(lambda time, _: time**2, lambda x, _: np.sqrt(x), "time_constant", _SECOND_STAGE.span),
    first_stage=True,
)
