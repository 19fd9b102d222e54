"""The flags of `qualcheck claim` as a specification and evidence, so that the one engine judges them."""

from collections.abc import Mapping
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from qualcheck.api.checking import today
from qualcheck.cli.console import with_unit
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.core.files import InputFile, Role, StoredFolder
from qualcheck.core.record import Record
from qualcheck.core.units import parse_quantity
from qualcheck.engine.replay import replay
from qualcheck.evidence.claims import Assumed, Claim
from qualcheck.evidence.evidence_file import CountedCell

CLAIM = "data_sheet"

_MAYBE_KELVIN = 200
_CELL = {"devices": "999999999999", "duration": "1 h", "failures": "0"}
_RATE = {"of": "random", "failure_rate": "1 FIT"}
# For each flag: the unit of a bare number, and the model, a valid rest of it, and the key that check it.
_FLAGS: dict[str, tuple[str, type[BaseModel], dict[str, str], str]] = {
    "FIT": ("FIT", Claim, _RATE, "failure_rate"),
    "--devices": ("", CountedCell, _CELL, "devices"),
    "--duration": ("h", Assumed, {}, "life"),
    "--failures": ("", CountedCell, _CELL, "failures"),
    "--test-temperature": ("°C", Assumed, {}, "temperature"),
    "--use-temperature": ("°C", Assumed, {}, "temperature"),
    "--activation-energy": ("eV", Assumed, {}, "activation_energy"),
    "--confidence": ("%", Claim, _RATE, "confidence"),
    "--my-temperature": ("°C", Assumed, {}, "temperature"),
    "--my-activation-energy": ("eV", Assumed, {}, "activation_energy"),
    "--my-confidence": ("%", Claim, _RATE, "confidence"),
}


def judge_flags(given: Mapping[str, str | None]) -> Record:
    """An assumption that the buyer does not state stays the supplier's."""
    flags = _read(given)
    energy = flags.get("--my-activation-energy", flags["--activation-energy"])
    law = {"temperature": {"law": "arrhenius", "activation_energy": energy}}
    spec = {
        "id": "Data-sheet check",
        "title": "A data sheet’s failure rate, recomputed",
        "confidence": flags.get("--my-confidence", flags["--confidence"]),
        "use": {"temperature": flags.get("--my-temperature", flags["--use-temperature"])},
        "tests": {"life": {"sample": {"accept": "any"}}},
        "predictions": {"random": {"model": "constant_rate", "tests": ["life"], "acceleration": law}},
    }
    cell = {
        "devices": flags["--devices"],
        "duration": flags["--duration"],
        "failures": flags["--failures"],
        "temperature": flags["--test-temperature"],
    }
    assumes = {"activation_energy": flags["--activation-energy"], "temperature": flags["--use-temperature"]}
    claim = {"of": "random", "failure_rate": flags["FIT"], "confidence": flags["--confidence"]}
    evidence = {"tests": {"life": {"counts": [cell]}}, "claims": {CLAIM: claim | {"assumes": assumes}}}
    return replay(
        [_file("specification", "spec.yaml", spec), _file("evidence", "evidence.yaml", evidence)], today()
    )


def _read(given: Mapping[str, str | None]) -> dict[str, str]:
    flags, problems = {}, []
    for flag, text in given.items():
        if text is None:
            continue
        unit, model, rest, key = _FLAGS[flag]
        flags[flag] = with_unit(text, unit)
        try:
            model.model_validate(rest | {key: flags[flag]})
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ")
            problems.append(Problem(None, f"{flag}: {reason}"))
            continue
        if unit == "°C" and flags[flag] != text.strip() and parse_quantity(flags[flag]).value > _MAYBE_KELVIN:
            problems.append(Problem(None, f"{flag}: {text} may be kelvin. Write {text}K or {text}C."))
    if problems:
        raise InputError(*problems)
    if int(flags["--failures"]) > int(flags["--devices"]):
        raise refuse(None, f"--failures: There are more failures than the {flags['--devices']} devices.")
    return flags


def _file(role: Role, name: str, data: dict[str, Any]) -> InputFile:
    text = yaml.safe_dump({"format": 1} | data, allow_unicode=True, sort_keys=False)
    folder = StoredFolder(role, [(name, text.encode())])
    folder.read(name)
    return folder.inputs[name]
