"""Whether a PDF dossier is what its own inputs give.

Two lines of defence. The manifest's hashes catch a plain edit under any release. Checking and printing
again catches an edit that mended the hashes too, but tells it from an honest difference only where the
programs are the same. A dossier that names other programs can so become unconfirmed, never confirmed.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from qualcheck.core.bundled import build_hash, bundled_folder
from qualcheck.core.errors import InputError
from qualcheck.core.files import InputFile, sha256
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.progress import step
from qualcheck.core.record import Record
from qualcheck.core.seal_checks import Check, State
from qualcheck.dossier.formats.html import Dossier
from qualcheck.dossier.formats.json_result import to_dict, versions
from qualcheck.dossier.formats.manifest import RESULT_FILE
from qualcheck.dossier.formats.pdf import dossier_pdf
from qualcheck.dossier.seal import pages
from qualcheck.dossier.seal.contents import (
    content_of,
    faults_of_attachments,
    result_differences,
    stored_result,
    tables_agree,
)
from qualcheck.dossier.seal.signatures import signature_checks
from qualcheck.dossier.seal.stored import DamagedError, LaterFormatError, StoredDossier, parsing
from qualcheck.dossier.style import Style
from qualcheck.dossier.wording import headline, tally
from qualcheck.engine.judge import replay

_MOST_DETAILS = 12


@dataclass(frozen=True)
class Given:
    """What the person who verifies brings: large inputs, and the templates and certificates they trust."""

    inputs: Path | None = None
    templates: Mapping[str, str] | None = None
    certificates: Sequence[Path] = ()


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
    faults = _some(faults_of_attachments(stored))
    with parsing():
        altered_pages = _some(pages.alterations(stored))
    if faults:
        yield Check("Files", State.ALTERED, "The embedded files are not those that were listed.", faults)
    else:
        count = count_of(len(stored.manifest.attachments), "embedded file")
        yield Check("Files", State.CONFIRMED, f"All {count} have the SHA-256 listed for them.")
        yield from _pack_checks(stored)
        with step("Checking again", 0.3):
            record, result_check = _check_again(stored, given)
        yield result_check
        if record and not altered_pages:
            with step("Printing again", 0.9):
                yield _print_again(stored, record, given)
    if altered_pages:
        yield Check("Pages", State.ALTERED, "The pages are not as they were written.", altered_pages)
    yield from signature_checks(stored, given.certificates)


def _some(details: Iterable[str]) -> list[str]:
    first = list(islice(details, _MOST_DETAILS + 1))
    return [*first[:_MOST_DETAILS], "And more."] if len(first) > _MOST_DETAILS else first


def _pack_checks(stored: StoredDossier) -> Iterator[Check]:
    """A pack bears a standard's name, so one that was edited should not pass for the bundled one."""
    bundled = bundled_folder("rules")
    known = {path.relative_to(bundled).as_posix(): path for path in bundled.rglob("*.yaml")}
    edited = [
        file.name
        for file in stored.manifest.inputs
        if file.role == "pack"
        and (file.name not in known or sha256(known[file.name].read_bytes()) != file.sha256)
    ]
    if edited:
        summary = f"These are not the rule packs that this qualcheck ships: {listing(edited)}."
        yield _difference("Rule packs", summary, [], _other_programs(stored, only="qualcheck"))


def _check_again(stored: StoredDossier, given: Given) -> tuple[Record | None, Check]:
    result = stored_result(stored)
    inputs = [
        InputFile(file.role, file.name, file.size, file.sha256, content_of(file, stored, given.inputs))
        for file in stored.manifest.inputs
    ]
    if absent := [file.name for file in inputs if file.content is None]:
        summary = (
            f"The check cannot be run again without {listing(absent)}, which the dossier names by hash "
            "but does not embed. Name a folder that holds the very same with --inputs."
        )
        return None, Check("Result", State.UNCONFIRMED, summary)
    try:
        record = replay(inputs, stored.manifest.checked_on)
    except InputError as error:
        details = _some(map(str, error.problems))
        return None, _difference(
            "Result", "The embedded inputs are refused.", details, _other_programs(stored)
        )
    if details := _some(result_differences(result, to_dict(record) | {"versions": result["versions"]})):
        summary = f"Checked again, the inputs give another result: {_outcome(record, result)}"
        return None, _difference("Result", summary, details, _other_programs(stored))
    summary = f"Checked again, the inputs give the embedded result. {headline(record)}; {tally(record)}."
    return record, Check("Result", State.CONFIRMED, summary)


