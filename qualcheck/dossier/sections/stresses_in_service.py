"""Each stress in service against its derating limit or curve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qualcheck.core.exhibits import Axis, Calculation, Chart, Exhibit, Series, Step, Table
from qualcheck.core.formatting import capitalised, format_quantity, in_words
from qualcheck.core.units import CELSIUS, WATT, Quantity
from qualcheck.engine.rules.derating import applied_stress, phase_name
from qualcheck.engine.stress_columns import rows_of, use_stresses, values_in
from qualcheck.engine.stress_limits import StressLimits
from qualcheck.spec.limits import Curve, LevelKey, terms_of
from qualcheck.spec.part import KELVIN_PER_WATT
from qualcheck.spec.specification import Specification


def exhibits(spec: Specification, rules: list[StressLimits]) -> Iterator[Exhibit]:
    yield _table(spec, rules)
    if "junction_temperature" in spec.derating and (steps := _junction_steps(spec)):
        yield Calculation("Junction temperature = temperature + thermal resistance × dissipation", steps)
    for limits in rules:
        for key, limit in limits.rule.levels.items():
            for term in terms_of(limit):
                if isinstance(term, Curve) and {term.over, limits.stress} <= limits.stresses.keys():
                    yield _curve_chart(limits, term, key)


def _table(spec: Specification, rules: list[StressLimits]) -> Table:
    rows = []
    for limits in rules:
        applied = applied_stress(limits)
        for phase in range(len(applied)):
            found = replace(limits, stresses=rows_of(limits.stresses, np.array([phase]))).standing_of(
                applied[[phase]]
            )
            name = capitalised(in_words(limits.stress))
            name += f", {phase_name(spec, phase)}" if spec.use.profile else ""
            allowed = (
                "nothing" if np.isinf(found.limit) else "–" if np.isnan(found.limit) else found.limit_text
            )
            rows.append((name, str(limits.rating or "–"), allowed, found.value_text, found.verdict))
    headings = ("Stress", "Rating", "Allowed", "In service", "Verdict")
    return Table.of_rows("Each stress against its limit", headings, rows)


def _junction_steps(spec: Specification) -> list[Step]:
    resistance, steps = spec.part.thermal_resistance, []
    junction = use_stresses(spec)[1].get("junction_temperature")
    for index, (_, stated) in enumerate(spec.use.phases):
        is_derived = "junction_temperature" not in stated and {"temperature", "dissipation"} <= stated.keys()
        if resistance and junction and is_derived:
            figures = stated["temperature"], resistance, stated["dissipation"]
            terms = zip(figures, (CELSIUS, KELVIN_PER_WATT, WATT), strict=True)
            working = "{} + {} × {}".format(*(Quantity(figure.to(unit), unit) for figure, unit in terms))
            label = capitalised(phase_name(spec, index)) if spec.use.profile else "In service"
            steps.append(Step(label, working, format_quantity(junction.values[index], "°C", 4)))
    return steps


def _curve_chart(limits: StressLimits, curve: Curve, key: LevelKey) -> Chart:
    unit = curve.points[0][0].unit
    in_service = values_in(limits.stresses, curve.over, unit)
    corners = np.array([stress.to(unit) for stress, _ in curve.points])
    over = np.insert(corners, 0, np.nanmin([*in_service, corners[0]]) - 0.25 * (np.ptp(corners) or 1))
    name = capitalised(in_words(limits.stress))
    allowed = np.append(over, over[-1]), np.append(limits.curve_at(curve, key, over), 0)
    return Chart(
        f"{name} against its derating curve",
        Axis(f"{capitalised(in_words(curve.over))} ({unit})"),
        Axis(f"{name} ({limits.unit})"),
        [
            Series("limit", *allowed, "Limit"),
            Series("points", in_service, applied_stress(limits), "In service"),
        ],
        caption="Nothing is allowed past the last point of the curve.",
    )
