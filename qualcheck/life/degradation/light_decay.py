"""The light maintenance of LEDs, as in IES TM-21-11: output over first output is B·exp(−α·t), t in hours."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from qualcheck.life.numerics import Floats


@dataclass(frozen=True)
class Decay:
    initial: float  # B
    rate: float  # α, per hour

    def life(self, share: float) -> float:
        """When the output has fallen to that share of its first value. Infinite where it rises."""
        if self.rate <= 0 or share <= 0:
            return math.inf
        return max(math.log(self.initial / share) / self.rate, 0.0)

    def at(self, hours: Floats) -> Floats:
        return np.asarray(self.initial * np.exp(-self.rate * hours))


def fit_decay(hours: Floats, output: Floats, confidence: float | None = None) -> Decay:
    """Least squares on the logarithm of the mean. `output` is normalised, and of shape (readings, units).

    The standard gives no bound. With a confidence, the level in the middle of the readings and α each go to
    their unfavourable bound by Student's t, from the scatter between the units.
    """
    middle = hours.mean()
    slope, level = np.polyfit(hours - middle, np.log(output.mean(axis=1)), 1)
    if confidence is not None:
        units = output.shape[1]
        scatter = np.polyfit(hours - middle, np.log(output), 1).std(axis=1, ddof=1)
        slope, level = (slope, level) - special.stdtrit(units - 1, confidence) * scatter / np.sqrt(units)
    return Decay(float(np.exp(level - slope * middle)), float(-slope))


def interpolate(cooler: Decay, hotter: Decay, cooler_k: float, hotter_k: float, at_k: float) -> Decay:
    """α by Arrhenius and B as the geometric mean. Where only one of the two falls, that one stands."""
    if min(cooler.rate, hotter.rate) <= 0:
        return max(cooler, hotter, key=lambda decay: decay.rate)
    share = (1 / cooler_k - 1 / at_k) / (1 / cooler_k - 1 / hotter_k)
    return Decay(
        math.sqrt(cooler.initial * hotter.initial), cooler.rate * (hotter.rate / cooler.rate) ** share
    )


def observed_life(hours: Floats, mean_output: Floats, share: float) -> float:
    """When the mean was read to fall below the share, between two readings; infinite if it never was."""
    below = np.flatnonzero(mean_output < share)
    if not below.size:
        return math.inf
    pair = [below[0], max(below[0] - 1, 0)]
    return float(np.interp(share, mean_output[pair], hours[pair]))
