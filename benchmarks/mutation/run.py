"""Changes each comparison and threshold of the engine in turn, and looks for a test that then fails.

    python benchmarks/mutation/run.py [--only criteria/ rules/derating.py] > first.txt
    python benchmarks/mutation/run.py --retry first.txt --tests tests/engine/criteria

One pass over the tests notes where each change would make a difference, so that only those tests are run
against it. Exits 1 if a change goes unnoticed and harmless.txt gives no reason for it. Needs a Unix.
"""

import argparse
import signal
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from types import FrameType

import pytest
from _pytest.runner import runtestprotocol
from mutants import Switchboard, install

ROOT = Path(__file__).resolve().parents[2]
HARMLESS = Path(__file__).with_name("harmless.txt")
TESTS = [str(ROOT / "tests" / name) for name in ("engine", "ledger", "rules")]
# A test that takes this much CPU time under a change is stopped, and has not noticed it.
LONGEST_TEST_SECONDS = 20
PYTEST_OPTIONS = ("-qq", "--tb=no", "--assert=plain", "--no-header", "-p", "no:cacheprovider")


class Trial:
    """A pytest plugin that takes the place of its loop over the tests.

    All changes are tried in one process, which is sound while the engine keeps nothing between checks.
    """

    def __init__(self, board: Switchboard, chosen: list[int], budget: float) -> None:
        self.board, self.chosen, self.budget = board, chosen, budget
        self.counts = Counter[str]()
        self.seconds: dict[pytest.Item, float] = {}
        self.reaching: dict[int, list[pytest.Item]] = defaultdict(list)
        self.catches: dict[pytest.Item, list[str]] = defaultdict(list)
        self.has_hung = False
        signal.signal(signal.SIGPROF, self.stop_test)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self.survey(session.items)
        excused = harmless()
        for number in self.chosen:
            mutant = self.board.mutants[number]
            outcome, detail = ("harmless", "") if mutant.name in excused else self.attempt(number)
            self.counts[outcome] += 1
            print(outcome, mutant.name, f"line {mutant.line}", detail, sep="\t", flush=True)
        return True

    def survey(self, tests: list[pytest.Item]) -> None:
        """Notes the time of each test, and the tests in which each mutant makes a difference."""
        for test in tests:
            self.board.reached.clear()
            start = time.process_time()
            if self.fails(test, None):
                print(f"Left out, since it fails unchanged: {test.nodeid}", flush=True)
                continue
            self.seconds[test] = time.process_time() - start
            for number in self.board.reached:
                self.reaching[number].append(test)

    def attempt(self, number: int) -> tuple[str, str]:
        tests, start = self.most_promising_first(number), time.process_time()
        for tried, test in enumerate(tests):
            if time.process_time() - start > self.budget:
                return "unnoticed", f"out of time after {tried} of {len(tests)} tests"
            # A test's first catch counts only if it still passes unchanged.
            if self.fails(test, number) and (self.catches[test] or not self.fails(test, None)):
                self.catches[test].append(self.board.mutants[number].module)
                return "caught", test.nodeid
        return "unnoticed", f"makes a difference in {len(tests)} tests"

    def most_promising_first(self, number: int) -> list[pytest.Item]:
        """Quick tests named like the module first, and each function once before its other parameters."""
        module = self.board.mutants[number].module
        words = module.removesuffix(".py").split("/")
        turns, cost = Counter[str](), {}
        for test in self.reaching[number]:
            function = test.nodeid.partition("[")[0]
            turns[function] += 1
            kinship = sum(word in function for word in words) + (module in self.catches[test])
            cost[test] = self.seconds[test] * turns[function] / 10**kinship
        return sorted(cost, key=cost.__getitem__)

    def fails(self, test: pytest.Item, number: int | None) -> bool:
        self.board.active, self.has_hung = number, False
        signal.setitimer(signal.ITIMER_PROF, 0 if number is None else LONGEST_TEST_SECONDS)
        reports = runtestprotocol(test, log=False)
        signal.setitimer(signal.ITIMER_PROF, 0)
        return any(report.failed for report in reports) and not self.has_hung

    def stop_test(self, signal_number: int, frame: FrameType | None) -> None:
        self.has_hung = True
        pytest.fail("Out of time")


def harmless() -> set[str]:
    """The names in harmless.txt, where each group stands under a comment that gives its reason."""
    return {line for line in HARMLESS.read_text("utf-8").splitlines() if line and not line.startswith("#")}


def unnoticed_in(output: Path) -> set[str]:
    rows = (line.split("\t") for line in output.read_text("utf-8").splitlines())
    return {row[1] for row in rows if row[0] == "unnoticed"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[""], help="paths within qualcheck/engine")
    parser.add_argument("--retry", type=Path, help="an earlier output, whose unnoticed changes to try")
    parser.add_argument("--tests", nargs="+", default=TESTS)
    parser.add_argument("--budget", type=float, default=8, help="CPU seconds of tests for one change")
    options = parser.parse_args()

    # The package beside this script is the one tried, so that a copy of the tree can be run.
    sys.path.insert(0, str(ROOT))
    board = install(ROOT / "qualcheck/engine")
    names = {each.name for each in board.mutants}
    for stale in sorted(harmless() - names):
        print(f"In harmless.txt, but no longer in the engine: {stale}")
    wanted = unnoticed_in(options.retry) if options.retry else names
    chosen = [
        number
        for number, mutant in enumerate(board.mutants)
        if mutant.module.startswith(tuple(options.only)) and mutant.name in wanted
    ]
    trial = Trial(board, chosen, options.budget)
    status = pytest.main([*options.tests, *PYTEST_OPTIONS], plugins=[trial])
    counts = ", ".join(f"{trial.counts[name]} {name}" for name in ("caught", "harmless", "unnoticed"))
    print(f"{trial.counts.total()} changes: {counts}, in {time.process_time():.0f} s of CPU time")
    return int(status != pytest.ExitCode.OK or trial.counts["unnoticed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
