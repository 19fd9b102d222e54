"""Whether the pages say what the stored result says, without printing them again.

Page one, the matrix and the footers are read whole: no figure there may stand for nothing.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from qualcheck.core.record import Verdict
from qualcheck.dossier.outline import grouped
from qualcheck.dossier.seal.figures import KIND_WORDS, figures_in, figures_of, squeezed
from qualcheck.dossier.seal.reading.first_layout import first_layout, with_unmarked_parts
from qualcheck.dossier.seal.reading.ink import Box, Run, Sheet, lines_of, sheets_of
from qualcheck.dossier.seal.reading.issuers_words import (
    added_anywhere,
    added_at_sign_off,
    faults_of_added,
    kind_words,
    quotes,
)
from qualcheck.dossier.seal.reading.letter_shapes import misshapen
from qualcheck.dossier.seal.reading.marked_layout import marked_layout
from qualcheck.dossier.seal.reading.page_one import foreign_matter, foreign_words, omissions
from qualcheck.dossier.seal.reading.rows import faults_of_matrix, faults_of_page_one, misplaced
from qualcheck.dossier.seal.reading.sight import unseen
from qualcheck.dossier.seal.reading.statements import (
    VERDICT_WORD,
    WAIVERS,
    Facts,
    Fault,
    Layout,
    Statement,
    Weight,
    fault_of,
    sources_of,
    verdict_in,
)
from qualcheck.dossier.seal.stored import StoredDossier

_HEADLINE_POINTS = 11
_LARGEST_EMOJI_POINTS = 24


@dataclass(frozen=True)
class PageReading:
    """`shown` are the paths into the result whose values were read."""

    faults: Sequence[Fault]
    shown: Sequence[str]
    matrix_pages: Sequence[int]
    quotes: Sequence[str]


def read_pages(stored: StoredDossier, result: Mapping[str, Any], own_wording: str = "") -> PageReading:
    """`own_wording` is the text of company templates that the verifier vouches for."""
    manifest = stored.manifest
    rules = [each.attachment for each in manifest.inputs if each.role != "evidence" and each.attachment]
    texts = [stored.attachments[name].decode(errors="replace") for name in rules]
    facts = Facts(result, manifest.style.model_dump(include={"company", "address", "mark", "logo"}), texts)
    sheets = list(sheets_of(stored.content))
    if manifest.marks is None:
        layout = first_layout(sheets, facts)
    else:
        layout = with_unmarked_parts(marked_layout(sheets, manifest.marks), sheets, facts)
    body = [each for each in layout.statements if each.says not in ("header", "footer")]
    shown = [*(path for each in body for path in sources_of(each, facts)), *layout.quoted]
    if not layout.has_marked_cover and "summary/meaning" not in shown:
        layout.faults.append(Fault(Weight.UNREAD, "The sentence beside the verdict was not found on page 1."))
    stated = {*layout.settled, *(run for each in layout.statements for run in each.runs)}
    loose = [
        run
        for sheet in sheets
        for run in sheet.runs
        if run not in stated and run.text.strip() and _is_sealed(layout, sheet.number, run.box)
    ]
    read = [run for sheet in sheets for run in sheet.runs if run in stated] + loose
    foreign = list(foreign_words(loose, layout, facts))
    signed = {box.page for box in manifest.signature_boxes.values()} if manifest.style.templates else set()
    added = [
        run for each in sheets if each.number - 1 in signed for run in added_at_sign_off(each, layout, facts)
    ]
    templates = (
        stored.attachments[name].decode(errors="replace") for name in manifest.style.templates.values()
    )
    sentences = added_anywhere(templates, sheets, layout)
    faults = [
        *_faults_of_verdict(sheets, layout, facts),
        *layout.faults,
        *filter(None, (fault_of(each, facts) for each in body)),
        *misplaced(body, loose, facts),
        *faults_of_page_one(body, facts),
        *faults_of_matrix(layout.matrix, facts),
        *_faults_of_margins(layout, len(sheets), facts, own_wording),
        *_faults_of_sight(stored, sheets, read),
        *_unaccounted(sheets[0], loose, layout, facts, own_wording),
        *foreign_matter(foreign, layout, own_wording),
        *kind_words(facts, foreign, added, layout),
        *faults_of_added(sentences, facts, own_wording),
        *omissions(loose, layout, facts),
        *_joined(read, layout),
        *_drawings(sheets, layout),
    ]
    faults.sort(key=lambda fault: fault.weight.value)
    return PageReading(
        list(dict.fromkeys(faults)),
        shown,
        sorted({each.first.page for each in layout.matrix}),
        quotes(facts, foreign, added, sentences),
    )


def _is_sealed(layout: Layout, page: int, box: Box) -> bool:
    is_within = any(on == page and (area & box).exceeds(-0.01) for on, area in layout.sealed)
    return is_within and not any(on == page and area.holds(box, 2) for on, area in layout.pictures)


def _verdicts_of_page_one(layout: Layout) -> list[Statement]:
    return [each for each in layout.statements if each.says == "verdict" and each.first.page == 1]


def _fault(run: Run, weight: Weight, what: str) -> Fault:
    return Statement("", [run]).fault(weight, what)


def _faults_of_verdict(sheets: Sequence[Sheet], layout: Layout, facts: Facts) -> Iterator[Fault]:
    """Whatever the layout, the verdict that strikes the eye must be that of the whole."""
    verdict = facts.result["verdict"]
    titles = [each for each in layout.statements if each.says.startswith("subject/") or each.says == "name"]
    in_titles = {*layout.settled, *(run for each in titles if not verdict_in(each.text) for run in each.runs)}
    words = [run for sheet in sheets for run in sheet.runs if verdict_in(run.text) and run not in in_titles]
    stated = _verdicts_of_page_one(layout)
    own = max((run.size for each in stated for run in each.runs), default=0)
    for run in words:
        is_striking = run.size >= _HEADLINE_POINTS or (run.page == 1 and 0 < own < run.size)
        if is_striking and verdict_in(run.text) != verdict and not any(run in each.runs for each in stated):
            yield _fault(run, Weight.CONTRADICTS, f"where the verdict is {verdict}")
    if not stated:
        is_there = any(run.page == 1 and verdict_in(run.text) == verdict and run.size > 9 for run in words)
        yield Fault(Weight.UNREAD if is_there else Weight.AMISS, "The verdict was not found on page 1.")


def _faults_of_margins(layout: Layout, pages: int, facts: Facts, own_wording: str) -> Iterator[Fault]:
    """Besides the page number, the footer bears the dossier's number and verdict, and the header its name."""
    verdict, waived = facts.result["verdict"], facts.counts[Verdict.WAIVED]
    names = [str(each) for each in [*facts.result["subject"].values(), *facts.style.values()] if each]
    named = {*figures_of(names), *figures_in(own_wording)}
    margins = [each for each in layout.statements if each.says in ("header", "footer")]
    by_place = grouped(margins, lambda each: (each.says, each.first.page))
    for page in range(1, pages + 1):
        if ("footer", page) not in by_place:
            yield Fault(Weight.AMISS, f"Page {page} has no footer.")
    for (place, page), pieces in by_place.items():
        margin = Statement(place, [run for each in pieces for run in each.runs])
        text = margin.text.replace(facts.number, "").replace(facts.result["checked_on"], "")
        for name in (each for each in names if " " in each):
            text = text.replace(name, "")
        words = {word.lower() for word in VERDICT_WORD.findall(text)}
        figures = figures_in(WAIVERS.sub("", text))
        waivers = {int(count) for count in WAIVERS.findall(text)}
        if place == "header":
            # A long name is cut, perhaps within a figure.
            figures = figures_in(re.sub(r"\S*…", "", WAIVERS.sub("", text)))
            words -= {word.lower() for word in VERDICT_WORD.findall(" ".join(names))}
        if words - {verdict} or waivers - {waived}:
            yield margin.fault(Weight.CONTRADICTS, f"where the verdict is {verdict}, with {waived} waived")
        elif place == "footer" and not _is_whole(margin.text, figures, (page, pages), facts):
            yield margin.fault(
                Weight.AMISS, f"not page {page} of {pages} of dossier {facts.number}, with its verdict"
            )
        elif set(figures) - named - {page, pages}:
            yield margin.fault(Weight.UNREAD, "with a figure that stands for nothing in the result")


