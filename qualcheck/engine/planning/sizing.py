"""How many devices a planned test needs, and the chance that a good lot then passes."""

from collections.abc import Callable
from math import ceil

import numpy as np
from scipy import special

from qualcheck.core.data_classes import dataclass, replace
from qualcheck.core.progress import in_steps
from qualcheck.core.record import Verdict
from qualcheck.engine.planning.bench import Bench
from qualcheck.engine.planning.brief import Brief
from qualcheck.engine.planning.good_lot import GoodLives
from qualcheck.engine.planning.planned_conditions import PlannedTest
from qualcheck.engine.sensitivity.caution_and_request import rounded_up
from qualcheck.engine.sensitivity.extension import MOST_DEVICES, longest_test
from qualcheck.engine.sensitivity.variations import room
from qualcheck.engine.tally import accept_number
from qualcheck.life.crossing import crossing
from qualcheck.life.sampling import ltpd_sample_size

_SEED = 62572
_FEWEST_SIMULATED = 3
# Each simulated lot of readings is fitted, which takes longer the more devices it has.
_MOST_READ = 200
# So many times the hours or the devices, or so much less error, are tried where a plan falls short.
REMEDY = 4
# A test that wears a good lot out is no failure-free plan.
_LEAST_CHANCE = 0.001
# Steps of the search in ln devices, per unit of chance missed: the chance gains about 0.2 per e-fold.
_GAIN = 5.0

Lot = dict[str, GoodLives]


@dataclass(frozen=True)
class Size:
    """`devices` are per cell. With `failures` allowed the chance is exact; else it has a standard `error`."""

    devices: int
    chance: float
    failures: int | None = None
    error: float = 0.0


def fewest_allowed(bench: Bench) -> int:
    """Per cell, by the tests' own rules on their samples."""
    return max(ceil(_least_sample(test) / len(test.cells)) for test in bench.setting)


def _least_sample(test: PlannedTest) -> int:
    sample = test.run.rules.sample
    if sample is None:
        return 1
    accept = accept_number(test.run, sample.min or 0)
    by_ltpd = ltpd_sample_size(sample.ltpd, int(accept) if np.isfinite(accept) else 0) if sample.ltpd else 1
    return max(sample.min or 1, by_ltpd)


def _passes(bench: Bench, devices: int, failures: int) -> bool:
    return devices > failures and bench.counted(devices, failures).verdict == Verdict.PASS


def _fewest(bench: Bench, failures: int, least: int) -> int | None:
    """The fewest devices, from `least` up, that pass with so many failures."""
    least = max(least, failures + 1)
    start = bench.counted(least, failures)
    if start.verdict == Verdict.PASS:
        return least
    span = (float(np.log(least)), float(np.log(max(MOST_DEVICES, least))))
    step = float(np.clip(-room(start), 1e-3, 3))
    found = crossing(lambda x: room(bench.counted(np.exp(x), failures)), (span[0], room(start)), step, span)
    if found is None:
        return None
    near = int(np.exp(found))
    return next((n for n in (near, near + 1, near + 2) if n >= least and _passes(bench, n, failures)), None)


def failure_free(bench: Bench, lot: Lot) -> Size | None:
    """The smallest test that passes if no device fails. Its chance is that of no failure."""
    devices = _fewest(bench, 0, fewest_allowed(bench))
    if devices is None:
        return None
    logs = [lot[name].log_survivals(t, t.duration).sum() for name in lot for t in bench.tests_of(name)]
    chance = float(np.exp(devices * sum(logs)))
    return Size(devices, chance, 0) if chance >= _LEAST_CHANCE else None


