"""The test that would demonstrate each requirement, before any is run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from rich.console import Console

from qualcheck.api.answer import Answer, neither_true_nor_false
from qualcheck.api.arguments import Figure, FilePath, SetValues, each_of, with_unit
from qualcheck.api.checking import open_specification
from qualcheck.core.errors import refuse
from qualcheck.core.exhibits import Note, Table
from qualcheck.core.progress import Progress, reporting, step
from qualcheck.dossier.formats.json_result import plain
from qualcheck.dossier.formats.terminal_listings import print_plan
from qualcheck.dossier.sections.test_plan import plan_exhibits
from qualcheck.engine.planning.flags import read_brief, with_readings
from qualcheck.engine.planning.plans import Option, plan_tests

Figures = Figure | Iterable[Figure] | None
Levels = Mapping[str, Figures] | str | Iterable[str] | None


@dataclass(frozen=True)
class RequirementPlan:
    """The tests that would demonstrate one requirement. It is neither true nor false.

    Attributes:
        title: That of the requirement.
        feasible: Whether some option lets a good lot pass.
        options: A mapping for each setting that was tried. `tests` holds, by name, each test's `duration`,
            its `unit`, and its `cells`: by stress, a `value` and a `unit`. `smallest` is the test that passes
            if no device fails, and `likely` the one that a good lot passes as often as asked. Each is None,
            or has the `devices` per cell, the `failures` allowed, a good lot's `chance`, and its standard
            `error` where it was simulated.
        notes: What the plan rests on, or why there is none.
    """

    title: str
    feasible: bool
    options: tuple[Mapping[str, Any], ...]
    notes: tuple[str, ...]

    def __bool__(self) -> bool:
        raise neither_true_nor_false("requirement.feasible")


@dataclass(frozen=True)
class Plan(Answer):
    """The plans for one specification. It is neither true nor false: test `plan.feasible`.

    Attributes:
        specification: Its id.
        title: Its title.
        feasible: Whether every requirement has a plan.
        requirements: By id, such as `requirements.wear_out`.
    """

    specification: str
    title: str
    feasible: bool
    requirements: Mapping[str, RequirementPlan] = field(repr=False)
    _exhibits: Mapping[str, tuple[Note | Table, ...]] = field(repr=False)

    def _print(self, console: Console) -> None:
        parts = [(each.title, name, self._exhibits[name]) for name, each in self.requirements.items()]
        print_plan(self.specification, self.title, parts, console)

    def __bool__(self) -> bool:
        raise neither_true_nor_false("plan.feasible")


def plan(
    spec: FilePath,
    *,
    values: SetValues = None,
    temperature: Figures = None,
    duration: Figures = None,
    stress: Levels = None,
    devices: int | None = None,
    margin: Figure = 3.0,
    chance: Figure = 80,
    sigma: Figure = 0.7,
    assume: Levels = None,
    simulations: int = 200,
    noise: Figure | None = None,
    bench: Figure | None = None,
    read_points: int = 6,
    exponent: Figure = 0.5,
    progress: Progress | None = None,
) -> Plan:
    """Works out the devices, hours and temperatures that would demonstrate each requirement.

    Args:
        spec: A specification file, or the name of a bundled one.
        values: Answers to what the packs ask, as for `check`.
        temperature: One or more to try: numbers in °C, or texts such as `"358 K"`.
        duration: One or more to try: numbers in hours, or texts such as `"500 cycles"`.
        stress: Levels of other stresses to try, as `{"voltage": ["50 V", "75 V"]}` or `["voltage=75V"]`.
        devices: Give the chance for this many devices.
        margin: A good lot is this many times better than the limit.
        chance: How often a good lot should pass, in percent.
        sigma: A good lot's σ of ln life, or 1/shape, where none is specified.
        assume: The constant to expect of each fitted law, as `{"temperature": "0.7 eV"}` or as texts.
        simulations: How many lots a simulated chance rests on.
        noise: For drift: the standard deviation of a reading, in percent of the way to the limit.
        bench: That of the error which all devices share at a read point, likewise.
        read_points: How many there are, evenly from 0 h to the end.
        exponent: That of a good lot's power law, where none is specified.
        progress: Called with the share done, from 0 to 1, and the title of the step.

    Raises:
        InputError: An argument or the specification is refused, or there is nothing to plan.
    """
    loaded, _ = open_specification(spec, values)
    # Where cycles count too, a bare length could be either, and is refused.
    time_unit = "" if loaded.spec.use.cycle_rate else "h"
    brief = read_brief(
        loaded.spec,
        stresses=[
            *(f"temperature={with_unit(each, '°C')}" for each in each_of(temperature)),
            *_named(stress),
        ],
        durations=[with_unit(each, time_unit) for each in each_of(duration)],
        constants=_named(assume),
        margin=_number("--margin", margin),
        sigma=_number("--sigma", sigma),
        chance=with_unit(chance, "%"),
        devices=None if devices is None else _count("--devices", devices, 1),
        lots=_count("--simulations", simulations, 20),
    )
    noise, bench = (None if each is None else with_unit(each, "%") for each in (noise, bench))
    points = _count("--read-points", read_points, 3)
    brief = with_readings(brief, noise, bench, points, _number("--exponent", exponent))
    with reporting(progress), step("Planning"):
        plans = list(plan_tests(loaded, brief))
    if not plans:
        raise refuse(
            loaded.document.place(()),
            "There is nothing to plan. Add a requirement on a life, a failure rate or a fraction failed.",
        )
    exhibits = {each.id: tuple(plan_exhibits(loaded.spec, each, brief)) for each in plans}
    requirements = {
        each.id: RequirementPlan(
            each.title,
            each.is_feasible,
            tuple(map(_option, each.options)),
            tuple(note.text for note in exhibits[each.id] if isinstance(note, Note)),
        )
        for each in plans
    }
    is_feasible = all(each.is_feasible for each in plans)
    return Plan(loaded.spec.id, loaded.spec.title, is_feasible, requirements, exhibits)


def _named(levels: Levels) -> list[str]:
    if isinstance(levels, Mapping):
        return [f"{name}={each}" for name, given in levels.items() for each in each_of(given)]
    return [str(each) for each in each_of(levels)]


def _number(flag: str, given: Figure) -> float:
    try:
        return float(given)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise refuse(None, f"{flag} is '{given}'. Write a number.") from None


def _count(flag: str, given: Figure, least: int) -> int:
    if not (number := _number(flag, given)).is_integer() or not least <= number <= 100_000:
        raise refuse(None, f"{flag} is {given}. Write a whole number from {least} to 100000.")
    return int(number)


def _option(option: Option) -> Any:
    tests = {
        test.run.name: {
            "duration": test.duration,
            "unit": test.unit.symbol,
            "cells": [
                {name: {"value": level.value, "unit": level.unit.symbol} for name, level in cell.items()}
                for cell in test.cells
            ],
        }
        for test in option.setting
    }
    return plain({"tests": tests, "smallest": option.smallest, "likely": option.likely})
