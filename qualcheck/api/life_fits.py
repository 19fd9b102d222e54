"""The life fitter and its calibrated bounds, without a specification."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from qualcheck.api.answer import Answer
from qualcheck.api.life_columns import (
    THERMAL_LAWS,
    Laws,
    check_series,
    from_frame,
    lives_of,
    numbers,
    require,
)
from qualcheck.core.errors import refuse, suggest
from qualcheck.core.formatting import format_number, in_words, listing
from qualcheck.core.stresses import HIGHEST_ENERGY_EV, HIGHEST_USUAL_ENERGY_EV
from qualcheck.dossier.formats.json_result import plain
from qualcheck.evidence.frames import is_frame
from qualcheck.life.ageing_in_service import Service
from qualcheck.life.bounds import bound, share_bounds
from qualcheck.life.data import Lives
from qualcheck.life.distributions import DISTRIBUTIONS
from qualcheck.life.fitting import Fit, fit_lives
from qualcheck.life.targets import FailureRate, FractionFailed, LifeAt, MeanLife, Slope, Spread, Target

if TYPE_CHECKING:
    from rich.console import Console

Levels = Mapping[str, float] | None

_GIVE_SPREAD = "Give 'sigma' or 'shape' from earlier experience."
_REASONS = {
    "no_failures": "No device failed.",
    "no_survivors": "Every device had failed by its first read-out.",
    "one_level": "A stress was not varied on its own. Give its constant.",
    "failures_at_one_level": "The failures fix the life at one level of a stress only. Give its constant.",
    "no_spread": f"The failures are too few, or too alike in time, to show how lives spread. {_GIVE_SPREAD}",
    "spread_unbounded": f"The share failed does not grow from one read-out to the next. {_GIVE_SPREAD}",
    "entered_late": f"Devices entered at an age, and any share may have failed before. {_GIVE_SPREAD}",
}
_ATTRIBUTES = (
    *("distribution", "estimable", "reason", "devices", "failures"),
    *("location", "sigma", "shape", "constants", "log_likelihood", "notes"),
)


@dataclass(frozen=True)
class Estimate:
    """A figure with its confidence bounds.

    Each bound is one-sided: two at 95 % enclose a 90 % interval. Where the data show nothing, a bound is
    the one that holds without any, such as a life of at least 0.

    Attributes:
        value: The maximum-likelihood estimate, or None if there is none.
        lower: The true figure is at least this, with `confidence`.
        upper: The true figure is at most this, with `confidence`.
        confidence: As a fraction.
        method: How the bounds were found.
        note: What to know about them, such as that few failures made them conservative.
    """

    value: float | None
    lower: float
    upper: float
    confidence: float
    method: str
    note: str

    def to_dict(self) -> dict[str, Any]:
        """Its attributes as strict JSON. A figure that is not finite is None."""
        return dict(plain(self))


@dataclass(frozen=True, eq=False, repr=False)
class LifeFit(Answer):
    """A life distribution fitted by maximum likelihood. A figure without an estimate is None.

    Times are in the unit of the data. The methods take `at`, the level of every stress of the fit, and
    `confidence`, a fraction from 0.5 up.

    Attributes:
        distribution: As it was asked for.
        devices: How many were given.
        failures: How many of them failed.
    """

    distribution: str
    devices: int
    failures: int
    _set_apart: tuple[str, ...]
    _odd_levels: tuple[str, ...]
    _lives: Lives
    _laws: Laws
    _spread: float | None
    _slopes: Mapping[int, float]
    _dead: float
    _seen_from_new: float

    @cached_property
    def _fit(self) -> Fit:
        return fit_lives(self._lives, self.distribution, spread=self._spread, slopes=self._slopes)

    @property
    def estimable(self) -> bool:
        """Whether the data give an estimate. Without one, they may still give a bound."""
        return self._fit.peak is not None

    @property
    def reason(self) -> str:
        """Why there is no estimate."""
        problem = self._fit.problem
        if problem and problem.cause == "no_failures" and self._dead:
            return "No device failed after time 0."
        return _REASONS.get(problem.cause, "The data do not settle on one best fit.") if problem else ""

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or set apart, and what is hard to believe."""
        return (*self._set_apart, *self._doubts())

    @property
    def location(self) -> float | None:
        """μ: ln of a lognormal median or of a Weibull characteristic life, or a normal mean.

        With stresses it is the intercept, to which each law adds its constant times its term.
        """
        found, laws = self._fit.estimate, self._laws
        return _known(found.location - found.slopes @ laws.centre - laws.centre_offset)

    @property
    def sigma(self) -> float | None:
        """The spread of ln life, or of a normal life itself. For Weibull lives it is 1/shape."""
        return _known(self._fit.estimate.spread)

    @property
    def shape(self) -> float | None:
        """β of Weibull lives."""
        return 1 / self.sigma if self.sigma and self.distribution == "weibull" else None

    @property
    def constants(self) -> dict[str, float | None]:
        """By stress, the constant of its law, given or fitted."""
        return dict(zip(self._laws.names, map(_known, self._fit.estimate.slopes), strict=True))

    @property
    def log_likelihood(self) -> float | None:
        """Of the times themselves, not of their logarithms."""
        return _known(self._fit.log_likelihood)

    def life(self, fraction: float = 0.5, *, at: Levels = None, confidence: float = 0.9) -> Estimate:
        """The time by which `fraction` has failed: 0.1 gives the B10 life."""
        share = _number("fraction", fraction, 0, 1, "Give a share between 0 and 1, such as 0.1.")
        return self._in_service(lambda service: LifeAt(service, share), at, confidence)

    def mean_life(self, *, at: Levels = None, confidence: float = 0.9) -> Estimate:
        """The mean time to failure."""
        return self._in_service(MeanLife, at, confidence)

    def fraction_failed(self, time: float, *, at: Levels = None, confidence: float = 0.9) -> Estimate:
        """The share of one that has failed by `time`."""
        return self._in_service(
            lambda service: FractionFailed(service, _positive("time", time)), at, confidence
        )

    def failure_rate(self, time: float, *, at: Levels = None, confidence: float = 0.9) -> Estimate:
        """The hazard at `time`, per unit of time. For hours, 1e9 times it is in FIT."""
        return self._in_service(lambda service: FailureRate(service, _positive("time", time)), at, confidence)

    def parameter(self, name: str, *, confidence: float = 0.9) -> Estimate:
        """`"sigma"`, a Weibull `"shape"`, or the constant of the stress of that name."""
        stresses = list(self._laws.names)
        names = [*stresses, "sigma", *["shape"] * (self.distribution == "weibull")]
        if name not in names:
            raise refuse(None, f"This fit has no parameter '{name}'. {suggest(str(name), names)}")
        if name in stresses:
            return self._estimate(Slope(stresses.index(name)), confidence)
        found = self._estimate(Spread(), confidence)
        if name == "sigma":
            return found
        lower, upper = (1 / each if each else math.inf for each in (found.upper, found.lower))
        return Estimate(self.shape, lower, upper, found.confidence, found.method, found.note)

    def to_dict(self) -> dict[str, Any]:
        """Its attributes as strict JSON."""
        return {name: plain(getattr(self, name)) for name in _ATTRIBUTES}

    def show(self) -> None:
        """Prints its attributes."""
        super().show()

    def _doubts(self) -> Iterator[str]:
        yield from self._odd_levels
        for stress, energy in self.constants.items():
            if self._laws.names[stress] in THERMAL_LAWS and not 0 <= (energy or 0) <= HIGHEST_USUAL_ENERGY_EV:
                yield (
                    f"The activation energy of '{stress}' is {energy:.4g} eV, which is hard to believe: few "
                    f"mechanisms lie outside 0 to {HIGHEST_USUAL_ENERGY_EV:g} eV."
                )

    def _in_service(self, figure: Callable[[Service], Target], at: Levels, confidence: float) -> Estimate:
        levels, dead, level = _mapping("at", at), self._dead, _confidence(confidence)
        terms, offset = self._laws.terms(levels, 1, "at")

        def with_dead(share: float) -> Target:
            return figure(Service.at(terms[0], offset[0], dead_share=share))

        target, notes = with_dead(dead and dead / self._seen_from_new), [*self._laws.doubts(levels)]
        if not dead or isinstance(target, FailureRate):
            return self._estimate(target, level, notes)
        shares, each = share_bounds(dead, self._seen_from_new, level)
        lower, upper = map(with_dead, shares if isinstance(target, FractionFailed) else shares[::-1])
        notes.append("The bounds allow for chance in the share dead at time 0, and are conservative.")
        return replace(self._estimate(target, each, notes, (lower, upper)), confidence=level)

    def _estimate(
        self, target: Target, confidence: float, notes: Sequence[str] = (), ends: Sequence[Target] = ()
    ) -> Estimate:
        """`ends` stand in for `target` in the lower and the upper bound."""
        level, (least, most) = _confidence(confidence), ends or (target, target)
        lower, upper = bound(self._fit, least, level, "lower"), bound(self._fit, most, level, "upper")
        method = listing([each for each in dict.fromkeys((lower.method, upper.method)) if each != "none"])
        said = (self.reason, lower.note, upper.note, *self._doubts(), *notes)
        value, note = _known(self._fit.value(target)), " ".join(dict.fromkeys(filter(None, said)))
        return Estimate(value, float(lower.value), float(upper.value), level, method or "none", note)

    def _print(self, console: "Console") -> None:
        from qualcheck.dossier.formats.terminal_listings import print_facts

        figures = {name: getattr(self, name) for name in ("location", "sigma", "shape", "log_likelihood")}
        figures |= {f"{stress} ({law})": self.constants[stress] for stress, law in self._laws.names.items()}
        facts = [
            (in_words(name), format_number(each, 6)) for name, each in figures.items() if each is not None
        ]
        facts += [("note", each) for each in (self.reason, *self.notes) if each]
        title = f"{self.distribution.capitalize()} lives: {self.failures} of {self.devices} failed"
        print_facts(title, facts, console)

    def __repr__(self) -> str:
        return f"<LifeFit: {self.distribution} lives, {self.failures} of {self.devices} failed>"

    def __getstate__(self) -> dict[str, Any]:
        """The numerics tell distributions by identity, which a copy would lose. Fitting again is quick."""
        return {name: value for name, value in vars(self).items() if name != "_fit"}


