"""Fits a lot's readings by the law that the specification asks for, or by any other."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_number, format_quantity, listing
from qualcheck.engine.predictions.degradation.feedback import Feedback
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import Lot, Member
from qualcheck.evidence.tables import Lifetimes
from qualcheck.life.degradation.censoring import DeviceLives, device_lives
from qualcheck.life.degradation.choice import Choice, choose
from qualcheck.life.degradation.diagnostics import cell_medians
from qualcheck.life.degradation.path_fitting import Paths, ShapeRule, fit_paths
from qualcheck.life.degradation.path_shapes import LAWS, PLAIN, Law
from qualcheck.spec.degradation import DegradationKeys

# Never the saturating law: a ceiling ends all wear-out, and the two-stage law finds one where it exists.
_AUTOMATIC_RIVALS = ("linear", "exponential", "logarithmic", "diffusion", "two_stage")
_SHAPES_TO_TRY: dict[str, tuple[ShapeRule, ...]] = {"power": (0.5, "lot", "device")}


@dataclass(frozen=True)
class Projection:
    """A lot with the keys of its prediction. `random_deaths` holds ids of tests."""

    lot: Lot
    keys: DegradationKeys
    random_deaths: Collection[str]

    @cached_property
    def values(self) -> Floats:
        return self.lot.settled(self.keys.settling)

    @cached_property
    def horizon(self) -> float:
        return self.lot.in_time_unit(self.keys.horizon, "horizon") if self.keys.horizon else np.inf

    @cached_property
    def choice(self) -> Choice:
        path = self.keys.path
        if path.law == "auto":
            return self._automatic_choice()
        if not self.suits(path.law):
            raise UnusableReadingsError(
                f"The {LAWS[path.law].title} needs readings above zero, and those of "
                f"{self.lot.parameter_title} are not. Choose another path."
            )
        paths = self.fit(path.law, self.stated_rule)
        if np.isnan(paths.shape).all():
            key = paths.law.clock.shape
            raise UnusableReadingsError(f"The readings are too few to fit the path's '{key}'. State it.")
        return Choice(paths)

    @property
    def stated_rule(self) -> ShapeRule:
        path = self.keys.path
        if path.time_constant:
            return self.lot.in_time_unit(path.time_constant, "time_constant")
        return "device" if path.exponent == "fit" else path.exponent

    @property
    def paths(self) -> Paths:
        return self.choice.paths

    @cached_property
    def lives(self) -> DeviceLives:
        return self.lives_by(self.paths)

    def _automatic_choice(self) -> Choice:
        power = self.fit("power", self.stated_rule)
        rivals = [self.fit(name) for name in _AUTOMATIC_RIVALS if self.is_plausible(name)]
        if not isinstance(power.rule, str):
            rivals.insert(0, self.fit("power"))
        return choose(power, rivals)

    def suits(self, name: str) -> bool:
        """Whether the law's scale holds the readings of every device that has not worn out."""
        if self.lot.unit.logarithmic or (LAWS[name].scale is PLAIN and name != "thermal_feedback"):
            return True
        return not (self.values[:, ~self.lot.fates.worn] <= 0).any()

    def is_plausible(self, name: str) -> bool:
        """Whether a law could describe these readings, without constants that only a specification gives."""
        if name == "diffusion" and not np.isfinite(self.lot.limits[0]).any():
            return False
        return name != "thermal_feedback" and self.suits(name)

    def other_laws(self, names: Iterable[str] = LAWS) -> Iterator[Paths]:
        """The paths by each plausible law but the one used."""
        for name in filter(self.is_plausible, names):
            for rule in _SHAPES_TO_TRY.get(name, ("lot",)):
                if name != self.paths.law.name or (rule != self.paths.rule and LAWS[name].clock.shape):
                    paths = self.fit(name, rule)
                    if not np.isnan(paths.slope).all():
                        yield paths

    def law(self, name: str) -> Law:
        law = replace(LAWS[name], scale=self.feedback.scale) if name == "thermal_feedback" else LAWS[name]
        is_power_in_dbm = self.lot.unit.logarithmic and law.scale is not PLAIN
        return replace(law, scale=law.scale.of_decibels()) if is_power_in_dbm else law

    def fit(self, name: str, rule: ShapeRule = "lot") -> Paths:
        return fit_paths(self.law(name), self.lot.time, self.values, rule, self.lot.cells)

    def lives_by(self, paths: Paths) -> DeviceLives:
        return device_lives(
            paths,
            self.limits,
            self.lot.fates,
            self.lot.cells,
            random_deaths=self.is_random,
            horizon=self.horizon,
        )

    @cached_property
    def feedback(self) -> Feedback:
        return Feedback.of(self.lot, self.keys.path)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """Those of the criterion, unless thermal runaway comes first."""
        lower, upper = self.lot.limits
        return lower, self.feedback.end_of_life(upper) if self.keys.path.law == "thermal_feedback" else upper

    @cached_property
    def is_random(self) -> Mask:
        """Per device, whether a constant-rate prediction would count its sudden death."""
        return np.array([each.run.id in self.random_deaths for each in self.lot.members])[self.lot.member_of]

    def median_lives(self, lives: DeviceLives) -> Floats:
        """Per cell, the middle of the lives that drift decides; NaN where there is none."""
        return np.asarray(cell_medians(np.where(lives.worn_out, lives.time, np.nan), self.lot.cells))

    def tables(self, lives: DeviceLives) -> dict[str, Lifetimes]:
        """By the id of the test."""
        return {member.run.id: _lifetimes(member, lives, span) for member, span in self.lot.spans()}

    def describe(self, paths: Paths) -> str:
        """The law with its constant, as it reads in a sentence."""
        kind, shapes = paths.law.clock.shape, np.asarray(paths.shape)
        if kind is None:
            return paths.law.title
        symbol, unit = ("n", "") if kind == "exponent" else ("τ", str(self.lot.time_unit))
        if paths.rule == "device":
            return f"{paths.law.title}, {symbol} fitted to each device"
        levels = np.unique(shapes[~np.isnan(shapes)])
        figures = [
            *map(format_number, levels[:-1]),
            format_quantity(levels[-1] if levels.size else None, unit),
        ]
        return f"{paths.law.title}, {symbol} = {listing(figures, 4)}" + (
            " (fitted)" if paths.rule == "lot" else ""
        )


def _lifetimes(member: Member, lives: DeviceLives, span: slice) -> Lifetimes:
    """A survivor of no time at all says nothing, and has no row."""
    source = member.followed.schedule.table
    rows = np.flatnonzero(lives.failed[span] | (lives.time[span] > 0))
    return Lifetimes(
        time=np.asarray(lives.time[span][rows]),
        time_unit=source.time_unit,
        failed=lives.failed[span][rows],
        after=np.asarray(lives.after[span][rows]),
        count=np.ones(len(rows), dtype=np.int64),
        stresses={name: replace(c, values=c.values[rows]) for name, c in member.exposure.stresses.items()},
        labels={"device": source.devices.gather(rows)},
        locate=lambda row, _: source.locate(int(source.starts[rows[row]]), None),
    )
