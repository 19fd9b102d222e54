"""Which tables and columns each test needs."""

from collections.abc import Iterator
from dataclasses import dataclass

from qualcheck.core.units import time_unit_of
from qualcheck.spec.junction import JUNCTION, may_be_cooled
from qualcheck.spec.prediction_keys import mission_keys
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.rules import ScreeningStep, TestRules
from qualcheck.spec.specification import Specification, Stage
from qualcheck.spec.stress_checks import stress_units

_ONLY_FROM_SWEEPS = ("kink", "snap_on")
_USUAL_UNITS = {"current": "mA", "voltage": "V", "optical_power": "mW"}

# The drive in service, which a test must reach even where no law gives credit for more.
_DRIVES = ("current", "optical_power", "voltage", "humidity")


@dataclass(frozen=True)
class Needs:
    """Which tables and columns a test needs, so that all its rules and predictions can be judged."""

    spec: Specification
    stage: Stage
    name: str
    rules: TestRules

    @property
    def predictions(self) -> list[Prediction]:
        spec, own = self.spec, f"{self.stage}.{self.name}"
        return [each for each in spec.predictions.values() if own in map(spec.run_id, each.test_names)]

    @property
    def confirmed(self) -> list[Prediction]:
        """Those from other tests, whose laws must carry this one to service too."""
        found = self.spec.predictions.values() if self.rules.confirms else ()
        return [each for each in found if each.followed_criterion in self.rules.criteria]

    def tables(self) -> dict[str, list[str]]:
        """The headings of each table, by its key in the evidence file."""
        parameters = list(dict.fromkeys(self._parameters()))
        read = [self._heading(name) for name in parameters if name not in _ONLY_FROM_SWEEPS]
        labels = ["device", *["lot"] * bool(self.rules.lots)]
        labels += ["group"] * (
            bool(self.rules.group_size) or any(each.per == "group" for each in self.rules.all_criteria)
        )
        when = [f"time ({self.time_unit})"]
        when += ["measured_at (°C)"] * any(criterion.measured_at for criterion in self.rules.all_criteria)
        stresses = self.stresses()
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
        if duration := self.rules.conditions.first_choice.duration:
            return time_unit_of(duration.amounts[0].quantity.unit).symbol
        limited = [name for each in self.spec.requirements.values() if each.in_cycles for name in each.of]
        is_limited_in_cycles = any(self.spec.predictions[name] in self.predictions for name in limited)
        return "cycles" if is_limited_in_cycles or "temperature_swing" in self.stresses() else "h"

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

    def stresses(self) -> dict[str, str]:
        """The heading of each stress."""
        names = [name for part in self.rules.conditions.parts.values() for name in part.stresses]
        names += self.rules.set_points
        names += mission_keys(mission).laws if (mission := self.rules.covers_mission) else ()
        names += [stress for each in self.predictions + self.confirmed for stress in each.stresses_read]
        if self.predictions + self.confirmed and "temperature_swing" not in names:
            names += [name for name in _DRIVES if any(name in each for each in self._lawless)]
        is_cooled = any(
            may_be_cooled(self.spec.part, each.laws) for each in self.predictions + self.confirmed
        )
        if is_cooled and any(JUNCTION in phase for _, phase in self.spec.use.phases):
            names.append(JUNCTION)
        if (
            JUNCTION in names
            and self.spec.part.thermal_resistance
            and not (is_cooled or self.spec.part.cooled)
        ):
            names = [name for name in names if name != "junction_temperature"] + [
                "temperature",
                "dissipation",
            ]
        units = stress_units(self.spec)
        symbols = {name: str(units.get(name) or self._usual_unit(name)) for name in names}
        return {name: f"{name} ({symbol})" if symbol else name for name, symbol in symbols.items()}

    @property
    def _lawless(self) -> Iterator[set[str]]:
        """For each prediction and phase, the stresses in service that it has no word on."""
        for each in self.predictions + self.confirmed:
            for _, phase in each.conditions_in(self.spec.use).phases:
                yield phase.keys() - each.stated_laws.keys() - each.stresses_borne.keys()

    @staticmethod
    def _usual_unit(stress: str) -> str:
        return next((unit for name, unit in _USUAL_UNITS.items() if stress.endswith(name)), "")

    @staticmethod
    def _without(stresses: dict[str, str], taken: list[str]) -> list[str]:
        return [heading for name, heading in stresses.items() if name not in taken]
