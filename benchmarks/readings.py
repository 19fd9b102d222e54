"""A drift check from CSV to JSON, beside a bare polars script that does the same.

Run: python benchmarks/readings.py [MILLIONS ...] [--runs N]. Each run is a process of its own, so that
start-up counts. The readings are synthetic: ten read points of five parameters for each device.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import polars as pl

HOURS = np.array([0, 100, 250, 500, 1000, 1500, 2000, 3000, 4000, 5000])
PARAMETERS = ["p1", "p2", "p3", "p4", "p5"]
MOST_RATIO = 1.4
_DEVICES_AT_ONCE = 50_000

BARE_SCRIPT = """
import json, sys
import polars as pl

table = pl.read_csv(sys.argv[1], schema_overrides={"device": pl.String})
names, hours = table.columns[2:], pl.col("time (h)")
drifts = table.group_by("device").agg(
    (pl.col(name).filter(hours > 0).max() / pl.col(name).filter(hours == 0).first() - 1) * 100
    for name in names
)
findings = {
    "tests.life.criteria." + name.split()[0]: {
        "value": drifts[name].max(),
        "failed_devices": drifts.filter(pl.col(name) > 10 + 1e-9)["device"].to_list(),
    }
    for name in names
}
with open(sys.argv[2], "w") as file:
    json.dump({"findings": findings}, file)
"""


def write_inputs(folder: Path, readings: int) -> None:
    random, devices = np.random.default_rng(1), readings // (len(HOURS) * len(PARAMETERS))
    with (folder / "readings.csv").open("wb") as file:
        for first in range(0, devices, _DEVICES_AT_ONCE):
            count = min(_DEVICES_AT_ONCE, devices - first)
            columns = {"device": "SN" + pl.Series(np.repeat(first + np.arange(count), len(HOURS))).cast(str)}
            columns["time (h)"] = pl.Series(np.tile(HOURS, count))
            for name in PARAMETERS:
                rise = random.lognormal(np.log(0.03), 0.35, (count, 1)) * np.sqrt(HOURS / HOURS[-1])
                columns[f"{name} (mA)"] = pl.Series((random.normal(20, 1, (count, 1)) * (1 + rise)).ravel())
            pl.DataFrame(columns).write_csv(file, include_header=first == 0, float_precision=4)
    spec = {
        "format": 1,
        "id": "BENCHMARK",
        "parameters": {name: {"unit": "mA"} for name in PARAMETERS},
        "tests": {
            "life": {"criteria": {name: {"parameter": name, "increase": "10 %"} for name in PARAMETERS}}
        },
    }
    (folder / "spec.yaml").write_text(json.dumps(spec))


def measured(arguments: list[str], folder: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of the processor, and the peak of resident memory in MiB."""
    # Compiled code is kept from run to run, as it is in an installed package.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "cache")}
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], cwd=folder, env=environment, stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{arguments[:2]} exited with {process.returncode}.")
    memory = usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, memory


def check_answers(folder: Path) -> int:
    """The number of failures, which both must agree on."""
    ours, bare = (json.loads((folder / name).read_text())["findings"] for name in ("ours.json", "bare.json"))
    for name, expected in bare.items():
        same_devices = set(ours[name]["failed_devices"]) == set(expected["failed_devices"])
        if not same_devices or not np.isclose(ours[name]["value"], expected["value"], rtol=1e-9):
            raise SystemExit(f"The answers differ in {name}.")
    return sum(len(each["failed_devices"]) for each in bare.values())


def compare(millions: float, runs: int) -> bool:
    commands = [
        ["-m", "qualcheck", "check", "spec.yaml", "readings.csv", "-o", "ours.json"],
        ["-c", BARE_SCRIPT, "readings.csv", "bare.json"],
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Written by a child, since a process starts with the peak memory of its parent.
        measured([str(Path(__file__).resolve()), str(millions), "--write-to", name], folder)
        for command in commands:
            measured(command, folder)
        failures = check_answers(folder)
        figures = [[measured(command, folder) for command in commands] for _ in range(runs)]
    ours, bare = np.min(figures, axis=0)
    print(f"{millions:g} million readings, and the same {failures} failures from both")
    for label, own, peer in zip(("time (s)", "processor (s)", "memory (MiB)"), ours, bare, strict=True):
        print(f"  {label:14} qualcheck {own:8.2f}   polars {peer:8.2f}   {own / peer:.2f} times", flush=True)
    return bool((ours <= MOST_RATIO * bare)[[0, 2]].all())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("millions", nargs="*", type=float, default=[5, 50], help="millions of readings")
    parser.add_argument("--runs", type=int, default=3, help="the best of this many counts")
    parser.add_argument("--write-to", type=Path, help="only write the inputs of the first size here")
    options = parser.parse_args()
    if options.write_to:
        write_inputs(options.write_to, round(options.millions[0] * 1e6))
        return 0
    are_met = [compare(millions, options.runs) for millions in options.millions]
    return 0 if all(are_met) else 1


if __name__ == "__main__":
    sys.exit(main())
