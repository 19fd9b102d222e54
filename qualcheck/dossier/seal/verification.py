"""Whether a PDF dossier is what its own inputs give, as separate questions.

Hashes catch a plain edit. An edit that mended them too leaves either pages that contradict the stored result,
or a result that the inputs do not give. Neither is confirmed, whichever programs the dossier names.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.errors import InputError
from qualcheck.core.files import InputFile, sha256
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.progress import step
from qualcheck.core.record import Record
from qualcheck.core.seal_checks import QUOTED, Check, State, first_few, not_made
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.dossier.seal import pages
from qualcheck.dossier.seal.changes import Changes
from qualcheck.dossier.seal.contents import (
    content_of,
    faults_of_attachments,
    result_differences,
    stored_result,
)
from qualcheck.dossier.seal.programs import other_programs
from qualcheck.dossier.seal.reprint import reprint_check
from qualcheck.dossier.seal.signatures import Trust, signature_checks
from qualcheck.dossier.seal.stored import DamagedError, LaterFormatError, StoredDossier, parsing
from qualcheck.dossier.wording import headline, tally
from qualcheck.engine.disposition import decided, recorded_in
from qualcheck.engine.judge import replay

# The questions about what the dossier says, as against who signed it.
OF_THE_CONTENT = ("File", "Files", "Result", "Rule packs", "Pages", "Reprint")


@dataclass(frozen=True)
class Given:
    """What the person who verifies brings: large inputs, and the templates and certificates they trust."""

    inputs: Path | None
    templates: Mapping[str, str] | None
    trust: Trust


def verify_dossier(stored: StoredDossier, given: Given) -> list[Check]:
    checks: list[Check] = []
    try:
        for check in _checks(stored, given):
            checks.append(check)
    except DamagedError as error:
        checks.append(Check("File", State.ALTERED, str(error)))
    except LaterFormatError as error:
        checks.append(Check("File", State.UNCONFIRMED, str(error)))
    return checks


def _checks(stored: StoredDossier, given: Given) -> Iterator[Check]:
    altered_files = list(faults_of_attachments(stored))
    with parsing():
        altered = first_few([*altered_files, *pages.alterations(stored)])
    if altered:
        yield Check("Files", State.ALTERED, "The files or the pages are not those that were listed.", altered)
    else:
        files = count_of(len(stored.manifest.attachments), "embedded file")
        count = count_of(len(stored.manifest.pages), "page")
        yield Check(
            "Files", State.CONFIRMED, f"Intact: {files} and {count} have the SHA-256 listed for them."
        )
    yield from signature_checks(stored, given.trust)
    if altered_files:
        for topic in ("Result", "Pages", "Reprint"):
            yield not_made(topic, "Not checked, since the embedded files were altered.")
        return
    result = stored_result(stored)
    with step("Reading the pages", 0.25):
        (pages_check, *quoted), shown, misleads = _read(stored, result, given)
    with step("Checking again", 0.4):
        again = _CheckedAgain(stored, result, shown, is_intact=not altered)
        yield from again.checks(given.inputs)
    with step("Printing again", 0.9):
        reprint = reprint_check(stored, None if altered else again.record, given.templates)
    is_reprinted = reprint.made and reprint.state is State.CONFIRMED
    if pages_check.state is State.UNCONFIRMED and is_reprinted and not misleads:
        summary = "Nothing that was read contradicts the stored result, and the reprint vouches for the rest."
        pages_check = replace(pages_check, state=State.CONFIRMED, summary=summary)
    yield from (pages_check, reprint, *quoted)


def _read(
    stored: StoredDossier, result: Mapping[str, Any], given: Given
) -> tuple[list[Check], Sequence[str], bool]:
    """With the paths into the result that the pages show, and whether they mislead."""
    from qualcheck.dossier.seal.reading.comparison import read_pages
    from qualcheck.dossier.seal.reading.statements import Weight

    has_templates = bool(stored.manifest.style.templates)
    try:
        with parsing():
            reading = read_pages(stored, result, " ".join((given.templates or {}).values()))
    except DamagedError as error:  # the fault may as well be the reader's
        return [Check("Pages", State.UNCONFIRMED, "The pages could not be read.", [str(error)])], (), False
    weights = {fault.weight for fault in reading.faults}
    if Weight.CONTRADICTS in weights or (Weight.AMISS in weights and not has_templates):
        state, summary = State.ALTERED, "The pages do not show what the stored result says."
    elif Weight.MISLEADS in weights:
        state = State.UNCONFIRMED
        summary = (
            "The pages could mislead. Mend the templates or the style file, and write the dossier again."
        )
    elif weights:
        state = State.UNCONFIRMED
        summary = (
            "Not all of page one, the matrix and the footers could be held to the stored result. "
            "Verify the dossier with the release that made it, which can print it again"
            f"{', and give your copy of its templates with --templates' if has_templates else ''}."
        )
    else:
        state = State.CONFIRMED
        summary = (
            f"Page one, the compliance matrix ({_pages(reading.matrix_pages)}) and every footer were read. "
            "Their verdicts and figures are those "
            "of the stored result, and none of their text is invisible or covered."
        )
    check = Check("Pages", state, summary, first_few(fault.text for fault in reading.faults))
    summary = (
        "The issuer's own words, which nothing here can check. Read them before you rely on the dossier."
    )
    if has_templates:
        names = listing(list(stored.manifest.style.templates))
        summary += (
            f" It was printed with a company's own templates ({names}). "
            "Beyond page one, the matrix and the footers, what they change, leave out or draw was not read."
        )
    quoted = [not_made(QUOTED, summary, reading.quotes)] if reading.quotes or has_templates else []
    return [check, *quoted], reading.shown, Weight.MISLEADS in weights


def _pages(numbers: Sequence[int]) -> str:
    return f"pages {numbers[0]} to {numbers[-1]}" if len(numbers) > 1 else f"page {numbers[0]}"


class _CheckedAgain:
    """Today's engine on the embedded inputs. `record` is set once they have given the stored result."""

    def __init__(
        self, stored: StoredDossier, result: Mapping[str, Any], shown: Sequence[str], *, is_intact: bool
    ) -> None:
        self._stored, self._result, self._shown, self._is_intact = stored, result, shown, is_intact
        self.record: Record | None = None

    def checks(self, folder: Path | None) -> Iterator[Check]:
        inputs = [
            InputFile(file.role, file.name, file.size, file.sha256, content_of(file, self._stored, folder))
            for file in self._stored.manifest.inputs
        ]
        if absent := [file.name for file in inputs if file.content is None]:
            summary = (
                f"The check cannot be run again without {listing(absent)}, which the dossier names by hash "
                "but does not embed. Name a folder that holds the very same with --inputs."
            )
            yield Check("Result", State.UNCONFIRMED, summary)
            return
        self.record, check = self._compare("Result", "Checked again", inputs)
        yield check
        yield from self._pack_checks(inputs)

    def _pack_checks(self, inputs: Sequence[InputFile]) -> Iterator[Check]:
        """A pack bears a standard's name, so one that was edited should not pass for the bundled one."""
        bundled = bundled_folder("rules")
        contents = {
            path.relative_to(bundled).as_posix(): path.read_bytes() for path in bundled.rglob("*.yaml")
        }
        edited = [
            file.name for file in inputs if file.role == "pack" and contents.get(file.name) != file.content
        ]
        summary = f"These are not the rule packs that this qualcheck ships: {listing(edited)}."
        if edited and not other_programs(self._stored.manifest, only="qualcheck"):
            yield Check("Rule packs", State.ALTERED, summary)
        elif edited and self.record:
            todays = [
                InputFile("pack", name, len(each), sha256(each), each) for name, each in contents.items()
            ]
            own = [file for file in inputs if file.role != "pack"]
            _, check = self._compare("Rule packs", f"{summary} Checked with today's", [*own, *todays])
            yield check

    def _compare(self, topic: str, how: str, inputs: Sequence[InputFile]) -> tuple[Record | None, Check]:
        result, others = self._result, other_programs(self._stored.manifest)
        try:
            record = decided(replay(inputs, self._stored.manifest.checked_on), recorded_in(result))
        except InputError as error:
            summary = f"{how}, the inputs are refused."
            return None, self._difference(topic, summary, [*map(str, error.problems)], others)
        today = to_dict(record) | {"versions": result["versions"]}
        if others:
            with parsing():
                changes = Changes(result, today, self._shown)
            differences, wording = changes.figures, changes.wording
        else:
            differences, wording = first_few(result_differences(result, today)), []
        if differences:
            outcome = f"the verdict is {record.verdict}, where the dossier has {result['verdict']}"
            if result["verdict"] == record.verdict:
                outcome = f"the verdict is the same ({record.verdict}), but not all that it rests on"
            summary = f"{how}, the inputs give another result: {outcome}."
            return None, self._difference(topic, summary, differences, others)
        summary = (
            f"{how}, the inputs give the stored verdicts and figures. {headline(record)}; {tally(record)}."
        )
        subject = record.subject
        names = [subject.specification, subject.supplier, subject.lot and f"lot {subject.lot}"]
        summary += f" It is of {', '.join(filter(None, names))}."
        if wording:
            summary += " Some words differ, and only a signature can vouch for the dossier's."
        return record, Check(topic, State.CONFIRMED, summary, first_few(wording))

    def _difference(self, topic: str, summary: str, details: list[str], others: list[str]) -> Check:
        if not others:
            return Check(topic, State.ALTERED, summary, first_few(details))
        intact = " The file itself is intact." if self._is_intact else ""
        advice = (
            f"It says that it was made with {listing(others)}, which may be the cause: a later correction "
            "changes results. To tell that from a forgery, check its signature or verify it with those."
        )
        return Check(topic, State.UNCONFIRMED, f"{summary}{intact} {advice}", first_few(details))
