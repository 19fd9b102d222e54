"""Changes each comparison and threshold of the engine in turn, and looks for a test that then fails.

    python benchmarks/mutation/run.py [--only criteria/ derating.py] [--tests tests/engine]

One pass over the tests notes where each change would make a difference, so that only those tests are run
against it. Exits 1 if a change goes unnoticed and harmless.txt gives no reason for it. Needs fork().
"""

import argparse
import multiprocessing
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import pytest
from _pytest.runner import runtestprotocol
from mutants import Switchboard, install

ROOT = Path(__file__).resolve().parents[2]
HARMLESS = Path(__file__).with_name("harmless.txt")
# A change that makes a test run this many times longer has made it hang.
PATIENCE = 20


def in_child(work: Callable[[], Any], seconds: float | None = None) -> Any:
    """What `work` returns in a process of its own, or None if that hangs or crashes."""

    def answer(connection: Connection) -> None:
        connection.send(work())

    context = multiprocessing.get_context("fork")
    receiving, sending = context.Pipe(duplex=False)
    child = context.Process(target=answer, args=(sending,))
    child.start()
    sending.close()
    try:
        return receiving.recv() if receiving.poll(seconds) else None
    except EOFError:
        return None
    finally:
        child.kill()
        child.join()


def passes(test: pytest.Item, following: pytest.Item | None) -> bool:
    return not any(report.failed for report in runtestprotocol(test, log=False, nextitem=following))


class Trial:
    """A pytest plugin that takes the place of its loop over the tests."""

    def __init__(self, board: Switchboard, only: list[str]) -> None:
        self.board, self.only = board, tuple(only)
        self.caught: dict[int, bool] = {}

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        tests = session.items
        seconds, reaching = in_child(lambda: self.survey(tests))
        for number, mutant in enumerate(self.board.mutants):
            if mutant.module.startswith(self.only):
                chosen = sorted(reaching[number], key=self.promise(mutant.module, tests, seconds))
                limit = 30 + PATIENCE * sum(seconds[index] for index in chosen)
                self.caught[number] = bool(chosen) and not in_child(
                    lambda: self.survives(number, [tests[index] for index in chosen]),  # noqa: B023
                    limit,
                )
        return True

    def survey(self, tests: list[pytest.Item]) -> tuple[list[float], dict[int, list[int]]]:
        """The time of each test, and the tests in which each mutant makes a difference."""
        seconds, reaching = [], defaultdict(list)
        for index, (test, following) in enumerate(zip(tests, [*tests[1:], None], strict=True)):
            self.board.reached.clear()
            start = time.perf_counter()
            if passes(test, following):
                for number in self.board.reached:
                    reaching[number].append(index)
            else:
                print(f"Left out, since it fails unchanged: {test.nodeid}", file=sys.__stderr__)
            seconds.append(time.perf_counter() - start)
        return seconds, reaching

    @staticmethod
    def promise(module: str, tests: list[pytest.Item], seconds: list[float]) -> Callable[[int], Any]:
        """Tests named like the module first, and quick ones before slow ones."""
        words = set(module.removesuffix(".py").split("/"))
        return lambda index: (-sum(word in tests[index].nodeid for word in words), seconds[index])

    def survives(self, number: int, tests: list[pytest.Item]) -> bool:
        self.board.active = number
        return all(map(passes, tests, [*tests[1:], None]))


def harmless() -> set[str]:
    """The names in harmless.txt, where each group stands under a comment that gives its reason."""
    return {line for line in HARMLESS.read_text("utf-8").splitlines() if line and not line.startswith("#")}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", default=[""], help="paths within qualcheck/engine")
    parser.add_argument("--tests", nargs="+", default=[str(ROOT / "tests/engine"), str(ROOT / "tests/rules")])
    options = parser.parse_args()
    board = install(ROOT / "qualcheck/engine")
    for slow_to_load in ("scipy.stats", "scipy.optimize", "qualcheck.cli"):
        import_module(slow_to_load)
    trial = Trial(board, options.only)
    pytest.main([*options.tests, "-qq", "-p", "no:cacheprovider", "--no-header"], plugins=[trial])

    excused, counts = harmless(), Counter[str]()
    for number, is_caught in trial.caught.items():
        mutant = board.mutants[number]
        outcome = "caught" if is_caught else "harmless" if mutant.name in excused else "unnoticed"
        counts[outcome] += 1
        if outcome == "unnoticed":
            print(f"line {mutant.line:<4} {mutant.name}")
    print(f"{counts.total()} changes: " + ", ".join(f"{count} {name}" for name, count in counts.items()))
    return int(counts["unnoticed"] > 0 or not counts)


if __name__ == "__main__":
    sys.exit(main())
