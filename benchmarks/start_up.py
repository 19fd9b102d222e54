"""The time from an example lot to its JSON result, beside importing the numeric libraries alone.

    python benchmarks/start_up.py [EXAMPLE] [ROUNDS]

Both sides are whole processes, run in turn. The times are the best of the rounds.
"""

import compileall
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import qualcheck
from qualcheck.core.bundled import bundled_folder

TARGET = 2.0
IMPORTS = "import numpy, polars, pydantic, scipy.special"


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main(example: str = "dfb-telecom", rounds: str = "7") -> None:
    compileall.compile_dir(Path(qualcheck.__file__).parent, quiet=1)  # as an install does
    evidence = bundled_folder("examples") / example / "evidence.yaml"
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder, "result.json")
        times = [
            (seconds("-m", "qualcheck", "check", example, evidence, "-o", result), seconds("-c", IMPORTS))
            for _ in range(int(rounds))
        ]
        findings = json.loads(result.read_text("utf-8"))["findings"]
    whole, imports = map(min, zip(*times, strict=True))
    print(f"{example}, {len(findings)} findings: qualcheck check {whole:.2f} s, the imports {imports:.2f} s")
    print(f"ratio {whole / imports:.2f} (target: at most {TARGET:g})")


if __name__ == "__main__":
    main(*sys.argv[1:])
