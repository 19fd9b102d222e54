"""An evidence file, or a bare table, to Evidence."""

import io
import re
from dataclasses import replace

import numpy as np
import polars as pl

from qualcheck.errors import Place
from qualcheck.evidence.assembly import assemble, build_measurements
from qualcheck.evidence.conditions import (
    condition_faults,
    counts_of,
    known_stresses,
    stated_tests,
    with_conditions,
)
from qualcheck.evidence.evidence import Evidence, TestEvidence
from qualcheck.evidence.models import EvidenceFile
from qualcheck.evidence.readings import DEAD, Channel, Readings
from qualcheck.evidence.tables import Lifetimes, StressColumn, Sweeps
from qualcheck.files import Folder
from qualcheck.spec.specification import Specification
from qualcheck.spec.validation import validate
from qualcheck.spec.yaml_loader import Document, read_yaml
from qualcheck.units import AMPERE, CELSIUS, CYCLES, HOUR, WATT, convert, parse_unit


def load_evidence(folder: Folder, name: str, spec: Specification) -> Evidence:
    known = [(stage, test) for stage, test, _ in spec.all_tests()]
    if name.endswith((".yaml", ".yml")):
        document = read_yaml(folder, name)
    else:
        kind = "lifetimes" if b"status" in folder.read(name).split(b"\n")[0] else "measurements"
        document = Document({"format": "1", known[0][0]: {known[0][1]: {kind: name}}}, {(): Place(name)})
    stated = validate(EvidenceFile, document, lambda stated: condition_faults(spec, stated))
    tests = {}
    for stage, test_name, test in stated_tests(stated):
        if (stage, test_name) in known:
            kinds = [kind for kind in ("measurements", "lifetimes", "sweeps") if getattr(test, kind)]
            tables = {kind: _table(folder, kind, test, spec) for kind in kinds}
            counts = counts_of(test, document, (stage, test_name))
            tests[f"{stage}.{test_name}"] = TestEvidence(
                stated=test, counts=counts, controls=test.controls, **tables
            )
    return Evidence(stated=stated, document=document, tests=tests)


def _table(folder, kind, test, spec):  # type: ignore[no-untyped-def]
    file = getattr(test, kind).file
    frame = pl.read_csv(io.BytesIO(folder.read(file)), infer_schema=False)
    if not (size := len(frame)):
        return None
    aliases = {alias: name for name, each in spec.parameters.items() for alias in each.aliases}
    columns, units = {}, {}
    for heading in frame.columns:
        name, unit = re.fullmatch(r"(.*?) *(?:[(\[](.*)[)\]])?", heading).groups()
        name = aliases.get(name, name)
        columns[name], units[name] = frame[heading], parse_unit(unit) if unit else None

    def numbers(name, unit):  # type: ignore[no-untyped-def]
        values = columns[name].cast(pl.Float64, strict=False).to_numpy()
        return convert(values, units[name] or unit, unit)

    def locate(row, parameter=None):  # type: ignore[no-untyped-def]
        return Place(file, int(row) + 2)

    time_unit = CYCLES if units.get("time") == CYCLES else HOUR
    time = numbers("time", time_unit) if "time" in columns else np.zeros(size)
    taken = {"current", "optical_power"} if kind == "sweeps" else spec.parameters
    names = [name for name in known_stresses(spec, test) if name in columns and name not in taken]
    logged = {name: StressColumn(numbers(name, units[name]), units[name]) for name in names}
    stresses = with_conditions(logged, test, size, locate, Place(file))
    if kind == "lifetimes":
        return Lifetimes(
            time=time,
            time_unit=time_unit,
            failed=(columns["status"] == "failed").to_numpy(),
            after=numbers("after", time_unit) if "after" in columns else np.full(size, np.nan),
            count=columns["count"].cast(pl.Int64).to_numpy()
            if "count" in columns
            else np.ones(size, np.int64),
            stresses=stresses,
            labels={name: columns[name] for name in ("device", "mode", "lot") if name in columns},
            locate=locate,
        )
    if kind == "sweeps":
        curves = build_measurements(columns["device"], time, {}, locate, stresses=stresses)
        keys = list(zip(curves.devices.gather(curves.device), curves.time, strict=True))
        curve = np.array([keys.index(key) for key in zip(columns["device"], time, strict=True)])
        current, power = numbers("current", AMPERE), numbers("optical_power", WATT)
        order = np.lexsort((current, curve))
        offsets = np.searchsorted(curve[order], np.arange(len(keys) + 1))
        return Sweeps(curves=curves, offsets=offsets, current=current[order], optical_power=power[order])
    channels = [
        Channel(
            parameter=name,
            values=numbers(name, each.unit) if each.type == "number" else columns[name],
            marks=(DEAD * columns[name].is_in(["OPEN", "SHORT"]).fill_null(False).to_numpy()).astype(np.int8),
            place=locate,
        )
        for name, each in spec.parameters.items()
        if name in columns
    ]
    readings = Readings(
        device=columns["device"],
        time=time,
        time_unit=time_unit,
        timed="time" in columns,
        channels=channels,
        stresses=stresses,
        labels={name: columns[name] for name in ("group", "lot") if name in columns},
        place=locate,
    )
    if "measured_at" in columns:
        readings = replace(readings, measured_at=numbers("measured_at", CELSIUS))
    return assemble(readings)
