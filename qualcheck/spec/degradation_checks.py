"""Whether the predictions from drift, and the requirements on it, agree with their criteria."""

from collections.abc import Iterator

from qualcheck.core.errors import suggest
from qualcheck.core.units import UnitError
from qualcheck.spec.criteria import drift_measure
from qualcheck.spec.limits import amounts_of
from qualcheck.spec.predictions import Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault


def degradation_faults(spec: Specification) -> Iterator[Fault]:
    for name, prediction in spec.predictions.items():
        if (wanted := prediction.followed_criterion) is not None:
            messages = _criterion_problems(spec, prediction, wanted)
            yield from (Fault(("predictions", name, "criterion"), text) for text in dict.fromkeys(messages))
    for name, requirement in spec.requirements.items():
        if requirement.drift or requirement.selection:
            messages = _requirement_problems(spec, requirement)
            yield from (Fault(("requirements", name), text) for text in dict.fromkeys(messages))


def _named_tests(spec: Specification, names: tuple[str, ...]) -> Iterator[tuple[str, TestRules]]:
    """The tests and screening steps that exist among `names`. A test comes before a step of its name."""
    known: dict[str, TestRules] = {}
    for stage, name, rules in spec.all_tests():
        known[name] = known[f"{stage}.{name}"] = rules
    return ((name, known[name]) for name in names if name in known)


def _criterion_problems(spec: Specification, prediction: Prediction, wanted: str) -> Iterator[str]:
    found = []
    for test, rules in _named_tests(spec, prediction.test_names):
        if wanted in rules.criteria:
            found.append(rules.criteria[wanted])
        else:
            yield f"The test '{test}' has no criterion '{wanted}'. {suggest(wanted, rules.criteria)}"
    if len({(c.parameter, *c.levels.items(), *c.drifts.items()) for c in found}) > 1:
        yield f"The criterion '{wanted}' differs between the tests, so their lives cannot be pooled."
    for criterion in found:
        if criterion.allowed:
            yield f"The criterion '{wanted}' is an observation. A path needs a measured figure."
        elif len(criterion.measured_at) > 1:
            yield f"The criterion '{wanted}' is measured at several temperatures. A path follows one."
        else:
            yield from prediction.criterion_misfits(criterion)


def _requirement_problems(spec: Specification, keys: Requirement) -> Iterator[str]:
    if any(name not in spec.predictions for name in keys.of):
        return
    prediction = spec.predictions[keys.of[0]] if len(keys.of) == 1 else None
    if prediction is None or keys.kind not in prediction.gives:
        yield "'drift' and 'selection' need one prediction under 'of', with model: degradation."
        return
    if spec.use.life is None:
        yield "Drift is projected to the end of service. State 'life' under 'use'."
    yield from prediction.drift_misfits(keys)
    for _, rules in _named_tests(spec, prediction.test_names):
        criterion = rules.criteria.get(prediction.followed_criterion or "")
        if keys.drift and criterion and criterion.parameter in spec.parameters:
            for limit in keys.drift.levels.values():
                try:
                    drift_measure(next(amounts_of(limit)), spec.parameters[criterion.parameter].unit)
                except UnitError as error:
                    yield str(error)
