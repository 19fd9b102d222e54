"""The fitter's speed beside R's survreg, surpyval and lifelines, as ratios of CPU time in one run.

    pip install -e ".[bench]"                                    and Rscript with the survival package
    OPENBLAS_NUM_THREADS=1 python benchmarks/fitter.py [--largest 1000000] [--survreg-only]

The work is an Arrhenius fit with standard errors, at three temperatures, with about half the devices
surviving. Each side starts from data in memory, and a time counts only if both reach the same answer.
"From CSV to verdict" is `qualcheck.check` in a running process: it reads the file, fits, tests the model and
bounds the 1 % life, while survreg only fits.
"""

import argparse
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl

import qualcheck
from qualcheck.life.data import Lives
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.fitting import fit_lives
from qualcheck.life.numerics import Array
from qualcheck.life.targets import Location, Slope, Spread

Answer = TypeVar("Answer")

CELSIUS = [85, 105, 125]

SPECIFICATION = """
format: 1
id: BENCHMARK
use: {life: 10 years, temperature: 40 °C}
tests: {life: {}}
predictions:
  wear_out:
    model: lifetimes
    tests: [life]
    distribution: DISTRIBUTION
    acceleration: {temperature: {law: arrhenius, activation_energy: fit}}
requirements:
  early_life: {of: wear_out, life: {min: 1 year}, fraction: 1 %, confidence: 90 %}
"""

# Prints the least CPU seconds for a fit, then its log-likelihood.
R_PROGRAM = """
library(survival)
given <- commandArgs(TRUE); repeats <- as.integer(given[3])
values <- matrix(readBin(given[1], "double", file.size(given[1]) / 8), ncol = 3)
lives <- data.frame(t = values[, 1], failed = values[, 2], x = values[, 3])
run <- function() survreg(Surv(t, failed) ~ x, lives, dist = given[2])$loglik[2]
seconds <- Inf
for (attempt in 1:2) {
  took <- system.time(for (i in seq_len(repeats)) answer <- run())
  seconds <- min(seconds, sum(took[1:2]) / repeats) }
cat(sprintf("%.15g", c(seconds, answer)))
"""


class Data(NamedTuple):
    hours: Array
    failed: Array
    stress: Array


def simulate(distribution: str, count: int) -> Data:
    random = np.random.default_rng(2026)
    kelvin = np.resize(CELSIUS, count) + 273.15
    stress = (1 / kelvin - 1 / 378.15) / 8.617333262e-5
    lives = np.exp(
        8.5 + 0.7 * stress + 0.7 * DISTRIBUTIONS[distribution].standard.quantile(random.random(count))
    )
    return Data(np.minimum(lives, 5000.0).round(2), (lives <= 5000.0) * 1.0, stress)


def timed(work: Callable[[], Answer], budget: float = 1.5) -> tuple[float, Answer]:
    """The least CPU seconds of as many runs as fit in the budget, and the answer."""
    runs: list[float] = []
    while True:
        start = time.process_time()
        answer = work()
        runs.append(time.process_time() - start)
        if sum(runs) > budget:
            return min(runs), answer


def ours(distribution: str, data: Data) -> float:
    fit = fit_lives(Lives.from_status(data.hours, data.failed, covariates=data.stress), distribution)
    for target in (Location(), Slope(0), Spread()):
        fit.standard_error(target)
    return fit.log_likelihood


def with_surpyval(distribution: str, data: Data) -> float:
    import surpyval

    fitter = surpyval.WeibullAFT if distribution == "weibull" else surpyval.LogNormalAFT
    model = fitter.fit(x=data.hours, Z=data.stress[:, None], c=1 - data.failed.astype(int))
    model.standard_errors()
    return -float(model.neg_ll())


def with_lifelines(distribution: str, data: Data) -> float:
    import lifelines
    import pandas

    fitter = lifelines.WeibullAFTFitter() if distribution == "weibull" else lifelines.LogNormalAFTFitter()
    return float(fitter.fit(pandas.DataFrame(data._asdict()), "hours", "failed").log_likelihood_)