def fit(
    time: Any,
    failed: ArrayLike | None = None,
    *,
    after: ArrayLike | None = None,
    count: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    distribution: Literal["lognormal", "weibull", "exponential", "normal"] = "lognormal",
    sigma: float | None = None,
    shape: float | None = None,
    stresses: Mapping[str, ArrayLike] | None = None,
    acceleration: Mapping[str, str] | None = None,
    constants: Mapping[str, float] | None = None,
) -> LifeFit:
    """Fits a life distribution, with the fitter and the bounds that `check` uses.

    Args:
        time: For each row, when it failed or was last seen to work, in any one unit. Or a polars or pandas
            frame, or a mapping, with the columns `time` and `failed`, any of `after`, `count` and `entry`,
            and one for each stress in `acceleration`. They may have the headings of a table of lifetimes.
        failed: True for a failure and False for a survivor, or words such as F and S. By default all failed.
        after: For a failure found at a read-out, when it last worked; 0 before the first. NaN otherwise.
        count: How many devices each row stands for.
        entry: The age at which each row came under observation.
        distribution: That of the lives.
        sigma: Holds the spread of lognormal or normal lives at this value.
        shape: Holds the shape of Weibull lives at this value.
        stresses: By name, the constant level of each row.
        acceleration: By stress, its law. Life goes as exp(Ea/kT) under `"arrhenius"` and as exp(Ea/kT)/T
            under `"eyring"`, with Ea in eV, and levels in °C unless the name has a unit, as `"T (K)"` has;
            as S^-n under `"power"`; and as exp(-b·S) under `"exponential"`.
        constants: By stress, the Ea, n or b to hold fixed. The others are fitted.

    Returns:
        The fit. Where the data admit no estimate, `estimable` is false and `reason` says why.

    Raises:
        InputError: An argument is refused. The message names the first row at fault, counted from 0.
    """
    laws_by_stress, notes = _mapping("acceleration", acceleration), []
    columns: dict[str, Any] = {"failed": failed, "after": after, "count": count, "entry": entry}
    if isinstance(time, Mapping) or is_frame(time):
        columns, unused = from_frame(time, columns | {"stresses": stresses}, laws_by_stress)
        stresses = {name: columns[name] for name in laws_by_stress}
        notes += [f"Columns not used: {listing(unused, 40)}."] * bool(unused)
    else:
        check_series({"time": time} | columns, _mapping("stresses", stresses))
    spread = _given_spread(distribution, sigma, shape)
    if laws_by_stress and distribution == "normal":
        raise refuse(None, "Normal lives cannot be fitted with stresses here. Choose another distribution.")
    levels = _mapping("stresses", stresses)
    lives, laws, dead, from_new = lives_of({"time": time} | columns, laws_by_stress, levels)
    if dead:
        notes.append(
            f"{dead:.0f} had failed at time 0. That share stays out of the fit and of the failure rate, "
            "and counts in every life and fraction failed."
        )
    slopes = {}
    for stress, value in _mapping("constants", constants).items():
        if stress not in laws.names:
            raise refuse(None, f"constants: 'acceleration' has no law for '{stress}'.")
        most, advice = math.inf, "Give a finite constant."
        if laws.names[stress] in THERMAL_LAWS:
            most, advice = (
                np.nextafter(HIGHEST_ENERGY_EV, most),
                "No ageing has that activation energy in eV.",
            )
        slopes[list(laws.names).index(stress)] = _number(f"constants['{stress}']", value, -most, most, advice)
    devices, failures = round(lives.devices + dead), round(lives.failures + dead)
    odd = tuple(laws.doubts(levels))
    found = LifeFit(
        distribution, devices, failures, tuple(notes), odd, lives, laws, spread, slopes, dead, from_new
    )
    found._fit  # noqa: B018 (so that the time is spent here)
    return found


