"""Numbers of devices and of failures that do not add up."""

from collections.abc import Iterator

from qualcheck.core.formatting import count_of, listing
from qualcheck.engine.test_run import TestRun
from qualcheck.spec.specification import Specification


def counts_disagree(spec: Specification, run: TestRun) -> Iterator[str]:
    if run.evidence is None:
        return
    accounts = [each for each in reversed(run.ledger.accounts) if each.kind != "reported"]
    devices: dict[str, int] = {each.kind: each.devices for each in accounts}
    failures: dict[str, int] = {each.kind: each.failures for each in accounts if each.kind != "measurements"}
    if reported := run.evidence.stated.reported:
        devices["reported figures"] = reported.devices
    # The supplier's limits may differ from the buyer's, but a dead device is a failure to both.
    if run.schedule and (dead := int(run.schedule.is_dead.sum())) > min(failures.values(), default=dead):
        failures["measurements"] = dead
    for noun, found in (("device", devices), ("failure", failures)):
        if len(set(found.values())) > 1:
            each = listing([f"{count_of(number, noun)} in its {kind}" for kind, number in found.items()])
            yield f"the evidence has {each}. Ask the supplier what explains the difference."


def excluded_without_cause(spec: Specification, run: TestRun) -> Iterator[str]:
    cells = run.evidence.stated.counts if run.evidence else ()
    if excluded := sum(cell.excluded_failures for cell in cells if not cell.cause.strip()):
        yield (
            f"the supplier leaves out {count_of(excluded, 'failure')} and states no cause. Every failure is "
            "counted here. Ask for the failure analysis."
        )