def with_survreg(distribution: str, data: Data) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        table, program = Path(folder, "lives.bin"), Path(folder, "fit.R")
        np.stack(data).tofile(table)
        program.write_text(R_PROGRAM)
        repeats = str(max(100_000 // data.hours.size, 1))
        command = ["Rscript", str(program), str(table), distribution, repeats]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    seconds, log_likelihood = map(float, output.split())
    return seconds, log_likelihood


def report(work: str, peer: str, own_seconds: float, peer_seconds: float, target: int) -> None:
    ratio = peer_seconds / own_seconds
    met = "" if ratio >= target else ", missed"
    times = f"{1000 * own_seconds:,.1f} ms | {peer} | {1000 * peer_seconds:,.0f} ms"
    print(f"| {work} | {times} | {ratio:.1f} | {target}{met} |", flush=True)


PEERS = {"surpyval": with_surpyval, "lifelines": with_lifelines}


def write_case(folder: Path, distribution: str, data: Data) -> tuple[Path, Path]:
    spec, table = folder / "spec.yaml", folder / "lives.csv"
    spec.write_text(SPECIFICATION.replace("DISTRIBUTION", distribution), encoding="utf-8")
    columns = {
        "time (h)": data.hours,
        "status": np.where(data.failed, "failed", "survived"),
        "temperature (°C)": np.resize(CELSIUS, len(data.hours)),
    }
    pl.DataFrame(columns).write_csv(table)
    return spec, table


def from_csv(distribution: str, data: Data) -> tuple[float, float]:
    """CPU seconds to the verdict, and the log-likelihood."""
    with tempfile.TemporaryDirectory() as folder:
        spec, table = write_case(Path(folder), distribution, data)
        seconds, result = timed(lambda: qualcheck.check(spec, table), budget=4)
        assert result.verdict == "pass"
        return seconds, result.to_dict()["predictions"]["wear_out"]["log_likelihood"]


def one_fit(distribution: str, lives: int, peers: list[str], to_verdict: bool) -> None:
    data, work = simulate(distribution, lives), f"{lives:,} {distribution} lives"
    seconds, answer = timed(partial(ours, distribution, data))
    survreg_seconds, survreg_answer = with_survreg(distribution, data)
    np.testing.assert_allclose(survreg_answer, answer, rtol=1e-8)
    report(work, "survreg", seconds, survreg_seconds, 5)
    for peer in peers:
        # Imports and first-call costs are not the peer's fit.
        PEERS[peer](distribution, simulate(distribution, 100))
        their_seconds, their_answer = timed(partial(PEERS[peer], distribution, data))
        np.testing.assert_allclose(their_answer, answer, rtol=1e-6)
        report(work, peer, seconds, their_seconds, 30)
    if to_verdict:
        seconds, answer = from_csv(distribution, data)
        np.testing.assert_allclose(survreg_answer, answer, rtol=1e-8)
        report(f"{work}, from CSV to verdict", "survreg, fit alone", seconds, survreg_seconds, 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--largest", type=int, default=1_000_000)
    parser.add_argument("--survreg-only", action="store_true", help="leave out surpyval and lifelines")
    options = parser.parse_args()
    peers = [] if options.survreg_only else list(PEERS)
    if missing := [peer for peer in peers if find_spec(peer) is None]:
        parser.error(f"{' and '.join(missing)} not found: install the extra 'bench', or give --survreg-only")
    warnings.simplefilter("ignore")  # the peers' trial steps overflow
    print("| Work | qualcheck | Peer | Its time | Times faster | Target |\n" + "|---" * 6 + "|")
    for distribution in ("lognormal", "weibull"):
        for lives in sorted({10_000, options.largest}):
            one_fit(distribution, lives, peers, to_verdict=lives == options.largest)


if __name__ == "__main__":
    main()
