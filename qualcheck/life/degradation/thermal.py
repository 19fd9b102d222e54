"""Temperature in ageing data, after Joyce et al., AT&T Technical Journal 64 (1985). Kelvin and eV."""

import numpy as np

from qualcheck.life.degradation.least_squares import Regression, Sample, minimise
from qualcheck.life.degradation.path_fitting import regressors
from qualcheck.life.degradation.path_shapes import Law, Scale
from qualcheck.life.laws import BOLTZMANN_EV_PER_K, arrhenius_factor
from qualcheck.life.numerics import Array, Floats, bisect, quietly

_ENERGY_SPAN_EV = (-0.5, 2.5)
# A current that has grown this many times is taken to have run away, however little it heats.
_GREATEST_GROWTH = 30.0


def at_reference(readings: Floats, temperature: Floats, reference: float, t0: float) -> Floats:
    """What a current that goes as exp(T/T₀) would read at the reference temperature (equation 22)."""
    return np.asarray(readings * np.exp((reference - temperature) / t0))


def extrapolation_excess(cooler: float, hotter: float, t0: float) -> float:
    """By how much the energy of uncorrected drift rates exceeds the activation energy (equation 33)."""
    return BOLTZMANN_EV_PER_K * cooler * hotter / t0


def step_energies(law: Law, shape: float, time: Floats, values: Floats, temperature: Floats) -> Floats:
    """Per device, the activation energy that joins its readings from all steps into one path of the law.

    `temperature` is that of the interval that ends at each reading. NaN where the readings settle nothing.
    """
    intervals = np.diff(time, axis=0, prepend=0)
    aged = (intervals > 0) & np.isfinite(temperature)
    hottest = np.where(aged, temperature, 0).max(axis=0)
    with quietly():
        sample = Sample.of(law.scale.forward(values))

        def line(energy: Floats) -> Regression:
            exposure = np.where(aged, intervals / arrhenius_factor(energy, hottest, temperature), 0)
            return Regression(sample, *regressors(law, exposure.cumsum(axis=0), shape))

        energies = minimise(lambda energy: line(energy).unexplained, *_ENERGY_SPAN_EV)
        fitted = line(energies)
        # The same path at either end of the span must be clearly worse, or any energy would do.
        worse = np.minimum(*(line(np.array(end)).unexplained for end in _ENERGY_SPAN_EV))
        noise = np.maximum(fitted.unexplained, 0) / np.maximum(fitted.degrees - 1, 1)
        settled = worse - fitted.unexplained > 4 * noise + 1e-9 * sample.squares
    return np.where(settled & (fitted.degrees > 0), energies, np.nan)


def runaway_growth(heating: Floats, t0: float) -> Floats:
    """The multiple of its first current at which no current holds a laser's power any more."""
    with quietly():
        return np.minimum(t0 / heating, _GREATEST_GROWTH)


def feedback_scale(first: Floats, junction: Floats, heating: Floats, energy: float, t0: float) -> Scale:
    """The scale on which the drive current at constant power rises steadily (equations 46 and 47).

    With x the current over its `first` value, the junction is `heating` × (x − 1) above its first
    temperature. At a fixed temperature the current would rise in a straight line, at a rate that follows
    Arrhenius; and it goes as exp(T/T₀). The scale ends at runaway, where x = T₀ / heating.
    """
    runaway = runaway_growth(heating, t0)
    nodes, weights = np.polynomial.legendre.leggauss(24)

    def time_per_growth(growth: Floats) -> Floats:
        rise = heating * (growth - 1)
        at_fixed_temperature = np.exp(-rise / t0) * (1 - growth * heating / t0)
        return at_fixed_temperature / arrhenius_factor(energy, junction + rise, junction)

    def of_growth(growth: Array) -> Floats:
        half = (np.clip(growth, 0, runaway) - 1) / 2
        terms = (w * time_per_growth(1 + half * (1 + node)) for node, w in zip(nodes, weights, strict=True))
        return np.asarray(half * sum(terms))

    def back(age: Floats) -> Floats:
        growth = bisect(lambda x: of_growth(x) - age, np.zeros_like(age), runaway, steps=40)
        return np.where(np.isnan(age), np.nan, np.where(age < of_growth(runaway), first * growth, np.inf))

    return Scale(lambda current: of_growth(current / first), back)
