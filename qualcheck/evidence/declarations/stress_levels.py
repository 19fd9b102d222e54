"""The stresses that are credited, against titles and against the other tables of the test."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from qualcheck.core.formatting import format_quantity, in_words
from qualcheck.core.record import OpenPoint
from qualcheck.core.stresses import convert_stress, set_point_tolerance, stress_in
from qualcheck.core.units import Quantity
from qualcheck.evidence.declarations.declared_test import WHICH, DeclaredTest
from qualcheck.readers.notes import quoted


def question_stresses(test: DeclaredTest) -> Iterator[OpenPoint]:
    conditions = test.evidence.stated.conditions
    for name in test.context.stresses:
        if not (statements := test.on(name)) or not (unit := test.context.stresses[name]):
            continue
        # A title does not say which temperature it gives.
        names = [
            each for each in test.context.stresses if each == name or (name == "temperature" and name in each)
        ]
        holders = [
            conditions,
            *conditions.steps,
            *(step.ramp_to for step in conditions.steps if step.ramp_to),
        ]
        declared = [each.stresses[kin] for each in holders for kin in names if kin in each.stresses]
        columns = [table.stresses[name] for table in test.tables if name in table.stresses]
        declared += [
            Quantity(level, each.unit)
            for each in columns
            for level in np.unique(each.values)[:1000]
            if np.isfinite(level)
        ]
        own = (name, "high_temperature") if name == "temperature" else (name,)
        if not columns and not any(each in holder.stresses for holder in holders for each in own):
            continue
        levels = np.array([stress_in(name, each, unit) for each in declared if each.unit.measures_same(unit)])
        extra = [conditions.measured_at] if name == "temperature" and conditions.measured_at else []
        levels = np.append(levels, [stress_in(name, each, unit) for each in extra])
        for statement in statements if declared else ():
            stated = np.array(
                [stress_in(name, each, unit) for each in statement.values if isinstance(each, Quantity)]
            )
            if not (np.abs(stated[:, None] - levels) <= set_point_tolerance(levels, unit) * (1 + 1e-9)).any():
                message = (
                    f"{quoted(statement.text)} does not fit the {in_words(name)} of {declared[0]} "
                    "that is credited."
                )
                yield OpenPoint(statement.at, message, WHICH)
                break


def question_stresses_of_tables(test: DeclaredTest) -> Iterator[OpenPoint]:
    """The tables of one test are of the same devices, so the later must not bring levels of its own."""
    for first, second in combinations(test.tables, 2):
        for name in sorted(first.stresses.keys() & second.stresses):
            unit = first.stresses[name].unit
            ours, theirs = (
                np.unique(convert_stress(name, each.stresses[name].values, each.stresses[name].unit, unit))[
                    :1000
                ]
                for each in (first, second)
            )
            is_near = np.abs(theirs[:, None] - ours) <= set_point_tolerance(ours, unit)
            if len(apart := theirs[~is_near.any(axis=1) & ~np.isnan(theirs)]) and not np.isnan(ours).all():
                level = format_quantity(apart[0], unit.symbol)
                message = f"The {in_words(name)} of {level} is not in {first.locate(0, None).file}."
                yield OpenPoint(second.locate(0, None), message, WHICH)
