"""Reference values of lives and failure rates."""

from collections.abc import Iterator
from math import exp
from typing import Any

from qualcheck.selftest.cases import Keys, arrhenius, judged, life_at, lognormal, predicted, reported
from qualcheck.selftest.reference import Comparison

# Synthetic: 30 devices at three temperatures, with every kind of censoring.
_CENSORED_LIVES = (
    "after (h),time (h),status,count,temperature (°C)",
    ",2100,failed,1,85",
    ",3400,failed,1,85",
    ",4000,survived,8,85",
    "0,500,failed,1,105",
    "1000,2000,failed,3,105",
    ",2650,failed,1,105",
    ",3000,survived,5,105",
    ",240,failed,1,125",
    ",410,failed,2,125",
    "500,1000,failed,4,125",
    ",1320,failed,1,125",
    ",1500,survived,2,125",
)
_BY_SURVREG = {
    "lognormal": "0.73943; 0.86073; −78.6610; 10860.0",
    "Weibull": "0.74992; 0.65573; −79.1270; 4744.3",
}


def censored_fits() -> Iterator[Comparison]:
    for name, reference in _BY_SURVREG.items():
        found = predicted(
            {"model": "lifetimes", "distribution": name.lower(), "acceleration": arrhenius("fit")},
            {"lifetimes": "table.csv"},
            {"temperature": "40 °C"},
            [life_at(1, confidence="90 %", bounds="wald")],
            _CENSORED_LIVES,
        )
        yield Comparison(
            f"30 synthetic {name} lives at three temperatures, exact and right-, left- and "
            "interval-censored: energy (eV); σ; log-likelihood; 90 % Wald bound on the 1 % life at 40 °C (h)",
            reference,
            "R, survreg",
            [found["activation_energy_ev"], found["sigma"], found["log_likelihood"], *found["judged"]],
        )


def _rate(median: str, sigma: float, years: int) -> float:
    found = predicted(lognormal(), reported(median, sigma), {"life": f"{years} years"})
    return float(found["failure_rate_fit"])


def wear_out_rates() -> Iterator[Comparison]:
    yield Comparison(
        "Rate after 10 years, median 7e5 h, σ 1 (FIT)",
        "535.5",
        "IEC, 7.2 c; closed form",
        [_rate("7e5 h", 1, 10)],
        "about 600: read off a chart",
    )
    yield Comparison(
        "Rate after 10 years: median 1.45e6 h, σ 1; median 9.66e5 h, σ 0.9 (FIT)",
        "88.9; 144.9",
        "Jordan, 4.3; closed form",
        [_rate("1.45e6 h", 1, 10), _rate("9.66e5 h", 0.9, 10)],
        "90; 150: round figures",
    )
    yield Comparison(
        "Rate after 20 years: median 1.2e10 h, σ 3.27; median 1.5e8 h, σ 2 (FIT)",
        "2.11; 3.81",
        "Jordan, 4.3; closed form",
        [_rate("1.2e10 h", 3.27, 20), _rate("1.5e8 h", 2, 20)],
        "2; 4: rounded",
    )


def parts_in_series() -> Iterator[Comparison]:
    yield Comparison(
        "Median of 7 chips in series, each of median 2400 h, σ 0.37 (h)",
        "1475.5",
        "Jordan, 4.1; closed form",
        [predicted(lognormal(), reported("2400 h", 0.37), parts=7)["median_life_h"]],
        "1500: a round figure",
    )
    cycled = predicted(lognormal(), reported("23350 cycles", 3.27), {"cycle_rate": "1 /h"}, parts=7)
    yield Comparison(
        "Median of 7 chips in series, each of median 23,350 cycles, σ 3.27 (cycles)",
        "316.9",
        "Jordan, 4.2 and 4.3; closed form",
        [cycled["median_life_h"]],
        "300: a round figure",
    )


def burn_in() -> Iterator[Comparison]:
    def after(hours: float) -> dict[str, Any]:
        return predicted(lognormal(burn_in={"duration": f"{hours} h"}), lot)

    lot = reported("750 h", 1.1)
    [hours] = predicted(lognormal(), lot, requirements=[life_at(60)])["judged"]
    yield Comparison(
        "Median 750 h, σ 1.1: burn-in for a yield of 40 % (h); median of the survivors of 991 h (h); "
        "yield after 400 h (%)",
        "991.0; 901.8; 71.62",
        "Joyce, section II; closed form",
        [hours, after(991)["median_life_h"], 100 * after(400)["burn_in_yield"]],
        "991; 900; 71.6: rounded",
    )


