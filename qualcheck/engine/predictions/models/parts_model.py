"""The sum of the failure rates that suppliers quote, each moved to its part's own temperature."""

from collections.abc import Mapping
from typing import ClassVar, Self

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.formatting import format_quantity
from qualcheck.core.stresses import HIGHEST_USUAL_ENERGY_EV
from qualcheck.core.units import CELSIUS, ELECTRONVOLT, FIT, ZERO_CELSIUS_K
from qualcheck.engine.board import Board
from qualcheck.engine.outcome import Outcome
from qualcheck.engine.predictions.assessment import FIT_PER_RATE, Member, service_figures
from qualcheck.engine.predictions.forecast import Asked, Forecast, Inquiry
from qualcheck.engine.predictions.obstacles import Remarks
from qualcheck.engine.rules.families import named
from qualcheck.life.bounds import Bound, Method
from qualcheck.life.laws import arrhenius_factor
from qualcheck.spec.junction import JUNCTION
from qualcheck.spec.predictions import PartsPrediction

_MOST_DOMINANT = 10
_NO_CONFIDENCE = (
    "Quoted rates are the suppliers' word, and come with no evidence that a bound could rest on. Judge their "
    "sum with 'confidence: none'."
)


@dataclass(frozen=True)
class QuotedRates:
    """For each part: rates in FIT, temperatures in °C and energies in eV. `rate` is NaN where not known."""

    board: Board
    quoted: Floats
    quoted_at: Floats
    energy: Floats
    temperature: Floats  # in the hottest phase
    rate: Floats  # of all its count together


def quoted_rates(board: Board, *, at_least_service: bool = False) -> QuotedRates:
    """By Arrhenius, at the junction where that is known, and averaged over the phases of the service.

    Without an energy, a rate holds as quoted for a part that is no hotter.
    """
    parts, stresses = board.parts, board.stresses(at_least_service=at_least_service)
    temperature = np.fmax(stresses[JUNCTION].values, stresses["temperature"].values)
    quoted, at = parts.span("failure_rate", FIT).high, parts.span("quoted_at", CELSIUS).low
    energies = parts.span("activation_energy", ELECTRONVOLT)
    energy = np.where(temperature.max(axis=0) > at, energies.high, energies.low)
    energy = np.where((energy >= 0) & (energy <= HIGHEST_USUAL_ENERGY_EV), energy, np.nan)
    with np.errstate(all="ignore"):
        factor = arrhenius_factor(energy, temperature + ZERO_CELSIUS_K, at + ZERO_CELSIUS_K)
    factor = np.where(np.isnan(energy) & (temperature <= at), 1.0, factor)
    shares = np.array([share for share, _ in board.spec.use.phases])
    # Only a part that the specification asks nothing of, such as a mounting hole, can have no failures.
    is_exempt = ~board.strays & bool(board.spec.families)
    for each in board.analyses.values():
        is_exempt[each.parts] = False
    rate = np.where(quoted > 0, quoted * (shares @ factor), np.where(is_exempt & (quoted == 0), 0.0, np.nan))
    return QuotedRates(board, quoted, at, energy, temperature.max(axis=0), rate * parts.counts)


@dataclass(frozen=True, kw_only=True)
class PartsForecast(Forecast):
    section = "parts_prediction"
    own_figures: ClassVar[Mapping[str, str]] = {
        "quoted_failure_rate_fit": "Of a parts list: the sum of the rates as they are quoted.",
    }

    rates: QuotedRates | None = None

    @classmethod
    def of(cls, inquiry: Inquiry, prediction: PartsPrediction) -> Self:
        case, remarks = inquiry.case, inquiry.new_remarks()
        if (board := case.board) is None or not board.parts.names:
            remarks.obstruct("The evidence lists no fitted part.", "Please supply the parts list.")
            return cls(**inquiry.identity, remarks=remarks)
        rates = quoted_rates(board)
        _note_lacking(rates, remarks)
        whole, warmer = np.nansum(rates.rate), quoted_rates(board, at_least_service=True).rate
        if (cooled := ~np.isnan(rates.rate) & ~(warmer <= rates.rate)).any():
            remarks.doubt(
                f"The list has {named(board, cooled)} cooler than the service, which may decide the verdict.",
                f"Please supply the temperature in service of {named(board, cooled, 40)}.",
                at_worst=float(np.nan_to_num(warmer.sum() / whole, nan=np.inf, posinf=np.inf)),
            )
        if board.open_points and case.waiver_obstacle("parts.ledger"):
            remarks.doubt("The parts list has open points.")
        return cls(**inquiry.identity, remarks=remarks, rates=rates, least_rate=float(whole) / FIT_PER_RATE)

    def estimate(self, asked: Asked, parts: int = 1) -> float:
        rate = parts * self.least_rate if self.estimable and self.least_rate else np.nan
        if asked.measure == "life":
            return float(-np.log1p(-asked.fraction) / rate)
        return float(-np.expm1(-rate * asked.hours)) if asked.measure == "fraction_failed" else rate

    def bound(self, asked: Asked, parts: int, confidence: float, method: Method) -> Bound:
        return replace(super().bound(asked, parts, confidence, method), note=_NO_CONFIDENCE)

    def report(self) -> Outcome:
        remarks, rates = self.remarks.copy(), self.rates
        if rates is None:
            return self.outcome(remarks, {}, None, {})
        figures = service_figures([Member(self)], rates.board.spec.use)
        remarks.assume(
            f"The rates in '{self.title}' are the suppliers' word. They are taken as constant, to follow "
            "temperature alone, and to add up; no confidence is claimed for their sum."
        )
        first = np.argsort(-np.nan_to_num(rates.rate), kind="stable")[: _MOST_DOMINANT * self.estimable]
        parts = rates.board.parts
        own = {
            "quoted_failure_rate_fit": float(np.sum(rates.quoted * parts.counts)),
            "dominant_parts": {
                parts.names[each]: rates.rate[each] / figures["failure_rate_fit"] for each in first
            },
        }
        return self.outcome(remarks, figures | own, rates, figures)


def _note_lacking(rates: QuotedRates, remarks: Remarks) -> None:
    left = np.isnan(rates.rate)
    wanted = {
        "a failure rate above zero": ~(rates.quoted > 0),
        "the temperature at which the rate is quoted ('quoted_at')": np.isnan(rates.quoted_at),
        "the temperature in service": np.isnan(rates.temperature),
        f"an activation energy from 0 to {format_quantity(HIGHEST_USUAL_ENERGY_EV, 'eV')}": left,
    }
    for what, lacks in wanted.items():
        if (parts := left & lacks).any():
            board = rates.board
            remarks.obstruct(
                f"The list lacks {what} for {named(board, parts)}.",
                f"Please supply {what} for {named(board, parts, 40)}.",
            )
        left = left & ~lacks


MODEL = PartsForecast
