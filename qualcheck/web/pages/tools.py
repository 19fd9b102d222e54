"""The jobs beside a lot's way: verifying a dossier, a data sheet's claim, a test plan and a comparison."""

import re
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from qualcheck.api import claim_checking, comparing, lot_dossiers, sealing, showing, test_planning, workspace
from qualcheck.api.workspace import EVIDENCE, SPEC, Lot
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.web.rendering import render
from qualcheck.web.visits import Visit

REPORTS = "reports"

# By argument of the library: the label, the unit of a bare number, and a hint.
_CLAIMED = {
    "fit": ("Failure rate, as printed", "FIT", ""),
    "devices": ("Devices tested", "", "A number, or 3 x 77"),
    "duration": ("Time on test", "h", ""),
    "failures": ("Failures", "", ""),
    "test_temperature": ("Test temperature", "°C", ""),
    "use_temperature": ("Quoted for", "°C", ""),
    "activation_energy": ("Activation energy", "eV", ""),
    "confidence": ("Confidence", "%", "Such as 60, or none"),
}
_OWN = {
    "my_temperature": ("Your temperature", "°C", ""),
    "my_activation_energy": ("Your activation energy", "eV", ""),
    "my_confidence": ("Your confidence", "%", ""),
}
_PLANNED = {
    "temperature": ("Temperatures to try", "°C", "Such as 85, 100"),
    "duration": ("Lengths to try", "h", "Such as 2000, 5000"),
    "stress": ("Other stresses to try", "", "Such as voltage=75V"),
    "assume": ("Constants to expect", "", "Such as temperature=0.7eV"),
    "devices": ("Devices at hand", "", ""),
    "margin": ("Margin of a good lot", "", "3 times the limit, unless stated"),
    "chance": ("Chance that it passes", "%", "80 unless stated"),
    "sigma": ("Its σ of ln life", "", "0.7 unless stated"),
}
_LISTS = ("temperature", "duration", "stress", "assume")


@contextmanager
def as_named(visit: Visit, fields: dict[str, tuple[str, str, str]] | None = None) -> Iterator[None]:
    """Refusals speak of the files and fields that the user knows, and not of flags or passing copies."""
    names = {f"--{key.replace('_', '-')}": f"'{each[0]}'" for key, each in (fields or {}).items()}
    for name, path in (each for some in visit.uploads.values() for each in some):
        names |= {str(path): name, path.name: name}
    try:
        yield
    except InputError as error:
        pattern = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
        texts = [re.sub(pattern, lambda found: names[found[0]], str(each)) for each in error.problems]
        raise InputError(*(Problem(None, each) for each in texts)) from None


def _report_path(visit: Visit, kind: str) -> Path | None:
    stem = f"{kind}-{workspace.today()}"
    return lot_dossiers.free_path(visit.workspace / REPORTS, stem) if visit["go"] == "write" else None


def show_verify(_: Visit) -> str:
    return render("verify.html")


def verify(visit: Visit) -> dict[str, str]:
    trust = [path for _, path in visit.uploads.get("trust", [])] or None
    with as_named(visit):
        found = sealing.verify(visit.upload("dossier", "a PDF dossier"), trust=trust, progress=visit.progress)
    return {"html": render("verification.html", found=found, name=visit.uploads["dossier"][0][0])}


def show_claim(_: Visit) -> str:
    return render("claim.html", claimed=_CLAIMED, own=_OWN)


def claim(visit: Visit) -> dict[str, str]:
    if lacking := [f"Fill in '{each[0]}'." for key, each in _CLAIMED.items() if not visit[key]]:
        raise InputError(*(Problem(None, each) for each in lacking))
    given: dict[str, Any] = {key: visit[key] for key in _CLAIMED | _OWN if visit[key]}
    with as_named(visit, _CLAIMED | _OWN):
        result = claim_checking.claim(**given, output=(path := _report_path(visit, "claim")))
    record, exhibits = showing.of_result(result)
    finding = next(each for each in record.findings.values() if each.id.startswith("claims."))
    context = {"finding": finding, "cautions": record.cautions, "parts": [("", exhibits)], "path": path}
    return {"html": render("answer.html", **context)}


def _specifications(visit: Visit) -> dict[str, dict[str, str]]:
    lots = [
        each for each in workspace.lot_names(visit.workspace) if (visit.workspace / each / SPEC).is_file()
    ]
    bundled = {name: each.title for name, each in workspace.catalogue("specs").items()}
    return {"That of a lot": {f"lot:{each}": each for each in lots}, "Bundled": bundled}


def _specification(visit: Visit) -> Path | str:
    if not any(visit["spec"] in each for each in _specifications(visit).values()):
        raise refuse(None, "Choose a specification.")
    kind, _, name = visit["spec"].partition(":")
    return visit.workspace / name / SPEC if kind == "lot" else visit["spec"]


def show_plan(visit: Visit) -> str:
    return render("plan.html", specifications=_specifications(visit), fields=_PLANNED)


def plan(visit: Visit) -> dict[str, str]:
    given: dict[str, Any] = {key: visit[key] for key in _PLANNED if visit[key]}
    given |= {key: [each.strip() for each in given[key].split(",")] for key in _LISTS if key in given}
    with as_named(visit, _PLANNED):
        found = test_planning.plan(_specification(visit), **given, progress=visit.progress)
    return {"html": render("answer.html", parts=showing.of_plan(found), path=None, finding=None, cautions=())}


def show_compare(visit: Visit) -> str:
    names = workspace.lot_names(visit.workspace)
    return render("compare.html", specifications=_specifications(visit), names=names)


def compare(visit: Visit) -> dict[str, str]:
    lots = [workspace.open_lot(visit.workspace, name) for name in dict.fromkeys(visit.fields.get("lots", []))]
    if len(lots) < 2:
        raise refuse(None, "Tick two lots or more.")
    spec = _specification(visit)
    for lot in lots:
        is_bundled = isinstance(spec, str)
        judged = (
            workspace.from_bundled(lot, str(spec))
            if is_bundled
            else workspace.with_specification_of(lot, Lot.read(Path(spec).parent))
        )
        if files := workspace.unplaced(judged):
            message = f"In '{lot.name}', no test of this specification reads '{files[0]}'."
            raise refuse(None, f"{message} Give that lot this specification, and place the file.")
    path = _report_path(visit, "comparison")
    with chdir(visit.workspace):  # lots of one name are told apart by their paths
        evidence = [Path(lot.name, EVIDENCE) for lot in lots]
        found = comparing.compare(spec, evidence, output=path, progress=visit.progress)
    return {
        "html": render(
            "answer.html", parts=showing.of_comparison(found), path=path, finding=None, cautions=()
        )
    }
