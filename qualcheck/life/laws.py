"""Acceleration laws. Each adds `constant × term + offset` to ln life, so that laws combine by addition.

Nelson, Accelerated Testing (1990), chapter 2, has the formulas but BAZ, from Bensoussan et al. (2015).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qualcheck.life.numerics import Array, Floats

BOLTZMANN_EV_PER_K = 8.617333262e-5


def arrhenius_factor(energy_ev: Array | float, test_k: Array | float, use_k: Array | float) -> Floats:
    """The hours of use that one hour of test stands for (IEC TR 62572-2, Table 6)."""
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(energy_ev / BOLTZMANN_EV_PER_K * (1 / use_k - 1 / test_k)))


@dataclass(frozen=True)
class Law:
    """`term` takes the stress and the temperature in kelvin. `life` says what life is proportional to."""

    title: str
    life: str
    term: Callable[[Array, Array], Array]
    offset: Callable[[Array], Array] = np.zeros_like
    needs_temperature: bool = False


def _per_kt(kelvin: Array) -> Array:
    return 1 / (BOLTZMANN_EV_PER_K * kelvin)


LAWS = {
    "arrhenius": Law("Arrhenius", "exp(Ea/kT)", lambda kelvin, _: _per_kt(kelvin)),
    "eyring": Law(
        "Eyring", "exp(Ea/kT)/T", lambda kelvin, _: _per_kt(kelvin), lambda kelvin: -np.log(kelvin)
    ),
    "power": Law("power", "S^−n", lambda stress, _: -np.log(stress)),
    "exponential": Law("exponential", "exp(−b·S)", lambda stress, _: -stress),
    "zhurkov": Law(
        "Zhurkov", "exp(−γ·S/kT)", lambda stress, kelvin: -stress * _per_kt(kelvin), needs_temperature=True
    ),
    # The stress of these two is the life that is stated for it.
    "table": Law("tabulated", "the stated curve", lambda life, _: np.log(life)),
    "factor": Law("stated factor", "that factor", lambda life, _: np.log(life)),
    # The stress of this law is a share of its burnout level.
    "baz": Law("BAZ", "exp(−w·S/burnout)", lambda share, _: -share),
}


def load_factor(activation_energy_ev: float, kelvin: Array | float, load: Array | float) -> Array:
    """c = 1 − (kT/Ea)·load, with load = Σ weight·S/burnout; c·Ea is the effective activation energy.

    Bensoussan et al. (2015), equation 11. It should fall from 1 without stress to 0 at burnout.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(1 - np.divide(BOLTZMANN_EV_PER_K * kelvin * load, activation_energy_ev))


def larson_miller_hours(hours: Array, test_k: Array, use_k: float, constant: float) -> Array:
    """The hours at `use_k` with the same T·(C + log10 t) (Evans 1968, section 4.3, with t0 = 10^−C h)."""
    with np.errstate(divide="ignore"):
        exponent = test_k / use_k * (constant + np.log10(hours)) - constant
    return np.asarray(10.0 ** np.minimum(exponent, 100))