def _is_whole(footer: str, figures: Sequence[float], paging: tuple[float, float], facts: Facts) -> bool:
    needs_waivers = facts.result["verdict"] == Verdict.PASS and facts.counts[Verdict.WAIVED]
    has_verdict = VERDICT_WORD.search(footer) and (WAIVERS.search(footer) or not needs_waivers)
    dates = set(re.findall(r"\b\d{4}-\d\d-\d\d\b", footer)) - {facts.result["subject"]["evidence_date"]}
    is_dated = dates <= {facts.result["checked_on"]}
    return bool(has_verdict and is_dated and facts.number in footer and paging in pairwise(figures))


def _faults_of_sight(stored: StoredDossier, sheets: Sequence[Sheet], read: Sequence[Run]) -> Iterator[Fault]:
    plain = [run for run in read if run.is_plain]
    for run in read:
        if not run.is_plain and run.text.strip():
            yield _fault(run, Weight.UNREAD, "turned, distorted or as large as a watermark")
    for run in unseen(stored, sheets, [run for run in plain if run.text.strip()]):
        yield _fault(run, Weight.CONTRADICTS, "but that text is invisible or covered")
    for run, is_sure in misshapen(stored, plain):
        if is_sure:
            yield _fault(run, Weight.CONTRADICTS, "but its font draws other characters")
        else:
            yield _fault(run, Weight.UNREAD, "in a typeface whose characters were not recognised")
    for page, runs in grouped(plain, lambda run: run.page).items():
        # The manifest says where signatures may stand, and a signature's picture can be anything.
        lines = [
            Box(*box.rectangle) for box in stored.manifest.signature_boxes.values() if box.page == page - 1
        ]
        for run in (run for run in runs if run.text.strip()):
            if any((run.box & line).exceeds(1) for line in lines):
                yield _fault(run, Weight.CONTRADICTS, "but a signature would cover that")
            elif any(other is not run and _overprints(other, run) for other in sheets[page - 1].runs):
                yield _fault(run, Weight.AMISS, "with other text printed over it")


