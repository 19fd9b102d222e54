"""The life of LEDs by IES TM-21-11: a decay for each tested condition, carried to that of service."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from qualcheck.core.data_classes import dataclass, field
from qualcheck.core.formatting import (
    count_of,
    digits_to_tell,
    format_quantity,
    in_words,
    listing,
)
from qualcheck.core.record import Assumption, Caution, Finding, Verdict
from qualcheck.core.units import HOUR, KELVIN
from qualcheck.engine.case import Case
from qualcheck.engine.comparison import margin, meets
from qualcheck.engine.predictions.degradation.followed_readings import UnusableReadingsError
from qualcheck.engine.predictions.degradation.lot import Lot, gather
from qualcheck.engine.predictions.degradation.tm21_cells import LedCell, led_cells
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.engine.test_run import TestRun
from qualcheck.engine.thresholds import level_in
from qualcheck.life.degradation.light_decay import Decay, interpolate
from qualcheck.spec.fields import Cited
from qualcheck.spec.predictions import Tm21Prediction
from qualcheck.spec.rules import Range
from qualcheck.spec.specification import Specification
from qualcheck.spec.tm21_limits import tm21_limits

_TEMPERATURES = ("temperature", "junction_temperature")


@dataclass(frozen=True)
class Maintenance:
    """`used` holds the cell that stands for service, or the cooler and the hotter one around it."""

    about: str
    problem: str = ""
    cells: Sequence[LedCell] = ()
    used: Sequence[LedCell] = ()
    service_k: float = np.nan
    cautions: list[Caution] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)

    def decay(self, confidence: float | None = None) -> Decay:
        cooler, hotter = self.used[0], self.used[-1]
        if cooler is hotter:
            return cooler.decay(confidence)
        return interpolate(
            cooler.decay(confidence), hotter.decay(confidence), cooler.kelvin, hotter.kelvin, self.service_k
        )

    @property
    def share(self) -> float:
        return max(cell.share for cell in self.used)

    def life(self, confidence: float | None = None) -> float:
        if self.problem:
            return np.nan
        return min(self.decay(confidence).life(self.share), max(cell.life(confidence) for cell in self.used))

    @property
    def life_h(self) -> float:
        return self.life()

    @property
    def cap_h(self) -> float:
        return min((cell.cap for cell in self.used), default=np.nan)

    @property
    def reported_life_h(self) -> float:
        return float(np.minimum(self.life_h, self.cap_h))

    def figures(self) -> dict[str, Any]:
        decay = Decay(np.nan, np.nan) if self.problem else self.decay()
        return {
            "estimable": not self.problem,
            "life_h": self.life_h,
            "reported_life_h": self.reported_life_h,
            "decay_rate_per_h": decay.rate,
            "initial_constant": decay.initial,
        }


def project_tm21(
    spec: Specification, name: str, prediction: Tm21Prediction, runs: Sequence[TestRun]
) -> Maintenance:
    about = f"predictions.{name}"
    cells: list[LedCell] = []
    try:
        lot = gather(spec, prediction.criterion, runs)
        cells, left_out = led_cells(lot)
        used, service_k = _for_service(lot, cells, prediction.ignored)
    except UnusableReadingsError as error:
        return Maintenance(about, str(error), cells)
    assumed = ["TM-21 projects the mean light output. It says nothing of the spread, or of sudden failures."]
    if ignored := [in_words(stress) for stress in prediction.ignored]:
        assumed.append(f"The {listing(ignored)} is taken to have no effect on the light output.")
    if len(used) == 1 and service_k < used[0].kelvin:
        assumed.append(
            f"TM-21 does not extrapolate below the coolest test, so {used[0].label} stands for service."
        )
    if np.isnan(service_k) and len(cells) > 1:
        assumed.append(
            "No temperature of service is stated, so the condition with the shortest life stands for it."
        )
    cautions = []
    if left_out:
        message = (
            f"The mean leaves out {count_of(len(left_out), 'unit')} that died or lack a reading: "
            f"{listing(left_out)}."
        )
        cautions.append(Caution("units_left_out", message, about))
    return Maintenance(
        about, "", cells, used, service_k, cautions, [Assumption(text, about) for text in assumed]
    )


def _for_service(lot: Lot, cells: Sequence[LedCell], ignored: Sequence[str]) -> tuple[list[LedCell], float]:
    """A mission profile is taken at its harshest."""
    in_use = use_stresses(lot.spec)[1]
    for name, tested in lot.stresses.items():
        if name in in_use and name not in (*_TEMPERATURES, *ignored):
            needed = np.nanmax(values_in(in_use, name, tested.unit))
            cells = [cell for cell in cells if meets(tested.values[cell.device], "min", needed)]
            if not cells:
                raise UnusableReadingsError(
                    f"Service is harsher than every test in {in_words(name)}, and TM-21 gives no law for "
                    "that."
                )
    stated = [name for name in _TEMPERATURES if name in in_use]
    if not stated:
        return [min(cells, key=LedCell.reported_life)], np.nan
    shared = [name for name in stated if name in lot.stresses]
    if not shared or np.isnan(lot.stresses[shared[0]].values).any():
        raise UnusableReadingsError(f"The evidence does not give the {in_words(stated[0])} of each test.")
    for name in shared:
        hottest = np.fmax.reduce(values_in(lot.stresses, name, KELVIN)[[cell.device for cell in cells]])
        if margin(np.nanmax(values_in(in_use, name, KELVIN)), "max", hottest) < 0:
            raise UnusableReadingsError(
                f"The {in_words(name)} of service is above that of every test, and TM-21 does not "
                "extrapolate."
            )
    tested_k, service_k = (
        values_in(lot.stresses, shared[0], KELVIN),
        float(np.nanmax(values_in(in_use, shared[0], KELVIN))),
    )
    placed = [cell.at(float(tested_k[cell.device])) for cell in cells]
    above = [cell for cell in placed if meets(cell.kelvin, "min", service_k)]
    below = [cell for cell in placed if not meets(cell.kelvin, "min", service_k)]
    hotter = min(above, key=lambda cell: (cell.kelvin, cell.life()))
    if not below or meets(hotter.kelvin, "max", service_k):
        return [hotter], service_k
    return [min(below, key=lambda cell: (-cell.kelvin, cell.life())), hotter], service_k


def judge_tm21_life(
    case: Case,
    finding_id: str,
    rule: Cited,
    life: Range,
    maintenance: Maintenance,
    level: float | None,
) -> Finding:
    """Passes on the life that may be reported, and fails only where the projection itself falls short."""
    at_confidence = f" at {format_quantity(100 * level, '%')} confidence" if level else ""
    estimate, cap = maintenance.life_h, maintenance.cap_h
    value = float(np.minimum(maintenance.life(level), cap))
    limits = {key: level_in(limit, HOUR) for key, limit in life.levels.items()}
    key = min(limits, key=lambda each: margin(value, each, limits[each]))
    shown = format_quantity(value, "h", digits_to_tell(value, limits[key]))
    projected = (
        f"The projection is {format_quantity(estimate, 'h')}"
        if np.isfinite(estimate)
        else "The output does not fall"
    )
    capped = f"{projected}, but TM-21 lets no more than {shown} be reported from this test."
    message, request = capped if value == cap else f"The TM-21 life is {shown}{at_confidence}.", ""
    if maintenance.problem:
        verdict, message = Verdict.INCONCLUSIVE, maintenance.problem
    elif not all(meets(estimate, each, limit) for each, limit in limits.items()):
        verdict = Verdict.FAIL
    elif all(meets(value, each, limit) for each, limit in limits.items()):
        verdict = Verdict.PASS
    else:
        verdict = Verdict.INCONCLUSIVE
        units, multiple = max(tm21_limits().projection_limits.items())
        needed = format_quantity(np.ceil(limits[key] / (1000 * multiple)) * 1000, "h", 5)
        request = (
            f"Please test at least {units} units for {needed}." if value == cap else "Please test more units."
        )
    return case.finding(
        finding_id,
        rule,
        "Light maintenance life",
        verdict=verdict,
        message=message,
        requirement=f"TM-21 life {life.levels_in_words()}{at_confidence}",
        section=maintenance.about,
        value=None if maintenance.problem else value,
        limit=limits[key],
        margin=None if maintenance.problem else float(margin(value, key, limits[key])),
        unit="h",
        request=request,
        details={"estimate": estimate},
    )