def _outcome(record: Record, result: Mapping[str, Any]) -> str:
    if result.get("verdict") == record.verdict:
        return f"the verdict is the same ({record.verdict}), but not all that it rests on."
    return f"the verdict is {record.verdict}, where the dossier has {result.get('verdict')}."


def _print_again(stored: StoredDossier, record: Record, given: Given) -> Check:
    style = _style(stored)
    # Templates can print anything, so only those that the verifier vouches for are ever run.
    if style.templates and style.templates != given.templates:
        summary = (
            "The pages were made with a company's own templates, so they were not printed again. Give your "
            "copy of the same templates with --templates; --extract writes the dossier's for you to read."
        )
        return Check("Pages", State.UNCONFIRMED, summary)
    made_with = {str(program): version for program, version in stored.manifest.versions.items()}
    try:
        again = StoredDossier(dossier_pdf(Dossier(record, style, made_with)))
    except InputError as error:
        return Check("Pages", State.UNCONFIRMED, f"The pages could not be printed again. {error}")
    count = count_of(len(again.manifest.pages), "page")
    if stored.content == again.content:
        return Check(
            "Pages", State.CONFIRMED, f"Printed again, the file is the same byte for byte ({count})."
        )
    with parsing():
        details = _some([*pages.differences(stored, again), *_table_differences(stored, again)])
    if not details:
        return Check("Pages", State.CONFIRMED, f"Printed again, all {count} are the same.")
    causes = _other_programs(stored) + _changes(stored.manifest.typeset_with, again.manifest.typeset_with)
    return _difference("Pages", "Printed again from the inputs, the dossier differs.", details, causes)


def _style(stored: StoredDossier) -> Style:
    listed, files = stored.manifest.style, stored.attachments
    try:
        return Style(
            **listed.model_dump(exclude={"logo", "templates"}),
            logo=files[listed.logo] if listed.logo else None,
            templates={name: files[attachment].decode() for name, attachment in listed.templates.items()},
        )
    except ValueError as error:
        raise DamagedError(f"The embedded style is none that qualcheck writes. {error}") from None


def _table_differences(stored: StoredDossier, again: StoredDossier) -> Iterator[str]:
    for name in sorted({*stored.manifest.attachments, *again.manifest.attachments} - {RESULT_FILE}):
        if name not in stored.attachments or name not in again.attachments:
            yield f"'{name}' is attached to only one of the two."
        elif not tables_agree(stored.attachments[name], again.attachments[name]):
            yield f"The attached table '{name}' differs."


def _other_programs(stored: StoredDossier, only: str = "") -> list[str]:
    """Those that the figures depend on. Python itself is none of them."""
    now = {name: version for name, version in versions().items() if name != "python" and only in ("", name)}
    then = {str(name): version for name, version in stored.manifest.versions.items()}
    if then.get("qualcheck") == now["qualcheck"] and stored.manifest.build != build_hash():
        then["qualcheck"] += f", build {stored.manifest.build[:8]}"
        now["qualcheck"] = f"build {build_hash()[:8]}"
    return _changes(then, now)


def _changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [
        f"{name} {then[name]} (here {here})" for name, here in now.items() if then.get(name, here) != here
    ]


def _difference(topic: str, summary: str, details: list[str], causes: list[str]) -> Check:
    if not causes:
        return Check(topic, State.ALTERED, summary, details)
    advice = (
        f"The dossier says that it was made with {listing(causes)}, which may be the cause. "
        "To be sure, verify it with those."
    )
    return Check(topic, State.UNCONFIRMED, f"{summary} {advice}", details)
