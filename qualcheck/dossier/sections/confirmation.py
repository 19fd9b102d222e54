"""The drift in a gentle test, beside that which the harsher tests lead one to expect."""

from collections.abc import Iterator, Sequence

from qualcheck.core.exhibits import Column, Exhibit, Table
from qualcheck.engine.confirmation import Comparison


def exhibits(comparisons: Sequence[Comparison]) -> Iterator[Exhibit]:
    yield Table(
        "Share of the allowed drift that the mean device had used",
        [
            Column("Prediction", [each.title for each in comparisons]),
            Column("Age in service", [each.age for each in comparisons], "h"),
            Column("Expected", [100 * each.expected.mean() for each in comparisons], "%"),
            Column("From devices", [len(each.expected) for each in comparisons]),
            Column("Seen", [100 * each.seen.mean() for each in comparisons], "%"),
            Column("On devices", [len(each.seen) for each in comparisons]),
        ],
        "Each test's hours are carried to service by the prediction's laws, and the readings are compared at "
        "the greatest age that both reached. A fall is negative.",
    )
