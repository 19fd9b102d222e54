"""The parts of a list in service: their families, their stresses, and how each stands to its limits."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from itertools import starmap

import numpy as np

from qualcheck.core.arrays import Floats, Indices, Mask
from qualcheck.core.data_classes import dataclass
from qualcheck.core.record import Balance, OpenPoint
from qualcheck.core.stresses import StressColumn
from qualcheck.core.units import CELSIUS, KELVIN, VOLT, WATT
from qualcheck.engine.comparison import breaks
from qualcheck.engine.part_stresses import PartStresses, stresses_against
from qualcheck.evidence.parts_list import PartsList
from qualcheck.readers.words import key
from qualcheck.spec.junction import JUNCTION
from qualcheck.spec.specification import Specification

_FOR_THE_JUNCTION = {
    JUNCTION,
    "temperature",
    "temperature_rise",
    "dissipation",
    "thermal_resistance",
    "thermal_resistance_to_case",
}
_FOR_THE_RATE = {"failure_rate", "total_failure_rate", "quoted_at", "activation_energy"}
_USUAL_NAMES = {"c": "capacitor", "cap": "capacitor", "r": "resistor", "res": "resistor", "d": "diode"}


@dataclass(frozen=True)
class Board:
    """Arrays of stresses have a row for each phase of the service, and a column for each part."""

    spec: Specification
    parts: PartsList

    def names(self, which: Indices | Mask) -> list[str]:
        return list(np.array(self.parts.names, dtype=object)[which])

    @cached_property
    def members(self) -> Mapping[str, Indices]:
        """Of each family. A part that names none goes by the letters of its reference."""
        parts = self.parts
        told = zip(
            parts.kinds, (re.sub(r"\d.*", "", each) for each in parts.names), parts.descriptions, strict=True
        )
        families = list(starmap(cache(self._families_of), told))
        return {name: np.flatnonzero([name in each for each in families]) for name in self.spec.families}

    def _families_of(self, kinds: tuple[str, ...], letters: str, description: str) -> set[str]:
        """Its description adds a family that limits the same stresses, as 'tantalum' does to 'capacitor'."""
        families = self.spec.families
        called = {
            name: {_singular(text) for text in (name, each.title, *each.aliases) if text}
            for name, each in families.items()
        }
        own = {name for name in families if called[name] & set(map(_singular, kinds or [letters]))}
        stresses = {stress for name in own for stress in families[name].derating}
        words = {_singular(each) for each in re.findall(r"[^\W\d_]{3,}", " ".join([description, *kinds]))}
        # These say nothing beside a family with limits, but they show up a part that is filed as a screw.
        usual = {_USUAL_NAMES[each] for each in (*words, letters.lower()) if each in _USUAL_NAMES}
        words = words - {"cap", "capacitor", "res", "resistor"} if stresses else words | usual
        cut_short = tuple(each for each in words if len(each) > 3)  # as distributors write TANT
        words |= {each for names in called.values() for each in names if each.startswith(cut_short)}
        return own | {
            name
            for name, each in families.items()
            if own and called[name] & words and (each.derating.keys() <= stresses or not stresses)
        }

    @cached_property
    def strays(self) -> Mask:
        """The parts of no family, where there are families."""
        is_stray = np.full(len(self.parts.names), bool(self.spec.families))
        for members in self.members.values():
            is_stray[members] = False
        return is_stray

    @cached_property
    def service_temperature(self) -> Floats:
        phases = [
            each["temperature"].to(CELSIUS) if "temperature" in each else np.nan
            for _, each in self.spec.use.phases
        ]
        return np.array(phases)[:, None]

    def stresses(self, *, at_least_service: bool = False) -> dict[str, StressColumn]:
        """The highest of each. With `at_least_service`, no part is cooler than the service."""
        parts, service = self.parts, self.service_temperature
        found = {
            name: StressColumn(self._peak(name) + np.zeros_like(service), span.unit)
            for name, span in parts.figures.items()
        }
        own = parts.span("temperature", CELSIUS).high
        around = np.where(np.isnan(own), service, np.fmax(own, service) if at_least_service else own)
        heated = around + np.nan_to_num(np.abs(parts.span("temperature_rise", KELVIN).high))
        # From junction to case is only part of the way to the air.
        to_case = np.where(
            parts.has_case_temperature, parts.span("thermal_resistance_to_case", KELVIN).high, np.nan
        )
        resistance = np.where(np.isnan(to_case), parts.span("thermal_resistance", KELVIN).high, to_case)
        junction = np.fmax(
            parts.span(JUNCTION, CELSIUS).high, around + resistance * parts.span("dissipation", WATT).high
        )
        junction = np.maximum(junction, np.fmax(heated, junction))  # one that is not known stays so
        return found | {
            "temperature": StressColumn(heated, CELSIUS),
            JUNCTION: StressColumn(junction, CELSIUS),
        }

    def _peak(self, name: str) -> Floats:
        """An r.m.s. voltage counts at its peak, unless its rating is one too."""
        span = self.parts.figures[name]
        is_against_direct = span.is_alternating & ~self.parts.span(f"rated_{name}", span.unit).is_alternating
        return np.asarray(span.high * np.where(is_against_direct, np.sqrt(2), 1))

    @cached_property
    def analyses(self) -> Mapping[tuple[str, str], PartStresses]:
        """By family and stress, for the families that the list has parts of."""
        stated, in_service = self.stresses(), self.stresses(at_least_service=True)
        return {
            (name, stress): stresses_against(self.spec, stress, rule, self.parts, members, stated, in_service)
            for name, members in self.members.items()
            for stress, rule in self.spec.families[name].derating.items()
            if len(members)
        }

    @cached_property
    def over_rating(self) -> Mapping[str, Mask]:
        """By stress: the parts that bear more than their rating, unless a rule has failed them for it."""
        found = {}
        for name, column in self.stresses().items():
            rating = self.parts.span(f"rated_{name}", column.unit).low
            is_over = breaks(column.values, "max", rating).any(axis=0)
            for (_, stress), each in self.analyses.items():
                is_over[each.parts[each.is_failed & (stress == name)]] = False
            if is_over.any():
                found[name] = is_over
        return found

    @cached_property
    def open_points(self) -> tuple[OpenPoint, ...]:
        stresses = self.stresses()
        around = [
            stresses["temperature"],
            *(each for name, each in stresses.items() if each.unit == VOLT and "rated" not in name),
        ]
        highest = {
            unit: max(np.nanmax(each.values, initial=-np.inf) for each in around if each.unit == unit)
            for unit in {each.unit for each in around}
        }
        notes = [
            point
            for level, point in self.parts.board_levels
            if level.high > 1.02 * highest.get(level.unit, np.inf)
        ]
        admitted = [point for part, point in self.parts.admissions if not self._failed[part]]
        return tuple(dict.fromkeys([*self.parts.open, *self._unreadable(), *admitted, *notes]))

    @cached_property
    def _failed(self) -> Mask:
        failed = np.logical_or.reduce([np.zeros(len(self.parts.names), bool), *self.over_rating.values()])
        for each in self.analyses.values():
            failed[each.parts[each.is_failed]] = True
        return np.asarray(failed)

    def _unreadable(self) -> Iterator[OpenPoint]:
        """A cell that is no figure matters unless its part has no rule and no rate."""
        is_ruled = np.zeros(len(self.parts.names), bool)
        for each in self.analyses.values():
            is_ruled[each.parts] = True
        for part, name, point in self.parts.unreadable:
            is_of_rate = name in _FOR_THE_RATE
            if (is_ruled[part] and not is_of_rate) or (
                self.spec.predicts_from_parts and (is_of_rate or name in _FOR_THE_JUNCTION)
            ):
                yield point

    @cached_property
    def balance(self) -> Balance:
        failed, unread = self._failed, self.strays.copy()
        for each in self.analyses.values():
            unread[each.parts[each.is_unread]] = True
        passed, failures, lacking = (
            int(self.parts.counts[each].sum()) for each in (~failed & ~unread, failed, unread & ~failed)
        )
        left_out = len(self.parts.not_fitted)
        return Balance(
            passed + failures + lacking + left_out,
            passed,
            failures,
            lacking,
            0,
            left_out,
            open=self.open_points,
        )


def _singular(text: str) -> str:
    plain = key(text)
    return plain.removesuffix("s") if len(plain) > 2 else plain
