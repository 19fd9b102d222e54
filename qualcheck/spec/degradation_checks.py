"""Whether the predictions from drift, and the requirements on it, agree with their criteria."""

from collections.abc import Iterator

from qualcheck.core.errors import suggest
from qualcheck.core.units import UnitError
from qualcheck.spec.criteria import Criterion, drift_measure
from qualcheck.spec.limits import amounts_of
from qualcheck.spec.predictions import DegradationPrediction, Tm21Prediction
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import Fault


def degradation_faults(spec: Specification) -> Iterator[Fault]:
    for name, prediction in spec.predictions.items():
        if isinstance(prediction, DegradationPrediction | Tm21Prediction):
            messages = _criterion_problems(spec, prediction)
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


def _criterion_problems(
    spec: Specification, prediction: DegradationPrediction | Tm21Prediction
) -> Iterator[str]:
    wanted, found = prediction.criterion, []
    for test, rules in _named_tests(spec, prediction.tests):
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
        elif isinstance(prediction, Tm21Prediction):
            yield from _tm21_problems(criterion)
        elif criterion.statistic:
            yield f"The criterion '{wanted}' limits a statistic of the lot. A path follows one device."
        elif prediction.path.law == "thermal_feedback" and not (
            criterion.max or criterion.below or criterion.increase or criterion.change
        ):
            yield "Thermal feedback raises the drive current, so the criterion must limit its rise."


def _tm21_problems(criterion: Criterion) -> Iterator[str]:
    if not (criterion.min or criterion.above or criterion.decrease or criterion.change):
        yield "TM-21 follows a falling light output. Give the criterion a limit such as decrease: 30 %."
    if criterion.baseline is not None and criterion.baseline.value > 0:
        yield "TM-21 counts from the reading at 0 h. Name a criterion without a later 'baseline'."


def _requirement_problems(spec: Specification, keys: Requirement) -> Iterator[str]:
    if any(name not in spec.predictions for name in keys.of):
        return
    prediction = spec.predictions[keys.of[0]] if len(keys.of) == 1 else None
    if not isinstance(prediction, DegradationPrediction):
        yield "'drift' and 'selection' need one prediction under 'of', with model: degradation."
        return
    if spec.use.life is None:
        yield "Drift is projected to the end of service. State 'life' under 'use'."
    if prediction.burn_in:
        yield "'drift' and 'selection' follow the readings themselves. Name a prediction without 'burn_in'."
    if keys.selection and len(prediction.tests) > 1:
        yield "Devices are selected from one test or screening step. Name a prediction that uses only one."
    if keys.selection and prediction.path.exponent == "fit":
        yield "An exponent for each device is too loose to select by. Give the path a number, or 'lot'."
    for _, rules in _named_tests(spec, prediction.tests):
        criterion = rules.criteria.get(prediction.criterion)
        if keys.drift and criterion and criterion.parameter in spec.parameters:
            for limit in keys.drift.levels.values():
                try:
                    drift_measure(next(amounts_of(limit)), spec.parameters[criterion.parameter].unit)
                except UnitError as error:
                    yield str(error)
