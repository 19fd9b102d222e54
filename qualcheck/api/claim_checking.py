"""A data sheet's FIT figure as a specification and evidence, so that the one engine judges it."""

import math
from collections.abc import Mapping
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError
from rich.console import Console

from qualcheck.api.answer import Answer
from qualcheck.api.arguments import Figure, FilePath, FilePaths, company_style, paths_of, with_unit
from qualcheck.api.checking import today
from qualcheck.api.result import Result
from qualcheck.core.errors import InputError, Problem, refuse
from qualcheck.core.files import InputFile, Role, StoredFolder
from qualcheck.core.formatting import as_written
from qualcheck.core.record import Record
from qualcheck.core.stresses import HIGHEST_USUAL_ENERGY_EV
from qualcheck.core.units import ELECTRONVOLT, HOUR, KELVIN, ZERO_CELSIUS_K, UnitError, parse_quantity
from qualcheck.dossier.formats.terminal_listings import print_claim
from qualcheck.dossier.outputs import check_output_paths, write_outputs
from qualcheck.engine.judge import replay
from qualcheck.evidence.claims import Assumed, Claim
from qualcheck.evidence.evidence_file import CountedCell
from qualcheck.life.laws import BOLTZMANN_EV_PER_K

_MAYBE_KELVIN = 200
# What stands in for an assumption that neither the supplier nor the buyer states.
_USUAL = {"activation_energy": "0.7 eV", "temperature": "55 °C", "confidence": "60 %"}
_CELL = {"devices": "999999999999", "duration": "1 h", "failures": "0"}
_RATE = {"of": "random", "failure_rate": "1 FIT"}
# For each flag: the unit of a bare number, and the model, a valid rest of it, and the key that check it.
_FLAGS: dict[str, tuple[str, type[BaseModel], dict[str, str], str]] = {
    "FIT": ("FIT", Claim, _RATE, "failure_rate"),
    "MTBF": ("h", Claim, {"of": "random"}, "mtbf"),
    "--devices": ("", CountedCell, _CELL, "devices"),
    "--duration": ("h", Assumed, {}, "life"),
    "--device-hours": ("h", Assumed, {}, "life"),
    "--acceleration-factor": ("", Claim, {"of": "random"}, "acceleration_factor"),
    "--failures": ("", CountedCell, _CELL, "failures"),
    "--test-temperature": ("°C", Assumed, {}, "temperature"),
    "--use-temperature": ("°C", Assumed, {}, "temperature"),
    "--activation-energy": ("eV", Assumed, {}, "activation_energy"),
    "--confidence": ("%", Claim, _RATE, "confidence"),
    "--my-temperature": ("°C", Assumed, {}, "temperature"),
    "--my-activation-energy": ("eV", Assumed, {}, "activation_energy"),
    "--my-confidence": ("%", Claim, _RATE, "confidence"),
}


class _ClaimResult(Result):
    def _print(self, console: Console, everything: bool = False) -> None:
        print_claim(self._record, console)

    _repr_html_ = Answer._repr_html_


def claim(
    fit: Figure,
    *,
    devices: int | str | None = None,
    duration: Figure | None = None,
    device_hours: Figure | None = None,
    failures: int | str,
    test_temperature: Figure,
    use_temperature: Figure | None = None,
    activation_energy: Figure | None = None,
    acceleration_factor: Figure | None = None,
    confidence: Figure | None = "unknown",
    my_temperature: Figure | None = None,
    my_activation_energy: Figure | None = None,
    my_confidence: Figure | None = None,
    output: FilePaths = None,
    style: FilePath | None = None,
) -> Result:
    """Checks a data sheet's FIT figure, and carries it to your own assumptions.

    Each figure is a number in the unit named here, or a text with its own, such as `"398 K"`.
    If an assumption is left out, the claim is inconclusive, and the result says which value would give it.

    Args:
        fit: The failure rate as printed, in FIT. Its digits show how it was rounded; a text keeps them all.
            With a unit of time it is an MTBF.
        devices: How many were tested, or equal lots such as `"3 x 77"`.
        duration: How long each of them ran, in hours.
        device_hours: The hours of all devices together, in place of `duration`.
        failures: How many of them failed.
        test_temperature: That of the test, in °C.
        use_temperature: The one that the figure is quoted for, in °C.
        activation_energy: The one that the supplier assumes, in eV, up to 3.
        acceleration_factor: From the test to use, in place of one of the two before.
        confidence: The supplier's, in percent. None or `"none"` is a point estimate.
        my_temperature: Your own in service, in °C. By default the supplier's, like the next two.
        my_activation_energy: The one that you would assume, in eV.
        my_confidence: The one that you ask for, in percent, or `"none"`.
        output: One or more files to write, as for `check`.
        style: A company's style file.

    Returns:
        A result whose one claim is `claims["data_sheet"]`. It fails if the claim is better than its own
            inputs support.

    Raises:
        InputError: A figure is refused, or an output cannot be written.
    """
    paths = paths_of(output)
    check_output_paths(paths)
    company = company_style(style, full=True)
    record = _judged(
        {
            "MTBF" if _is_time(fit) else "FIT": fit,
            "--devices": devices,
            "--duration": duration,
            "--device-hours": device_hours,
            "--acceleration-factor": acceleration_factor,
            "--failures": failures,
            "--test-temperature": test_temperature,
            "--use-temperature": use_temperature,
            "--activation-energy": activation_energy,
            "--confidence": None if confidence == "unknown" else "none" if confidence is None else confidence,
            "--my-temperature": my_temperature,
            "--my-activation-energy": my_activation_energy,
            "--my-confidence": my_confidence,
        }
    )
    write_outputs(record, paths, company)
    return _ClaimResult(record)