def _given_spread(distribution: str, sigma: float | None, shape: float | None) -> float | None:
    if not isinstance(distribution, str) or distribution not in DISTRIBUTIONS:
        raise refuse(
            None, f"There is no distribution '{distribution}'. {suggest(str(distribution), DISTRIBUTIONS)}"
        )
    if shape is not None and distribution != "weibull":
        raise refuse(None, f"Only Weibull lives have a 'shape', and the distribution is {distribution}.")
    if sigma is not None and distribution not in ("lognormal", "normal"):
        raise refuse(
            None, f"Only lognormal and normal lives take a 'sigma', and the distribution is {distribution}."
        )
    if shape is not None:
        return 1 / _number("shape", shape, 1e-300, math.inf, "Give a finite number above 0.")
    return None if sigma is None else _positive("sigma", sigma)


def _mapping(name: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping | None):
        raise refuse(None, f"'{name}' must be a mapping by the name of each stress.")
    return dict(given or {})


def _number(name: str, given: Any, above: float, below: float, advice: str) -> float:
    value = numbers(name, given, 1)
    require((value > above) & (value < below), name, value, advice)
    return float(value[0])


def _confidence(given: Any) -> float:
    advice = "Give a fraction from 0.5 to below 1, such as 0.9."
    return _number("confidence", given, np.nextafter(0.5, 0), 1, advice)


def _positive(name: str, given: Any) -> float:
    return _number(name, given, 0, math.inf, "Give a finite number above 0.")


def _known(figure: Any) -> float | None:
    return float(figure) if math.isfinite(figure) else None
