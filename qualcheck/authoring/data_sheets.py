"""Blank data sheets for a specification, with the evidence file that names them and a covering note.

The sheets hold headings only: a time or temperature filled in beforehand would come back as evidence.
"""

import csv
import io
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from qualcheck.authoring.yaml_text import one_line
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import capitalised, in_words, listing
from qualcheck.core.units import NUMBER, Quantity, time_unit_of
from qualcheck.engine.stress_limits import StressLimits, conditions_in_words
from qualcheck.life.sampling import ltpd_sample_size
from qualcheck.spec.criteria import Criterion
from qualcheck.spec.limits import Amount
from qualcheck.spec.prediction_keys import mission_keys
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.rules import Sample, ScreeningStep, TestRules
from qualcheck.spec.specification import Specification, Stage
from qualcheck.spec.stress_checks import stress_units

_ONLY_FROM_SWEEPS = ("kink", "snap_on")
_USUAL_UNITS = {"current": "mA", "voltage": "V", "optical_power": "mW"}

_ADVICE = {
    "measurements": "One row for each device and time of reading, and for each temperature of reading where "
    "there is a column measured_at. Begin at time 0. Leave a cell empty if nothing was read, and write OPEN "
    "or SHORT for a device that died. Answer a question with yes or no.",
    "sweeps": "One row for each point of a light-current curve, from below threshold, in 100 steps or more.",
    "lifetimes": "One row for each device, with the status failed or survived. A row may stand for several "
    "devices if it has a count. For a failure found at an inspection, 'after' is the inspection before.",
}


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
        if duration := self.rules.conditions.first_choice.duration:
            return time_unit_of(duration.amounts[0].quantity.unit).symbol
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
        names = [name for part in self.rules.conditions.parts.values() for name in part.stresses]
        names += self.rules.set_points
        names += mission_keys(mission).laws if (mission := self.rules.covers_mission) else ()
        names += [stress for each in self.predictions for stress in each.stresses_read]
        if "junction_temperature" in names and self.spec.part.thermal_resistance:
            names = [name for name in names if name != "junction_temperature"] + [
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


def sheet_files(spec: Specification) -> dict[str, bytes]:
    tests = [Needs(spec, *test) for test in spec.all_tests()]
    if not tests:
        raise refuse(
            None, f"{spec.id} has no test or screening step, so there is nothing to ask a supplier for."
        )
    files: dict[str, bytes] = {}
    named: list[tuple[Needs, dict[str, str]]] = []
    for test in tests:
        sheets = {}
        for kind, headings in test.tables().items():
            sheets[kind] = _free_name(test.name + ("" if kind == "measurements" else f"-{kind}"), files)
            files[sheets[kind]] = _sheet(headings)
        named.append((test, sheets))
    texts = {"README.txt": _covering_note(spec, named), "evidence.yaml": _evidence(named)}
    return {name: "".join(f"{line}\n" for line in lines).encode() for name, lines in texts.items()} | files


def _free_name(wanted: str, taken: Mapping[str, bytes]) -> str:
    stem = re.sub(r"[\W_]+", "-", wanted.casefold()).strip("-")[:60] or "test"
    names = (f"{stem}-{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
    return next(name for name in names if name not in taken)


def _sheet(headings: list[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(headings)
    # Without the byte-order mark a spreadsheet garbles µ and °.
    return text.getvalue().encode("utf-8-sig")


def _evidence(tests: list[tuple[Needs, dict[str, str]]]) -> Iterator[str]:
    yield "# Fill in between the quotation marks. README.txt says what each sheet should hold."
    yield from ("format: 1", 'supplier: ""', 'lot: ""', 'part_number: ""')
    yield "# Remove the # below, and give the day on which the oldest test ended."
    yield "# date: YYYY-MM-DD"
    for stage in dict.fromkeys(test.stage for test, _ in tests):
        yield f"\n{stage}:"
        for test, sheets in tests:
            if test.stage == stage:
                yield f"  {one_line(test.name)}:"
                yield from (f"    {line}" for line in _stated_test(test, sheets))


def _stated_test(test: Needs, sheets: Mapping[str, str]) -> Iterator[str]:
    yield from (f"{kind}: {file}" for kind, file in sheets.items())
    if test.rules.performed_by:
        yield 'performed_by: ""  # who ran the test: supplier, buyer or laboratory'
    if test.rules.specimen:
        yield 'specimen: ""  # what was tested, such as module or submount'
    if test.rules.controls:
        yield "controls: []  # the serial numbers of the unstressed devices, such as [C1, C2]"


def _covering_note(spec: Specification, tests: list[tuple[Needs, dict[str, str]]]) -> Iterator[str]:
    yield f"Data sheets for {spec.id}" + (f": {spec.title}" if spec.title else "")
    yield ""
    yield from textwrap.wrap(
        "Please fill in evidence.yaml and the sheets, and return the whole folder. Keep the headings; give "
        "each figure in its heading's unit. A stress such as temperature is that of the test, and stands in "
        "every row. Leave the sheet of a test that was not run as it is.",
        100,
    )
    for kind in dict.fromkeys(kind for _, sheets in tests for kind in sheets):
        yield ""
        yield from textwrap.wrap(f"{capitalised(kind)}: {_ADVICE[kind]}", 100)
    for test, sheets in tests:
        title = test.rules.title or capitalised(in_words(test.name))
        yield f"\n{title} ({', '.join(sheets.values())})"
        for line in dict.fromkeys(_asked(test)):
            yield from textwrap.wrap(capitalised(line), 100, initial_indent="  - ", subsequent_indent="    ")


def _asked(test: Needs) -> Iterator[str]:
    rules, spec = test.rules, test.spec
    for name, rule in rules.conditions.stresses.items():
        yield f"{in_words(name)}: {StressLimits(spec, name, rule, {}).in_words()}"
    if alternatives := rules.conditions.one_of:
        yield f"one of: {'; or '.join(conditions_in_words(spec, each) for each in alternatives)}"
    counts = {"duration": rules.conditions.duration, "production lots": rules.lots}
    counts |= {f"levels of {in_words(name)}": rule for name, rule in rules.set_points.items()}
    yield from (f"{what}: {rule.levels_in_words()}" for what, rule in counts.items() if rule)
    if rules.equivalent:
        yield f"or an equivalent time at a temperature of {rules.equivalent.temperature.levels_in_words()}"
    if rules.sample and (rules.sample.min or rules.sample.ltpd):
        yield f"devices: {_devices(rules.sample)}"
    if rules.controls:
        yield f"unstressed control devices, read with the others: at least {rules.controls.min}"
    for what, choice in (("run by", rules.performed_by), ("tested", rules.specimen)):
        if choice:
            yield f"{what}: {listing(choice.one_of, conjunction='or')}"
    if rules.sweeps and "sweeps" in test.tables():
        yield f"sweep to at least {rules.sweeps.up_to} of {rules.sweeps.nominal_power}"
    yield from (_reading(spec, criterion, test.time_unit) for criterion in rules.all_criteria)
    if any(each.followed_criterion for each in test.predictions):
        yield "read at three or more times in between too, since the drift is to be projected"


def _devices(sample: Sample) -> str:
    if sample.ltpd is None:
        return f"at least {sample.min}"
    plan = f"an LTPD of {100 * sample.ltpd:g} %"
    accept = sample.accept or Amount(Quantity(0, NUMBER))
    if isinstance(accept, Amount) and accept.quantity.unit == NUMBER:
        fewest = ltpd_sample_size(sample.ltpd, int(accept.quantity.value))
        return f"at least {max(fewest, sample.min or 0)}, for {plan}"
    return f"enough for {plan}" + (f", and at least {sample.min}" if sample.min else "")


def _reading(spec: Specification, criterion: Criterion, time_unit: str) -> str:
    points = [criterion.baseline or f"0 {time_unit}", "end"] if criterion.drifts else []
    times = ["the end" if point == "end" else str(point) for point in (*points, *criterion.read_at)]
    text = f"read {spec.parameter_title(criterion.parameter)}"
    if formula := spec.parameters[criterion.parameter].formula:
        text += f" (from {listing([in_words(name) for name in formula.names])})"
    if times:
        text += f" at least at {listing(list(dict.fromkeys(times)), most=50)}"
    if criterion.measured_at:
        text += f", measured at {listing([str(each) for each in criterion.measured_at], most=50)}"
    return text
