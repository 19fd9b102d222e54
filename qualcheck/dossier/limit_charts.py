"""Figures against their limits: the chart that explains a verdict, and those that compare candidates."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from qualcheck.core.data_classes import replace
from qualcheck.core.exhibits import Axis, Chart, Rule, Series, SeriesStyle
from qualcheck.core.formatting import digits_to_tell, format_quantity, percent
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.dossier.outline import Outline, grouped
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.wording import found, limit_of, with_verdict

# Figures of a life or a rate that differ by more than this factor get a logarithmic scale.
_WIDE = 10


def has_figures(finding: Finding) -> bool:
    figures = (finding.value, finding.limit, finding.margin)
    return all(each is not None and math.isfinite(each) for each in figures)


def explaining_chart(record: Record, outline: Outline) -> Chart | None:
    """That of the first cause which has one. For a pass, that of the rule which comes nearest its limit."""
    exhibits = (each for section in record.sections for each in exhibits_of(section, deferred=False))
    drawn = grouped((each for each in exhibits if isinstance(each, Chart)), lambda chart: chart.finding)

    def charts(verdict: Verdict) -> Iterator[Chart]:
        for finding in with_verdict(record, verdict):
            # A criterion's chart serves its further findings too, such as that on its Cpk.
            names = [finding.id, *[finding.id.rpartition(".")[0]] * (".criteria." in finding.id)]
            own = [each for name in names for each in drawn.get(name, []) if not math.isnan(each.used)]
            if chart := max(own, key=lambda each: each.used, default=None):
                yield replace(chart, title=outline.full_title(finding))
            elif has_figures(finding) and finding.limit:
                yield _own_chart(finding, outline)
            elif finding.id.startswith("claims.") and finding.value and finding.limit:
                yield _claim_chart(finding, record.claims[finding.id.removeprefix("claims.")])

    if record.verdict is not Verdict.PASS:
        beyond = (each for each in charts(record.verdict) if _shows_a_fault(each, record, drawn))
        # A chart of readings says more than one of a single figure.
        return min(beyond, key=lambda each: each.finding not in drawn, default=None)
    passed = list(charts(Verdict.PASS))
    # Where failures are allowed, as in screening or a test to failure, they do not explain the pass.
    telling = [each for each in charts(Verdict.WAIVED) if each.finding in drawn] or [
        each
        for each in passed
        if each.finding.startswith("requirements.") or (each.finding in drawn and each.used <= 1)
    ]
    others = [each for each in passed if each.finding in drawn or ".derating." in f".{each.finding}"]
    claims = [each for each in passed if each.finding.startswith("claims.")]
    return max(telling or others or claims, key=lambda each: each.used, default=None)


def _shows_a_fault(chart: Chart, record: Record, drawn: Container[str]) -> bool:
    margin = record.findings[chart.finding].margin
    return chart.used >= 1 if chart.finding in drawn or margin is None else margin < 0


def comparing_chart(title: str, findings: Mapping[str, Finding]) -> Chart:
    """One rule, for each candidate by name."""
    rows = [(f"{found(each)} · {name}", each.value or 0.0, each) for name, each in findings.items()]
    return _chart(title, rows)


def _own_chart(finding: Finding, outline: Outline) -> Chart:
    confidence, figure = finding.details.get("confidence"), finding.details.get("estimate")
    label = f"Shown at {percent(confidence)} confidence" if confidence else "Found"
    rows: list[tuple[str, float, Finding]] = [(f"{label}: {found(finding)}", finding.value or 0.0, finding)]
    if confidence and figure and math.isfinite(figure):
        shown = format_quantity(figure, finding.unit, digits_to_tell(figure, finding.limit))
        rows.append((f"Estimate: {shown}", figure, finding))
    return _chart(outline.full_title(finding), rows)


def _claim_chart(finding: Finding, figures: Mapping[str, Any]) -> Chart:
    """The claimed figure stands in the place of a limit."""
    excess = (finding.value or 0.0) - (finding.limit or 0.0)
    held = replace(finding, margin=-excess if figures["kind"] == "failure_rate" else excess)
    bases = {"On the supplier’s assumptions": finding.value, "On the specification’s": figures["under_spec"]}
    rows = [
        (f"{basis}: {format_quantity(each, finding.unit)}", each, held)
        for basis, each in bases.items()
        if each
    ]
    return replace(_chart(finding.title, rows), rules=[Rule("x", figures["claimed"], "claimed")])


def _is_upper(finding: Finding) -> bool:
    """Whether the limit is a maximum. At the limit it does not matter."""
    return ((finding.limit or 0) - (finding.value or 0)) * (finding.margin or 0) >= 0


def _chart(title: str, rows: Sequence[tuple[str, float, Finding]]) -> Chart:
    """Each figure as a bar, in red where it lies beyond its limit."""
    first, series = rows[0][2], []
    limits = {finding.limit or 0.0: finding for _, _, finding in rows}
    figures = [*limits, *(value for _, value, _ in rows)]
    low, high = min(figures), max(figures)
    is_wide = low > 0 and high > _WIDE * low
    room = (high - low) or abs(high) or 1.0
    if is_wide:
        span = (low / 3, high * 2)
    else:
        # From zero, unless that would hide the difference, as it does for a wavelength.
        span = (0.0 if 0 <= low < 0.97 * high else low - room, high + room / 8)
    for row, (_, value, finding) in enumerate(rows):
        limit = finding.limit or 0.0
        is_beyond = finding.verdict is not Verdict.PASS and (
            value > limit if _is_upper(finding) else value < limit
        )
        style: SeriesStyle = "flagged_bar" if is_beyond else "bar"
        series.append(Series(style, [span[0], value], [-row - 0.25] * 2, y_upper=[0.25 - row] * 2))
    rules = [
        Rule("x", at, f"{'max' if _is_upper(each) else 'min'} {limit_of(each)}")
        if each.margin
        else Rule("x", at, "limit")
        for at, each in limits.items()
    ]
    value, limit = first.value or 0.0, first.limit or 0.0
    used = 0.0 if min(value, limit) <= 0 else value / limit if _is_upper(first) else limit / value
    names = Axis("", ticks=[(-row, each[0]) for row, each in enumerate(rows)], span=(0.3 - len(rows), 0.7))
    return Chart(
        title, Axis(first.unit, is_wide, span=span), names, series, rules, finding=first.id, used=used
    )
