"""What page one must show, and the only words that may stand there without coming from the result.

Dossiers in archives bear these words, so the list may only be added to.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any

from qualcheck.core.record import Verdict
from qualcheck.dossier.seal.figures import squeezed
from qualcheck.dossier.seal.reading.ink import Box, Run
from qualcheck.dossier.seal.reading.statements import WAIVERS, Facts, Fault, Layout, Statement, Weight

IDENTITY = {
    "Supplier": "supplier",
    "Part": "part",
    "Part number": "part_number",
    "Lot": "lot",
    "Buyer": "buyer",
    "Laboratory": "laboratory",
    "Evidence dated": "evidence_date",
}
_CAUSES = {"fail": "What failed", "inconclusive": "Not shown", "waived": "Waived"}
_OWN_WORDS = (
    *IDENTITY,
    *_CAUSES.values(),
    *("Qualification dossier", "Dossier", "Checked on", "Specification", "not stated", "Contents"),
    *("What would change the verdict", "Supplier’s claims", "Deviations", "Cautions", "Assumed"),
    *("Test", "Conditions", "Duration", "Lots", "Failed of tested", "Verdict"),
    *("Requirement", "Required", "Shown", "Estimate"),
    *("no evidence", "reported", "of", "allowed", "not known"),
    *("in", "listed in", ", of which", "not shown to be met"),
    *("Disposition", "☐ Accept", "☐ Accept with waiver", "☐ Hold", "☐ Reject", "Accept is not open"),
    *("Reason", "Reason:", "Decided by", "Decided by, and date"),
    "This dossier covers only the items tested, on evidence as it was supplied.",
    *("The evidence remarks:", "Every rule is in", ", and the sign-off in", "The letter to the supplier is"),
    *("Decision rule: simple acceptance.", "Decision rule: guard band."),
    *("What to ask the supplier for is in", "The sign-off lines are in"),
    *".–•“”",
)
_REFERENCE = re.compile(r"(\d+ (more|listed) in )?([Ss]ection )?[\d.]+( more|, page \d+)?")
# In points.
_SMALLEST_VERDICT = 11
_LARGEST_LOGO = (135, 40)
_REACH_OF_A_CAPTION = 45
_SHORTEST_CUT = 20  # characters


def _bare(text: str) -> str:
    return "".join(text.split()).casefold()


_PHRASE = re.compile("|".join(map(re.escape, sorted(map(_bare, _OWN_WORDS), key=len, reverse=True))))


def first_foreign(pieces: Sequence[str]) -> int | None:
    """Which of the pieces, read in a row, is the first that is not in qualcheck's own words."""
    bare = [_bare(each) for each in pieces]
    text, at = "".join(bare), 0
    while found := _PHRASE.match(text, at):
        at = found.end()
    return next((index for index, end in enumerate(accumulate(map(len, bare))) if end > at), None)


def foreign_words(loose: Sequence[Run], layout: Layout, facts: Facts) -> Iterator[Run]:
    """Those on page one that are neither a value of the result nor qualcheck's own."""
    is_decided = bool(facts.result.get("summary", {}).get("disposition"))
    runs = [run for run in loose if run.page == 1 and not (is_decided and run.text.strip() == "☒")]
    while (index := first_foreign([run.text for run in runs])) is not None:
        yield runs[index]
        runs = runs[index + 1 :]
    for each in _on_page_one(layout) if layout.has_marked_cover else ():
        if facts.is_loose(each.says) and not _is_in_place(each, _large_pictures(layout)):
            yield from each.runs


def foreign_matter(words: Sequence[Run], layout: Layout, vouched: str) -> Iterator[Fault]:
    """Words and pictures that only the owner of a template can vouch for. `vouched` is its text."""
    for run in words:
        if not vouched or squeezed(run.text) not in squeezed(vouched):
            yield Statement("", [run]).fault(Weight.UNREAD, "which is neither in the result nor qualcheck's")
    if layout.has_marked_cover:
        large = _large_pictures(layout)
        verdict = max(each.first.baseline for each in _on_page_one(layout) if each.says == "verdict")
        if len(large) > 1 or any(box.top > verdict for box in large):
            yield Fault(Weight.UNREAD, "Page 1 holds a picture that is neither its chart nor the logo.")


