"""Several records of one specification side by side, as a report."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.exhibits import Chart, Column, Exhibit, Facts, Note, Section, Table
from qualcheck.core.formatting import format_quantity, in_words, listing
from qualcheck.core.record import Record, Verdict
from qualcheck.dossier.causes import causes_of
from qualcheck.dossier.limit_charts import comparing_chart, has_figures
from qualcheck.dossier.outline import Outline, Report, joint_verdict
from qualcheck.dossier.sections.distributions import trend
from qualcheck.dossier.wording import (
    WORST_FIRST,
    counts,
    found,
    headline,
    is_allowed_beyond,
    required,
    specification_name,
    tally,
    with_verdict,
)
from qualcheck.engine.rules.lot_distributions import Distribution

Candidates = Mapping[str, Record]

_MOST_CHARTS = 4


def name_candidates(records: Sequence[Record], files: Sequence[str]) -> dict[str, Record]:
    """By supplier and lot, and by file where those do not tell them apart."""
    names = [
        ", ".join(filter(None, [each.subject.supplier, each.subject.lot and f"lot {each.subject.lot}"]))
        for each in records
    ]
    uses = Counter(names)
    names = [
        file if not name else name if uses[name] == 1 else f"{name} ({file})"
        for name, file in zip(names, files, strict=True)
    ]
    return dict(zip(names, records, strict=True))


def conclusion(candidates: Candidates) -> str:
    def named(verdict: Verdict) -> list[str]:
        return [
            name
            + (" (with a waiver)" if verdict is Verdict.PASS and with_verdict(record, Verdict.WAIVED) else "")
            for name, record in candidates.items()
            if record.verdict is verdict
        ]

    words = {Verdict.PASS: "Shown to comply", Verdict.INCONCLUSIVE: "Not yet shown", Verdict.FAIL: "Failed"}
    parts = [f"{text}: {'; '.join(named(verdict))}." for verdict, text in words.items() if named(verdict)]
    return " ".join(parts if named(Verdict.PASS) else ["None is shown to comply.", *parts])


def compared_rules(candidates: Candidates, everything: bool) -> dict[str, tuple[str, str]]:
    """By id, the title and the requirement of each rule that bears on the choice."""
    rules: dict[str, tuple[str, str]] = {}
    wanted = set()
    for record in candidates.values():
        outline = Outline(record)
        for each in record.findings.values():
            if not each.id.startswith("claims."):
                rules.setdefault(each.id, (outline.full_title(each), required(each)))
                if everything or each.verdict is not Verdict.PASS or each.id.startswith("requirements."):
                    wanted.add(each.id)
    order = sorted(rules, key=lambda rule: not rule.startswith("requirements."))
    return {rule: rules[rule] for rule in order if rule in wanted}


def compared_claims(candidates: Candidates) -> Iterator[tuple[str, str, str, str, str, Verdict]]:
    for name, record in candidates.items():
        for claim, figures in record.claims.items():
            shown = (
                format_quantity(figures[key], figures["unit"], digits)
                for key, digits in (("claimed", 6), ("recomputed", 3), ("under_spec", 3))
            )
            kind = (
                figures["kind"].upper() if figures["kind"] in ("mtbf", "mttf") else in_words(figures["kind"])
            )
            claimed, recomputed, verified = shown
            verdict = record.findings[f"claims.{claim}"].verdict
            yield name, f"{in_words(claim)}: {kind}", claimed, recomputed, verified, verdict


def comparison_report(candidates: Candidates, everything: bool = False) -> Report:
    first = next(iter(candidates.values()))
    subject = first.subject
    return Report(
        kind="Comparison",
        title=subject.title or specification_name(subject),
        made_on=first.checked_on,
        exhibits=list(_overview(candidates, everything)),
        sections=[
            *_trends(candidates),
            *(Section.of(name, name, _details(record)) for name, record in candidates.items()),
        ],
    )


def _trends(candidates: Candidates) -> Iterator[Section]:
    """For each test whose criteria hold a lot against its own spread, or against the qualified lots."""
    found: dict[tuple[str, str], dict[str, dict[str, Distribution]]] = {}
    for name, record in candidates.items():
        for section in (each for each in record.sections if each.kind == "distributions"):
            for each in section.facts:
                by_rule = found.setdefault((section.id, section.title), {})
                by_rule.setdefault(each.id, {})[name] = each
    for (section_id, title), by_rule in found.items():
        exhibits = [exhibit for each in by_rule.values() for exhibit in trend(each)]
        yield Section.of(section_id, f"{title} from lot to lot", exhibits)


def _overview(candidates: Candidates, everything: bool) -> Iterator[Exhibit]:
    records, rules = list(candidates.values()), compared_rules(candidates, everything)
    counted = [counts(record.findings.values()) for record in records]
    yield Note(f"Judged against {specification_name(records[0].subject)}. {conclusion(candidates)}")
    headings = dict(zip(WORST_FIRST, ("Failed", "Inconclusive", "Waived", "Passed"), strict=True))
    yield Table(
        "Verdicts",
        [
            Column("Evidence", list(candidates)),
            Column("Verdict", [joint_verdict(record.findings.values()) for record in records]),
            *(Column(heading, [each[verdict] for each in counted]) for verdict, heading in headings.items()),
            Column("Cautions", [len(record.cautions) for record in records]),
        ],
        "A comparison helps to choose. The record to sign is the dossier of the lot that is chosen.",
    )
    yield from _charts(candidates, rules)
    if rules:
        titles = Column("Rule", [title for title, _ in rules.values()])
        findings = {
            name: [record.findings.get(rule) for rule in rules] for name, record in candidates.items()
        }
        verdicts = [Column(name, [f.verdict if f else "–" for f in each]) for name, each in findings.items()]
        note = "The reliability requirements, and every other rule that not all of them pass."
        yield Table("Rule by rule", [titles, *verdicts], "" if everything else note)
        values = [Column(name, [found(f) if f else "–" for f in each]) for name, each in findings.items()]
        note = "A life or a rate is the bound that the evidence shows, so a larger test shows a better one."
        yield Table(
            "What was found",
            [titles, Column("Required", [text for _, text in rules.values()]), *values],
            note,
        )
    if claims := list(compared_claims(candidates)):
        figures = ("Claimed", "On its own assumptions", "On the specification’s")
        note = "Only the figures on the specification’s assumptions can be compared with each other."
        yield Table.of_rows("The suppliers’ claims", ("Evidence", "Claim", *figures, "Verdict"), claims, note)


def _charts(candidates: Candidates, rules: Mapping[str, tuple[str, str]]) -> Iterator[Chart]:
    """The rules that bear on the choice, or else the criteria. A count of devices is the last resort."""
    titles = {rule: title for rule, (title, _) in compared_rules(candidates, everything=True).items()}
    charts: dict[str, Chart] = {}
    for rule, title in titles.items():
        found = {name: each.findings[rule] for name, each in candidates.items() if rule in each.findings}
        drawn = {
            name: each for name, each in found.items() if has_figures(each) and not is_allowed_beyond(each)
        }
        if len({each.unit for each in drawn.values()}) == 1:
            absent = listing([name for name in candidates if name not in drawn])
            charts[rule] = replace(
                comparing_chart(title, drawn), caption=f"Not drawn: {absent}." if absent else ""
            )
    figures = [rule for rule in charts if not rule.endswith(".sample")]
    criteria = sorted(
        (rule for rule in figures if ".criteria." in rule), key=lambda rule: not rule.startswith("tests.")
    )
    deciding = [rule for rule in figures if rule in rules] or [rule for rule in charts if rule in rules]
    yield from (charts[rule] for rule in (deciding or criteria or list(charts))[:_MOST_CHARTS])


def _details(record: Record) -> Iterator[Exhibit]:
    outline, files = Outline(record), [each for each in record.inputs if each.role == "evidence"]
    facts = [("Verdict", f"{headline(record)}. {tally(record)}"), ("Part number", record.subject.part_number)]
    facts += [("Files", listing([each.name for each in files], most=12)), ("Remarks", record.subject.remarks)]
    yield Facts("The evidence", [(label, text) for label, text in facts if text])
    if rows := [(each.title, each.verdict, each.text) for each in causes_of(record, outline)]:
        yield Table.of_rows("What did not pass", ("Cause", "Verdict", "Why"), rows)
    if record.cautions:
        yield Table(
            "Cautions", [Column("What a buyer should know", [each.message for each in record.cautions])]
        )
