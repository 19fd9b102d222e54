"""Reference values of the acceleration laws."""

from collections.abc import Iterator
from math import log

from qualcheck.life.degradation.thermal import extrapolation_excess
from qualcheck.life.fitting import fit_rates
from qualcheck.life.laws import BOLTZMANN_EV_PER_K
from qualcheck.life.targets import Slope
from qualcheck.selftest.cases import (
    Keys,
    arrhenius,
    counted,
    failure_rate,
    judged,
    lognormal,
    predicted,
    reported,
)
from qualcheck.selftest.reference import Comparison

# A one-sided Wald bound at this confidence lies one standard error from the estimate.
_ONE_STANDARD_ERROR = "84.13447461 %"


def _factor(energy: float, test: float, use: float) -> float:
    found = predicted(
        lognormal(acceleration=arrhenius(f"{energy} eV")),
        reported("1 h", 1, temperature=f"{test} °C"),
        {"temperature": f"{use} °C"},
    )
    return float(found["median_life_h"])


def arrhenius_factors() -> Iterator[Comparison]:
    yield Comparison(
        "Arrhenius factor from 70 to 25 °C, at 0.5, 0.3, 0.7 and 0.35 eV",
        "12.834; 4.624; 35.619; 5.968",
        "IEC, Table 6; closed form",
        [_factor(energy, 70, 25) for energy in (0.5, 0.3, 0.7, 0.35)],
        "13; 4.6; 36; 6: rounded",
    )
    yield Comparison(
        "Arrhenius factor from 132 to 34 °C at 0.7 eV",
        "600.1",
        "Jordan, 4.3; closed form",
        [_factor(0.7, 132, 34)],
        "604: 273 stands for 273.15",
    )
    yield Comparison(
        "Extrapolation energy less activation energy, 333 and 343 K, T₀ 70 K (eV) †",
        "0.1406",
        "Joyce, equation 34; closed form",
        [extrapolation_excess(333, 343, 70)],
        "0.14: rounded",
    )


def energy_from_counts() -> Iterator[Comparison]:
    failures = {25: 1, 70: 0, 125: 4, 145: 12}
    found = predicted(
        {"model": "constant_rate", "acceleration": arrhenius("fit")},
        {"counts": [counted(100, 2688, count, celsius) for celsius, count in failures.items()]},
        {"temperature": "25 °C"},
        [failure_rate(), failure_rate(confidence=_ONE_STANDARD_ERROR, bounds="wald")],
    )
    rate, bound = found["judged"]
    yield Comparison(
        "100 devices for 2688 h at each of 25, 70, 125 and 145 °C, with 1, 0, 4 and 12 failures: "
        "energy (eV); ln of the rate per hour at 25 °C; its standard error",
        "0.36301; −14.2718; 1.3797",
        "Evans, appendix C",
        [found["activation_energy_ev"], log(rate / 1e9), log(bound / rate)],
    )
    per_kt = [1 / (BOLTZMANN_EV_PER_K * (celsius + 273.15)) for celsius in failures]
    yield Comparison(
        "The same: standard error of the energy (eV) †",
        "0.13336",
        "Evans, appendix C",
        [fit_rates(list(failures.values()), [268_800] * 4, per_kt).standard_error(Slope(0))],
    )


def mission_profile() -> Iterator[Comparison]:
    phases = {50: (5, 40), 100: (1, 10), 150: (0.5, 20), 250: (0.2, 15), 350: (0.15, 15)}
    curve = {"law": "table", "points": [[f"{celsius} °C", life] for celsius, (life, _) in phases.items()]}
    found = predicted(
        lognormal(acceleration={"temperature": curve}),
        reported("1 h", 1, temperature="100 °C"),
        {
            "profile": [
                {"share": f"{share} %", "temperature": f"{at} °C"} for at, (_, share) in phases.items()
            ]
        },
    )
    yield Comparison(
        "A tabulated curve: lives of 5, 1, 0.5, 0.2 and 0.15 for 40, 10, 20, 15 and 15 % of the time",
        "0.42918",
        "Evans, appendix F; closed form",
        [found["median_life_h"]],
        "0.429: rounded",
    )


def load_factor() -> Iterator[Comparison]:
    laws = {
        **arrhenius("0.6 eV"),
        "current": {"law": "baz", "burnout": "750 mA", "weight": 31.37},
        "optical_power": {"law": "baz", "burnout": "189.5 mW", "weight": -31.70},
    }
    found = predicted(
        lognormal(acceleration=laws),
        reported("1000 h", 1, temperature="85 °C", current="450 mA", optical_power="75 mW"),
        {"temperature": "25 °C", "current": "450 mA", "optical_power": "75 mW"},
    )
    origin = "Bensoussan, equation 11; closed form"
    yield Comparison(
        "BAZ load factor at 450 of 750 mA and 75 of 189.5 mW; weights 31.37 and −31.70, 0.6 eV, 25 °C",
        "0.7313",
        origin,
        [found["load_factor"]],
        "0.73: rounded",
    )
    yield Comparison(
        "The same at burnout",
        "1.014",
        origin,
        [found["load_factor_at_burnout"]],
        "0: the paper's weights do not meet its own third boundary condition",
    )


