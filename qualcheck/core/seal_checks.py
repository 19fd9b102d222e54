"""The sign-off lines of a dossier, and what verifying finds."""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from itertools import islice

from qualcheck.core.data_classes import dataclass

PASSPHRASE_VARIABLE = "QUALCHECK_KEY_PASSPHRASE"
QUOTED = "Wording"  # the topic under which free text is quoted
_MOST_DETAILS = 12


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
    """One that is not `made` found nothing against the dossier, and nothing for it."""

    topic: str
    state: State
    summary: str
    details: Sequence[str] = ()
    made: bool = True


def not_made(topic: str, summary: str, details: Sequence[str] = ()) -> Check:
    return Check(topic, State.CONFIRMED, summary, details, made=False)


def first_few(details: Iterable[str]) -> list[str]:
    first = list(islice(details, _MOST_DETAILS + 1))
    return [*first[:_MOST_DETAILS], "And more."] if len(first) > _MOST_DETAILS else first


def worst(checks: Iterable[Check]) -> State:
    states = {check.state for check in checks}
    return next((state for state in State if state in states), State.UNCONFIRMED)
