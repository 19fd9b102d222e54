"""Which tables and columns a test needs, so that all its rules and predictions can be judged."""

from collections.abc import Iterator
from dataclasses import dataclass

from qualcheck.core.units import CYCLES
from qualcheck.spec.limits import amounts_of
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.rules import ScreeningStep, TestRules
from qualcheck.spec.specification import Specification, Stage
from qualcheck.spec.stress_checks import stress_units

_ONLY_FROM_SWEEPS = ("kink", "snap_on")
_USUAL_UNITS = {"current": "mA", "voltage": "V", "optical_power": "mW"}


@dataclass(frozen=True)
class Needs:
    spec: Specification
    stage: Stage
    name: str
    rules: TestRules

    @property
    def predictions(self) -> list[Prediction]:
        spec, own = self.spec, f"{self.stage}.{self.name}"
        return [each for each in spec.predictions.values() if own in map(spec.run_id, each.test_names)]

    def tables(self) -> dict[str, list[str]]:
        """The headings of each table, by its key in the evidence file."""
        parameters = list(dict.fromkeys(self._parameters()))
        read = [self._heading(name) for name in parameters if name not in _ONLY_FROM_SWEEPS]
        labels = ["device", *["lot"] * bool(self.rules.lots)]
        labels += ["group"] * any(criterion.per == "group" for criterion in self.rules.all_criteria)
        when = [f"time ({self.time_unit})"]
        when += ["measured_at (°C)"] * any(criterion.measured_at for criterion in self.rules.all_criteria)
        stresses = self._stresses()
        tables = {}
        if read or (self.rules.controls and not parameters):
            tables["measurements"] = [*labels, *when, *self._without(stresses, parameters), *read]
        if len(read) < len(parameters):
            logged = [] if read else self._without(stresses, ["current", "optical_power"])
            tables["sweeps"] = [*labels, *when, *logged, "current (mA)", "optical_power (mW)"]
        # A constant rate can do without the time of each failure.
        timed = [each for each in self.predictions if not each.has_constant_rate]
        if not tables or any("lifetimes" in each.counts_failures_in for each in timed):
            ends = [when[0], "status", f"after ({self.time_unit})", "count", "mode"]
            tables["lifetimes"] = [*labels, *ends, *stresses.values()]
        return tables

    @property
    def time_unit(self) -> str:
        if duration := self.rules.conditions.duration:
            first = next(amounts_of(next(iter(duration.levels.values()))))
            return "cycles" if first.quantity.unit.measures_same(CYCLES) else "h"
        limited = [name for each in self.spec.requirements.values() if each.in_cycles for name in each.of]
        is_limited_in_cycles = any(self.spec.predictions[name] in self.predictions for name in limited)
        return "cycles" if is_limited_in_cycles or "temperature_swing" in self._stresses() else "h"

    def _parameters(self) -> Iterator[str]:
        wanted = [criterion.parameter for criterion in self.rules.all_criteria]
        wanted += [name for each in self.predictions for name in each.parameters_read]
        for name, step in self.spec.screening.items():
            rule = step.slower_than
            if rule and isinstance(self.rules, ScreeningStep) and self.name in (name, rule.step):
                wanted.append(rule.parameter)
        for name in wanted:
            yield from self._inputs_of(name)

    def _inputs_of(self, name: str) -> Iterator[str]:
        formula = self.spec.parameters[name].formula
        if formula is None:
            yield name
        for each in formula.names if formula else ():
            yield from self._inputs_of(each)

    def _heading(self, name: str) -> str:
        unit = self.spec.parameters[name].unit.symbol
        return f"{name} ({unit})" if unit else name

    def _stresses(self) -> dict[str, str]:
        """The heading of each stress."""
        names = [*self.rules.conditions.stresses, *self.rules.set_points]
        names += [stress for each in self.predictions for stress in each.stresses_read]
        if "junction_temperature" in names and self.spec.part.thermal_resistance:
            names = [
                *(name for name in names if name != "junction_temperature"),
                "temperature",
                "dissipation",
            ]
        units = stress_units(self.spec)
        symbols = {name: str(units.get(name) or self._usual_unit(name)) for name in names}
        return {name: f"{name} ({symbol})" if symbol else name for name, symbol in symbols.items()}

    @staticmethod
    def _usual_unit(stress: str) -> str:
        return next((unit for name, unit in _USUAL_UNITS.items() if stress.endswith(name)), "")

    @staticmethod
    def _without(stresses: dict[str, str], taken: list[str]) -> list[str]:
        return [heading for name, heading in stresses.items() if name not in taken]
