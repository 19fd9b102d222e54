"""Fuzzes the reading of suppliers' reports. Run: python benchmarks/report_fuzz.py [TEXTS] [REPORTS]

Random texts go through both grammars, and reports with altered cells through a whole check. No input may
raise anything but a refusal, and no report may pass while a result that shows a failure is left as it was.
"""

import contextlib
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import qualcheck
from qualcheck.readers.report.condition_grammar import read_conditions
from qualcheck.readers.report.result_grammar import AmbiguousError, Counted, read_result

WORDS = (
    "0 1 3 77 85 125 231 1000 1,000 1.5 1K -55 0/77 1/77 3x77 Ta Tj Tjmax ΔTj RH Vdd max min rated of to or "
    "up C °C h cyc % psi V dwell off unbiased lot lots pcs fail Pass Total Control HTOL TC Rej SS "
    "Test Initial"
)
PIECES = [*WORDS.split(), *"    ,./-~()=*±≥<¹†", ""]
SPEC = """
format: 1
id: FUZZ
tests:
  htol: {conditions: {temperature: {min: 125 °C}, duration: {min: 1000 h}}, sample: {min: 77, per: lot}}
  tc: {conditions: {one_of: [{low_temperature: {max: -55 °C}, duration: {min: 500 cycles}}]}}
"""
REPORTS = (
    "Test|Conditions|Duration|Lots|SS per lot|Rej/SS;HTOL|125C|1000 h|3|77|1/231;TC|-55/150C|500 cyc|"
    "3|77|0/231",
    "Test|Conditions|Hours|Lot 1|Lot 2;HTOL|125C|500|1/231|0/77;||1000|0/230|0/77;TC|-55/150C, "
    "500 cyc||0/77|",
    "Test|Conditions|Lot|Result;HTOL|125C, 1000 h|A|0/77;||B|1/231;TC|-55/150C, 500 cyc|A|0/77",
)


def noise(rng):
    return "".join(rng.choices(PIECES, k=rng.randint(0, 8)))


def altered(rng):
    rows = [line.split("|") for line in rng.choice(REPORTS).split(";")]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(rows)
        if row[column := rng.randrange(len(row))] != "1/231":
            row[column] = rng.choice([noise(rng), rng.choice(PIECES), f"{row[column]} {rng.choice(PIECES)}"])
    return "\n".join(map("\t".join, rows))


def main(texts=100_000, reports=2000):
    rng, verdicts = random.Random(1), Counter()
    for _ in range(texts):
        read_conditions(text := noise(rng), 150)
        with contextlib.suppress(AmbiguousError):
            read_result(text, tuple(rng.sample(list(Counted), rng.randint(0, 3))))
    with tempfile.TemporaryDirectory() as folder:
        spec, report = Path(folder, "spec.yaml"), Path(folder, "report.csv")
        spec.write_text(SPEC, "utf-8")
        for _ in range(reports):
            report.write_text(text := altered(rng), "utf-8")
            try:
                verdict = str(qualcheck.check(spec, report).verdict)
            except qualcheck.InputError:
                verdict = "refused"
            except Exception as error:
                verdict = "crashed"
                print(repr(error))
            verdicts[verdict] += 1
            if verdict in ("pass", "crashed"):
                print(text, end="\n\n")
    print(f"{texts} texts raised nothing. {reports} reports with a failure: {dict(verdicts)}")
    return verdicts["pass"] + verdicts["crashed"] > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
