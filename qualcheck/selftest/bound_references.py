"""Reference values of confidence bounds, and of a supplier's claim."""

from collections.abc import Iterator
from math import log, sqrt

import numpy as np
from scipy import special

from qualcheck.life.pivots import iec_coefficients
from qualcheck.selftest.cases import (
    arrhenius,
    counted,
    failure_rate,
    judged,
    life_at,
    lognormal,
    predicted,
    reported,
)
from qualcheck.selftest.reference import Comparison


def _median_coefficient(devices: int, percent: int) -> float:
    """With σ = 1, the median over its lower bound."""
    rule = life_at(50, confidence=f"{percent} %", bounds="iec")
    return float(
        1e5 / predicted(lognormal(), reported("1e5 h", 1, devices), requirements=[rule])["judged"][0]
    )


def iec_hand_method() -> Iterator[Comparison]:
    yield Comparison(
        "Coefficient of the median, 33 devices, 60 %",
        "1.1600",
        "IEC, Table 7; closed form",
        [_median_coefficient(33, 60)],
    )
    yield Comparison(
        "Upper coefficient for 16 devices at 90 %, 18 at 67 % and 45 at 80 %; lower for 80 at 80 %",
        "1.5472; 1.2662; 1.2140; 0.8655",
        "IEC, Table 7; R, qt",
        [*map(_median_coefficient, (16, 18, 45), (90, 67, 80)), 1 / _median_coefficient(80, 80)],
        "1.537; 1.226; 1.241; 0.856: misprints, as none is the reciprocal of its partner in the table",
    )
    yield Comparison(
        "Upper and lower coefficient of σ, 33 devices, 60 % †",
        "1.1085; 0.8993",
        "IEC, Table 8; closed form",
        iec_coefficients(33, 0.6)[1:],
        "1.108; 0.899: rounded",
    )
    rule = failure_rate(confidence="60 %", bounds="iec")
    yield Comparison(
        "Worst-case wear-out rate after 10 years, median 7e5 h, σ 1, 33 devices, 60 % (FIT)",
        "941",
        "IEC, 7.2 c; closed form",
        predicted(lognormal(), reported("7e5 h", 1, 33), requirements=[rule])["judged"],
        "about 800: read off a chart",
    )


def constant_rates() -> Iterator[Comparison]:
    rule = failure_rate(confidence="60 %")
    found = predicted({"model": "constant_rate"}, {"counts": [counted(33, 10_000)]}, requirements=[rule])
    yield Comparison(
        "Constant rate, 33 devices for 10,000 h, no failure, 60 % (FIT)",
        "2776.6",
        "IEC, 7.2 c; closed form",
        found["judged"],
        "about 2800: rounded",
    )
    spec = {
        "confidence": "60 %",
        "use": {"life": "10 years", "temperature": "55 °C"},
        "tests": {"life": {}},
        "predictions": {
            "random": {"model": "constant_rate", "tests": ["life"], "acceleration": arrhenius("0.5 eV")}
        },
    }
    claim = {
        "of": "random",
        "failure_rate": "850 FIT",
        "confidence": "60 %",
        "assumes": {"activation_energy": "0.5 eV", "temperature": "55 °C"},
    }
    evidence = {"tests": {"life": {"counts": [counted(129, 1000, 3, 140)]}}, "claims": {"quoted": claim}}
    yield Comparison(
        "A claim recomputed: 3 failures of 129 in 1000 h at 140 °C, for 55 °C, 0.5 eV, 60 % (FIT)",
        "851.59",
        "R, qchisq with 2r + 2 degrees",
        [judged(spec, evidence)["claims"]["quoted"]["recomputed"]],
    )


def _k_factors(devices: int, percent: int, *methods: str) -> list[float]:
    """By how many sample deviations each method's bound on the 1 % life lies below the mean of ln life."""
    logs = np.linspace(10, 12, devices)
    found = predicted(
        lognormal(),
        {"lifetimes": "table.csv"},
        requirements=[life_at(1, confidence=f"{percent} %", bounds=method) for method in methods],
        table=["time (h),status", *(f"{hours},failed" for hours in np.exp(logs))],
    )
    return [float((logs.mean() - log(bound)) / logs.std(ddof=1)) for bound in found["judged"]]


def _percent_held(devices: int, k: float) -> float:
    """In complete lognormal samples a method's k is always the same, and its coverage is noncentral t."""
    return 100 * float(special.nctdtr(devices - 1, special.ndtri(0.99) * sqrt(devices), k * sqrt(devices)))


def real_confidence() -> Iterator[Comparison]:
    yield Comparison(
        "Tolerance factor of the calibrated 90 % bound on the 1 % life, 11 lognormal lives",
        "3.44342",
        "R, noncentral qt",
        _k_factors(11, 90, "calibrated"),
    )
    for devices, percent, reference in (
        (11, 60, "47.24; 47.62; 60.00"),
        (11, 90, "76.59; 82.54; 90.00"),
        (33, 90, "83.20; 86.35; 90.00"),
    ):
        factors = _k_factors(devices, percent, "wald", "likelihood", "calibrated")
        yield Comparison(
            f"How often a {percent} % bound on the 1 % life holds, {devices} lognormal lives: Wald; "
            "likelihood; calibrated (%)",
            reference,
            "R, noncentral pt",
            [_percent_held(devices, k) for k in factors],
        )
    yield Comparison(
        "How often the IEC 60 % bound on the 1 % life holds, with 11 and 33 lognormal lives (%)",
        "80.7; 84.0",
        "R, noncentral pt",
        [_percent_held(devices, *_k_factors(devices, 60, "iec")) for devices in (11, 33)],
        "60: the level is two-sided, and is applied to the median and to σ at once",
    )
