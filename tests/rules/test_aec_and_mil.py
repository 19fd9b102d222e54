"""Each AEC and MIL pack passes evidence at its limits, and no evidence that is one step short.

The figures are those of the tables that the packs cite, typed here apart from the packs. A row is
devices, duration and stresses; a test with several rows has so many alternatives.
"""

import re
from functools import cache

import pytest

import qualcheck
from qualcheck.authoring.catalogue import entry

SHORT = {
    "T": ("temperature", "°C"),
    "J": ("junction_temperature", "°C"),
    "S": ("solder_temperature", "°C"),
    "lo": ("low_temperature", "°C"),
    "hi": ("high_temperature", "°C"),
    "d": ("temperature_swing", "K"),
    "RH": ("humidity", "%"),
    "B": ("bias", "%"),
    "W": ("load", "%"),
    "P": ("pressure", "kPa"),
    "V": ("voltage", "V"),
    "G": ("gate_voltage", "V"),
    "I": ("current", "mA"),
    "C": ("concentration", "ppm"),
    "pin": ("corner_pin_voltage", "V"),
    "h": ("duration", "h"),
    "n": ("duration", "cycles"),
}
STEAM = "T121 RH100 h96 | T121 P205 h96"
Q100 = {
    "pc": "3x77",
    "thb": "3x77: T85 RH85 h1000 | T130 RH85 h96 | T110 RH85 h264",
    "uhast": f"3x77: T130 RH85 h96 | T110 RH85 h264 | T85 RH85 h1000 | {STEAM}",
    "edr": "3x77",
    "hbm": "1: V2000",
    "cdm": "1: V750 | V500 pin750",
    "lu": "6",
    "ed": "3x30",
}


def grade(ambient, tc, ptc, htsl, elfr):
    return Q100 | {
        "htol": f"3x77: T{ambient} B100 h1000 | J165 B100 h1000",
        "tc": f"3x77: {tc}",
        "ptc": f"45: lo-40 hi{ptc} n1000",
        "htsl": f"45: {htsl}",
        "elfr": f"3x800: T{ambient} h48 | T{elfr} h24",
    }


Q101 = {
    "pc": "1",
    "tc": "3x77: lo-55 hi150 n1000 | lo-55 hi175 n400",
    "uhast": f"3x77: T130 RH85 h96 | {STEAM}",
    "iol": "3x77: d100 n15000 | d125 n7500",
    "pv": "3x25",
    "sd": "10",
} | dict.fromkeys(("hbm", "cdm", "rsh"), "30")
HUMID = Q101 | {"thb": "3x77: T130 RH85 V42 h96 | T110 RH85 V42 h264 | T85 RH85 V80 h1000"}
BLOCKING = HUMID | {"htrb": "3x77: J165 V100 h1000 | T165 V100 h1000"}
GATED = BLOCKING | {"htgb": "3x77: J165 G20 h1000 | T165 G20 h1000 | J190 G20 h500 | T190 G20 h500"}
Q102 = {
    "pc": "1",
    "tc": "3x26: lo-40 hi110 n1000",
    "dew": "3x26: lo30 hi65 RH90 h1008",
    "h2s": "3x26: T40 RH90 C15 h336",
    "fmg": "3x26: T25 RH75 h500",
    "pv": "3x25",
} | dict.fromkeys(("hbm", "cdm", "rsh", "sd"), "3x10")
EMITTER = Q102 | {
    "htol": "3x26: J165 S105 h1000 | J165 T105 h1000",
    "htol2": "3x26: J165 I500 h1000",
    "whtol": "3x26: J165 S85 RH85 h1000",
    "whtol2": "3x26: S85 RH85 I<50 h1000",
    "ptc": "3x26: hi105 n1000",
    "plt": "3x26: S55 h1000",
}
DETECTOR = Q102 | {
    "htrb": "3x26: S105 V100 h1000",
    "thb": "3x26: S85 RH85 V80 h1000",
    "iol": "3x26: d60 h1000",
}


def passive(storage, tc, humidity, life):
    own = {
        "htsl": f"T{storage} h1000",
        "tc": f"{tc} n1000",
        "thb": f"{humidity} h1000",
        "htol": f"{life} h1000",
    }
    others = dict.fromkeys(("shock", "vibration", "rsh", "board_flex"), "30")
    return (
        {name: f"77: {row}" for name, row in own.items()} | others | {"esd": "15", "characterisation": "3x30"}
    )


def pairs(test, coolest, *hours):
    return {test: "1: " + " | ".join(f"T{coolest + 5 * at} h{each}" for at, each in enumerate(hours))}


