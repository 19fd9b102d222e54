"""The layout of release 0.1.0, whose manifest has no marks. Its place tells what a piece stands for.

Those dossiers will never change, so the measures and words here may only be added to.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qualcheck.dossier.outline import grouped
from qualcheck.dossier.seal.figures import figures_in, is_among, quantity, reads_as, rounds_to, squeezed
from qualcheck.dossier.seal.reading.ink import Box, Run, Sheet, lines_of, text_of
from qualcheck.dossier.seal.reading.page_one import IDENTITY, first_foreign
from qualcheck.dossier.seal.reading.statements import (
    WAIVERS,
    Facts,
    Layout,
    Statement,
    Weight,
    dropped_head,
    joint_verdict,
    verdict_in,
)

Finding = Mapping[str, Any]

# In points.
_BOTTOM_MARGIN, _TOP_MARGIN, _TOP_MARGIN_OF_PAGE_ONE = 56, 59, 48
_LOGO_RIGHT, _LOGO_DEPTH = 195, 112
_LARGEST_BADGE = 9

_COLUMNS = ("title", "limit", "found", "margin", "verdict", "see")
_MEANINGS = {
    "The evidence shows that the specification is not met.": "fail",
    "The evidence is not enough to show that the specification is met.": "inconclusive",
    "The specification is met, except where a rule was waived.": "waived",
    "The evidence shows that the specification is met.": "pass",
}
_TOPICS = {
    "What failed": "fail",
    "What is missing or not shown": "inconclusive",
    "What was waived": "waived",
    "Reliability figures that hold": "requirements",
    "Claims that hold on the supplier’s own assumptions": "claims",
    "Where the verdict is not firm": "not_firm",
    "Deviations from the included rules": "deviations",
    "Cautions": "cautions",
    # What later releases hand to the first one's template.
    "What would change the verdict": "changes",
    "Supplier’s claims": "claims",
    "Deviations": "deviations",
    "Assumed": "assumptions",
    "Scope": "scope",
    "Not shown": "inconclusive",
    "Waived": "waived",
    "What was assumed": "assumptions",
}
_FIRM = re.compile(
    r"No reasonable alternative that was tried changes the verdict \([^\d)]*\)\."
    r"(?: The limit is met exactly at an activation energy of (\S+ eV)\.)?"
)
_SECTION = re.compile(r"(\d+ (more|listed) in )?[Ss]ection [\d.]+, page \d+")


def first_layout(sheets: Sequence[Sheet], facts: Facts) -> Layout:
    layout = Layout(sealed=[(1, sheets[0].box)])
    if facts.style["logo"]:
        top = sheets[0].box.top
        layout.pictures.append((1, Box(0, top - _LOGO_DEPTH, _LOGO_RIGHT, top)))
    for sheet in sheets:
        top = sheet.box.top - (_TOP_MARGIN if sheet.number > 1 else _TOP_MARGIN_OF_PAGE_ONE)
        margins = {
            "header": [run for run in sheet.runs if run.baseline > top],
            "footer": [run for run in sheet.runs if run.baseline < _BOTTOM_MARGIN],
        }
        layout.statements.extend(Statement(margin, runs) for margin, runs in margins.items() if runs)
    return with_unmarked_parts(layout, sheets, facts)


def with_unmarked_parts(layout: Layout, sheets: Sequence[Sheet], facts: Facts) -> Layout:
    """Adds the matrix or page one if `layout` lacks it, since a company may keep its old templates."""
    if layout.has_marked_cover and layout.matrix:
        return layout
    margins = {run for each in layout.statements if each.says in ("header", "footer") for run in each.runs}
    bodies = [[run for run in sheet.runs if run not in margins] for sheet in sheets]
    sections = {} if layout.matrix else _read_matrix(layout, sheets, bodies, facts)
    layout.quoted.extend(
        f"findings/{name}/{key}" for name in facts.findings for key in ("message", "estimate")
    )
    if not layout.has_marked_cover:
        pictures = [box for page, box in layout.pictures if page == 1]
        outside = [run for run in bodies[0] if not any(box.holds(run.box) for box in pictures)]
        _Cover(layout, facts, sections).read(outside)
        _read_closing(layout, bodies[1:])
    return layout


def _groups(facts: Facts) -> list[list[str]]:
    """The findings in the order of the matrix: by test, or by kind of rule."""

    def group(name: str) -> tuple[str, ...]:
        return tuple(name.split(".")[: 2 if name.startswith(("tests.", "screening.")) else 1])

    return list(grouped(facts.findings, group).values())


def _read_matrix(
    layout: Layout, sheets: Sequence[Sheet], bodies: Sequence[list[Run]], facts: Facts
) -> dict[str, list[Finding]]:
    """Gives the findings of each section, by its number in the last column."""
    rows: list[dict[str, list[Run]]] = []
    for sheet, body in zip(sheets[1:], bodies[1:], strict=True):
        lines = lines_of(body)
        start = next((at for at, line in enumerate(lines) if _is_head_of_matrix(line)), None)
        if start is None or (rows and start):
            if rows:
                break
            continue
        head = lines[start]
        end = next((at for at in range(start, len(lines)) if lines[at][0].size > 1.5 * head[0].size), None)
        bottom = _BOTTOM_MARGIN if end is None else lines[end][0].box.top + 1
        layout.sealed.append((sheet.number, Box(0, bottom, sheet.box.right, head[0].baseline - 1)))
        for line in lines[start + 1 : end]:
            _add_line(rows, line, head)
        if end is not None:
            break
    layout.matrix.extend(Statement("name", row["group"]) for row in rows if "group" in row)
    names = (name for group in _groups(facts) for name in group)
    sections: dict[str, list[Finding]] = {}
    for row in (row for row in rows if "group" not in row):
        title = text_of(row.get("title", ()))
        # A row that was left out must not make all later ones look wrong.
        name = next(
            (each for each in names if dropped_head(title, facts.findings[each]["title"]) is not None), ""
        )
        if not name:
            break
        layout.matrix.extend(_statements_of_row(layout, name, facts.findings[name], row))
        sections.setdefault(text_of(row.get("see", ())), []).append(facts.findings[name])
    layout.statements.extend(layout.matrix)
    return sections


def _is_head_of_matrix(line: Sequence[Run]) -> bool:
    return len(line) == len(_COLUMNS) and all(run.is_bold for run in line) and "Verdict" in line[4].text


def _add_line(rows: list[dict[str, list[Run]]], line: Sequence[Run], head: Sequence[Run]) -> None:
    """Type smaller than the heading's is a note in a cell, or the sentence under a row."""
    size, indent = head[0].size, line[0].box.left - head[0].box.left
    # The margin is set flush right, and a badge begins left of its heading.
    edges = [head[1].box.left - 1, head[2].box.left - 1, head[3].box.right - 6.9 * size]
    edges += [head[3].box.right + 1, head[5].box.left - 0.6 * size]
    if 0.3 * size < indent < 1.5 * size and 0.9 * size < line[0].size < 0.97 * size and rows:
        rows[-1].setdefault("message", []).extend(line)
    elif line[0].is_bold and indent < 1 and line[0].size > 0.97 * size:
        if not rows or "group" not in rows[-1]:
            rows.append({"group": []})
        rows[-1]["group"] += line
    else:
        cells = [(_COLUMNS[sum(run.box.left >= edge for edge in edges)], run) for run in line]
        if not rows or any(column == "verdict" for column, _ in cells):
            rows.append({})
        for column, run in cells:
            is_note = run.size < 0.86 * size
            key = "group" if "group" in rows[-1] else f"{column} note" if is_note else column
            rows[-1].setdefault(key, []).append(run)


