"""Records made by hand, so that the writers are tested apart from the engine. All data are synthetic."""

import hashlib
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from qualcheck.core.errors import Place
from qualcheck.core.exhibits import (
    Axis,
    Calculation,
    Chart,
    Column,
    Facts,
    Note,
    Rule,
    Section,
    Series,
    Step,
    Table,
    Waterfall,
)
from qualcheck.core.files import InputFile
from qualcheck.core.record import (
    Assumption,
    Caution,
    Deviation,
    Finding,
    Pack,
    Record,
    Subject,
    TableReading,
    Verdict,
    Waived,
)


def _exhibits(say, devices):
    rates = np.sort(np.random.default_rng(1).lognormal(1.5, 0.4, devices))[::-1]
    hours = np.array([0, 500, 1000, 2000, np.nan])
    names = [say(f"D{number:05}") for number in range(devices)]
    drift = Chart(
        say("Drift"),
        Axis(say("Time (h)")),
        Axis(say("Increase (%)")),
        [
            Series("faint", np.tile(hours, devices), np.outer(rates, hours / 2000).ravel(), say("Devices")),
            Series("flagged", hours, hours / 160, names[0]),
        ],
        [Rule("y", 10, say("Limit")), Rule("x", 1500, say("Required"), is_limit=False)],
        say("Every device."),
    )
    lives, ends = 2e4 / rates, np.array([1e3, 2e4])
    probability = Chart(
        say("Lives"),
        Axis("Life (h)", logarithmic=True),
        Axis("Failed (%)", ticks=[(-2.33, "1"), (0, say("50")), (2.33, "99")]),
        [
            Series("band", ends, [-3, 2], "Bounds", y_upper=[-2, 3]),
            Series("points", lives, np.linspace(-2, 2, devices), "Failed"),
            Series("open_points", ends, [0, 0], "Survived", group=1),
            Series("line", ends, [-2.5, 2.5], "Fit"),
            Series("dashed", ends, [-2, 3], "Bound"),
        ],
    )
    counts, edges = np.histogram(rates)
    spread = [Series("bars", edges, counts), Series("limit", [10, 10], [0, counts.max()], "Limit")]
    columns = [
        Column(say("Device"), names),
        Column("Drift", rates, say("%")),
        Column("Verdict", [Verdict.FAIL] + [Verdict.PASS] * (devices - 1)),
    ]
    levels = [(say("Claimed"), 22.6), (say("Use temperature"), 310.0), ("Energy", 195.0), ("Verified", 195.0)]
    return [
        Facts(say("Conditions"), [(say("Temperature"), say("70 °C"))]),
        drift,
        probability,
        Chart("Spread", Axis("Drift (%)"), Axis("Devices"), spread),
        Table(say("Devices"), columns, say("Worst first.")),
        Note(say("The method.")),
        Calculation(say("By hand"), [Step(say("Rate"), say("1.83 / (2 × 10⁶ h)"), say("915 FIT"))]),
        Waterfall(say("Bridge"), Axis("Failure rate (FIT)", logarithmic=True), levels),
    ]


def _finding(say, name, verdict, message, **found):
    return Finding(
        id=f"tests.life.criteria.{name}",
        verdict=verdict,
        title=say(name.capitalize()),
        message=say(message),
        requirement=say("at most 10 %"),
        clause=say("Clause 4.10"),
        rule_at=Place(say("spec.yaml"), 12),
        section="tests.life",
        **found,
    )


def build_record(say=str, devices=12, more_findings=0, **changes):
    """A record with one of everything. `say` is applied to each text that a user could have written."""
    waiver = Waived(Verdict.FAIL, say("Interim release"), say("Quality"), say("W1"))
    figures = {"limit": 10.0, "unit": "%"}
    findings = [
        _finding(say, "power", Verdict.PASS, "No device fell.", value=4.25, margin=5.75, **figures),
        _finding(
            say,
            "threshold",
            Verdict.FAIL,
            "One device rose too far.",
            value=10.0004,
            margin=-0.0004,
            reading_at=Place("life.csv", 31),
            failed_devices=(say("007"),),
            **figures,
        ),
        _finding(say, "kink", Verdict.INCONCLUSIVE, "No sweep was given.", request=say("Send the sweeps.")),
        _finding(say, "slope", Verdict.WAIVED, "It fell too far.", waiver=waiver, request="Repeat the test."),
        *(
            _finding(
                say, f"rule_{number}", [*Verdict][1 + number % 2], f"Fault number {number} was found. " * 6
            )
            for number in range(more_findings)
        ),
    ]
    content = b"device,time\n"
    texts = ("specification", "title", "revision", "buyer", "part", "part_number", "supplier", "lot")
    record = Record(
        subject=Subject(
            **{key: say(f"The {key}") for key in (*texts, "laboratory", "remarks")},
            packs=(Pack(say("pack"), say("A pack"), say("A summary.")),),
        ),
        checked_on=date(2026, 3, 2),
        findings={finding.id: finding for finding in findings},
        cautions=(Caution("extrapolation", say("Life is extrapolated far."), "tests.life"),),
        assumptions=(Assumption(say("The activation energy is 0.5 eV."), "tests.life"),),
        deviations=(Deviation(say("tests.life"), say("Loosened."), Place("spec.yaml", 3), Place("pack", 9)),),
        predictions={"wear_out": {"estimable": np.True_, "median_life_h": np.inf, "sigma": np.float32(0.5)}},
        claims={},
        sections=(Section.of("tests.life", say("Life test"), _exhibits(say, devices)),),
        inputs=(InputFile("evidence", say("life.csv"), 12, hashlib.sha256(content).hexdigest(), content),),
        tables=(
            TableReading(
                "life", say("life.csv"), ((say("Rows"), say("60")),), ((Place("life.csv", 2), say("Blank")),)
            ),
        ),
    )
    return replace(record, **changes)


@pytest.fixture(scope="session")
def make_record():
    return build_record
