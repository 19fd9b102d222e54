"""The caution that a verdict is not firm, and the request for further evidence."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, log10

from qualcheck.core.formatting import count_of, digits_to_tell, format_quantity, listing, percent
from qualcheck.core.record import Verdict
from qualcheck.core.units import HOUR, Unit
from qualcheck.engine.predictions.obstacles import called
from qualcheck.engine.predictions.requirement_in_words import figure_name
from qualcheck.engine.sensitivity.alternatives import Alternative
from qualcheck.engine.sensitivity.break_even import BreakEven
from qualcheck.engine.sensitivity.extension import LONGEST_YEARS, MOST_DEVICES, Extension
from qualcheck.engine.sensitivity.more_evidence import MoreEvidence
from qualcheck.engine.sensitivity.variations import Variations, in_prediction

# Activation energies are quoted to a tenth of an electronvolt.
_ENERGY_DOUBT_EV = 0.1
# A failure-free test is not asked for first where it would more likely than not see a failure.
_FAIR_CHANCE = 0.5
_TURNS = {Verdict.PASS: "passes", Verdict.FAIL: "fails", Verdict.INCONCLUSIVE: "is inconclusive"}
_VERDICTS = {Verdict.PASS: "pass", Verdict.FAIL: "failure", Verdict.INCONCLUSIVE: "verdict"}

FEASIBLE = f"{count_of(MOST_DEVICES, 'device')} and {LONGEST_YEARS} years"


def flips(variations: Variations, alternatives: Sequence[Alternative], energies: Sequence[BreakEven]) -> str:
    """What a signer should know if a reasonable alternative gives another verdict; else nothing."""
    verdict, sentences = variations.found.verdict, []
    turning = [e for e in alternatives if e.is_reasonable and e.has_figure and e.found.verdict != verdict]
    # A figure without a bad device must not read as a way to pass.
    harmful = [each for each in turning if each.kind == "device" and verdict != Verdict.PASS]
    sentences += [
        f"It hinges on {each.description.removeprefix('without ')}, which counts like any other."
        for each in harmful
    ]
    for other in (Verdict.FAIL, Verdict.INCONCLUSIVE, Verdict.PASS):
        turned = [
            f"at {_deciding(each)} {each.description}"
            for each in turning
            if each.found.verdict == other and each not in harmful
        ]
        if turned:
            sentences.append(f"It {_TURNS[other]} {listing(turned, 3)}.")
    for each in energies if verdict == Verdict.PASS else ():
        if not each.is_fitted and each.value is not None and abs(each.value - each.used) < _ENERGY_DOUBT_EV:
            value = format_quantity(each.value, "eV", digits_to_tell(each.value, each.used))
            side, used = "below" if each.value <= each.used else "above", format_quantity(each.used, "eV", 6)
            sentences.append(
                f"It no longer passes {side} an activation energy of {value}"
                f"{in_prediction(variations.found, each.prediction)}, and {used} is assumed."
            )
    return " ".join([f"the {_VERDICTS[verdict]} is not firm.", *sentences]) if sentences else ""


def _deciding(alternative: Alternative) -> str:
    found = alternative.found
    figure = found.best_case if found.verdict == Verdict.FAIL else found.value
    return format_quantity(figure, found.unit.symbol, digits_to_tell(figure, found.limit))


def rounded_up(value: float, digits: int = 3) -> float:
    """So that doing as the sentence says is enough."""
    step = 10.0 ** (floor(log10(value)) - digits + 1)
    return float(ceil(value / step - 1e-9) * step)


def time_text(time: float, unit: Unit) -> str:
    return format_quantity(time, unit.symbol, 6)


def device_time_text(extension: Extension) -> str:
    unit = "device-hours" if extension.unit == HOUR else "device-cycles"
    return format_quantity(rounded_up(extension.device_time), unit)


def ways_on(extension: Extension, *, feasible_only: bool) -> Iterator[str]:
    if extension.whole_devices and (extension.can_add_devices or not feasible_only):
        devices = count_of(extension.whole_devices, "more device")
        yield f"{devices} for {time_text(extension.duration, extension.unit)}"
    if extension.further_time and (extension.can_run_on or not feasible_only):
        further = time_text(rounded_up(extension.further_time), extension.unit)
        yield f"a further {further} on the {count_of(extension.survivors, 'surviving device')}"


def ways_by_drift(more: MoreEvidence) -> Iterator[tuple[str, str]]:
    """Each with its label."""
    if more.longer:
        yield (
            "With more time",
            f"readings up to {time_text(more.longer.value, more.longer.unit)} on as many devices",
        )
    if more.steady_bench:
        yield "With a better bench", "readings free of the error that all devices share at a read point"


def where(extension: Extension) -> str:
    return f"the test {called(extension.run)}" + (
        f" at {extension.conditions}" if extension.conditions else ""
    )


def request(variations: Variations, more: MoreEvidence) -> str:
    found, extension = variations.found, more.extension
    assert found.confidence is not None
    name = figure_name(found.asked)
    aim = (
        f"{'an' if name[0] == 'a' else 'a'} {name} of {variations.requirement.limits.levels_in_words()} at "
        f"{percent(found.confidence)} confidence"
    )
    if not more.is_feasible:
        need = f" It would take {device_time_text(extension)} more without a failure." if extension else ""
        return (
            f"No further test in the present conditions, within {FEASIBLE}, would show {aim}.{need} Please "
            "propose a test at higher stress, or supply other evidence, such as field data."
        )
    if extension and extension.is_feasible and not (more.can_repeat and extension.chance < _FAIR_CHANCE):
        ways = ", or ".join(ways_on(extension, feasible_only=True))
        if extension.only_exposure_counts:
            amount = f"{device_time_text(extension)} more without a failure"
            return f"To show {aim}, please supply {amount} in {where(extension)}{f': {ways}' * bool(ways)}."
        return f"To show {aim}, please extend {where(extension)}, without a failure, by {ways}."
    if others := [way for _, way in ways_by_drift(more)]:
        if more.like_devices and more.can_repeat:
            others.append(f"{count_of(more.like_devices, 'more device')} for as long as before")
        enough = "That is enough if the drift goes on as it began."
        return f"To show {aim}, please supply {', or '.join(others)}. {enough}"
    assert more.like_devices is not None
    tests = dict.fromkeys(called(s.run) for each in variations.samples.values() for s in each.sources)
    named = f" in the test{'s' * (len(tests) > 1)} {listing(list(tests))}" if tests else ""
    return (
        f"To show {aim}, please test at least {count_of(more.like_devices, 'more device')}{named}, in the "
        "same conditions and for as long as before. That is enough if they do as well as those tested so far."
    )
