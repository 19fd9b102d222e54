"""Figures against their limits: the chart that explains a verdict, and those that compare candidates."""

import math
from collections.abc import Mapping, Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.exhibits import Axis, Chart, Rule, Series
from qualcheck.core.formatting import digits_to_tell, format_quantity, percent
from qualcheck.core.record import Finding, Record, Verdict
from qualcheck.dossier.outline import Outline
from qualcheck.dossier.sections import exhibits_of
from qualcheck.dossier.wording import WORST_FIRST, found, limit_of, shortened

# Figures of a life or a rate that differ by more than this factor get a logarithmic scale.
_WIDE = 10


def has_figures(finding: Finding) -> bool:
    figures = (finding.value, finding.limit, finding.margin)
    return all(each is not None and math.isfinite(each) for each in figures)


def explaining_chart(record: Record, outline: Outline) -> Chart | None:
    """That of the first cause which has one. For a pass, that of the rule which comes nearest its limit."""
    worst = min((each.verdict for each in record.findings.values()), key=WORST_FIRST.index)
    findings = [each for each in record.findings.values() if each.verdict is worst]
    drawn = [
        chart
        for each in record.sections
        for chart in exhibits_of(each, deferred=False)
        if isinstance(chart, Chart)
    ]
    charts = [
        replace(chart, title=outline.full_title(each))
        for each in findings
        for chart in drawn
        if chart.finding == each.id
    ]
    if worst is Verdict.PASS:
        # What a screening step rejects is no part of the lot that passed.
        charts = [each for each in charts if each.finding.startswith("tests.")] or charts
        findings = [each for each in findings if each.id.startswith(("requirements.", "derating."))]
    else:
        charts = [each for each in charts if each.used >= 1]
        findings = [each for each in findings if (each.margin or 0) < 0 and each.limit]
    is_drawn = {each.finding for each in charts}
    charts += [
        _own_chart(each, outline) for each in findings if has_figures(each) and each.id not in is_drawn
    ]
    if worst is Verdict.PASS:
        return max(charts, key=lambda each: each.used if each.used > 0 else 0, default=None)
    return next(iter(charts), None)


def comparing_chart(title: str, findings: Mapping[str, Finding]) -> Chart:
    """One rule, for each candidate by name."""
    rows = [
        (f"{shortened(name, 40)}: {found(each)}", each.value or 0.0, each) for name, each in findings.items()
    ]
    return _chart(title, rows)


def _own_chart(finding: Finding, outline: Outline) -> Chart:
    confidence, figure = finding.details.get("confidence"), finding.details.get("estimate")
    label = f"Shown at {percent(confidence)} confidence" if confidence else "Found"
    rows: list[tuple[str, float, Finding]] = [(f"{label}: {found(finding)}", finding.value or 0.0, finding)]
    if confidence and figure and math.isfinite(figure):
        shown = format_quantity(figure, finding.unit, digits_to_tell(figure, finding.limit))
        rows.append((f"Estimate: {shown}", figure, finding))
    return _chart(outline.full_title(finding), rows)


def _is_upper(finding: Finding) -> bool:
    """Whether the limit is a maximum. At the limit it does not matter."""
    return ((finding.limit or 0) - (finding.value or 0)) * (finding.margin or 0) >= 0


def _chart(title: str, rows: Sequence[tuple[str, float, Finding]]) -> Chart:
    """Each figure as a stroke from its limit, in red where it lies beyond."""
    first, series = rows[0][2], []
    for row, (_, value, finding) in enumerate(rows):
        limit = finding.limit or 0.0
        is_beyond = value > limit if _is_upper(finding) else value < limit
        series.append(Series("limit" if is_beyond else "line", [limit, value], [-row, -row]))
        series.append(Series("flagged_points" if is_beyond else "points", [value], [-row]))
    limits = {finding.limit or 0.0: finding for _, _, finding in rows}
    figures = [*limits, *(value for _, value, _ in rows)]
    low, high = min(figures), max(figures)
    is_wide = low > 0 and high > _WIDE * low
    from_zero = (0.0, 1.1 * high) if not is_wide and 0 <= low < 0.9 * high else None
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
        title, Axis(first.unit, is_wide, span=from_zero), names, series, rules, finding=first.id, used=used
    )
