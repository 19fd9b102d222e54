"""A prediction's laws, applied to columns of stresses: from any test conditions to those of service."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from qualcheck.core.arrays import Floats, Mask
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_quantity, in_words, listing
from qualcheck.core.stresses import StressColumn, stress_in
from qualcheck.core.units import CYCLES, ELECTRONVOLT, HOUR, KELVIN, NUMBER, Quantity, Unit, parse_unit
from qualcheck.engine.stress_columns import Stresses, as_columns, values_in, with_junction_temperature
from qualcheck.life.data import History, log_factor
from qualcheck.life.laws import LAWS, Law
from qualcheck.life.numerics import quietly
from qualcheck.spec.acceleration import ActingLaw, BazLaw, LifeCurve, StatedFactor, TabulatedLaw, ThermalLaw
from qualcheck.spec.part import Part, Use
from qualcheck.spec.prediction_keys import PredictionKeys
from qualcheck.spec.specification import Specification

# ln of the life factor where a power law's stress is off, and nothing ages.
_IDLE = 200.0


def linear_unit(unit: Unit) -> Unit:
    """The unit in which ratios of a stress mean something: kelvin for °C, and mW for dBm."""
    return KELVIN if unit.measures_same(KELVIN) else parse_unit("mW") if unit.logarithmic else unit


def cycles_per_hour(use: Use) -> float:
    rate = use.cycle_rate
    if rate is None:
        return np.nan
    return rate.to(HOUR**-1 if rate.unit.measures_same(HOUR**-1) else CYCLES / HOUR)


@dataclass(frozen=True)
class Term:
    """One stress under its law. The law takes the stress in `unit`."""

    stress: str
    rule: ActingLaw
    unit: Unit

    @property
    def law(self) -> Law:
        return LAWS[self.rule.law]

    @property
    def constant_unit(self) -> Unit:
        if isinstance(self.rule, ThermalLaw):
            return ELECTRONVOLT
        if self.rule.law in ("power", "baz") or isinstance(self.rule, TabulatedLaw):
            return NUMBER
        return (ELECTRONVOLT if self.rule.law == "zhurkov" else NUMBER) / self.unit

    @property
    def given(self) -> float | None:
        constant = self.rule.constant
        if isinstance(constant, Quantity):
            return constant.to(self.constant_unit)
        return None if constant == "fit" else constant

    @property
    def constant_name(self) -> str:
        """Such as 'activation energy', or 'exponent of current'."""
        name = in_words(self.rule.constant_key)
        return name if isinstance(self.rule, ThermalLaw) else f"{name} of {in_words(self.stress)}"

    def constant_text(self, value: float, digits: int = 3) -> str:
        return format_quantity(value, self.constant_unit.symbol, digits)

    def levels(self, stresses: Stresses) -> Floats:
        """The stress as the law takes it."""
        levels = values_in(stresses, self.stress, self.unit)
        if isinstance(self.rule, BazLaw):
            return levels / stress_in(self.stress, self.rule.burnout, self.unit)
        if isinstance(self.rule, TabulatedLaw):
            corners = [
                (stress_in(self.stress, at, self.unit), np.log(life)) for at, life in self.rule.corners
            ]
            return np.asarray(np.exp(np.interp(np.abs(levels), *np.array(corners).T)))
        return np.abs(levels) if self.rule.law == "power" else levels

    @property
    def table_text(self) -> str:
        """Of a law that is stated as figures; empty for a formula."""
        if isinstance(self.rule, StatedFactor):
            return f"a factor of {self.rule.factor:g} from {self.rule.test} to {self.rule.use}"
        points = self.rule.points if isinstance(self.rule, LifeCurve) else ()
        return f"lives in the ratio of {listing([f'{life} at {at}' for at, life in points], 20)}" * bool(
            points
        )


@dataclass(frozen=True)
class Acceleration:
    """`in_cycles` says that the tests count their lives in cycles."""

    terms: tuple[Term, ...]
    part: Part
    use: Use
    in_cycles: bool
    temperature: str  # the name of the temperature that the laws act on

    @classmethod
    def of(cls, spec: Specification, prediction: PredictionKeys, in_cycles: bool = False) -> "Acceleration":
        use = prediction.conditions_in(spec.use)
        service = _phase_stresses(use, spec.part, {})
        terms = [Term(name, law, linear_unit(service[name].unit)) for name, law in prediction.laws.items()]
        temperature = "junction_temperature" if "junction_temperature" in prediction.laws else "temperature"
        return cls(tuple(terms), spec.part, use, in_cycles, temperature)

    @cached_property
    def service(self) -> Stresses:
        """The stresses in each phase of the service."""
        return _phase_stresses(self.use, self.part, {})

    @property
    def shares(self) -> Floats:
        return np.array([share for share, _ in self.use.phases])

    @property
    def fitted(self) -> list[int]:
        """The columns whose constant comes from the data."""
        return [column for column, term in enumerate(self.terms) if term.given is None]

    @property
    def given(self) -> dict[int, float]:
        return {column: term.given for column, term in enumerate(self.terms) if term.given is not None}

    @property
    def given_slopes(self) -> Floats:
        return np.array([self.given.get(column, np.nan) for column in range(len(self.terms))])

    @property
    def thermal_column(self) -> int | None:
        return next((i for i, term in enumerate(self.terms) if isinstance(term.rule, ThermalLaw)), None)

    @property
    def needed(self) -> list[str]:
        """The stresses that the laws read."""
        also = [self.temperature] if any(term.law.needs_temperature for term in self.terms) else []
        return list(dict.fromkeys([*(term.stress for term in self.terms), *also]))

    def idle(self, stresses: Stresses, rows: int) -> Mask:
        """Per row: the stress of a power law is zero, so that by that law nothing ages."""
        idle = np.zeros(rows, dtype=bool)
        for term in self.terms:
            if term.rule.law == "power" and term.given != 0:
                idle |= term.levels(stresses) == 0
        return idle

    def design(self, stresses: Stresses, rows: int) -> tuple[Floats, Floats]:
        """The covariates and offsets of the life model. Both are zero in the main phase of the service."""
        covariates, offset = self._terms_of(stresses, rows)
        idle = self.idle(stresses, rows)
        relative = np.where(np.isinf(covariates) | idle[:, None], 0.0, covariates - self._origin[0])
        return relative, np.where(idle, _IDLE, offset - self._origin[1])

    def history(self, hours: float = 1.0, changed: Mapping[str, Quantity] | None = None) -> History:
        """So many hours of the service, under some changed stresses."""
        stresses = _phase_stresses(self.use, self.part, changed or {})
        covariates, offset = self.design(stresses, len(self.shares))
        cycling = np.log(cycles_per_hour(self.use)) if self.in_cycles else 0.0
        return History.of(hours * self.shares, covariates, offset - cycling)

    def log_pace(self, slopes: Floats) -> float:
        """ln of the age that an hour of service adds."""
        return float(np.logaddexp.reduce(self.history().log_phase_ages(slopes)))

    @quietly()
    def own_factor(self, column: int, stresses: Stresses, slope: float) -> float:
        """What one law alone gives, from one set of stresses to the main phase of the service."""
        alone = replace(self, terms=(self.terms[column],))
        test, service = alone._terms_of(stresses, 1), alone._terms_of(self.service, len(self.shares))
        log_lives = [log_factor(*each, np.array([slope])) for each in (service, test)]
        return float(np.exp(log_lives[0][self.main_phase] - log_lives[1][0]))

    def factor_with(self, slopes: Floats) -> Callable[[Stresses], Floats]:
        """Per row, the hours of service that one hour or cycle under its stresses stands for."""

        def factor(stresses: Stresses) -> Floats:
            stresses = with_junction_temperature(stresses, self.part)
            rows = max((len(column.values) for column in stresses.values()), default=1)
            if not set(self.needed) <= stresses.keys() or (self.in_cycles and not self.use.cycle_rate):
                return np.full(rows, np.nan)
            with quietly():
                log_life = log_factor(*self.design(stresses, rows), slopes)
                return np.asarray(np.exp(-log_life - self.log_pace(slopes)))

        return factor

    def _terms_of(self, stresses: Stresses, rows: int) -> tuple[Floats, Floats]:
        covariates, offset = np.zeros((rows, len(self.terms))), np.zeros(rows)
        for column, term in enumerate(self.terms):
            levels = term.levels(stresses)
            kelvin = values_in(stresses, self.temperature, KELVIN) if term.law.needs_temperature else levels
            with np.errstate(divide="ignore", invalid="ignore"):
                covariates[:, column] = term.law.term(levels, kelvin)
                offset += term.law.offset(levels)
        return covariates, offset

    @cached_property
    def main_phase(self) -> int:
        return int(np.argmax(self.shares * ~self.idle(self.service, len(self.shares))))

    @cached_property
    def _origin(self) -> tuple[Floats, float]:
        covariates, offset = self._terms_of(self.service, len(self.shares))
        return np.nan_to_num(covariates[self.main_phase], posinf=0.0), float(offset[self.main_phase])


def _phase_stresses(use: Use, part: Part, changed: Mapping[str, Quantity]) -> dict[str, StressColumn]:
    return with_junction_temperature(as_columns([{**phase, **changed} for _, phase in use.phases]), part)
