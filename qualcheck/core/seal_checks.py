"""The sign-off lines of a dossier, and what verifying finds."""

from collections.abc import Iterable, Sequence
from enum import StrEnum

from qualcheck.core.data_classes import dataclass

PASSPHRASE_VARIABLE = "QUALCHECK_KEY_PASSPHRASE"


class SignOff(StrEnum):
    """In the order in which they are signed."""

    PREPARED = "prepared"
    REVIEWED = "reviewed"
    APPROVED = "approved"


class State(StrEnum):
    """Worst first. `UNCONFIRMED` is a difference or a gap that may have an innocent cause."""

    ALTERED = "altered"
    UNCONFIRMED = "unconfirmed"
    CONFIRMED = "confirmed"


@dataclass(frozen=True)
class Check:
    topic: str
    state: State
    summary: str
    details: Sequence[str] = ()


def worst(checks: Iterable[Check]) -> State:
    states = {check.state for check in checks}
    return next((state for state in State if state in states), State.UNCONFIRMED)
