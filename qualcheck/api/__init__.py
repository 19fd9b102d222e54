"""One function for each thing that a user does. Each loads its libraries when it is first asked for."""

from qualcheck.core.lazy_names import loader

_NAMES = {
    "api.checking": "check open_case open_specification today",
    "api.claim_checking": "claim",
    "api.comparing": "compare Comparison",
    "api.inspecting": "inspect Inspection",
    "api.life_fits": "fit LifeFit Estimate",
    "api.result": "Result Prediction Claim",
    "api.sealing": "verify Verification sign SignedDossier",
    "api.test_planning": "plan Plan RequirementPlan",
    "api.validating": "validate Validation",
    "core.record": "Finding Verdict Caution Record",
    # The first release offered these here too.
    "api.arguments": "FilePath",
    "api.misplaced_files": "explaining no_evidence no_specification",
    "core.bundled": "bundled_folder bundled_names",
    "core.errors": "closest refuse",
    "core.files": "DiskFolder Folder InputFile Role StoredFolder",
    "dossier.formats.json_result": "to_dict",
    "dossier.outputs": "write_outputs",
    "dossier.style_file": "load_style",
    "engine.case": "Case",
    "engine.judge": "judge replay",
    "evidence.evidence_loading": "load_evidence",
    "spec.spec_loading": "load_specification",
    "spec.specification": "LoadedSpecification",
}

__all__ = " ".join(_NAMES.values()).split()
__getattr__ = loader(__name__, _NAMES)
