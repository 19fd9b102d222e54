"""Tables on what the devices went through: steps of a test, modes of failure, burn-in and the mission."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.exhibits import Column, Table
from qualcheck.core.formatting import capitalised, in_words
from qualcheck.engine.accounting import modes_of, of_mode
from qualcheck.engine.predictions.assessment import Member, service_figures
from qualcheck.engine.predictions.forecast import LifeForecast
from qualcheck.engine.predictions.pooling import Pooled
from qualcheck.engine.predictions.steps import phases_in
from qualcheck.evidence.evidence_file import StressStep

_MOST_STEPPED_CELLS = 4
_BURN_IN_MULTIPLES = (0.25, 0.5, 1.0, 2.0, 4.0)


def _step_text(step: StressStep) -> str:
    ends = step.ramp_to.stresses if step.ramp_to else {}
    levels = {name: str(level) for name, level in step.stresses.items()}
    levels |= {name: f"{levels.get(name, '')} ramped to {end}".strip() for name, end in ends.items()}
    return ", ".join(levels.values())


def step_tables(forecast: LifeForecast, pooled: Pooled) -> Iterator[Table]:
    stepped = [index for index, cell in enumerate(pooled.cells) if cell.source.steps]
    for index in stepped[:_MOST_STEPPED_CELLS]:
        cell, lives = pooled.cells[index], pooled.lives_in(index)
        steps, history = cell.source.steps, lives.histories[lives.history[0]]
        lengths, step, _ = phases_in(cell.source)
        log_hours = history.log_phase_ages(forecast.slopes) - forecast.acceleration.log_pace(forecast.slopes)
        durations, worth = np.bincount(step, lengths), np.bincount(step, np.exp(log_hours))
        failures = np.bincount(
            step[history.phase_at(lives.last_seen)], lives.count * lives.failed, len(steps)
        )
        yield Table(
            "Steps of the test" + f": {cell.label}" * (len(stepped) > 1),
            [
                Column("Step", [_step_text(each) for each in steps]),
                Column("Length", durations, cell.source.table.time_unit.symbol, 5),
                Column("Failures", np.rint(failures).astype(int)),
                Column("Factor", worth / durations, digits=4),
                Column("Service that it stands for", worth, "h", 5),
            ],
            "A device's age is the sum over the steps that it ran: linear cumulative exposure.",
        )


def mode_table(forecast: LifeForecast) -> Iterator[Table]:
    """For a prediction that follows one mode, the failures of every mode."""
    mode = forecast.prediction.followed_mode
    failures: Counter[tuple[str, bool]] = Counter()
    spellings: dict[str, str] = {}
    for source in forecast.sample.sources if mode else ():
        table = source.run.evidence.lifetimes if source.run.evidence else None
        if table is not None:
            modes, is_followed = modes_of(table).to_numpy(), of_mode(table, mode)
            for name in np.unique(modes[table.failed]):
                alike = table.failed & (modes == name)
                first = int(np.argmax(alike))
                spelt = spellings.setdefault(name, name and table.labels["mode"][first])
                failures[spelt, bool(is_followed[first])] += int(table.count[alike].sum())
    if failures:
        rows = [
            (name or "Not named", count, "Failures" if is_own else "Survivors up to then")
            for (name, is_own), count in failures.most_common()
        ]
        yield Table.of_rows("Failure modes", ("Mode", "Failures", "Counted here as"), rows)


def burn_in_table(forecast: LifeForecast) -> Iterator[Table]:
    if forecast.service.burn_in is None or not forecast.estimable or not (forecast.fit and forecast.fit.peak):
        return
    hours = float(forecast.service.burn_in.hours.sum()) * np.array(_BURN_IN_MULTIPLES)
    dead = forecast.arrived_dead
    fresh = replace(
        forecast, service=replace(forecast.service, burn_in=None, dead_share=dead), dead_share=dead
    )
    burnt = [forecast.after_burn_in(each) for each in hours.tolist()]
    rows = [service_figures([Member(each)], forecast.acceleration.use) for each in (fresh, *burnt)]
    columns = [
        Column("Burn-in", [0.0, *hours], "h", 4),
        Column("Yield", [100.0, *(100 * each.burn_in_yield for each in burnt)], "%", 4),
        Column("Median life", [row["median_life_h"] for row in rows], "h"),
    ]
    if forecast.acceleration.use.life:
        columns += [
            Column("Average rate", [row["average_failure_rate_fit"] for row in rows], "FIT"),
            Column("Failed in service", [100 * row["fraction_failed"] for row in rows], "%"),
        ]
    note = "Estimates among the survivors, with no burn-in and with a quarter to four times the stated one."
    yield Table("What the burn-in is worth", columns, note)


def mission_table(forecast: LifeForecast, damage: list[float]) -> Table:
    acceleration = forecast.acceleration
    names = [phase.name or f"Phase {number}" for number, phase in enumerate(acceleration.use.profile, 1)]
    return Table(
        "Mission profile",
        [
            Column("Phase", names),
            *(
                Column(capitalised(in_words(name)), column.values, column.unit.symbol, 4)
                for name, column in acceleration.service.items()
            ),
            Column("Share of the time", 100 * acceleration.shares, "%"),
            Column("Share of the damage", 100 * np.array(damage), "%"),
        ],
        "Damage adds up in proportion to time over life, and the phases are taken to alternate often.",
    )
