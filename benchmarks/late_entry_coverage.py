"""Prints how often bounds hold where devices entered at an age. A measurement, too slow for a test."""

import numpy as np
from scipy import stats

from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound
from qualcheck.life.data import Lives
from qualcheck.life.fitting import fit_lives
from qualcheck.life.targets import FailureRate, LifeAt

LOTS = 300
TRUTHS = {"lognormal": stats.lognorm(0.7, scale=1000), "weibull": stats.weibull_min(1 / 0.7, scale=1000)}
# Devices; how many of them are new; the shares failed between which the others enter, and at the end.
PLANS = {
    "24, none new": (24, 0, (0.3, 0.5), 0.8),
    "100, none new": (100, 0, (0.05, 0.3), 0.6),
    "12, half new": (12, 6, (0.1, 0.4), 0.5),
    "100, 30 new": (100, 30, (0.02, 0.1), 0.15),
}


def row(name, devices, new, entering, ending):
    truth, random = TRUTHS[name], np.random.default_rng(1)
    end, age = truth.ppf(ending), truth.ppf(0.3)
    life, rate = LifeAt(Service(), 0.1), FailureRate(Service(), age)
    counts = np.zeros(5)
    for _ in range(LOTS):
        gone = random.uniform(*entering, devices) * (np.arange(devices) >= new)
        hours = truth.ppf(random.uniform(gone, 1))
        lives = Lives.of(np.minimum(hours, end), np.where(hours < end, hours, np.inf), entry=truth.ppf(gone))
        fit = fit_lives(lives, name)
        lows = [bound(fit, life, confidence, "lower").value for confidence in (0.6, 0.9)]
        highs = [bound(fit, rate, confidence, "upper").value for confidence in (0.6, 0.9)]
        counts += [*(lows <= truth.ppf(0.1)), *(highs >= truth.pdf(age) / truth.sf(age)), lows[1] == 0]
    return " | ".join(f"{100 * count / LOTS:.0f}" for count in counts)


if __name__ == "__main__":
    for label, plan in PLANS.items():
        for name in TRUTHS:
            print(f"| {label} | {name} | {row(name, *plan)} |", flush=True)
