"""How firm a verdict is, and what would settle a requirement."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from qualcheck.core.arrays import Floats
from qualcheck.core.exhibits import (
    Axis,
    Chart,
    Column,
    Deferred,
    Exhibit,
    Facts,
    Note,
    Rule,
    Series,
    Table,
)
from qualcheck.core.formatting import (
    capitalised,
    count_of,
    digits_to_tell,
    format_number,
    format_quantity,
    percent,
)
from qualcheck.engine.predictions.assessment import Assessment
from qualcheck.engine.predictions.requirement_in_words import figure_name
from qualcheck.engine.sensitivity.alternatives import Alternative
from qualcheck.engine.sensitivity.analysis import Sensitivity
from qualcheck.engine.sensitivity.break_even import BreakEven
from qualcheck.engine.sensitivity.caution_and_request import (
    FEASIBLE,
    device_time_text,
    ways_by_drift,
    ways_on,
    where,
)
from qualcheck.engine.sensitivity.more_evidence import MoreEvidence
from qualcheck.engine.sensitivity.path_laws import MOST_READINGS
from qualcheck.engine.sensitivity.variations import in_prediction

_POINTS = 7
_VARIED = {"eV": "activation energy", "°C": "use temperature", "K": "rise of all use temperatures"}
_LEAST_REACH = {"eV": 0.1, "°C": 10.0, "K": 10.0}
# A curve that runs further from the limit than this factor leaves the chart.
_WIDEST_VIEW = 1e4
_CONDENSED = (
    "For these variations the many lives were gathered into narrow classes, which give the figure judged "
    "within 0.2 %. The verdict itself rests on every life."
)
_FEW_PATHS = (
    f"With more than {count_of(MOST_READINGS, 'reading')}, only the straight line is tried as another path."
)
_REPORTED = "Reported figures cannot be tried under another distribution, or without one of their devices."


def exhibits(sensitivity: Sensitivity) -> Iterator[Exhibit | Deferred]:
    if sensitivity.more:
        yield Facts("What would settle it", list(_ways(sensitivity.more)))
    found, alternatives = sensitivity.found, sensitivity.alternatives
    if reasonable := [each for each in alternatives if each.is_reasonable]:
        yield _alternatives_table("How firm the verdict is", found, reasonable)
    if rejected := [each for each in alternatives if not each.is_reasonable]:
        yield Deferred(
            lambda: [_alternatives_table("Alternatives that the data speak against", found, rejected)]
        )
    energies, temperatures = sensitivity.energies, [*filter(None, [sensitivity.temperature])]
    if items := [
        (capitalised(_title(sensitivity.found, each)), _text(each)) for each in (*energies, *temperatures)
    ]:
        yield Facts("Where the requirement stands exactly at its limit", items)
    nearest = sorted(energies, key=lambda each: np.inf if each.value is None else abs(each.used - each.value))
    for each in (*nearest[:1], *temperatures):
        yield Deferred(partial(_break_even_chart, each))
    if sensitivity.is_condensed:
        yield Note(_CONDENSED)
    if sensitivity.is_reported:
        yield Note(_REPORTED)
    if sensitivity.has_many_readings:
        yield Note(_FEW_PATHS)


def _alternatives_table(title: str, found: Assessment, ordered: Sequence[Alternative]) -> Table:
    rows, unit = [found, *(each.found for each in ordered)], found.unit.symbol
    digits = max(digits_to_tell(each.value, found.limit) for each in rows)
    bound = [Column("Bound", [each.value for each in rows], unit, digits)] if found.confidence else []
    return Table(
        title,
        [
            Column("Assumption", ["As specified", *(capitalised(each.description) for each in ordered)]),
            Column("Reasonable", ["", *map(_standing, ordered)]),
            Column("Estimate", [each.estimate for each in rows], unit, digits),
            *bound,
            Column("Verdict", [found.verdict, *(_other_verdict(each, found) for each in ordered)]),
        ],
        f"One change at a time, against the limit of {format_quantity(found.limit, unit, 6)}. Only the first "
        "row decides. A reasonable alternative that gives a figure and another verdict raises a caution. "
        "Leaving a device out shows its weight, and is no ground for excluding it.",
    )


def _standing(alternative: Alternative) -> str:
    if alternative.objection:
        return f"no: {alternative.objection}"
    return "only to weigh it" if alternative.kind == "device" else "yes"


def _other_verdict(alternative: Alternative, found: Assessment) -> str:
    """In plain words, so that none of them is taken for the verdict."""
    verdict = alternative.found.verdict
    return "the same" if verdict == found.verdict else f"would be {verdict}"


def _title(found: Assessment, each: BreakEven) -> str:
    return _VARIED[each.unit] + (in_prediction(found, each.prediction) if each.prediction else "")


def _text(each: BreakEven) -> str:
    if each.value is None:
        low, high = each.span
        return f"None found from {format_number(low)} to {format_quantity(high, each.unit)}"
    value = format_quantity(each.value, each.unit, digits_to_tell(each.value, each.used))
    used = f"{format_quantity(each.used, each.unit, 4)} {'fitted' if each.is_fitted else 'specified'}"
    return value if each.unit == "K" else f"{value}, against {used}"


def _break_even_chart(each: BreakEven) -> Iterator[Chart]:
    """Nothing where there is no figure to draw."""
    marks = [each.used] if each.value is None else [each.used, each.value]
    reach = max(float(np.ptp(marks)) / 4, _LEAST_REACH[each.unit] * (3 - len(marks)))
    ends = np.clip([min(marks) - reach, max(marks) + reach], *each.span)
    levels = np.union1d(np.linspace(ends[0], ends[1], _POINTS), marks)
    judged = [each.judge(float(level)) for level in levels]
    found = judged[int(np.searchsorted(levels, each.used))]
    values, estimates = (
        _in_view(found, [getattr(one, key) for one in judged]) for key in ("value", "estimate")
    )
    if np.isnan([values, estimates]).all():
        return
    series = [Series("line", levels, estimates, "Estimate")] if np.isfinite(estimates).any() else []
    if found.confidence:
        series.append(Series("dashed", levels, values, f"Bound ({percent(found.confidence)})"))
    if each.value is not None:
        series.append(Series("points", [each.value], [found.limit], "Break-even", group=1))
    name, varied = capitalised(figure_name(found.asked)), _title(found, each)
    if found.asked.measure == "fraction_failed" and found.asked.hours > 0:
        name += f" by {format_quantity(found.asked.hours, 'h')}"
    used = Rule("x", each.used, "Fitted" if each.is_fitted else "Specified", is_limit=False)
    yield Chart(
        f"{name} against {varied}",
        Axis(f"{capitalised(varied)} ({each.unit})"),
        Axis(f"{name} ({found.unit.symbol})", logarithmic=True),
        series,
        [Rule("y", found.limit, "Limit"), used],
        "Each energy is taken as known, so the bound is narrower than with a fitted one." * each.is_fitted,
    )


def _in_view(found: Assessment, values: list[float]) -> Floats:
    figures = np.array(values)
    near = [each for each in (found.limit, found.value, found.estimate) if 0 < each < np.inf]
    return np.where(
        (figures > min(near) / _WIDEST_VIEW) & (figures < max(near) * _WIDEST_VIEW), figures, np.nan
    )


def _ways(more: MoreEvidence) -> Iterator[tuple[str, str]]:
    if extension := more.extension:
        ways = ", or ".join(ways_on(extension, feasible_only=False))
        total = f"{device_time_text(extension)}: " * extension.only_exposure_counts
        yield "Without a further failure", f"In {where(extension)}, {total}{ways}"
        if not np.isnan(chance := extension.chance):
            shown = "Under 1 %" if chance < 0.01 else percent(chance, 2)
            yield "Chance of no failure", f"{shown} in the new devices, if the estimate is right"
    if more.like_devices:
        devices = count_of(more.like_devices, "more device")
        yield "With results like those so far", f"{devices}, in the same conditions and for as long"
    yield from ((label, capitalised(way)) for label, way in ways_by_drift(more))
    if not more.is_feasible:
        yield "Feasible", f"No: nothing within {FEASIBLE} would do in these conditions"
