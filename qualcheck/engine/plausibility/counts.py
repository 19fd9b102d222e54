"""Numbers of devices and of failures that do not add up."""

from collections.abc import Iterator

from qualcheck.engine.comparison import breaks
from qualcheck.engine.trial import Trial
from qualcheck.formatting import count_of, format_quantity, listing
from qualcheck.spec.specification import Specification


def counts_disagree(spec: Specification, trial: Trial) -> Iterator[str]:
    if (evidence := trial.evidence) is None:
        return
    devices, failures = {}, {}
    if counts := evidence.counts:
        devices["counts"], failures["counts"] = int(counts.devices.sum()), int(counts.failures.sum())
    if lives := evidence.lifetimes:
        devices["lifetimes"], failures["lifetimes"] = (
            int(lives.count.sum()),
            int(lives.count[lives.failed].sum()),
        )
    if reported := evidence.stated.reported:
        devices["reported figures"] = reported.devices
    if evidence.measurements and trial.schedule:
        devices["measurements"] = int((~evidence.measurements.devices.is_in(list(evidence.controls))).sum())
        # The supplier's limits may differ from the buyer's, but a dead device is a failure to both.
        if (dead := int(trial.schedule.is_dead.sum())) > min(failures.values(), default=dead):
            failures["measurements"] = dead
    for noun, found in (("device", devices), ("failure", failures)):
        if len(set(found.values())) > 1:
            each = listing([f"{count_of(number, noun)} in its {kind}" for kind, number in found.items()])
            yield f"the evidence has {each}. Ask the supplier what explains the difference."
    declared = evidence.stated.conditions.duration
    if counts and declared and declared.unit.measures_same(counts.time_unit):
        longest = counts.time.max()
        if breaks(longest, "max", declared.to(counts.time_unit)):
            yield (
                f"the counts are credited with up to {format_quantity(longest, counts.time_unit.symbol, 6)}, "
                f"but the test is declared to have lasted {declared}. Ask the supplier which is right."
            )


def excluded_without_cause(spec: Specification, trial: Trial) -> Iterator[str]:
    cells = trial.evidence.stated.counts if trial.evidence else ()
    if excluded := sum(cell.excluded_failures for cell in cells if not cell.cause.strip()):
        yield (
            f"the supplier leaves out {count_of(excluded, 'failure')} and states no cause. Every failure is "
            "counted here. Ask for the failure analysis."
        )
