"""A check run again from the files that a dossier holds."""

from collections.abc import Sequence
from datetime import date

from qualcheck.core.files import InputFile, Role, StoredFolder
from qualcheck.core.record import Record
from qualcheck.engine.case import Case
from qualcheck.engine.judge import judge
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.spec_loading import load_specification


def replay(inputs: Sequence[InputFile], checked_on: date) -> Record:
    """The check run again from stored inputs alone. The first input of a role is the one that was named."""

    def stored(role: Role) -> tuple[StoredFolder, str]:
        files = [
            (each.name, each.content) for each in inputs if each.role == role and each.content is not None
        ]
        return StoredFolder(role, files), next((each.name for each in inputs if each.role == role), "")

    specs, spec_name = stored("specification")
    packs, _ = stored("pack")
    evidence, evidence_name = stored("evidence")
    loaded = load_specification(specs, spec_name, packs)
    found = load_evidence(evidence, evidence_name, loaded.spec)
    read = tuple(each for folder in (specs, packs, evidence) for each in folder.inputs.values())
    return judge(Case(loaded, found, checked_on, read))
