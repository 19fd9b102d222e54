"""A small ageing test, written out from lists of readings."""

import numpy as np
import pytest

import qualcheck
from qualcheck.dossier.sections import exhibits_of

SPECIFICATION = """
part: {{thermal_resistance: 40 K/W}}
parameters:
  level: {{unit: "{unit}"}}
use: {{{use}}}
tests:
  life:
    sample: {{accept: any, lost: {lost}}}
    criteria:
      drift: {{parameter: level, {limit}}}
predictions:
  wear_out: {{model: {model}, tests: [life], criterion: drift, {keys}}}
  {other}
requirements:
  main: {{of: wear_out, {requirement}}}
  {also}
"""
DEFAULTS = {
    "unit": "mA",
    "use": "life: 10000 h",
    "lost": "unread",
    "limit": "increase: 50 %",
    "model": "degradation",
    "keys": "path: linear",
    "other": "",
    "requirement": "life: {min: 1 h}, confidence: none",
    "also": "",
}
HOURS = np.array([0, 1000, 2000, 3000])


@pytest.fixture
def ageing_files():
    """`devices` gives readings by name; None is no row. `columns` gives f(name, hour) by heading."""

    def files(devices, hours=(0, 1000, 2000, 3000), conditions="", columns=None, **changes):
        settings, columns = DEFAULTS | changes, columns or {}
        rows = [",".join(["device", "time (h)", f"level ({settings['unit']})", *columns])]
        for name, readings in devices.items():
            for hour, reading in zip(hours, readings, strict=False):
                if reading is not None:
                    cells = [name, hour, reading, *(column(name, hour) for column in columns.values())]
                    rows.append(",".join(map(str, cells)))
        stated = f"conditions: {{{conditions}}}, " if conditions else ""
        evidence = f"tests:\n  life: {{{stated}measurements: life.csv}}"
        return {"spec": SPECIFICATION.format(**settings), "evidence": evidence, "life_csv": "\n".join(rows)}

    return files


@pytest.fixture
def age(write_case, ageing_files):
    """The JSON result. Every exhibit is worked out too, so that none can crash on such readings."""

    def run(*arguments, **changes):
        result = qualcheck.check(*write_case(**ageing_files(*arguments, **changes)))
        exhibits = [exhibit for section in result._record.sections for exhibit in exhibits_of(section)]
        found = result.to_dict()
        return found | {
            "wear_out": found["predictions"]["wear_out"],
            "main": found["findings"]["requirements.main"],
            "codes": {caution["code"]: caution["message"] for caution in found["cautions"]},
            "assumed": " ".join(each["message"] for each in found["assumptions"]),
            "exhibits": {getattr(exhibit, "title", ""): exhibit for exhibit in exhibits},
        }

    return run


@pytest.fixture
def lasting():
    def make(*lives):
        """Devices A, B, … that rise from 20 mA to their limit of 30 mA in so many hours."""
        return {name: 20 + 10 * HOURS / life for name, life in zip("ABCDEFGH", lives, strict=False)}

    return make
