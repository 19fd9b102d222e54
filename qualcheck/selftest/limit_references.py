"""Reference values of sampling plans, and the limits that the rule packs take from standards."""

from collections.abc import Iterator, Mapping

from qualcheck.core.formatting import in_words, listing
from qualcheck.selftest.cases import Keys, counted, judged
from qualcheck.selftest.reference import Comparison

_ECSS = "ecss-q-st-30-11"
_UNITS = {"voltage": "V", "current": "mA", "dissipation": "mW", "power": "mW"}
# By pack: the table of the standard, and the percentage of each rating that it allows.
_SHARES: Mapping[str, tuple[str, Mapping[str, int]]] = {
    "led": ("6-43", {"current": 50, "reverse_voltage": 75}),
    "phototransistor": ("6-43", {"collector_current": 80, "collector_voltage": 75}),
    "diode": ("6-13", {"current": 75, "reverse_voltage": 75, "dissipation": 50}),
    "bipolar-transistor": (
        "6-35",
        {
            "collector_emitter_voltage": 75,
            "collector_base_voltage": 75,
            "emitter_base_voltage": 75,
            "collector_current": 75,
            "base_current": 75,
            "dissipation": 65,
        },
    ),
    "fet": ("6-36", {"drain_voltage": 80, "gate_voltage": 75, "drain_current": 75, "dissipation": 65}),
    "linear-ic": ("6-21", {"voltage": 90, "output_current": 80}),
}


def _derated(pack: str, stresses: list[str], celsius: float = 25, rating: int = 100) -> list[float | None]:
    """The limit that a pack sets on each stress. At a rating of 100 it is also the percentage."""
    units = {stress: _UNITS.get(stress.rpartition("_")[2], "°C") for stress in stresses}
    spec = {
        "include": [pack],
        "part": {"ratings": {stress: f"{rating} {unit}" for stress, unit in units.items()}},
        "use": {"temperature": f"{celsius} °C", **{stress: f"30 {unit}" for stress, unit in units.items()}},
    }
    findings = judged(spec, {})["findings"]
    return [findings[f"derating.{stress}"]["limit"] for stress in stresses]


def _junction_limits(pack: str) -> list[float | None]:
    return [_derated(pack, ["junction_temperature"], rating=rating)[0] for rating in (175, 120)]


def derating() -> Iterator[Comparison]:
    junction = "junction at a rating of 175 and of 120 °C (°C)"
    for family, (table, shares) in _SHARES.items():
        pack = f"{_ECSS}/{family}"
        yield Comparison(
            f"`{family}`: {listing([in_words(stress) for stress in shares])} (% of the rating); {junction}",
            "; ".join(map(str, [*shares.values(), 110, 80])),
            f"ECSS-Q-ST-30-11C, Table {table}",
            [*_derated(pack, list(shares)), *_junction_limits(pack)],
        )
    yield Comparison(
        "`capacitor`: voltage at 25, 85 and 110 °C (% of the rating)",
        "60; 60; 40",
        "ECSS-Q-ST-30-11C, Tables 6-1 and 6-2",
        [_derated(f"{_ECSS}/capacitor", ["voltage"], celsius)[0] for celsius in (25, 85, 110)],
    )
    resistor = f"{_ECSS}/chip-resistor"
    yield Comparison(
        "`chip-resistor`: voltage; dissipation at 85 and 125 °C (% of the rating)",
        "80; 50; 0",
        "ECSS-Q-ST-30-11C, Table 6-30",
        [*_derated(resistor, ["voltage", "dissipation"], 85), *_derated(resistor, ["dissipation"], 125)],
    )
    laser = "bensoussan-2015/laser-derating"
    yield Comparison(
        f"`laser-derating`: current and optical power (% of the rating); {junction}",
        "75; 50; 85; 80",
        "Bensoussan, Table 2 and 3.2",
        [*_derated(laser, ["current", "optical_power"]), *_junction_limits(laser)],
        "Its table takes the greater of 85 °C and the rating less 40 K, and its text the lower",
    )


def _burn_in_limit(pack: str, rule: str, cell: Keys) -> float | None:
    findings = judged({"include": [pack]}, {"screening": {"burn_in": {"counts": [cell]}}})["findings"]
    limit: float | None = findings[f"screening.burn_in.{rule}"]["limit"]
    return limit


