"""The time from an example lot to its JSON result, beside importing the numeric libraries alone.

    python benchmarks/start_up.py [EXAMPLE] [ROUNDS]

Both sides are whole processes, run in turn. The times are the best of the rounds.

Then, within this process, one prediction over 400 tests beside one over 100. The lives are synthetic.
"""

import compileall
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import qualcheck
from qualcheck.core.bundled import bundled_folder

TARGET = 2.0
IMPORTS = "import numpy, polars, pydantic, scipy.special"
TESTS = (100, 400)
DEVICES = 10


def seconds(*arguments: object) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def write_tests(folder: Path, count: int) -> None:
    """Tests at three temperatures, each with a table of its own, and a requirement on them all."""
    random, tests = np.random.default_rng(1), {}
    for number in range(count):
        celsius = 85 + 20 * (number % 3)
        lives = random.lognormal(np.log(2000) + 7000 * (1 / (celsius + 273.15) - 1 / 378.15), 0.8, DEVICES)
        rows = [
            f"T{number}-{device},{min(life, 3000):.1f},{'failed' if life < 3000 else 'survived'}\n"
            for device, life in enumerate(lives)
        ]
        (folder / f"{number}.csv").write_text("".join(["device,time (h),status\n", *rows]))
        tests[f"t{number}"] = {"conditions": {"temperature": f"{celsius} °C"}, "lifetimes": f"{number}.csv"}
    law = {"temperature": {"law": "arrhenius", "activation_energy": "fit"}}
    spec = {
        "format": 1,
        "id": "BENCHMARK",
        "use": {"temperature": "40 °C", "life": "10 years"},
        "tests": {name: {} for name in tests},
        "predictions": {
            "wear": {
                "model": "lifetimes",
                "distribution": "lognormal",
                "tests": [*tests],
                "acceleration": law,
            }
        },
        "requirements": {
            "life": {"of": "wear", "life": {"min": "1 year"}, "fraction": "1 %", "confidence": "90 %"}
        },
    }
    (folder / "spec.yaml").write_text(json.dumps(spec))
    (folder / "evidence.yaml").write_text(json.dumps({"format": 1, "tests": tests}))


def seconds_to_predict(count: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_tests(folder, count)
        start = time.process_time()
        result = qualcheck.check(
            folder / "spec.yaml", folder / "evidence.yaml", output=folder / "result.json"
        )
        taken = time.process_time() - start
    if result.predictions["wear"].devices != count * DEVICES:
        raise SystemExit(f"The prediction does not rest on all {count} tests.")
    return taken


def compare_numbers_of_tests() -> None:
    few, many = np.min([[seconds_to_predict(count) for count in TESTS] for _ in range(3)], axis=0)
    print(f"one prediction over {TESTS[1]} tests {many:.2f} s of the processor, over {TESTS[0]} {few:.2f} s")
    print(f"ratio {many / few:.2f} (linear: {TESTS[1] / TESTS[0]:g})")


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
    compare_numbers_of_tests()


if __name__ == "__main__":
    main(*sys.argv[1:])
