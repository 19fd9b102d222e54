"""The likelihood of the whole lot against R's nlme, on two data sets of Meeker and Escobar.

nlme's models start at zero and know only noise, so the level is held here, and wander and the bench are off.
It linearises the random rate where qualcheck integrates over it, so the two agree closely, but not exactly.

Usage: python benchmarks/nlme_agreement.py FOLDER, with gaaslaser.csv and luminosity.csv of the R package
SMRD.data. The exit status is 1 if a figure differs by more than its tolerance.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from scipy import optimize

from qualcheck.life.degradation.lot_likelihood import LotLikelihood
from qualcheck.life.degradation.lot_readings import Brackets, LotReadings
from qualcheck.life.degradation.lot_shapes import LotPath
from qualcheck.life.degradation.path_shapes import LAWS
from qualcheck.life.distributions import NORMAL
from qualcheck.life.laws import BOLTZMANN_EV_PER_K

# By nlme(drift ~ exp(a) * (kh * exp(Ea * x))^n, random = a ~ 1 | unit, method = "ML"), with x = 0 at 65 °C.
NAMES = ("a", "deviation of a", "noise", "n", "Ea", "log-likelihood")
TOLERANCES = (0.003, 0.002, 0.0002, 0.001, 0.001, 0.05)
NLME = {
    "gaaslaser": (0.7065110, 0.2038882, 0.2045228, 0.9890368, None, -4.076577),
    "luminosity": (-1.8260567, 0.28589678, 0.02774044, 0.3941550, 0.3387026, 4502.944),
}


def fitted(table):
    table = table.filter(pl.col("hours") > 0)
    devices = table.n_unique(["celsius", "unit"])
    hours, drift, celsius = (
        table.sort("celsius", "unit", "hours")[name].to_numpy().reshape(devices, -1).T
        for name in ("hours", "drift", "celsius")
    )
    per_kt = (1 / (celsius[0] + 273.15) - 1 / 338.15) / BOLTZMANN_EV_PER_K
    stresses = per_kt[:, None][:, : int(np.ptp(per_kt) > 0)], np.zeros(devices)
    time, padded = (np.vstack([np.zeros(devices), each]) for each in (hours / 1000, drift))
    none, one = np.zeros(0), np.ones(devices)
    brackets = Brackets(none, none, none, none, none)
    readings = LotReadings.of(time, padded, one, stresses, brackets, np.zeros(devices, dtype=int), one)
    held = replace(
        readings,
        steps=drift.T,
        turn=np.broadcast_to(np.eye(len(time))[1:], readings.turn.shape),
        spectrum=0 * readings.spectrum,
        bench_turn=0 * readings.bench_turn,
    )
    likelihood, start = LotLikelihood(held, LotPath(LAWS["power"], None, (0.1, 1)), NORMAL).started()
    top = optimize.minimize(lambda point: -likelihood.log_likelihood(likelihood.state(point[None]))[0], start)
    (a,), (deviation,), (slopes,), shapes, (errors,) = likelihood.values(top.x[None])
    # Its quadrature takes the root of 2π out of the integral over each rate.
    log_likelihood = -top.fun - (drift.size - devices) / 2 * np.log(2 * np.pi)
    return a, deviation, errors[0], likelihood.path.shape(shapes)[0], slopes.sum(), log_likelihood


def main(folder):
    lasers, lamps = (pl.read_csv(folder / f"{name}.csv", infer_schema_length=None) for name in NLME)
    tables = (
        lasers.with_columns(drift="increase", celsius=65),
        lamps.with_columns(drift=1 - pl.col("luminosity")),
    )
    agrees = True
    for (name, theirs), table in zip(NLME.items(), tables, strict=True):
        for figure, ours, other, room in zip(NAMES, fitted(table), theirs, TOLERANCES, strict=True):
            if other is not None:
                print(f"{name:11} {figure:15} {ours:11.5f}  nlme {other:11.5f}")
                agrees &= abs(ours - other) <= room
    return 0 if agrees else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