def _equal_test(use: Keys, laws: Keys, duration: str, **stresses: str) -> float:
    """How long a test under these stresses must run to cover the mission."""
    spec = {"use": use, "tests": {"life": {"covers_mission": {"acceleration": laws}}}}
    counts = {"devices": 77, "failures": 0, "duration": duration, **stresses}
    findings = judged(spec, {"tests": {"life": {"counts": counts}}})["findings"]
    return float(findings["tests.life.covers_mission"]["limit"])


def tests_that_cover_a_mission() -> Iterator[Comparison]:
    def heat(hours: int, use: int, test: int) -> float:
        service = {"life": f"{hours} h", "temperature": f"{use} °C"}
        return _equal_test(service, arrhenius("0.7 eV"), "1000 h", temperature=f"{test} °C")

    def cycling(use: int, exponent: float, **test: str) -> float:
        service = {"life": "15 years", "cycle_rate": "10 /day", "temperature_swing": f"{use} K"}
        laws = {"temperature_swing": {"law": "power", "exponent": exponent}}
        return _equal_test(service, laws, "1000 cycles", **test)

    def moisture(energy: str, test: int, *phases: tuple[int, int, int]) -> float:
        life = sum(hours for hours, _, _ in phases)
        profile = [
            {"share": f"{100 * hours / life} %", "temperature": f"{celsius} °C", "humidity": f"{percent} %"}
            for hours, celsius, percent in phases
        ]
        laws = {**arrhenius(energy), "humidity": {"law": "power", "exponent": 3}}
        service = {"life": f"{life} h", "profile": profile}
        return _equal_test(service, laws, "1000 h", temperature=f"{test} °C", humidity="85 %")

    chamber = {"low_temperature": "-55 °C", "high_temperature": "150 °C"}
    phases = (12000, 100, 20), (3000, 55, 60), (116400, 30, 75)
    yield Comparison(
        "Hours at 0.7 eV: 12,000 h at 87 °C by 125 °C; 12,000 h at 100 °C and 3000 h at 55 °C by 150 °C",
        "1394.1; 916.3; 11.6",
        "AEC-Q100, Q101 and Q102, Table A7.1; closed form",
        [heat(12000, 87, 125), heat(12000, 100, 150), heat(3000, 55, 150)],
        "1393; 916; 12: rounded constants",
    )
    yield Comparison(
        "Cycles of test by Coffin–Manson for 54,750 in service: 76 K and 70 K by −55 to 150 °C, exponent 4; "
        "55 K by 100 K, exponent 2.5",
        "1034.2; 744.3; 12282.6",
        "AEC-Q100, Q101 and Q102, Table A7.1; closed form",
        [cycling(76, 4, **chamber), cycling(70, 4, **chamber), cycling(55, 2.5, temperature_swing="100 K")],
        "1034; 744; 12,283: rounded",
    )
    yield Comparison(
        "Hours at 85 % by Peck, exponent 3 and 0.8 eV, for 131,400 h at 32 °C and 74 %: at 85 and 130 °C",
        "961.2; 53.2",
        "AEC-Q100, Table A7.1; closed form",
        [moisture("0.8 eV", test, (131400, 32, 74)) for test in (85, 130)],
        "960; 53: rounded constants",
    )
    yield Comparison(
        "The same at 0.9 eV: three phases of a mission at 85, 110 and 130 °C; 119,400 h at 30 °C and 75 % at "
        "85 °C",
        "981.0; 146.3; 37.8; 413.3",
        "AEC-Q101 and Q102, Table A7.1; closed form",
        [
            *(moisture("0.9 eV", test, *phases) for test in (85, 110, 130)),
            moisture("0.9 eV", 85, (119400, 30, 75)),
        ],
        "980; 146; 38; 413: rounded constants",
    )


def stated_factor() -> Iterator[Comparison]:
    law = {"law": "factor", "factor": "3e7", "test": "165 K", "use": "20 K"}
    found = predicted(
        lognormal(acceleration={"temperature_swing": law}),
        reported("23350 cycles", 3.27, 70, temperature_swing="165 K"),
        {"temperature_swing": "2 K", "cycle_rate": "60 /h"},
    )
    yield Comparison(
        "A stated factor of 3e7 on a median of 23 350 cycles, at 60 cycles an hour: median life (1e10 h)",
        "1.1675",
        "Jordan, 4.3; closed form",
        [found["median_life_h"] / 1e10],
        "1.2: rounded",
    )


def time_temperature_parameter() -> Iterator[Comparison]:
    found = predicted(
        {"model": "larson_miller", "constant": 15},
        {"conditions": {"temperature": "400 K"}, "lifetimes": "table.csv"},
        {"temperature": "360 K"},
        table=["time (h),status", *(f"{hours},failed" for hours in (100, 1000, 10000))],
    )
    yield Comparison(
        "Larson–Miller with t0 = 1e-15 h, for a median of 1000 h at 400 K: parameter (K); life at 360 K (h)",
        "7200; 100000",
        "Evans, 4.3; closed form",
        [found["larson_miller_parameter"], found["median_life_h"]],
    )
