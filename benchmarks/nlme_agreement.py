"""The likelihood of the whole lot against R's nlme, on three data sets of Meeker and Escobar.

nlme's models start at zero and know only noise, so the level is held here, and wander and the bench are off.
It linearises the random rate where qualcheck integrates over it, so the two agree closely, but not exactly.
Its fits with normal slopes check the noise and the wander, with the rates' integral put in closed form.
Device-B has a rate and a ceiling for each device there, and only a ceiling here: the product as it stands
must come within nlme's standard error.

Usage: python benchmarks/nlme_agreement.py FOLDER, with gaaslaser.csv, luminosity.csv and deviceb.csv of the R
package SMRD.data. The exit status is 1 if a figure differs by more than its tolerance.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from scipy import optimize

import qualcheck
from qualcheck.life.degradation.lot_likelihood import Errors, LotLikelihood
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
# By lme(increase ~ 0 + kh, random = ~ 0 + kh | unit); and lme(step ~ 1, random = ~ 1 | unit), on 250 h.
LINES = ("slope", "deviation of it", "error", "log-likelihood")
NORMAL_SLOPES = {
    "noise": (2.046652, 0.4464358, 0.2054332, -6.407298),
    "wander": (4 * 0.5094767, 4 * 0.1044356, 2 * 0.1707631, 69.07179),
}
# The energy, and the lives to 10 % and 50 % at 80 °C. Its standard error makes 30 % of those.
DEVICE_B = {"Ea": (0.6670583, 0.0317), "10 % life": (121635, 36_000), "median life": (184362, 55_000)}
SATURATING = """
format: 1
id: DEVICE-B
parameters: {powerdrop: {unit: dB}}
use: {life: 15 years, temperature: 80 °C}
tests: {life: {sample: {accept: any}, criteria: {drop: {parameter: powerdrop, min: -0.5 dB}}}}
predictions:
  wear:
    model: degradation
    tests: [life]
    criterion: drop
    path: saturating
    acceleration: {temperature: {law: arrhenius, activation_energy: fit}}
requirements:
  early: {of: wear, life: {min: 1 h}, fraction: 10 %, confidence: 90 %}
  median: {of: wear, life: {min: 1 h}, confidence: 90 %}
"""


def readings_of(table):
    """With free levels, and with the levels held at zero."""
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
    return readings, held


def fitted(table):
    held = readings_of(table)[1]
    likelihood, start = LotLikelihood(held, LotPath(LAWS["power"], None, (0.1, 1)), NORMAL).started()
    top = optimize.minimize(lambda point: -likelihood.log_likelihood(likelihood.state(point[None]))[0], start)
    (a,), (deviation,), (slopes,), shapes, (errors,) = likelihood.values(top.x[None])
    # Its quadrature takes the root of 2π out of the integral over each rate.
    log_likelihood = -top.fun - held.spare_readings / 2 * np.log(2 * np.pi)
    return a, deviation, errors[0], likelihood.path.shape(shapes)[0], slopes.sum(), log_likelihood


def with_normal_slopes(table, error):
    free, held = readings_of(table)
    readings = held if error == "noise" else free
    likelihood = LotLikelihood(readings, LotPath(LAWS["linear"], None, (0.1, 1)), NORMAL)
    # The steps' density, and not that of their rotation.
    turned = len(readings.pattern) * np.linalg.slogdet(readings.turn[0, :, 1:])[1]

    def misfit(point):
        sizes = Errors(*(point[2:] * (name == error) for name in Errors._fields))
        lines = likelihood.lines(sizes, np.zeros((1, 0)), np.zeros((1, 0)))
        total = lines.variance + point[1] ** 2
        slopes = np.log(total / lines.variance) + (lines.slope - point[0]) ** 2 / total
        size = len(readings.pattern) * np.log(2 * np.pi / lines.weights).sum()
        return (size + likelihood._squares(lines)[0] + slopes.sum()) / 2 - turned

    top = optimize.minimize(misfit, [2, 0.4, 0.3])
    return *np.abs(top.x), -top.fun


def device_b(table):
    table = table.rename({"hours": "time (h)", "celsius": "temperature (°C)", "powerdrop": "powerdrop (dB)"})
    with tempfile.TemporaryDirectory() as folder:
        (spec := Path(folder, "spec.yaml")).write_text(SATURATING, encoding="utf-8")
        found = qualcheck.check(spec, {"tests": {"life": {"measurements": table}}}).to_dict()["findings"]
    early, median = found["requirements.early"], found["requirements.median"]
    return early["whole_lot"]["wear"]["activation_energy_ev"], early["estimate"], median["estimate"]


def main(folder):
    lasers, lamps = (pl.read_csv(folder / f"{name}.csv", infer_schema_length=None) for name in NLME)
    tables = (
        lasers.with_columns(drift="increase", celsius=65),
        lamps.with_columns(drift=1 - pl.col("luminosity")),
    )
    rows = []
    for (name, theirs), table in zip(NLME.items(), tables, strict=True):
        rows += [(name, *each) for each in zip(NAMES, fitted(table), theirs, TOLERANCES, strict=True)]
    for error, theirs in NORMAL_SLOPES.items():
        ours = with_normal_slopes(tables[0], error)
        rows += [(f"line, {error}", *each, 1e-4) for each in zip(LINES, ours, theirs, strict=True)]
    ours = device_b(pl.read_csv(folder / "deviceb.csv", infer_schema_length=None))
    rows += [("deviceb", name, each, *DEVICE_B[name]) for name, each in zip(DEVICE_B, ours, strict=True)]
    rows = [row for row in rows if row[3] is not None]
    for name, figure, ours, other, _ in rows:
        print(f"{name:13} {figure:15} {ours:13.5f}  nlme {other:13.5f}")
    return 0 if all(abs(ours - other) <= room for *_, ours, other, room in rows) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