def by_counts(bench: Bench, lot: Lot, brief: Brief) -> Size | None:
    """For one constant rate in one cell, where only the number of failures decides, which is binomial."""
    [test], [lives] = bench.setting, lot.values()
    share = float(-np.expm1(lives.log_survivals(test, test.duration)[0]))

    def allowed(devices: int, failures: int) -> int:
        """The most that still pass, from so many up."""
        stride = 1
        while stride:
            is_allowed = _passes(bench, devices, failures + stride)
            failures, stride = failures + stride * is_allowed, stride * 2 if is_allowed else stride // 2
        return failures

    def size(devices: int, failures: int) -> Size:
        return Size(devices, float(special.bdtr(failures, devices, share)), failures)

    if brief.devices:
        given = brief.devices
        return size(given, allowed(given, 0)) if _passes(bench, given, 0) else Size(given, 0.0)
    failures, devices = 0, _fewest(bench, 0, fewest_allowed(bench))
    while devices is not None:
        failures = allowed(devices, failures)
        if (found := size(devices, failures)).chance >= brief.chance:
            return found
        failures += 1 + failures // 25
        devices = _fewest(bench, failures, devices)
    return None


def by_simulation(bench: Bench, lot: Lot, brief: Brief) -> Size | None:
    """The size is sought on some lots, and its chance measured on fresh ones."""
    random = np.random.default_rng(_SEED)

    def passes(devices: float) -> bool:
        return bench.drawn(lot, round(devices), random).verdict == Verdict.PASS

    def measured(devices: int) -> Size:
        chance = float(np.mean([passes(devices) for _ in in_steps(range(brief.lots))]))
        # With two passes and two misses added, so that a run of passes does not claim certainty.
        centre = (chance * brief.lots + 2) / (brief.lots + 4)
        return Size(devices, chance, error=float(np.sqrt(centre * (1 - centre) / (brief.lots + 4))))

    if brief.devices:
        return measured(brief.devices)
    least = max(fewest_allowed(bench), _FEWEST_SIMULATED)
    most = _most_per_cell(bench)
    devices = _search(passes, least, most, brief)
    while devices is not None:
        found = measured(least if devices < 1.1 * least else min(ceil(rounded_up(devices, 2)), most))
        if found.chance >= brief.chance - found.error:
            return found
        larger = max(found.devices * np.exp(_GAIN * (brief.chance - found.chance)), 1.1 * found.devices)
        devices = larger if found.devices < most else None
    return None


def most_devices(bench: Bench) -> int:
    return _MOST_READ if bench.read_with_errors else MOST_DEVICES


def _most_per_cell(bench: Bench) -> int:
    cells = sum(len(test.cells) for test in bench.setting)
    return max(most_devices(bench) // cells, fewest_allowed(bench), _FEWEST_SIMULATED)


def remedies(bench: Bench, lot: Lot) -> dict[str, Size]:
    """The chance `as_planned`, and with more `hours`, more `devices` or a better `bench`."""
    old = bench.brief
    brief = replace(old, devices=old.devices or _most_per_cell(bench), lots=max(old.lots // 4, 20))
    longer = tuple(replace(test, duration=REMEDY * test.duration) for test in bench.setting)
    tried = {
        "as_planned": (bench.setting, brief),
        "hours": (longer, brief),
        "devices": (bench.setting, replace(brief, devices=REMEDY * (old.devices or 0))),
        "bench": (bench.setting, replace(brief, noise=old.noise / REMEDY, bench=old.bench / REMEDY)),
    }
    return {
        name: size
        for name, (setting, told) in tried.items()
        if told.devices
        and (name != "hours" or all(test.duration <= longest_test(test.unit) for test in setting))
        and (size := by_simulation(replace(bench, setting=setting, brief=told), lot, told))
    }


def _search(passes: Callable[[float], bool], least: int, most: int, brief: Brief) -> float | None:
    """By stochastic approximation: down after a pass and up after a miss, by ever smaller steps."""
    devices = float(least)
    while not (passes(devices) and passes(devices)):
        if devices == most and not any(passes(most) for _ in range(5)):
            return None
        devices = min(2 * devices, most)
    for step in range(brief.lots // 2):
        devices *= np.exp(_GAIN / (step + 8) * (brief.chance - passes(devices)))
        devices = float(np.clip(devices, least, most))
    return devices
