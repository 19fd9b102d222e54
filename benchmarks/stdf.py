"""The STDF reader: its time and memory on large files, its agreement with stdf-convert, and a fuzzer.

Run: python benchmarks/stdf.py [--megabytes N ...] [--fuzz N] [--agree FILE ...]
`--agree` needs `pip install stdf-convert`, which qualcheck does not use. It also compares synthetic files.
"""

import argparse
import os
import random
import runpy
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import polars as pl

import qualcheck
from qualcheck.readers.formats.gzipped import GZIP_MARK, unpacked
from qualcheck.readers.formats.stdf import StdfFile
from qualcheck.readers.instruments.stdf_parts import Parts
from qualcheck.readers.instruments.stdf_results import Results

Stdf = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "make_tester_lots.py"))["Stdf"]
TESTS, SITES, JUDGED = 200, 4, 10


def write_spec(folder: Path, tests: int, rules: str) -> Path:
    parameters = ", ".join(f"p{each}: {{unit: V, aliases: [{1000 + each}]}}" for each in range(tests))
    criteria = ", ".join(f"p{each}: {{parameter: p{each}, {rules}}}" for each in range(tests))
    text = f"format: 1\nid: B\nparameters: {{{parameters}}}\ntests: {{final: {{criteria: {{{criteria}}}}}}}\n"
    (folder / "spec.yaml").write_text(text, "utf-8")
    return folder / "spec.yaml"


def large_lot(megabytes: float, *, is_terse: bool) -> bytes:
    """A terse tester names each test once. A wordy one repeats its name, limits and unit in every record."""
    rng, file, part = np.random.default_rng(1), Stdf(), 0
    start, blocks = file.content, []
    for block in range(20):
        file.content = bytearray()
        for site in range(SITES):
            file.begin(site)
        for test, site in np.ndindex(TESTS, SITES):
            full = {"text": f"Parametric test {test} on pin {test % 16}", "unit": "V", "limits": (0, 2)}
            file.result(1000 + test, rng.normal(1, 0.01), site, **({} if is_terse and block else full))
        blocks.append(bytes(file.content))
    file.content = start
    while len(file.content) < megabytes * 1e6:
        file.content += blocks[rng.integers(1, len(blocks)) if part else 0]
        for site in range(SITES):
            file.end(part := part + 1, site)
    return file.closed()


def measure(folder: Path, megabytes: list[float]) -> None:
    """A whole check in a process of its own, against one of a small lot."""
    spec, base = write_spec(folder, JUDGED, "min: 0.5 V, max: 1.5 V, cpk: {min: 1.33}"), 0.0
    for size, is_terse in [(0.2, True), *((size, terse) for size in megabytes for terse in (False, True))]:
        (folder / "lot.stdf").write_bytes(large_lot(size, is_terse=is_terse))
        command = [sys.executable, "-m", "qualcheck", "check", spec, folder / "lot.stdf"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime
        base = base or seconds
        print(
            f"{size:6g} MB, {'terse' if is_terse else 'wordy'}: exit {os.waitstatus_to_exitcode(status)}, "
            f"{seconds:.1f} s of processor time ({seconds / base:.1f} times the first), "
            f"{usage.ru_maxrss / 1024:.0f} MiB"
        )


def varied_lot(seed: int) -> bytes:
    """Both byte orders, several sites, multiple results, flags, retests and omitted fields."""
    rng = random.Random(seed)
    file = Stdf(rng.choice("<>"), lot="L1", temperature="25")
    file.record(2, 10, "BBIt", 1, 255, 0, "W1")
    for first in range(1, 13, 2):
        for site in (1, 2):
            file.begin(site)
        for site in rng.sample((1, 2), 2):
            full = {"text": "VOUT", "unit": "V"} if first == 1 or rng.random() < 0.3 else {}
            flags = rng.choice([0] * 9 + [1, 2, 16, 128])
            file.result(1000, rng.gauss(1, 0.1), site, flags=flags, **full)
            file.results(1001, [rng.gauss(1, 0.1) for _ in range(3)], site, **full)
            file.record(15, 20, "IBBB", 2000, 1, site, 0)
        for site in (1, 2):
            file.end(first + site - 1, site, flags=rng.choice([0, 0, 0, 1, 8]), place=(first, site))
    file.record(1, 30, "BBI", 255, 0, 12)
    return file.closed()


def agree(path: Path) -> int:
    """The number of results, if each has the same part, test and value by both readers."""
    import stdf_convert

    tables = stdf_convert.tables(str(path), ["PTR", "MPR", "PRR"])
    rows = [(kind, row) for kind, table in tables.items() for row in table.to_pylist()]
    theirs, waiting = [], {}
    for kind, row in sorted(rows, key=lambda each: each[1]["sequence_number"]):
        own = waiting.setdefault((row["HEAD_NUM"], row["SITE_NUM"]), [])
        if kind == "PRR":
            theirs += [(row["PART_ID"], *each) for each in own]
            own.clear()
        elif not row["TEST_FLG"][0] & 16:
            is_valid = not (row["TEST_FLG"][0] & 47 or row["PARM_FLG"][0] & 7)
            values = [row["RESULT"]] if kind == "PTR" else row["RTN_RSLT"]
            own += [(row["TEST_NUM"], each if is_valid else None) for each in values]
    content = path.read_bytes()
    file = StdfFile(unpacked(content, path.name)[0] if content.startswith(GZIP_MARK) else content, path.name)
    results, parts = Results(file), Parts(file, is_one_of_several=False)
    found = results.of_tests(results.tests["number"].to_list())
    names = parts.rows["id"].gather(parts.owners(found["start"].to_numpy(), found["place"].to_numpy()))
    ours = zip(names, found["number"], found["value"].cast(pl.Float32).fill_nan(None), strict=True)
    if Counter(ours) != Counter(theirs):
        raise SystemExit(f"{path}: the readers differ")
    return len(theirs)


def fuzz(folder: Path, count: int) -> None:
    """Any exception but a refusal ends the run."""
    spec, outcomes = write_spec(folder, 2, "max: 2 V"), Counter()
    for seed in range(count):
        rng, content = random.Random(seed), bytearray(varied_lot(seed))
        for _ in range(rng.choice([1, 1, 2, 5, 30])):
            at, size = rng.randrange(4, len(content)), rng.choice([0, 1, 1, 1, 4])
            content[at : at + rng.choice([size, size, size, 9])] = rng.choice(
                [rng.randbytes(size), b"\xff" * size]
            )
        (folder / "lot.stdf").write_bytes(content)
        try:
            outcomes[str(qualcheck.check(spec, folder / "lot.stdf").verdict)] += 1
        except qualcheck.InputError:
            outcomes["refused"] += 1
        except BaseException as error:
            raise SystemExit(f"Seed {seed}: {error!r}") from error
    print(f"{count} damaged files: {dict(outcomes)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, nargs="*", default=[25, 100])
    parser.add_argument("--fuzz", type=int, default=0)
    parser.add_argument("--agree", type=Path, nargs="*")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.agree is not None:
            for seed in range(50):
                (folder / f"{seed}.stdf").write_bytes(varied_lot(seed))
            print(f"50 synthetic files: {sum(map(agree, folder.glob('*.stdf')))} results agree")
            for path in options.agree:
                print(f"{path.name}: {agree(path)} results agree")
        if options.fuzz:
            fuzz(folder, options.fuzz)
        if options.megabytes:
            measure(folder, options.megabytes)


if __name__ == "__main__":
    main()
