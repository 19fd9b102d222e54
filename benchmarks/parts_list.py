"""The processor time of the command on a parts list of 5000 parts, against one of 50.

Run: python benchmarks/parts_list.py
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

SPECIFICATION = """format: 1
id: BOARD
use: {life: 10 years, temperature: 70 °C}
families:
  capacitor: {include: [ecss-q-st-30-11/capacitor]}
  resistor: {include: [ecss-q-st-30-11/chip-resistor]}
predictions: {board: {model: parts}}
requirements: {rate: {of: board, failure_rate: {max: 100000 FIT}, confidence: none}}
"""
HEADINGS = "Reference,Family,MPN,Rated voltage,Voltage,Rated power,Power,Temperature,FIT,Quoted at,Ea"
REPEATS = 3


def synthetic_list(parts: int) -> str:
    """A row for each part, with stresses that all differ."""
    rows = [HEADINGS]
    for number, (volts, watts, heat) in enumerate(np.random.default_rng(1).random((parts, 3)), 1):
        start = f"C{number},capacitor" if number % 2 else f"R{number},resistor"
        stresses = f"50V,{20 * volts:.2f}V,1/10W,{40 * watts:.1f}mW,{70 + 20 * heat:.1f}"
        rows.append(f"{start},P{number % 200},{stresses},0.5,40,0.35")
    return "\n".join(rows)


def seconds(folder: Path, table: str, output: str) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    command = [sys.executable, "-m", "qualcheck", "check", "spec.yaml", table, "-o", output]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "spec.yaml").write_text(SPECIFICATION, encoding="utf-8")
        for parts in (50, 5000):
            (folder / f"{parts}.csv").write_text(synthetic_list(parts), encoding="utf-8")
        for output in ("result.json", "dossier.pdf"):
            few, many = (min(seconds(folder, f"{n}.csv", output) for _ in range(REPEATS)) for n in (50, 5000))
            print(f"{output}: 50 parts {few:.2f} s, 5000 parts {many:.2f} s, ratio {many / few:.2f}")
