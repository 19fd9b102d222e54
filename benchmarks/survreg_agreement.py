"""Fit random censored designs here and with R's survival::survreg, and report the largest differences.

    python benchmarks/survreg_agreement.py [--designs 600]        needs Rscript and the survival package

Exits with 1 if a design disagrees, or if survreg finds a higher likelihood.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from qualcheck.life.data import Lives
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.life.numerics import Array
from qualcheck.life.targets import Location, Slope, Spread, Target

TOLERANCE = 1e-4

# Each line of output: warned, log-likelihood, then estimates and standard errors of (coefficients, ln scale).
R_PROGRAM = """
library(survival)
rows <- read.csv(commandArgs(TRUE)[1])
for (d in split(rows, rows$design)) {
  terms <- c("offset(given)", c("x1", "x2", "x3")[seq_len(d$columns[1])])
  model <- reformulate(terms, quote(Surv(lower, upper, type = "interval2")))
  warned <- 0
  fit <- tryCatch(withCallingHandlers(
    survreg(model, d, weights = count, dist = d$family[1], maxiter = 200, rel.tolerance = 1e-13),
    warning = function(w) { warned <<- 1; invokeRestart("muffleWarning") }), error = function(e) NULL)
  if (is.null(fit)) { cat("1 NaN\\n"); next }
  estimates <- c(coef(fit), if (d$family[1] != "exponential") log(fit$scale))
  cat(sub("NA", "NaN", sprintf("%.15g", c(warned, fit$loglik[2], estimates, sqrt(diag(fit$var))))), "\\n")
}
"""


def random_design(random: np.random.Generator) -> tuple[str, Lives]:
    """From 8 to 200 rows, up to three stresses, counts, offsets, and any mixture of kinds of censoring."""
    name = str(random.choice(list(DISTRIBUTIONS)))
    family, rows = DISTRIBUTIONS[name], int(np.exp(random.uniform(np.log(8), np.log(200))))
    # survreg adds covariates to a normal life, where an acceleration law multiplies it.
    columns = random.integers(4) * family.logarithmic
    covariates = random.integers(3, size=(rows, columns)) * random.uniform(0.3, 3, columns) + 30
    offset = random.normal(0, 0.5, rows) * random.integers(2) * family.logarithmic
    noise = family.standard.quantile(random.random(rows)) * (family.spread or random.uniform(0.2, 2.5))
    shift = (covariates - 30) @ random.normal(0, 0.7, columns) + offset
    lives = 10 ** random.uniform(-1, 6) * (np.exp(shift + noise) if family.logarithmic else 15 + noise)
    end = np.quantile(lives, random.uniform(0.1, 1)) * random.uniform(1, 1 + random.integers(2), rows)
    read_outs = np.concatenate(
        [[0], np.quantile(np.minimum(lives, end), [0.1, 0.3, 0.5, 0.8]) * 0.99, [end.max()]]
    )
    position = np.clip(np.searchsorted(read_outs, lives), 1, 5)
    inspected = random.random(rows) < random.choice([0, 0.4, 1])
    lower = np.where(lives > end, end, np.where(inspected, read_outs[position - 1], lives))
    upper = np.where(lives > end, np.inf, np.where(inspected, read_outs[position], lives))
    return name, Lives.of(lower, upper, random.integers(1, random.choice([2, 6]), rows), covariates, offset)


def survreg(designs: list[tuple[str, Lives]]) -> list[Array]:
    lines = ["design,family,columns,lower,upper,count,given,x1,x2,x3"]
    for number, (name, lives) in enumerate(designs):
        columns = lives.covariates.shape[1]
        lower = np.where(lives.lower > 0, lives.lower, np.inf)
        padded = np.pad(lives.covariates, ((0, 0), (0, 3 - columns)))
        for row in np.column_stack([lower, lives.upper, lives.count, lives.offset, padded]).tolist():
            cells = ",".join(map(repr, row)).replace("inf", "NA")
            lines.append(f"{number},{'gaussian' if name == 'normal' else name},{columns},{cells}")
    with tempfile.TemporaryDirectory() as folder:
        table, program = Path(folder, "designs.csv"), Path(folder, "fit.R")
        table.write_text("\n".join(lines) + "\n")
        program.write_text(R_PROGRAM)
        output = subprocess.run(
            ["Rscript", program, table], capture_output=True, text=True, check=True
        ).stdout
    return [np.array(line.split(), dtype=float) for line in output.splitlines()]


def differences(fit: Fit, theirs: Array) -> Array:
    """In the log-likelihood, in the estimates (in standard errors), and in the standard errors (relative)."""
    targets: list[Target] = [Location(), *map(Slope, fit.free_columns)]
    targets += [Spread()] if fit.model.spread is None else []
    estimates = np.array([target.working(fit.estimate) for target in targets])
    errors = np.array([fit.standard_error(target) for target in targets])
    their_estimates, their_errors = np.split(theirs[2:], 2)
    shifts = np.abs(estimates - their_estimates) / errors
    return np.array(
        [abs(fit.log_likelihood - theirs[1]), shifts.max(), np.abs(their_errors / errors - 1).max()]
    )


def without_a_maximum(theirs: Array) -> str:
    """What survreg does where qualcheck finds no maximum. An ordinary answer would show that one exists."""
    if theirs[0]:
        return "warns or stops"
    if not np.isfinite(theirs).all():
        return "gives NA for a constant, without a warning"
    if np.split(theirs[2:], 2)[1].max() > 1e4:
        return "gives a standard error above 10,000, without a warning"
    return "answers: DISAGREE"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=600)
    random = np.random.default_rng(2026)
    designs = [random_design(random) for _ in range(parser.parse_args().designs)]
    outcomes: Counter[str] = Counter()
    largest = np.zeros(3)
    for (name, lives), theirs in zip(designs, survreg(designs), strict=True):
        fit = fit_lives(lives, name)
        if fit.problem:
            outcomes[f"no estimate ({fit.problem.cause}); survreg {without_a_maximum(theirs)}"] += 1
        elif theirs[1] > fit.log_likelihood + TOLERANCE:
            outcomes["DISAGREE: survreg reports a higher likelihood"] += 1
        elif theirs[0] or not np.isfinite(theirs).all() or theirs[1] < fit.log_likelihood - TOLERANCE:
            outcomes["survreg warns, gives NA or stops below the maximum"] += 1
        else:
            found = differences(fit, theirs)
            largest = np.maximum(largest, found)
            outcomes["agree" if found.max() < TOLERANCE else "DISAGREE"] += 1
    for outcome, count in outcomes.most_common():
        print(f"{count:5}  {outcome}")
    print(
        "Largest differences: log-likelihood {:.0e}, estimate {:.0e}, standard error {:.0e}".format(*largest)
    )
    return int(any("DISAGREE" in outcome or "not_converged" in outcome for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