HYBRID_LIFE = (7500, 4500, 3000, 2000, 1500, 1000)
PACKS = {
    "aec-q100-h/grade-0": grade(150, "lo-55 hi150 n2000", 150, "T175 h1000 | T150 h2000", 175),
    "aec-q100-h/grade-1": grade(
        125, "lo-55 hi150 n1000 | lo-65 hi150 n500", 125, "T150 h1000 | T175 h500", 150
    ),
    "aec-q100-h/grade-2": grade(105, "lo-55 hi125 n1000", 105, "T125 h1000 | T150 h500", 125),
    "aec-q100-h/grade-3": grade(85, "lo-55 hi125 n500", 105, "T125 h1000 | T150 h500", 105),
    "aec-q101-d1/diode": BLOCKING,
    "aec-q101-d1/bipolar-transistor": BLOCKING,
    "aec-q101-d1/mosfet": GATED,
    "aec-q101-d1/igbt": GATED,
    "aec-q101-d1/zener": HUMID | {"ssop": "3x77: I500 h1000"},
    "aec-q101-d1/thyristor": BLOCKING | {"acbv": "3x77: V100 h1000"},
    "aec-q101-d1/led": Q101 | {"htfb": "3x77: I500 h1000", "hthhb": "3x77: T85 RH85 h1000"},
    "aec-q102-2017/led": EMITTER,
    "aec-q102-2017/white-led": EMITTER,
    "aec-q102-2017/laser": EMITTER | {"ltol": "3x26: S<-40 I500 h1000"},
    "aec-q102-2017/photodiode": DETECTOR,
    "aec-q102-2017/phototransistor": DETECTOR,
    "aec-q200-d/ceramic-capacitor": passive(150, "lo-55 hi125", "T85 RH85 B100", "T150 B100")
    | {"low_voltage_humidity": "77: T85 RH85 V1.3 h1000"},
    "aec-q200-d/tantalum-capacitor": passive(150, "lo-55 hi125", "T85 RH85 B100", "T125 B66.67"),
    "aec-q200-d/aluminium-capacitor": passive(150, "lo-40 hi150", "T85 RH85 B100", "T150 B100"),
    "aec-q200-d/film-capacitor": passive(150, "lo-55 hi150", "T40 RH93 B100", "T150 B100")
    | {"moisture_resistance": "77"},
    "aec-q200-d/magnetics": passive(150, "lo-40 hi150", "T85 RH85 B<0", "T150"),
    "aec-q200-d/resistor": passive(125, "lo-55 hi125", "T85 RH85 W10", "T125 W100"),
    "mil-std-883/life-class-b": pairs("life", 125, 1000, 704, 496, 352, 256, 184),
    "mil-std-883/life-class-b-hybrid": pairs("life", 100, *HYBRID_LIFE, 704, 496, 352, 256, 184),
    "mil-std-883/life-class-s": pairs("life", 125, 1000, 900, 800, 700, 600, 500),
    "mil-std-883/life-class-k": pairs("life", 100, *HYBRID_LIFE),
    "mil-std-883/burn-in-class-b": pairs("burn_in", 125, 160, 138, 120, 105, 92, 80),
    "mil-std-883/burn-in-class-b-hybrid": pairs(
        "burn_in", 100, 352, 300, 260, 220, 190, 160, 138, 120, 105, 92, 80
    ),
    "mil-std-883/burn-in-class-s": pairs("burn_in", 125, 240, 208, 180, 160, 140, 120),
    "mil-std-883/burn-in-class-k": pairs("burn_in", 100, 700, 600, 520, 440, 380, 320),
    "mil-prf-38535/group-c-life": {"life": "45: T125 h1000"},
    "mil-prf-38535/group-c-life-2000-h": {"life": "22: T125 h2000"},
}
ANSWERS = {
    "rated_junction_temperature": "165 °C",
    "rated_solder_temperature": "105 °C",
    "rated_temperature": "150 °C",
    "rated_voltage": "100 V",
    "rated_gate_voltage": "20 V",
    "rated_current": "500 mA",
    "lowest_current": "50 mA",
    "lowest_temperature": "-40 °C",
    "tc_temperature": "110 °C",
    "ptc_temperature": "105 °C",
}


@cache
def answers(pack):
    rating = {"part.ratings.junction_temperature": "165 °C"} if "q100" in pack else {}
    return {name: ANSWERS.get(name, "yes") for name in entry("rules", pack).asks} | rating


