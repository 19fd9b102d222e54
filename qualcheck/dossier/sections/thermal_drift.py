"""Temperature in the drift paths: thermal feedback, the T₀ correction, and the response to steps."""

from collections.abc import Iterator

import numpy as np

from qualcheck.core.exhibits import Axis, Calculation, Chart, Column, Exhibit, Note, Rule, Series, Step, Table
from qualcheck.core.formatting import format_number, format_quantity
from qualcheck.core.units import KELVIN, ZERO_CELSIUS_K
from qualcheck.engine.predictions.degradation.ageing_stresses import LEAST_STEP_K
from qualcheck.engine.predictions.degradation.feedback import Feedback
from qualcheck.engine.predictions.degradation.projection import Projection
from qualcheck.engine.predictions.degradation.step_energies import StepEnergies
from qualcheck.engine.stress_columns import use_stresses, values_in
from qualcheck.life.degradation.thermal import (
    at_reference,
    extrapolation_excess,
    feedback_scale,
    runaway_growth,
)


def feedback_exhibits(feedback: Feedback) -> Iterator[Exhibit]:
    hottest = int(np.nanargmax(feedback.heating))
    heating, upper = feedback.heating[hottest], feedback.lot.limits[1] / feedback.first
    runaway = float(runaway_growth(heating, feedback.t0))
    growth = np.linspace(1, runaway, 200)
    age = feedback_scale(
        np.ones(1), feedback.junction[hottest], heating, feedback.energy, feedback.t0
    ).forward(growth)
    limit = float(np.median(upper[np.isfinite(upper)])) if np.isfinite(upper).any() else runaway
    top = min(runaway, 2 * limit - 1)
    shown = growth <= top
    yield Chart(
        "Thermal feedback at constant power",
        Axis("Ageing, as the rise in current that it would cause at a fixed junction temperature (%)"),
        Axis("Rise in drive current (%)"),
        [
            Series("line", 100 * age[shown], 100 * (growth[shown] - 1), "With self-heating"),
            Series("dashed", [0, 100 * (top - 1)], [0, 100 * (top - 1)], "Without", group=1),
        ],
        [Rule("y", 100 * (min(limit, runaway) - 1), "Limit" if limit < runaway else "Runaway")],
        "A higher current heats the junction, which ages it faster and needs still more current.",
    )
    yield Note(
        f"The junction starts {format_quantity(heating, 'K')} above the heat sink, and its self-heating "
        f"is taken to grow in step with the current. With T₀ = {format_quantity(feedback.t0, 'K')} the laser "
        f"runs away at {format_quantity(runaway, 'times')} its first current."
    )


def step_energies_table(steps: StepEnergies) -> Table:
    stepped = np.flatnonzero(steps.hottest - steps.coolest > LEAST_STEP_K)
    order = stepped[np.argsort(steps.energies[stepped], kind="stable")]
    return Table(
        "Activation factor of each device",
        [
            Column("Device", steps.lot.names.gather(order).to_list()),
            Column("Coolest step", steps.coolest[order] - ZERO_CELSIUS_K, "°C"),
            Column("Hottest step", steps.hottest[order] - ZERO_CELSIUS_K, "°C"),
            Column("Activation factor", steps.factors[order]),
            Column("Activation energy", steps.energies[order], "eV"),
        ],
        f"{steps.summary} Each energy joins a device's readings from all steps into one {steps.law}; it "
        "takes in any other stress that changed with the temperature. The lowest come first: they gain "
        "least from a cooler service.",
    )


def correction_exhibits(projection: Projection) -> Iterator[Exhibit]:
    correction, lot = projection.keys.correction, projection.lot
    if correction is None or "temperature" not in lot.stresses:
        return
    tested = values_in(lot.stresses, "temperature", KELVIN)
    t0, reference = correction.t0.to(KELVIN, difference=True), correction.to.to(KELVIN)
    levels = np.unique(tested[~np.isnan(tested)])
    if not levels.size:
        return
    steps = [
        Step(
            f"Factor on a reading at {_celsius(level)}",
            f"exp(({_celsius(reference)} − {_celsius(level)}) / {format_quantity(t0, 'K')})",
            format_number(float(factor), 4),
        )
        for level, factor in zip(levels, at_reference(np.ones(1), levels, reference, t0), strict=True)
    ]
    in_use = use_stresses(lot.spec)[1]
    service = values_in(in_use, "temperature", KELVIN)[0] if "temperature" in in_use else reference
    cooler, hotter = levels[0] if len(levels) > 1 else service, levels[-1]
    excess = format_quantity(extrapolation_excess(cooler, hotter, t0), "eV")
    working = (
        f"k × {format_quantity(cooler, 'K', 5)} × {format_quantity(hotter, 'K', 5)} / "
        f"{format_quantity(t0, 'K')}"
    )
    yield Calculation(
        f"Correction to {correction.to}",
        [*steps, Step("Extrapolation energy less activation energy", working, excess)],
    )
    yield Note(
        "The lives come from corrected readings, so the energy that carries them to service is an activation "
        f"energy. Uncorrected drift rates would give an extrapolation energy {excess} higher. A supplier's "
        "figure of that kind must not be used here: it would overstate the life (Joyce et al. 1985, "
        "equation 33)."
    )


def _celsius(kelvin: float) -> str:
    return format_quantity(kelvin - ZERO_CELSIUS_K, "°C")
