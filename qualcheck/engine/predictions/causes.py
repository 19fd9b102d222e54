"""Why a likelihood has no maximum, in plain words and with what would mend it."""

import numpy as np

from qualcheck.core.formatting import in_words, listing
from qualcheck.engine.predictions.acceleration_factors import Acceleration
from qualcheck.engine.predictions.obstacles import Obstacle
from qualcheck.engine.predictions.pooling import Pooled
from qualcheck.life.fitting import Fit

_STATE_SPREAD = "state 'sigma' or 'shape' from earlier experience"
_PLAIN = {
    "no_survivors": Obstacle(
        "Every device had failed by its first read-out, so the test shows only that the lives are shorter. "
        "Read out earlier, or test more gently.",
        "Please repeat the test with earlier read-outs.",
    ),
    "no_spread": Obstacle(
        "The failures are too few, or too alike in time, to show how lives spread. Test more devices to "
        f"failure, or {_STATE_SPREAD}.",
        "Please supply further failures, with the time of each.",
    ),
    "spread_unbounded": Obstacle(
        "The share failed does not grow from one read-out to the next, so the spread of lives cannot be "
        f"found. Read out at more times, or {_STATE_SPREAD}.",
        "Please supply the failures found at each read-out.",
    ),
    "collapsed": Obstacle(
        "The data do not show two separate populations. Use 'population: single', or test more devices.",
        "Please supply the lives of more devices, early failures included.",
    ),
    "entered_late": Obstacle(
        "Devices came under observation at an age, and what was seen from then on settles on no best fit: "
        f"any share may have failed before. Add devices watched from new, or {_STATE_SPREAD}.",
        "Please supply the lives of devices that were watched from new, early failures included.",
    ),
    "not_converged": Obstacle(
        "The data do not settle on one best fit. State one of the fitted constants, or choose a simpler "
        "model.",
        "Please supply the lives of more devices.",
    ),
}


def why_no_estimate(fit: Fit, acceleration: Acceleration, pooled: Pooled) -> Obstacle:
    assert fit.problem is not None
    cause = fit.problem.cause
    if cause in _PLAIN:
        return _PLAIN[cause]
    terms = [acceleration.terms[column] for column in fit.problem.covariates or acceleration.fitted]
    constants = listing([term.constant_name for term in terms])
    stresses = listing([in_words(term.stress) for term in terms])
    if cause == "no_failures":
        remedies = [f"state the {constants}"] if terms else []
        remedies += [_STATE_SPREAD] if fit.model.spread is None else []
        remedies += ["use 'population: single'"] if fit.model.population != "single" else []
        return Obstacle(
            f"No device failed, so there is no life to estimate. Test longer, or {listing(remedies)}.",
            "Please continue the test until devices fail.",
        )
    if cause == "one_level":
        fault = "were not varied apart from each other" if len(terms) > 1 else "was not varied on its own"
        return Obstacle(
            f"The {stresses} {fault}, so the {constants} cannot be fitted. State a value, or test at a "
            "further level.",
            f"Please supply results at a further level of {stresses}.",
        )
    failures = np.bincount(pooled.cell, pooled.lives.count * pooled.lives.failed, len(pooled.cells))
    failing = [cell.label for cell, count in zip(pooled.cells, failures, strict=True) if count]
    quiet = [cell.label for cell, count in zip(pooled.cells, failures, strict=True) if not count]
    longer = f"longer at {listing(quiet, 3, 'or')}" if quiet else "with more read-outs at each level"
    return Obstacle(
        f"The failures ({listing(failing, 3)}) fix the life at one level of {stresses} only, so the "
        f"{constants} cannot be fitted. State a value, or test {longer}.",
        f"Please test {longer}, until devices fail there too.",
    )
