"""Whether the predictions and requirements agree with the rest of the specification."""

from collections.abc import Iterator

from qualcheck.errors import suggest
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault


def prediction_faults(spec: Specification) -> Iterator[Fault]:
    for name, prediction in spec.predictions.items():
        for test in prediction.tests:
            if test not in spec.tests:
                message = f"There is no test '{test}'. {suggest(test, spec.tests)}"
                yield Fault(("predictions", name, "tests"), message, about=("tests", test))