def cell(devices, row, short=None):
    """With the figure at the position `short` one unit to the wrong side."""
    found = {"devices": devices, "failures": 0, "duration": "1 h"}
    for at, (key, is_ceiling, figure) in enumerate(re.findall(r"([A-Za-z]+)(<?)(\S+)", row)):
        name, unit = SHORT[key]
        step = (1 if is_ceiling or key == "lo" else -1) * (at == short)
        found[name] = f"{float(figure) + step:g} {unit}"
    return found


def variants(text):
    """The cells that just meet a test, and those that just do not."""
    devices, _, rows = text.partition(": ")
    rows = rows.split(" | ")
    short = [cell(devices, row, at) for row in rows for at in range(len(row.split()))]
    lots, _, size = devices.rpartition("x")
    fewer = [f"3x{int(size) - 1}", f"2x{size}"] if lots else [int(size) - 1] * (size != "1")
    return [cell(devices, row) for row in rows], short + [cell(each, rows[0]) for each in fewer]


def judged(pack, cells):

    stage = "screening" if "burn-in" in pack else "tests"
    evidence = {"format": 1, stage: {name: {"counts": each} for name, each in cells.items()}}
    return qualcheck.check(pack, evidence, values=answers(pack)).to_dict()


def _first_with(name, text):
    return next(pack for pack, tests in PACKS.items() if tests.get(name) == text)


@pytest.mark.parametrize("pack", PACKS)
def test_evidence_at_the_limits_passes_and_one_step_short_does_not(pack):
    met = {name: variants(text)[0] for name, text in PACKS[pack].items()}
    whole = judged(pack, {name: cells[-1] for name, cells in met.items()})
    assert [key for key, each in whole["findings"].items() if each["verdict"] != "pass"] == []
    scope = next(each["message"] for each in whole["cautions"] if each["code"] == "scope")
    assert all(words in scope for words in ("later revision exists", "does not mean", "Left out"))
    # A test that packs share is tried in the first of them.
    trials = {
        name: [*((each, True) for each in met[name][:-1]), *((each, False) for each in variants(text)[1])]
        for name, text in PACKS[pack].items()
        if _first_with(name, text) == pack
    }
    for turn in range(max(map(len, trials.values()), default=0)):
        tried = {name: each[turn] for name, each in trials.items() if turn < len(each)}
        findings = judged(pack, {name: counts for name, (counts, _) in tried.items()})["findings"]
        for name, (counts, is_met) in tried.items():
            verdicts = {each["verdict"] for key, each in findings.items() if key.split(".")[1] == name}
            assert (verdicts == {"pass"}) == is_met, (name, counts)


@pytest.mark.parametrize(
    ("pack", "test", "parameter", "first", "at_limit", "beyond"),
    [
        ("aec-q101-d1/diode", "htrb", "forward_voltage (V)", 1, 0.8, 0.79),
        ("aec-q101-d1/diode", "htrb", "reverse_leakage (µA)", -1, -5, -5.1),
        ("aec-q101-d1/mosfet", "thb", "drain_leakage (µA)", 1, 10, 10.1),
        ("aec-q102-2017/led", "htol", "wavelength (nm)", 620, 622, 622.1),
        ("aec-q102-2017/led", "tc", "forward_voltage (V)", 2, 2.2, 2.21),
        ("aec-q102-2017/white-led", "h2s", "cx", 0.33, 0.34, 0.341),
        ("aec-q102-2017/laser", "ltol", "output_power (mW)", 10, 8, 7.9),
        ("aec-q102-2017/photodiode", "htrb", "dark_current (nA)", 1, 2, 2.1),
        ("aec-q102-2017/phototransistor", "thb", "light_current (mA)", 4, 3, 2.9),
    ],
)
def test_readings_are_held_to_the_drift(write_case, pack, test, parameter, first, at_limit, beyond):
    rows = f"A,0,{first}\nA,1000,{at_limit}\nB,0,{first}\nB,1000,{beyond}"
    table = f"device,time ({'cycles' if test == 'tc' else 'h'}),{parameter}\n{rows}"
    _, evidence = write_case("", f"tests: {{{test}: {{measurements: t.csv}}}}", t_csv=table)
    findings = qualcheck.check(pack, evidence, values=answers(pack)).findings
    assert list(findings[f"tests.{test}.criteria.{parameter.split()[0]}"].failed_devices) == ["B"]


def test_a_grade_needs_no_answer_to_run_and_none_is_assumed():
    cells = {name: {"counts": variants(text)[0][0]} for name, text in PACKS["aec-q100-h/grade-1"].items()}
    findings = qualcheck.check("aec-q100-h/grade-1", {"format": 1, "tests": cells}).findings
    open_ones = [key for key, each in findings.items() if each.verdict != "pass"]
    assert open_ones == ["tests.pc.applies", "tests.ptc.applies", "tests.edr.applies"]