def screening() -> Iterator[Comparison]:
    ecss, origin = "ecss-q-st-60-13/burn-in", "ECSS-Q-ST-60-13C, class 1"
    yield Comparison(
        "Least burn-in at 125, 105 and 85 °C, at 0.4 eV (h)",
        "240; 444.6; 882.5",
        f"{origin}; closed form",
        [_burn_in_limit(ecss, "conditions.duration", counted(100, 900, 0, each)) for each in (125, 105, 85)],
        "240; 445; 885: the standard's figures are rounded up",
    )
    lots = [counted(devices, 240, 0, 125) for devices in (100, 10)]
    yield Comparison(
        "Rejects allowed among 100 and 10 devices: 5 %",
        "5; 0",
        origin,
        [_burn_in_limit(ecss, "sample", lot) for lot in lots],
    )
    yield Comparison(
        "Rejects allowed among 100 and 10 devices: the greater of 5 % and one",
        "5; 1",
        "MIL-PRF-38535K, A.4.6.1.2",
        [_burn_in_limit("mil-prf-38535/reject-allowance", "sample", lot) for lot in lots],
    )


def dark_current() -> Iterator[Comparison]:
    values = {"storage_temperature": "85 °C", "storage_duration": "1000 h", "min_temperature": "-20 °C"}
    result = judged(
        {"include": ["iec-62572-2/storage"], "values": values},
        {"tests": {"storage": {"measurements": "table.csv"}}},
        ["device,time (h),measured_at (°C),dark_current (nA)", "A,0,25,1", "A,1000,25,2"],
    )
    yield Comparison(
        "Rise of the dark current allowed in storage (nA)",
        "10",
        "IEC, Tables 3 and 5",
        [result["findings"]["tests.storage.criteria.dark_current"]["limit"]],
        "10 mA in Table 5: taken as a misprint of the 10 nA of Table 3",
    )


def _fewest_devices(accept: int) -> list[float | None]:
    percents = {f"ltpd_{percent}": percent for percent in (20, 10, 5, 3, 2)}
    tests = {name: {"sample": {"ltpd": f"{each} %", "accept": accept}} for name, each in percents.items()}
    evidence = {name: {"counts": [counted(2, 1000)]} for name in tests}
    findings = judged({"tests": tests}, {"tests": evidence})["findings"]
    return [findings[f"tests.{name}.sample"]["limit"] for name in tests]


def sampling_plans() -> Iterator[Comparison]:
    yield Comparison(
        "Fewest devices for an LTPD of 20, 10, 5, 3 and 2 %, with no failure allowed",
        "11; 22; 45; 76; 114",
        "Binomial distribution",
        _fewest_devices(0),
        "Published plans differ slightly, such as 116 for 114",
    )
    yield Comparison(
        "The same with one failure allowed",
        "18; 38; 77; 129; 194",
        "Binomial distribution",
        _fewest_devices(1),
    )


def mean_of_shares() -> Iterator[Comparison]:
    chips = [(0.2, 0.38)] * 4 + [(0.5, 0.62)] * 3
    rows = [
        f"C{n},D,{t},{first * r}" for n, (first, last) in enumerate(chips) for t, r in ((0, 1), (2400, last))
    ]
    result = judged(
        {"include": ["jordan-1978/failure-criteria"]},
        {"tests": {"endurance": {"measurements": "table.csv"}}},
        ["device,group,time (h),light_output (mcd)", *rows],
    )
    yield Comparison(
        "Loss of a digit whose four dim chips keep 38 % of their light, and three bright ones 62 % (%)",
        "51.714",
        "Jordan, equation 2; closed form",
        [result["findings"]["tests.endurance.criteria.digit_mean"]["value"]],
    )


def text_limits() -> Iterator[Comparison]:
    values = {"max_temperature": "70 °C", "step_1_drift": "10 %", "step_2_drift": "3 %"}
    findings = judged(
        {
            "include": [f"iec-62572-2/{each}" for each in ("laser-screening", "low-temperature-life")]
            + ["bensoussan-2015/temperature-ranges"],
            "values": values,
            "use": {
                "temperature": "60 °C",
                "low_storage_temperature": "-30 °C",
                "high_storage_temperature": "80 °C",
            },
        },
        {
            "screening": {"acc": {"counts": [counted(10, 24, celsius=125)]}},
            "tests": {"low_temperature_life": {"measurements": "table.csv"}},
        },
        ["device,time (h),Iop (mA)", "A,0,100", "A,10000,140"],
    )["findings"]
    yield Comparison(
        "First burn-in at 125 °C (h); the rise allowed of the operating current (%)",
        "24.0; 50",
        "IEC, 5.3.1 and Table 3",
        [
            findings[each]["limit"]
            for each in (
                "screening.acc.conditions.duration",
                "tests.low_temperature_life.criteria.operating_current",
            )
        ],
    )
    yield Comparison(
        "Hottest case; coldest and hottest storage (°C)",
        "65; −40; 85",
        "Bensoussan, Table 1",
        [findings[f"derating.{each}temperature"]["limit"] for each in ("", "low_storage_", "high_storage_")],
    )
