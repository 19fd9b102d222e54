"""Faults that lie between the parts of a specification."""

from collections.abc import Iterator

from qualcheck.core.errors import suggest
from qualcheck.core.units import CYCLES, HOUR, KELVIN, NUMBER, PERCENT, Unit
from qualcheck.spec.criterion_checks import criterion_faults, numeric_parameter_faults, parameter_faults
from qualcheck.spec.fields import Cited, Model
from qualcheck.spec.limits import Amount, amounts_of
from qualcheck.spec.prediction_checks import mission_faults, prediction_faults
from qualcheck.spec.prediction_keys import PredictionKeys
from qualcheck.spec.requirements import Requirement
from qualcheck.spec.rules import Equivalent, Range, TestRules
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_faults
from qualcheck.spec.validation import Fault
from qualcheck.spec.yaml_loader import KeyPath, dotted


def cross_check(spec: Specification) -> Iterator[Fault]:
    for check in (
        parameter_faults,
        criterion_faults,
        stress_faults,
        _test_faults,
        _screening_faults,
        prediction_faults,
        mission_faults,
        _waiver_faults,
    ):
        yield from check(spec)


def _test_faults(spec: Specification) -> Iterator[Fault]:
    yield from _range_faults(("evidence", "age"), spec.evidence.age, [HOUR], "2 years")
    for stage, name, test in spec.all_tests():
        path = (stage, name)
        for inner, part in test.conditions.parts.items():
            at = (*path, "conditions", *inner, "duration")
            yield from _range_faults(at, part.duration, [HOUR, CYCLES], "96 h")
        yield from _range_faults((*path, "lots"), test.lots, [NUMBER], "3")
        yield from _range_faults((*path, "steps"), test.steps, [NUMBER], "3")
        yield from _range_faults((*path, "group_size"), test.group_size, [NUMBER], "7")
        yield from _range_faults((*path, "age"), test.age, [HOUR], "1 year")
        if test.failures and {each.quantity.unit for each in test.failures.amounts} != {PERCENT}:
            yield Fault((*path, "failures"), "Write a share of the devices, such as {above: 50 %}.")
        if test.failures and test.failures.levels.keys() - {"min", "above"}:
            yield Fault((*path, "failures"), "For the most that may fail, write 'accept' under 'sample'.")
        if test.confirms and test.confirms.factor < 1:
            yield Fault((*path, "confirms"), "A factor under 1 would reject a lot that ages as predicted.")
        for stress, count in test.set_points.items():
            yield from _range_faults((*path, "set_points", stress), count, [NUMBER], "3")
        if test.equivalent:
            yield from _range_faults(
                (*path, "equivalent", "temperature"), test.equivalent.temperature, [KELVIN], "85 °C"
            )
            if not _has_reference_conditions(test):
                message = (
                    "'equivalent' needs conditions with a plain 'min' for both temperature and duration."
                )
                yield Fault((*path, "equivalent"), message, (*path, "conditions"))


def _has_reference_conditions(test: TestRules) -> bool:
    rules = [test.conditions.duration, test.conditions.stresses.get("temperature")]
    return all(rule is not None and isinstance(rule.min, Amount) for rule in rules)


def _range_faults(path: KeyPath, rule: Range | None, units: list[Unit], example: str) -> Iterator[Fault]:
    for key, limit in rule.levels.items() if rule else ():
        for amount in amounts_of(limit):
            matching = [unit for unit in units if unit.is_like(amount.quantity.unit)]
            if not matching:
                yield Fault(
                    (*path, key), f"{path[-1]}: '{amount}' does not fit here. Write it like {example}."
                )
            units = matching or units


def _screening_faults(spec: Specification) -> Iterator[Fault]:
    steps = list(spec.screening)
    for position, (name, step) in enumerate(spec.screening.items()):
        if step.slower_than is None:
            continue
        path, earlier = ("screening", name, "slower_than"), step.slower_than.step
        if earlier not in steps[:position]:
            message = f"'{earlier}' is not an earlier screening step. {suggest(earlier, steps[:position])}"
            yield Fault((*path, "step"), message, ("screening", earlier))
        if (factor := step.slower_than.factor) < 1:
            advice = f"For {factor:g} times the rate, write {1 / factor:g}."
            yield Fault((*path, "factor"), f"A factor under 1 would allow a faster drift. {advice}")
        yield from numeric_parameter_faults(spec, step.slower_than.parameter, (*path, "parameter"))


def _waiver_faults(spec: Specification) -> Iterator[Fault]:
    known = dict.fromkeys(_finding_ids(spec) if spec.waivers else ())
    for finding_id, waiver in spec.waivers.items():
        path = ("waivers", finding_id)
        if finding_id not in known and not finding_id.startswith("claims."):
            message = f"There is no rule '{finding_id}' to waive. {suggest(finding_id, known)}"
            yield Fault(path, message, tuple(finding_id.split(".")))
        elif waiver.references and not finding_id.startswith(("families.", "parts.")):
            yield Fault(
                (*path, "references"), "'references' name parts of a parts list. Write 'lot' instead."
            )
        elif waiver.up_to and (
            finding_id.startswith("claims.")
            or finding_id.endswith((".rejects_removed", ".ledger", ".remarks", ".ratings"))
        ):
            yield Fault((*path, "up_to"), f"'{finding_id}' has no limit to relax. Remove 'up_to'.")


def _finding_ids(spec: Specification) -> Iterator[str]:
    """The id of every finding that the specification can give rise to."""
    yield "evidence.remarks"
    yield from ["parts.ledger", "parts.ratings"] * spec.takes_parts
    for stage, name, test in spec.all_tests():
        unwritten = ["sample", "ledger", *["rejects_removed"] * (stage == "screening")]
        unwritten += ["conditions"] * bool(test.conditions.one_of)
        yield from (f"{stage}.{name}.{key}" for key in unwritten)
    yield from _written_rules(spec, ())


def _written_rules(value: object, path: KeyPath) -> Iterator[str]:
    """A rule is a `Cited` model, and its finding goes by its path. So a new kind of rule can be waived."""
    if isinstance(value, Cited) and not isinstance(value, TestRules | Equivalent | PredictionKeys):
        yield dotted(path)
    if isinstance(value, dict | Model) and not isinstance(value, Equivalent | Requirement):
        for key, inner in value.items() if isinstance(value, dict) else value:
            yield from _written_rules(inner, (*path, key))
