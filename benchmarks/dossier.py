"""The time from an example lot to its PDF, beside that of an earlier commit.

    python benchmarks/dossier.py COMMIT [EXAMPLE] [ROUNDS]

Both sides are whole processes on their own copy of the example, run in turn after one run that compiles
them. The times are processor time, and the best of the rounds.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader

ROOT = Path(__file__).parents[1]


def seconds(root: Path, example: str, pdf: Path) -> float:
    command = ["-m", "qualcheck", "check", example, f"examples/{example}/evidence.yaml", "-o", str(pdf)]
    before = os.times()
    subprocess.run([sys.executable, *command], cwd=root, stdout=subprocess.DEVNULL)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def main(commit: str, example: str = "dfb-telecom", rounds: str = "3") -> None:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        sides = {Path(folder): Path(folder, "then.pdf"), ROOT: Path(folder, "now.pdf")}
        times = [[seconds(root, example, pdf) for root, pdf in sides.items()] for _ in range(1 + int(rounds))]
        pages = [len(PdfReader(pdf).pages) for pdf in sides.values()]
    then, now = map(min, zip(*times[1:], strict=True))
    print(f"{example} at {commit}: {pages[0]} pages in {then:.2f} s. Now: {pages[1]} pages in {now:.2f} s.")
    print(f"ratio {now / then:.2f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