def _light_maintenance(units: int) -> Keys:
    """Synthetic LEDs that follow the published curves exactly, used at 70 °C."""
    curves = {55: (0.9639, 1.684e-6), 85: (0.9525, 3.354e-6)}
    rows = [
        f"L{celsius}-{unit},{celsius},{hours},{100 * initial * exp(-decay * hours) if hours else 100}"
        for celsius, (initial, decay) in curves.items()
        for unit in range(units)
        for hours in range(0, 6001, 1000)
    ]
    spec = {
        "parameters": {"flux": {"unit": "lm"}},
        "use": {"life": "3 years", "temperature": "70 °C"},
        "tests": {"life": {"criteria": {"dim": {"parameter": "flux", "decrease": "30 %"}}}},
        "predictions": {"light": {"model": "tm21", "tests": ["life"], "criterion": "dim"}},
    }
    table = ["device,temperature (°C),time (h),flux (lm)", *rows]
    result = judged(spec, {"tests": {"life": {"measurements": "table.csv"}}}, table)
    return dict(result["predictions"]["light"])


def light_maintenance() -> Iterator[Comparison]:
    twenty, ten = _light_maintenance(20), _light_maintenance(10)
    yield Comparison(
        "L70 at 70 °C, from α 1.684e-6, B 0.9639 at 55 °C and α 3.354e-6, B 0.9525 at 85 °C (h)",
        "130131",
        "TM-21 example; closed form",
        [twenty["life_h"]],
    )
    yield Comparison(
        "The life that may be reported after 6000 h: 6 times that with 20 units; 5.5 times with 10 (h)",
        "36000; 33000",
        "TM-21",
        [twenty["reported_life_h"], ten["reported_life_h"]],
    )


def mean_lives() -> Iterator[Comparison]:
    mean = [{"life": {"min": "1 h"}, "statistic": "mean"}]
    # A reported σ is a sample deviation, which so many devices make the population's.
    test = reported("1.45e6 h", 0.37, devices=100_000)
    chip, digit = (predicted(lognormal(), test, None, mean, parts=parts)["judged"][0] for parts in (1, 7))
    yield Comparison(
        "Mean life of a chip of median 1.45e6 h and σ 0.37, and of seven in series (1e6 h)",
        "1.553; 0.9025",
        "Jordan, 4.3; closed form, and numerical integration",
        [chip / 1e6, digit / 1e6],
        "1.57; 1.01: the digit's is from a lognormal line through the digits' own lives",
    )


def truncation() -> Iterator[Comparison]:
    def selected(percent: float, kept: int, correlation: float) -> Keys:
        return {**life_at(percent), "truncation": {"yield": f"{kept} %", "correlation": correlation}}

    rules = [selected(0.0001, 40, 1), selected(50, 40, 1), selected(100 / 3, 50, 0.5)]
    first, median, third = predicted(lognormal(), reported("750 h", 1.1, devices=100_000), None, rules)[
        "judged"
    ]
    yield Comparison(
        "Truncation of 750 h and σ 1.1 to a yield of 40 %: first failure; median (h)",
        "991; 1893",
        "Joyce, equation 57 and figure 3; closed form",
        [first, median],
    )
    yield Comparison(
        "The same lot, with half kept by a predictor of correlation 0.5: life to a third failed (h)",
        "750.0",
        "Joyce, equation 58; the normal orthant probability, 1/4 − arcsin(0.5)/2π",
        [third],
    )


def falling_strength() -> Iterator[Comparison]:
    # Strength halves in every 1000 h, and the two devices of each age lie 10 % of ln strength to either side.
    rows = [
        f"{t}-{side},{t},{800 * 0.5 ** (t / 1000) * exp(side / 10)}"
        for t in (0, 500, 1000)
        for side in (-1, 1)
    ]
    keys = {"strength": "burnout", "stress": "current", "distribution": "lognormal", "falls_with_age": 1}
    spec = {
        "parameters": {"burnout": {"unit": "mA"}},
        "use": {"life": "2000 h", "current": f"{200 * exp(-0.2)} mA"},
        "tests": {"aged": {}},
        "predictions": {"surge": {"model": "stress_strength", "tests": ["aged"], **keys}},
        "requirements": {"margin": {"of": "surge", "fraction_failed": {"max": "5 %"}, "confidence": "none"}},
    }
    evidence = {"tests": {"aged": {"measurements": "table.csv"}}}
    found = judged(spec, evidence, ["device,time (h),burnout (mA)", *rows])["predictions"]["surge"]
    yield Comparison(
        "Strength of 800 mA that halves in 1000 h: median at 2000 h (mA); % broken by a stress 2σ under it",
        "200.0; 2.275",
        "Evans, 2.2.3, which gives no figures; closed form",
        [found["median_strength_at_end"], 100 * found["fraction_failed"]],
    )