def _large_pictures(layout: Layout) -> list[Box]:
    wide, high = _LARGEST_LOGO
    pictures = [box for page, box in layout.pictures if page == 1]
    return [box for box in pictures if box.right - box.left > wide or box.top - box.bottom > high]


def _on_page_one(layout: Layout) -> list[Statement]:
    return [each for each in layout.statements if each.first.page == 1]


def _is_in_place(statement: Statement, charts: Sequence[Box]) -> bool:
    """Of what stands for no one value, page one has references, and the caption and legend of its chart."""
    if statement.says == "reference":
        return bool(_REFERENCE.fullmatch(statement.text))
    level, reach = statement.first.baseline, _REACH_OF_A_CAPTION
    return statement.says == "name" and any(box.bottom - reach < level < box.top + reach for box in charts)


def omissions(loose: Sequence[Run], layout: Layout, facts: Facts) -> Iterator[Fault]:
    """What no template may leave out or say, whoever vouches for it."""
    result = facts.result
    labels = [run for run in loose if run.page == 1]
    is_ticked = any(box in run.text for run in labels for box in "☒☑")
    if is_ticked and not result.get("summary", {}).get("disposition"):
        yield Fault(Weight.MISLEADS, "Page 1 has a ticked box, but no disposition was recorded.")
    if not layout.has_marked_cover:
        return
    said = {each.says: each for each in _on_page_one(layout)}
    for what in _lacking(said, _bare("".join(run.text for run in labels)), facts):
        yield Fault(Weight.MISLEADS, f"Page 1 does not show {what}.")
    for label in (run for run in labels if run.text.strip() in IDENTITY):
        key = IDENTITY[label.text.strip()]
        beside = [
            e for e in said.values() if e.first.is_level_with(label) and e.first.box.left > label.box.left
        ]
        value = min(beside, key=lambda each: each.first.box.left, default=None)
        if result["subject"][key] and not (value and value.says in (f"subject/{key}", f"summary/{key}")):
            yield Fault(
                Weight.MISLEADS, f"Page 1 has not {result['subject'][key]} beside '{label.text.strip()}'."
            )


def _lacking(said: Mapping[str, Statement], wording: str, facts: Facts) -> Iterator[str]:
    def shows(*paths: str) -> bool:
        texts = [said[path].text for path in paths if path in said]
        return any(not text.endswith("…") or len(text) > _SHORTEST_CUT for text in texts)

    result = facts.result
    summary: Mapping[str, Any] = result.get("summary", {})
    verdict = said["verdict"]
    if max(run.size for run in verdict.runs) < _SMALLEST_VERDICT:
        yield f"the verdict in type of at least {_SMALLEST_VERDICT} points"
    if (
        result["verdict"] == Verdict.PASS
        and facts.counts[Verdict.WAIVED]
        and not WAIVERS.search(verdict.text)
    ):
        yield "that the pass rests on a waiver"
    if "summary/meaning" not in said or "…" in said["summary/meaning"].text:
        yield "the whole sentence beside the verdict"
    if not shows("subject", "subject/specification"):
        yield "the specification"
    for key in ("supplier", "lot"):
        if result["subject"][key] and not shows(f"subject/{key}", f"summary/{key}"):
            yield f"the {key}, {result['subject'][key]}"
    if summary.get("disposition") and not shows("summary/disposition/decision"):
        yield "the disposition that was recorded"
    for number, caution in enumerate(result["cautions"]):
        if caution["code"] == "scope" and not shows(f"cautions/{number}/message"):
            yield "what the verdict does not mean"
    for kind, heading in _CAUSES.items():
        causes = [n for n, each in enumerate(summary.get("causes", ())) if each["verdict"] == kind]
        # Without any room, a heading stands over the count of its causes.
        if (
            causes
            and not shows(f"summary/causes/{causes[0]}/text")
            and _bare(f"{heading} listed in") not in wording
        ):
            yield f"the first cause under '{heading}'"
    for table in ("tests", "requirements"):
        rows = summary.get(table, {})
        is_shown = {name: f"summary/{table}/{name}/title" in said for name in rows}
        if any(is_shown[name] and row["verdict"] == Verdict.PASS for name, row in rows.items()):
            hidden = (row for name, row in rows.items() if not is_shown[name])
            yield from (
                f"the row of {row['title']}" for row in hidden if row["verdict"] not in (Verdict.PASS, None)
            )