def _judged(given: Mapping[str, Figure | None]) -> Record:
    """An assumption that the buyer does not state stays the supplier's."""
    flags = _read(given)
    own = {
        "activation_energy": "--activation-energy",
        "temperature": "--use-temperature",
        "confidence": "--confidence",
    }
    stated = {name: flags[flag] for name, flag in own.items() if flag in flags}
    mine = {name: flags.get(f"--my-{name.replace('_', '-')}", (_USUAL | stated)[name]) for name in own}
    law = {"temperature": {"law": "arrhenius", "activation_energy": mine["activation_energy"]}}
    spec = {
        "id": "Data-sheet check",
        "title": "A data sheet’s failure rate, recomputed",
        "confidence": mine["confidence"],
        "use": {"temperature": mine["temperature"]},
        "tests": {"life": {"sample": {"accept": "any"}}},
        "predictions": {"random": {"model": "constant_rate", "tests": ["life"], "acceleration": law}},
    }
    cell = {
        "devices": flags["--devices"],
        "duration": flags["--duration"],
        "failures": flags["--failures"],
        "temperature": flags["--test-temperature"],
    }
    assumes = {name: value for name, value in stated.items() if name != "confidence"}
    claimed: dict[str, Any] = {"of": "random"} | (
        {"mtbf": flags["MTBF"]} if "MTBF" in flags else {"failure_rate": flags["FIT"]}
    )
    claimed |= {"confidence": stated["confidence"]} if "confidence" in stated else {}
    claimed |= {"unknown": [name for name in own if name not in stated]} if len(stated) < len(own) else {}
    evidence = {
        "tests": {"life": {"counts": [cell]}},
        "claims": {"data_sheet": claimed | {"assumes": assumes}},
    }
    return replay(
        [_file("specification", "spec.yaml", spec), _file("evidence", "evidence.yaml", evidence)], today()
    )


def _read(given: Mapping[str, Figure | None]) -> dict[str, str]:
    flags, checked, problems = {}, dict[str, Any](), []
    for flag, figure in given.items():
        if figure is None and flag not in ("FIT", "--failures", "--test-temperature"):
            continue
        unit, model, rest, key = _FLAGS[flag]
        text = as_written(figure) if unit or isinstance(figure, str) else str(figure).removesuffix(".0")
        flags[flag] = with_unit(text, unit)
        try:
            checked[flag] = model.model_validate(rest | {key: flags[flag]})
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ")
            problems.append(Problem(None, f"{flag}: {reason}"))
            continue
        if unit == "°C" and flags[flag] != text.strip() and parse_quantity(flags[flag]).value > _MAYBE_KELVIN:
            problems.append(Problem(None, f"{flag}: {text} may be kelvin. Write {text}K or {text}C."))
        if unit == "eV" and checked[flag].activation_energy.to(ELECTRONVOLT) > HIGHEST_USUAL_ENERGY_EV:
            reason = f"{flags[flag]} is hard to believe. Check the decimal point and the unit."
            problems.append(Problem(None, f"{flag}: {reason}"))
    if problems:
        raise InputError(*problems)
    flags |= _sample(flags, checked) | _from_factor(flags)
    if "--devices" in checked and checked["--failures"].failures > checked["--devices"].devices:
        raise refuse(None, f"--failures: There are more failures than the {flags['--devices']} devices.")
    return flags


def _is_time(figure: Figure) -> bool:
    try:
        return parse_quantity(as_written(figure)).unit.measures_same(HOUR)
    except UnitError:
        return False


def _sample(flags: Mapping[str, str], checked: Mapping[str, Any]) -> dict[str, str]:
    """A constant rate rests on the device-hours alone, however they are shared out."""
    if ("--duration" in flags) == ("--device-hours" in flags) or not {"--devices", "--device-hours"} & {
        *flags
    }:
        raise refuse(None, "Give --devices with --duration, or else --device-hours.")
    if "--duration" in flags:
        return {}
    hours = checked["--device-hours"].life.to(HOUR)
    fewest = checked["--failures"].failures + 1
    devices = (
        checked["--devices"].devices if "--devices" in flags else min(max(round(hours / 1000), fewest), 10**9)
    )
    return {"--devices": flags.get("--devices", str(devices)), "--duration": f"{hours / devices:.12g} h"}


def _from_factor(flags: Mapping[str, str]) -> dict[str, str]:
    """The activation energy or the temperature in use that an acceleration factor stands for."""
    if "--acceleration-factor" not in flags:
        return {}
    if ("--activation-energy" in flags) == ("--use-temperature" in flags):
        raise refuse(
            None, "--acceleration-factor: Give either --activation-energy or --use-temperature with it."
        )
    work = BOLTZMANN_EV_PER_K * math.log(parse_quantity(flags["--acceleration-factor"]).value)
    tested = 1 / parse_quantity(flags["--test-temperature"]).to(KELVIN)
    if "--use-temperature" in flags:
        step = 1 / parse_quantity(flags["--use-temperature"]).to(KELVIN) - tested
        if step and 0 <= work / step <= HIGHEST_USUAL_ENERGY_EV:
            return {"--activation-energy": f"{work / step:.5g} eV"}
    elif (energy := parse_quantity(flags["--activation-energy"]).to(ELECTRONVOLT)) and work >= 0:
        return {"--use-temperature": f"{1 / (tested + work / energy) - ZERO_CELSIUS_K:.2f} °C"}
    raise refuse(
        None, "--acceleration-factor: No believable assumption gives this factor. Check the figures."
    )


def _file(role: Role, name: str, data: dict[str, Any]) -> InputFile:
    text = yaml.safe_dump({"format": 1} | data, allow_unicode=True, sort_keys=False)
    folder = StoredFolder(role, [(name, text.encode())])
    folder.read(name)
    return folder.inputs[name]