def _statements_of_row(
    layout: Layout, name: str, finding: Finding, row: Mapping[str, list[Run]]
) -> Iterator[Statement]:
    keys = {
        "limit": "requirement" if finding["requirement"] else "limit",
        "found": "observed" if finding["observed"] else "value",
    }
    for cell, runs in row.items():
        if cell == "see":
            yield Statement("reference", runs)
        elif cell == "margin" and text_of(runs) == "–" and _passes_beyond_its_limit(finding):
            layout.settled.extend(runs)
        elif not cell.endswith(" note"):
            yield Statement(f"findings/{name}/{keys.get(cell, cell)}", runs)
        elif _is_note(cell, text_of(runs), finding):
            layout.settled.extend(runs)
        else:
            layout.faults.append(Statement("", runs).fault(Weight.AMISS, f"which is not what {name} has"))


def _passes_beyond_its_limit(finding: Finding) -> bool:
    return bool(finding["verdict"] == "pass" and (finding["margin"] or 0) < 0)


def _is_note(cell: str, text: str, finding: Finding) -> bool:
    """The clause and line under a title, 'here 45 mA' under a limit, or 'estimate 52' under a bound."""
    if cell == "title note":
        at = finding["rule_at"] or {}
        places = ["", f"line {at.get('line')}", f"{at.get('file')}:{at.get('line')}", f"{at.get('file')}"]
        return any(reads_as(text, f"{finding['clause']} {place}") for place in places)
    stored = finding.get({"limit note": "limit", "found note": "estimate"}.get(cell, ""))
    read = quantity(text.partition(" ")[2])
    if read is None or stored is None:
        return False
    return rounds_to(stored, read[0]) and squeezed(read[1]) in ("", squeezed(finding["unit"]))


