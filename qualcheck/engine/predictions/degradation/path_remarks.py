"""What a signer should know about the paths: cautions as (code, message), and assumptions."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.formatting import count_of, format_number, format_p, format_quantity, listing
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.life.degradation.censoring import Basis
from qualcheck.life.degradation.diagnostics import deciding_long_lives, lack_of_fit, speeding_up

LONG_EXTRAPOLATION = 10
_NAMES_SHOWN = 6

Remarks = Iterator[tuple[str, str]]


def extrapolation_factor(projection: Projection) -> float:
    """The median life over the length of the test, in the cell where that is greatest; NaN with no life."""
    return float(np.fmax.reduce(projection.median_lives(projection.lives) / _lengths(projection)))


def _lengths(projection: Projection) -> Floats:
    return np.where(projection.lot.test_length > 0, projection.lot.test_length, np.nan)


def devices_in_words(projection: Projection, which: Mask) -> str:
    """'2 devices (A and B)'."""
    names = projection.lot.names_of(which)
    return f"{count_of(len(names), 'device')} ({listing(names, _NAMES_SHOWN)})"


def cautions_of(projection: Projection) -> Remarks:
    yield from _about_extrapolation(projection)
    yield from _about_the_law(projection)
    yield from _about_devices(projection)


def _about_extrapolation(projection: Projection) -> Remarks:
    lot, lives = projection.lot, projection.lives
    if (factor := extrapolation_factor(projection)) > LONG_EXTRAPOLATION:
        medians = projection.median_lives(lives)
        cell, unit = int(np.nanargmax(medians / _lengths(projection))), str(lot.time_unit)
        where = f" ({lot.cell_label(cell)})" if len(medians) > 1 else ""
        message = (
            f"The paths of {lot.parameter_title} are extended to {format_number(factor, 2)} times the length "
            f"of the test{where}: the lives rest on {format_quantity(lot.test_length[cell], unit)} of "
            f"readings and on the {projection.paths.law.title}."
        )
        straight = projection.median_lives(projection.lives_by(projection.fit("linear")))[cell]
        if straight < medians[cell] / 2:
            times = format_number(medians[cell] / straight, 2)
            message += f" A straight line would make them {times} times shorter."
        yield "extrapolation", message
    if found := deciding_long_lives(np.where(lives.worn_out, lives.time, np.nan), lot.cells):
        long, with_them, without = found
        yield (
            "long_lives",
            (
                f"The very long projected lives of {devices_in_words(projection, long)} decide σ, and so "
                f"lower the early quantiles: ln life has a spread of {format_number(with_them, 2)} with them "
                f"and {format_number(without, 2)} without. A 'horizon' would count them as survivors."
            ),
        )


def _about_the_law(projection: Projection) -> Remarks:
    lot, paths = projection.lot, projection.paths
    if not np.isnan(p_value := projection.choice.p_value):
        yield (
            "path_chosen",
            (
                f"The {projection.describe(paths)} was chosen automatically instead of the power law of "
                f"IEC TR 62572-2, since it fits the readings significantly better ({format_p(p_value, 1)})."
            ),
        )
    if misfit := lack_of_fit(paths, lot.cells):
        yield (
            "lack_of_fit",
            (
                f"The {paths.law.title} does not describe the readings of {lot.parameter_title} well: at "
                f"{format_quantity(misfit.time, str(lot.time_unit))} they lie on average "
                f"{format_quantity(abs(misfit.mean_residual), str(lot.unit), 2)} "
                f"{'above' if misfit.mean_residual > 0 else 'below'} their paths "
                f"({format_p(misfit.p_value, 1)})."
            ),
        )
    if (faster := speeding_up(lot.time, projection.values, lot.limits, lot.cells)).any():
        yield (
            "drift_speeds_up",
            (
                f"The drift of {devices_in_words(projection, faster)} at least doubles its pace at the end "
                "of the test. A path fitted to all the readings may overstate such a life."
            ),
        )


def _about_devices(projection: Projection) -> Remarks:
    lot, basis = projection.lot, projection.lives.basis
    if (few := basis == Basis.TOO_FEW_READINGS).any():
        yield (
            "too_few_readings",
            (
                f"No path can be fitted to {devices_in_words(projection, few)}, for want of exact readings "
                "or of a baseline. Each counts as a survivor only up to its last reading known to be within "
                "the limits."
            ),
        )
    vanished = np.concatenate([member.followed.schedule.vanished for member in lot.members])
    if (vanished := vanished & ~few & ~lot.fates.worn & ~lot.fates.sudden).any():
        yield (
            "vanished",
            (
                f"The readings of {devices_in_words(projection, vanished)} stop before the end of the test, "
                "with no failure on record. The paths rest on the earlier readings; ask what became of them."
            ),
        )
    bounds = lot.columns(
        np.abs(each.followed.bounds) * each.followed.is_read.astype(float) for each in lot.members
    )
    if (bounded := np.asarray((bounds > 0).any(axis=0))).any():
        yield (
            "bounded_readings",
            (
                f"Some readings of {devices_in_words(projection, bounded)} are only bounds, such as '<1'. "
                "They stay out of the fit, and one that is open towards a limit counts as past it."
            ),
        )


def assumptions_of(projection: Projection) -> Iterator[str]:
    keys, basis = projection.keys, projection.lives.basis
    yield (
        f"Beyond its last reading, each device's {projection.lot.parameter_title} goes on following the "
        f"{projection.describe(projection.paths)}."
    )
    if projection.choice.straightened:
        yield (
            "The readings do not show that the drift slows down, so the power law was given an exponent of 1."
        )
    if keys.settling:
        yield f"Readings before {keys.settling} belong to the settling period, and were left out of the fit."
    if keys.correction:
        yield (
            f"Readings were corrected to {keys.correction.to} with T₀ = {keys.correction.t0} for every "
            "device."
        )
    if projection.lot.is_stepped:
        yield "The steps of stress add up by linear cumulative exposure. Times are those at the last step."
    if (noiseless := (projection.paths.degrees == 0) & (basis == Basis.PROJECTED)).any():
        yield (
            f"The readings of {devices_in_words(projection, noiseless)} leave no estimate of noise, so each "
            "path is taken as it stands."
        )
    for which, treatment in _TREATMENTS.items():
        if (basis == which).any():
            yield treatment.format(devices=devices_in_words(projection, basis == which), horizon=keys.horizon)


_AS_SURVIVOR = (
    "Each is a survivor, at the lesser of its own 95 % lower bound on life and the longest life in its cell."
)
_TREATMENTS = {
    Basis.NOT_SIGNIFICANT: "There is no significant drift towards a limit in {devices}. " + _AS_SURVIVOR,
    Basis.LEVELS_OFF: "The paths of {devices} level off before the limit. " + _AS_SURVIVOR,
    Basis.PAST_HORIZON: "The lives of {devices} lie past the horizon, so each is a survivor at {horizon}.",
    Basis.RANDOM_FAILURE: (
        "The sudden failures of {devices} are counted as random. For wear-out, each is a survivor at its "
        "last good reading."
    ),
    Basis.SUDDEN_FAILURE: (
        "The sudden failures of {devices} are counted as wear-out, each after its last good reading."
    ),
}
