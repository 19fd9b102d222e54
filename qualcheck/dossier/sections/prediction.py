"""What opens the section of every prediction, before its model's own exhibits."""

from collections.abc import Iterator

from qualcheck.core.exhibits import Exhibit, Note, Section
from qualcheck.dossier.sections import exhibits_of


def exhibits(why_no_estimate: str, of_model: Section) -> Iterator[Exhibit]:
    if why_no_estimate:
        yield Note(f"There is no estimate. {why_no_estimate}")
    yield from exhibits_of(of_model)
