"""What is asked of a bound, and what comes back."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from qualcheck.life.fitting import Fit
from qualcheck.life.targets import Side, Target


@dataclass(frozen=True)
class Bound:
    """A one-sided confidence bound, with the method really used and the numbers to redo it by hand.

    `thin` says that the data were too few to calibrate it, so that it errs on the conservative side.
    """

    value: float
    method: str
    workings: Mapping[str, float] = field(default_factory=dict)
    thin: bool = False
    note: str = ""


@dataclass(frozen=True)
class Question:
    fit: Fit
    target: Target
    confidence: float
    side: Side

    @property
    def sign(self) -> float:
        return 1.0 if self.side == "upper" else -1.0

    @property
    def level(self) -> float:
        """The probability that the true figure lies below the bound."""
        return self.confidence if self.side == "upper" else 1 - self.confidence

    def answer(self, working: float, method: str, **workings: float) -> Bound:
        figures = {name: float(figure) for name, figure in workings.items()}
        return Bound(self.target.figure(float(working)), method, figures)

    def nothing_shown(self, note: str = "") -> Bound:
        """The bound that holds without any data, such as a life of at least 0 h."""
        return Bound(self.target.figure(self.sign * np.inf), "none", note=note)