def _overprints(one: Run, other: Run) -> bool:
    is_near = one.baseline < other.box.top and other.baseline < one.box.top
    return is_near and bool(one.text.strip()) and (one.box & other.box).exceeds(0.45 * other.size)


def _unaccounted(
    cover: Sheet, loose: Sequence[Run], layout: Layout, facts: Facts, own_wording: str
) -> Iterator[Fault]:
    """Text that stands for nothing is a template's wording, so it may hold neither a figure nor a verdict."""
    vouched = squeezed(own_wording)
    worded = [each for each in layout.statements if facts.is_loose(each.says)]
    headline = max((each.first.size for each in _verdicts_of_page_one(layout)), default=0)
    # A picture's text may be set letter by letter.
    for line in lines_of(run for run in cover.runs if not _is_sealed(layout, 1, run.box)):
        pictured = Statement("", line)
        is_kind = facts.result["verdict"] != Verdict.PASS and KIND_WORDS.search(pictured.text)
        if is_kind and squeezed(pictured.text) not in facts.named_words:
            yield pictured.fault(Weight.UNREAD, "in a picture")
    for run in [*loose, *(run for each in worded for run in each.runs)]:
        is_kind = facts.result["verdict"] != Verdict.PASS and run.page == 1 and KIND_WORDS.search(run.text)
        # 'Failed' and 'Waived' also head columns.
        is_badge = verdict_in(run.text) and not re.search("failed|waived", run.text, re.IGNORECASE)
        is_loud = run.page == 1 and 0 < headline <= run.size
        needs_a_source = is_kind or (run in loose and (is_loud or any(map(str.isnumeric, run.text))))
        words = squeezed(run.text)
        has_source = len(words) > 4 and (
            words in vouched or (run not in loose and words in facts.named_words)
        )
        if (is_badge and run in loose) or (needs_a_source and not has_source):
            yield _fault(run, Weight.UNREAD, "which stands for nothing in the result")


def _joined(read: Sequence[Run], layout: Layout) -> Iterator[Fault]:
    """Two true pieces that touch can read as one false figure."""
    owners = {run: id(each) for each in layout.statements for run in each.runs}
    for line in lines_of(read):
        for last, run in pairwise(line):
            is_figure = re.match(r"[\d.,−+]\d|\d\.\d", last.text[-1:] + run.text)
            if is_figure and owners.get(last) != owners.get(run) and run.touches(last, 0.25):
                yield Statement("", [last, run]).fault(Weight.UNREAD, "as one figure, though they are two")


def _drawings(sheets: Sequence[Sheet], layout: Layout) -> Iterator[Fault]:
    """Letters can be drawn as shapes, which nothing here could read. A rounded frame or an emoji is none."""
    for sheet in sheets:
        symbols = [run.box for run in sheet.runs if max(run.text, default="") > "\u2000"]
        for seen, whole in sheet.drawings:
            if not _is_sealed(layout, sheet.number, seen):
                continue
            is_frame = whole and any(whole.holds(run.box, 1) for run in sheet.runs)
            is_small = seen.right - seen.left < _LARGEST_EMOJI_POINTS
            if not is_frame and not (is_small and any((seen & each).exceeds() for each in symbols)):
                yield Fault(Weight.UNREAD, f"Page {sheet.number} holds a drawing that is no chart or logo.")
