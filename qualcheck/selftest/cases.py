"""Small specifications and evidence, put through the same readers and engine that judge a real lot."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import yaml

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.files import DiskFolder, StoredFolder
from qualcheck.dossier.formats.json_result import to_dict
from qualcheck.engine.case import Case
from qualcheck.engine.judge import judge
from qualcheck.evidence.evidence_loading import load_evidence
from qualcheck.spec.spec_loading import load_specification

Keys = Mapping[str, Any]


def judged(spec: Keys, evidence: Keys, table: Iterable[str] = ()) -> dict[str, Any]:
    """The result as its JSON file holds it. The evidence may name table.csv, whose lines are `table`."""
    texts = {
        "spec.yaml": yaml.safe_dump({"format": 1, "id": "VALIDATION", **spec}),
        "evidence.yaml": yaml.safe_dump({"format": 1, **evidence}),
        "table.csv": "\n".join(table),
    }
    folder = StoredFolder("evidence", [(name, text.encode()) for name, text in texts.items()])
    loaded = load_specification(folder, "spec.yaml", DiskFolder("pack", bundled_folder("rules")))
    return to_dict(judge(Case(loaded, load_evidence(folder, "evidence.yaml", loaded.spec), date.today())))


def predicted(
    prediction: Keys,
    test: Keys,
    use: Keys | None = None,
    requirements: Iterable[Keys] = (),
    table: Iterable[str] = (),
    parts: int = 1,
) -> dict[str, Any]:
    """The figures of one prediction from one test, with the value of each requirement under `judged`."""
    predictions = {"part": {"tests": ["life"], **prediction}}
    subject = "part" if parts == 1 else "assembly"
    if parts > 1:
        predictions[subject] = {"model": "series", "of": {"part": parts}}
    # A specification must ask for something.
    rules = {
        f"rule_{number}": {"of": subject, "confidence": "none", **each}
        for number, each in enumerate(requirements or [life_at(50)])
    }
    spec = {
        "use": {"life": "10 years", **(use or {})},
        "tests": {"life": {}},
        "predictions": predictions,
        "requirements": rules,
    }
    result = judged(spec, {"tests": {"life": test}}, table)
    values = [result["findings"][f"requirements.{name}"]["value"] for name in rules]
    return {**result["predictions"][subject], "judged": values}


def life_at(percent: float, **keys: str) -> Keys:
    return {"life": {"min": "1 h"}, "fraction": f"{percent} %", **keys}


def failure_rate(**keys: str) -> Keys:
    return {"failure_rate": {"max": "1 FIT"}, **keys}


def lognormal(**keys: Any) -> Keys:
    return {"model": "lifetimes", "distribution": "lognormal", **keys}


def arrhenius(activation_energy: str) -> Keys:
    return {"temperature": {"law": "arrhenius", "activation_energy": activation_energy}}


def reported(median: str, sigma: float, devices: int = 33, **conditions: Any) -> Keys:
    figures = {"distribution": "lognormal", "median_life": median, "sigma": sigma, "devices": devices}
    return {"conditions": conditions, "reported": figures}


def counted(devices: int, hours: int, failures: int = 0, celsius: float = 25) -> Keys:
    return {
        "devices": devices,
        "duration": f"{hours} h",
        "failures": failures,
        "temperature": f"{celsius} °C",
    }
