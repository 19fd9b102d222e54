"""Numbers of devices and of failures that do not add up."""

from collections.abc import Iterator

from qualcheck.engine.trial import Trial
from qualcheck.formatting import count_of, listing
from qualcheck.spec.specification import Specification


def counts_disagree(spec: Specification, trial: Trial) -> Iterator[str]:
    if trial.evidence is None:
        return
    accounts = [each for each in reversed(trial.ledger.accounts) if each.kind != "reported"]
    devices: dict[str, int] = {each.kind: each.devices for each in accounts}
    failures: dict[str, int] = {each.kind: each.failures for each in accounts if each.kind != "measurements"}
    if reported := trial.evidence.stated.reported:
        devices["reported figures"] = reported.devices
    # The supplier's limits may differ from the buyer's, but a dead device is a failure to both.
    if trial.schedule and (dead := int(trial.schedule.is_dead.sum())) > min(failures.values(), default=dead):
        failures["measurements"] = dead
    for noun, found in (("device", devices), ("failure", failures)):
        if len(set(found.values())) > 1:
            each = listing([f"{count_of(number, noun)} in its {kind}" for kind, number in found.items()])
            yield f"the evidence has {each}. Ask the supplier what explains the difference."


def excluded_without_cause(spec: Specification, trial: Trial) -> Iterator[str]:
    cells = trial.evidence.stated.counts if trial.evidence else ()
    if excluded := sum(cell.excluded_failures for cell in cells if not cell.cause.strip()):
        yield (
            f"the supplier leaves out {count_of(excluded, 'failure')} and states no cause. Every failure is "
            "counted here. Ask for the failure analysis."
        )