def _read_closing(layout: Layout, bodies: Sequence[list[Run]]) -> None:
    """The verdict as it stands again above the sign-off lines."""
    for line in (line for body in bodies for line in lines_of(body)):
        if len(line) == 3 and line[0].text == "Verdict" and re.match(r" ?\d+ finding", line[2].text):
            layout.statements.extend([Statement("verdict", line[1:2]), Statement("tally", line[2:])])


def _paragraphs(runs: Sequence[Run]) -> list[list[Run]]:
    paragraphs: list[list[Run]] = []
    for run in (run for run in runs if run.text.strip() != "•"):
        if paragraphs and _carries_on(run, paragraphs[-1]):
            paragraphs[-1].append(run)
        else:
            paragraphs.append([run])
    return paragraphs


def _carries_on(run: Run, paragraph: Sequence[Run]) -> bool:
    last = paragraph[-1]
    is_next_line = 0.9 < (last.baseline - run.baseline) / run.size < 1.53 and abs(run.size - last.size) < 0.1
    return run.touches(last, 0.2) or (is_next_line and abs(run.box.left - paragraph[0].box.left) < 1)


class _Cover:
    """Page one, from the top down. A paragraph that fits nothing here is left to be reported as unread."""

    def __init__(self, layout: Layout, facts: Facts, sections: Mapping[str, list[Finding]]) -> None:
        self._layout, self._facts, self._sections = layout, facts, sections
        self._topic = ""

    def read(self, runs: Sequence[Run]) -> None:
        words = [run for run in runs if verdict_in(run.text) and run.size > _LARGEST_BADGE]
        if not words:
            return
        word = max(words, key=lambda run: run.size)
        waivers = [run for run in runs if WAIVERS.fullmatch(run.text.strip())][:1]
        self._says("verdict", [word, *waivers])
        paragraphs = _paragraphs([run for run in runs if run not in (word, *waivers)])
        bullets = [run for run in runs if run.text.strip() == "•"]
        table: list[list[Run]] = []
        for before, paragraph in zip([[], *paragraphs], paragraphs, strict=False):
            if paragraph[0].baseline > word.box.top + word.size:
                self._read_identity(text_of(before), paragraph)
            elif any(paragraph[0].touches(bullet, 1) for bullet in bullets):
                self._read_entry(paragraph)
            elif not self._read_sentence(paragraph):
                table.append(paragraph)
        self._read_tables(table)

    def _says(self, says: str, runs: Sequence[Run]) -> None:
        self._layout.statements.append(Statement(says, runs))

    def _settle(self, runs: Sequence[Run], is_right: bool, weight: Weight = Weight.AMISS) -> None:
        self._layout.settled.extend(runs)
        if not is_right:
            self._layout.faults.append(Statement("", runs).fault(weight, "which the result does not say"))

    def _read_identity(self, label: str, runs: Sequence[Run]) -> None:
        text, subject, style = text_of(runs), self._facts.result["subject"], self._facts.style
        reference = [f"Dossier {self._facts.number}", f"Checked on {self._facts.result['checked_on']}"]
        others = [subject[key] for key in ("title", "part", "specification", "buyer")]
        others += [*reference, " ".join(reference), style["company"], style["address"]]
        if label in IDENTITY:
            self._says(f"subject/{IDENTITY[label]}", runs)
        elif label == "Specification":
            self._says("subject", runs)
        elif any(reads_as(text, other) for other in others):
            self._settle(runs, True)

    def _read_sentence(self, runs: Sequence[Run]) -> bool:
        text, facts = text_of(runs), self._facts
        heading = re.fullmatch(r"(.*) \((\d+)\)", text)
        if text in _MEANINGS:
            self._layout.quoted.append("summary/meaning")
            self._settle(runs, _MEANINGS[text] == joint_verdict(facts.findings.values()), Weight.CONTRADICTS)
        elif re.match(r"\d[\d\u202f]* findings?:", text):
            self._says("tally", runs)
        elif heading and heading[1] in _TOPICS:
            self._topic = _TOPICS[heading[1]]
            self._settle(runs, int(heading[2]) == len(self._entries()))
        elif text in ("How firm the verdict is", "Rules passed"):
            self._topic = ""
            self._settle(runs, True)
        elif _SECTION.fullmatch(text):
            self._says("reference", runs)
        elif "Decision rule" in text and _SECTION.search(text):
            before, remarks, after = re.fullmatch(r"([^“]*)(“.*”)?(.*)", text).groups("")  # type: ignore[union-attr]
            is_quoted = not remarks or reads_as(remarks, facts.result["subject"]["remarks"])
            rest = _SECTION.sub("", before + after)
            is_guarded = facts.result["subject"]["decision_rule"] == "guard_band"
            is_plain = first_foreign([rest]) is None
            self._settle(runs, is_quoted and is_plain and ("guard band" in rest) == is_guarded)
        else:
            return False
        return True

    def _entries(self) -> list[tuple[str, str]]:
        """The title and the sentence of all that belongs under the present heading."""
        topic, result = self._topic, self._facts.result
        if "summary" in result and topic in ("fail", "inconclusive", "waived", "claims", "changes"):
            return self._entries_of_summary(result["summary"])
        if "summary" in result and topic in ("scope", "cautions"):
            is_pass = result["verdict"] == "pass"
            fitting = (
                each
                for each in result["cautions"]
                if (each["code"] == "scope") == (topic == "scope")
                and not (each["about"].startswith("claims.") or (is_pass and each["code"] == "not_firm"))
            )
            return list(dict.fromkeys(("", each["message"]) for each in fitting))
        if topic == "deviations":
            return [(each["rule"], each["message"]) for each in result[topic]]
        if topic in ("cautions", "not_firm", "assumptions"):
            notes = result["assumptions" if topic == "assumptions" else "cautions"]
            fitting = (each for each in notes if (each.get("code") == "not_firm") == (topic == "not_firm"))
            return list(dict.fromkeys(("", each["message"]) for each in fitting))
        return [
            (each["title"], each["message"] + _waiver_text(each["waiver"]))
            for name, each in self._facts.findings.items()
            if each["verdict"] == topic or (each["verdict"] == "pass" and name.startswith(f"{topic}."))
        ]

    def _entries_of_summary(self, summary: Mapping[str, Any]) -> list[tuple[str, str]]:
        self._layout.quoted.extend(["summary/causes", "summary/claims", "summary/changes"])
        if self._topic == "changes":
            return [("", each) for each in summary["changes"]]
        causes = [each for each in summary["causes"] if each["verdict"] == self._topic]
        items = summary["claims"].values() if self._topic == "claims" else causes
        return [(each["title"], each["text"]) for each in items]

    def _read_entry(self, runs: Sequence[Run]) -> None:
        lead, text = (text_of(run for run in runs if run.is_bold is bold) for bold in (True, False))
        if firm := _FIRM.fullmatch(text):
            titles = [each["title"] for each in self._facts.findings.values() if _is_firm(each, firm[1])]
        elif self._topic:
            titles = [title for title, sentence in self._entries() if reads_as(text, sentence)]
        else:
            return
        # The heading of a test may stand before a title, or before the count of the rules that say the same.
        group, _, title = lead.rpartition(" · ")
        rules = re.fullmatch(r"(\d+) rules\.", title)
        is_titled = any(dropped_head(each, stored) is not None for stored in titles for each in (lead, title))
        is_cut = bool(titles) and lead.endswith("…")
        is_named = all(is_among(figure, self._facts.named_figures) for figure in figures_in(group))
        self._settle(
            runs, is_named and (is_titled or is_cut or (rules is not None and int(rules[1]) <= len(titles)))
        )

    def _read_tables(self, cells: Sequence[list[Run]]) -> None:
        """The contents (number, title, verdict, page), or the matrix's groups (title, count, verdict)."""
        groups = [[self._facts.findings[name] for name in group] for group in _groups(self._facts)]
        counts = [cell for cell in cells if re.fullmatch(r"\d+ of \d+", text_of(cell))]
        numbers = [cell for cell in cells if re.fullmatch(r"\d+(\.\d+)?", text_of(cell))]
        # The groups stand in two columns, and the counts in each are set flush right.
        counts.sort(key=lambda cell: (round(cell[-1].box.right / 100), -cell[0].baseline))
        findings: Sequence[Finding] = []
        for cell in cells:
            text = text_of(cell)
            if cell in counts:
                findings = groups[counts.index(cell)] if len(counts) == len(groups) else []
                passed = sum(each["verdict"] == "pass" for each in findings)
                self._settle(cell, text == f"{passed} of {len(findings)}")
            elif cell in numbers:
                findings = self._sections.get(text, [])
                self._says("reference", cell)
            elif verdict_in(text) and findings:
                self._settle(cell, verdict_in(text) == joint_verdict(findings), Weight.CONTRADICTS)
            elif any(cell[0].is_level_with(each[0]) for each in (*counts, *numbers)):
                self._says("name", cell)


def _waiver_text(waiver: Mapping[str, str] | None) -> str:
    return f" Waived by {waiver['approved_by']}: {waiver['reason']}" if waiver else ""


def _is_firm(finding: Finding, energy: str | None) -> bool:
    verdict = finding["waiver"]["verdict_before"] if finding["waiver"] else finding["verdict"]
    stored = (finding.get("break_even") or {}).get("activation_energy_ev")
    read = quantity(energy or "")
    is_even = read is None or (stored is not None and rounds_to(stored, read[0]))
    return is_even and {each["verdict"] for each in finding.get("alternatives") or ()} == {verdict}
