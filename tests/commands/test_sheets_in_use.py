"""For each bundled specification: a supplier who does just what the note asks passes with a good lot, and
one who cuts any corner does not. The lots are synthetic, and take every condition from the note's words."""

import copy
import csv
import re
from dataclasses import dataclass, field
from functools import cache
from itertools import product

import numpy as np
import pytest
import yaml
from scipy.special import ndtri

import qualcheck
from qualcheck.api.checking import open_specification
from qualcheck.api.getting_started import write_sheets
from qualcheck.core.bundled import bundled_names

FIGURE = r"[−-]?\d[\d ]*(?:\.\d+)?"
# A good device: its first reading, and the share by which that has moved at the end of a test.
GOOD = {
    "threshold_current": (20, 0.03),
    "operating_current": (135, 0.02),
    "fibre_power": (20, -0.01),
    "wavelength": (1550.1, 1e-7),
    "monitor_current": (500, 0),
    "dark_current": (2, 0.2),
    "thermistor_resistance": (10, 0.003),
    "tec_current": (0.6, 0.01),
    "tec_voltage": (1.5, 0.01),
    "light_output": (0.4, -0.3),
    "capacitance": (1000, -0.04),
    "insulation_resistance": (5, -0.3),
    "output_voltage": (3.3, 0.008),
    "quiescent_current": (50, 0.1),
    "dropout_voltage": (180, 0.1),
}
# In these tests it moves less: by this factor.
SETTLED = {"apc": 0.2, "endurance": 0.1}


def figures(text):
    return [float(each.replace("−", "-").replace(" ", "")) for each in re.findall(FIGURE, text)]


@dataclass
class Order:
    """What the note asks of one test, and how the supplier departs from that."""

    name: str
    stage: str
    stated: dict
    headings: dict
    asked: dict
    levels: dict = field(default_factory=dict)
    duration: float = 0
    devices: int = 0
    lots: int = 1
    controls: int = 0
    readings: dict = field(default_factory=dict)  # by parameter, the temperatures at which it is read
    prefix: str = "D"
    pace: float = 1
    bad: str = ""  # a parameter in which the first device goes wrong
    bad_devices: int = 1
    bad_control: bool = False

    def __post_init__(self):
        self.duration, self.devices = self.figure("duration"), int(self.figure("devices"))
        self.lots = int(self.figure("production lots") or 1)
        self.controls = int(self.figure("unstressed control devices, read with the others"))
        for heading in next(iter(self.headings.values())):
            if text := self.asked.get((name := heading.split()[0]).replace("_", " ")):
                self.levels[name] = [figures(text)[0] + 100] if text.startswith("above") else figures(text)
        for key, what in (("performed_by", "run by"), ("specimen", "tested")):
            self.stated |= {key: self.asked[what]} if key in self.stated else {}
        for line in (key for key in self.asked if key.startswith("read ")):
            temperatures = figures(line.partition("measured at")[2].partition(". limit")[0])
            what = line.partition(" at ")[0]
            for name in (each for each in (*GOOD, "kink", "hermetic") if each.replace("_", " ") in what):
                self.readings.setdefault(name, set()).update(temperatures or [25])

    def figure(self, what):
        return figures(self.asked.get(what, "0"))[0]

    def sample(self):
        """Each device's name, cell and normal score."""
        scores = ndtri((np.arange(self.devices) + 0.5) / self.devices)
        cells = [dict(zip(self.levels, each, strict=True)) for each in product(*self.levels.values())]
        for n, (cell, score) in enumerate(product(cells, scores)):
            yield (
                n,
                {"device": f"{self.prefix}{n}", "lot": f"L{n % self.lots}", "group": n // 7, **cell},
                score,
            )

    def measurements(self):
        is_projected = any("in between" in each for each in self.asked)
        controls = [(-1 - n, {"device": f"C{n}", "lot": "L0"}, 0) for n in range(self.controls)]
        temperatures = sorted(set().union(*self.readings.values()))
        shares = np.linspace(0, 1, 5 if is_projected else 2 if self.duration else 1)
        noise = np.random.default_rng(len(self.name))
        for (n, device, score), share, at in product([*self.sample(), *controls], shares, temperatures):
            row = {**device, "time": share * self.duration, "measured_at": at}
            for name in (name for name, wanted in self.readings.items() if at in wanted and name != "kink"):
                is_bad = share == shares[-1] and (
                    (0 <= n < self.bad_devices and name == self.bad) or n < 0 < self.bad_control
                )
                if name == "hermetic":
                    row[name] = "no" if is_bad else "yes"
                    continue
                first, drift = GOOD[name]
                drift *= self.pace * SETTLED.get(self.name, 1) * np.exp(0.1 * score) * (n >= 0)
                wrong = (9 if drift >= 0 else 0.01) if is_bad else 1
                scale = first * (1 + abs(GOOD[name][1]) * (0.3 * score + 0.003 * noise.normal()))
                moved = drift * np.sqrt(share)
                # An LED dims by the law of diffusion.
                moved = (1 - 3 * moved) ** -0.5 - 1 if name == "light_output" else moved
                row[name] = f"{scale * (1 + moved) * wrong:.9g}"
            if share in (0, 1) or at == 25:
                yield row

    def sweeps(self):
        current = np.linspace(0, 130, 101)
        for (n, device, score), at in product(self.sample(), self.readings["kink"]):
            line = np.maximum(current - 20 - score / 9, 0) / 4
            power = line - 0.4 * np.clip(line - 10, 0, 3) * (n == 0 and self.bad == "kink")
            for point in zip(current.round(1), power.round(5), strict=True):
                reading = dict(zip(("current", "optical_power"), point, strict=True))
                yield {**device, "time": self.duration, "measured_at": at, **reading}

    def lifetimes(self):
        """Where failures are allowed in a test, the harshest cell wears out within it, by 1 eV and V⁻³."""
        may_fail = self.stage == "tests" and "devices that may fail" not in self.asked
        for n, device, score in self.sample():
            life = np.inf if n >= self.bad_devices * bool(self.bad) else self.duration / 2
            if may_fail:
                volts = device.get("voltage", 200) / 200
                heat = 11604.5 * (1 / (device.get("temperature", 125) + 273.15) - 1 / 398.15)
                life = (
                    (0.03 if "voltage" in device else 0.8)
                    * self.duration
                    / self.pace
                    * np.exp(0.3 * score + heat)
                    / volts**3
                )
            status = "failed" if life < self.duration else "survived"
            yield {**device, "time": f"{min(life, self.duration):.6g}", "status": status}


def orders_in(folder):
    note = (folder / "README.txt").read_text(encoding="utf-8").replace("\n    ", " ").lower()
    evidence = yaml.safe_load((folder / "evidence.yaml").read_bytes())
    orders = []
    for stage in ("screening", "tests"):
        for name, stated in evidence.get(stage, {}).items():
            files = {kind: stated[kind] for kind in ("measurements", "lifetimes", "sweeps") if kind in stated}
            [block] = [each for each in note.split("\n\n") if f"({', '.join(files.values())})" in each]
            lines = [each.removeprefix("  - ") for each in block.splitlines()[1:]]
            asked = dict(
                (line, "") if line.startswith("read ") else line.partition(": ")[::2] for line in lines
            )
            headings = {
                kind: next(csv.reader((folder / file).read_text("utf-8-sig").splitlines()))
                for kind, file in files.items()
            }
            orders.append(Order(name, stage, stated, headings, asked))
    for order in (each for each in orders if each.name == "bias_ageing"):
        order.prefix = "B"  # other chips than those that are to confirm them
    # The whole lot is screened.
    for step in (each for each in orders if each.stage == "screening"):
        step.devices = max(each.devices for each in orders)
    return orders


def checked(spec, orders, folder):
    evidence = {"format": 1, "lot": "L0", "part_number": "EX-741"}
    for order in orders:
        controls = (
            {"controls": [f"C{n}" for n in range(order.controls)]} if "controls" in order.stated else {}
        )
        evidence.setdefault(order.stage, {})[order.name] = order.stated | controls
        for kind, headings in order.headings.items():
            rows = [[row.get(each.split()[0], "") for each in headings] for row in getattr(order, kind)()]
            with (folder / order.stated[kind]).open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([headings, *rows])
    (folder / "evidence.yaml").write_text(yaml.safe_dump(evidence))
    return qualcheck.check(spec, folder / "evidence.yaml").findings


@pytest.fixture(scope="module")
def supplied(tmp_path_factory):
    """The orders that a note gives, and the findings on the blank and on the filled sheets."""

    @cache
    def supply(name):
        folder = tmp_path_factory.mktemp(name)
        write_sheets(name, folder)
        orders, blank = orders_in(folder), qualcheck.check(name, folder / "evidence.yaml").findings
        return orders, blank, checked(name, orders, folder)

    return supply


@pytest.mark.parametrize("name", bundled_names("specs"))
def test_blank_sheets_pass_no_test_and_a_good_lot_passes_all(supplied, name):
    _, blank, filled = supplied(name)
    assert {each.verdict for key, each in blank.items() if not key.startswith("derating")} == {"inconclusive"}
    assert {key: each.message for key, each in filled.items() if each.verdict != "pass"} == {}


def corners(order, rule, detail, rules):
    """The ways to cut one clause, each as the changes to an order."""
    match rule:
        case "conditions" if detail == "duration":
            return [
                {"duration": 0.9 * min(order.duration, rules.conditions.duration.amounts[0].quantity.value)}
            ]
        case "conditions":
            level = (
                0 if order.asked[detail.replace("_", " ")].startswith("above") else order.levels[detail][0]
            )
            condition = rules.conditions.stresses[detail]
            is_needed = condition.follows_service or not condition.if_stated
            # The ends of a cycle would give its swing.
            left_out = {detail, *["low_temperature"] * (detail == "temperature_swing")}
            others = {name: each for name, each in order.levels.items() if name not in left_out}
            return [{"levels": others | {detail: [0.6 * level]}}] + [{"levels": others}] * is_needed
        case "criteria" if order.stage == "tests" and "devices that may fail" not in order.asked:
            return [{"duration": 0, "devices": 0}]
        case "criteria":
            criterion = rules.criteria[detail]
            name = {"tracking_ratio": "monitor_current"}.get(criterion.parameter, criterion.parameter)
            left_out = {
                name,
                *(each.parameter for each in rules.criteria.values() if each.instead_of == detail),
            }
            others = {key: each for key, each in order.readings.items() if key not in left_out}
            unread = [{"readings": others}] if others and name != "kink" and not criterion.instead_of else []
            return [
                {
                    "bad": name,
                    "bad_devices": order.devices if criterion.statistic or order.stage == "screening" else 1,
                },
                *unread,
            ]
        case "sample" if order.stage == "screening":
            return [{"bad": next(iter(order.readings), "dead"), "bad_devices": order.devices // 4}]
        case "sample":
            return [{"devices": 1}] if rules.sample.min or rules.sample.ltpd else [{"devices": 0}]
    return {
        "lots": [{"lots": 1}],
        "controls": [{"bad_control": True} if detail else {"controls": 1}],
        "performed_by": [{"stated": order.stated | {"performed_by": each}} for each in ("supplier", "")],
        "specimen": [{"stated": order.stated | {"specimen": "submount"}}],
        "screened": [{"prefix": "X"}, {"devices": order.devices + 30}],
        "group_size": [{"devices": order.devices - 1}],
        "slower_than": [{"pace": 3}],
    }[rule]


def only(resolved, orders):
    """The specification with just these tests, which is quicker to judge."""
    spec = {
        key: each for key, each in resolved.items() if key in ("format", "id", "part", "parameters", "use")
    }
    for order in orders:
        spec.setdefault(order.stage, {})[order.name] = resolved[order.stage][order.name]
    return spec


@pytest.mark.parametrize("name", bundled_names("specs"))
def test_no_corner_of_a_test_can_be_cut(supplied, run, tmp_path, name):
    orders, _, filled = supplied(name)
    spec, resolved = open_specification(name)[0].spec, yaml.load(run("validate", name)[1], yaml.BaseLoader)
    passed, path = [], tmp_path / "spec.yaml"
    # A test that confirms a prediction is cut below, with the requirements.
    for key in (
        each for each in filled if each.startswith(("tests.", "screening.")) and "confirms" not in each
    ):
        stage, test, rule, detail, *_ = *key.split("."), ""
        [order] = [each for each in orders if each.name == test]
        for changes in corners(order, rule, detail, getattr(spec, stage)[test]):
            cut = copy.copy(order)
            vars(cut).update(changes)
            if detail != "kink":
                cut.headings = {kind: each for kind, each in cut.headings.items() if kind != "sweeps"}
                cut.stated = {kind: each for kind, each in cut.stated.items() if kind != "sweeps"}
            is_chained = rule == "screened" or stage == "screening"
            kept = [cut if each is order else each for each in orders]
            kept = [each for each in kept if each is cut or (is_chained and each.stage == "screening")]
            path.write_text(yaml.safe_dump(only(resolved, kept), sort_keys=False))
            found = checked(path, kept, tmp_path)
            # A screening step may reject devices, but then its sample has no survivor.
            judged = f"screening.{test}.sample" if (stage, rule) == ("screening", "criteria") else key
            passed += [(key, changes)] * (found[judged].verdict == "pass")
    assert passed == []


@pytest.mark.parametrize(
    ("name", "test", "changes", "requirement"),
    [
        ("dfb-telecom", "life", {"devices": 10}, "total_rate"),
        ("dfb-telecom", "life", {"junction_temperature": [33]}, "total_rate"),
        ("dfb-space", "endurance", {"pace": 3000}, "wavelength_life"),
        ("dfb-space", "endurance", {"optical_power": [5]}, "wavelength_life"),
        ("led-display", "bias_ageing", {"pace": 3, "duration": 200}, "dimming_rate"),
        ("led-display", "endurance", {"pace": 30}, "confirms"),
        ("led-display", "thermal_cycling", {"pace": 200}, "bond_rate"),
        ("ic-operating-life", "operating_life", {"devices": 941}, "failure_rate"),
        ("capacitor", "overstress", {"temperature": [125]}, "early_life"),
    ],
)
def test_nor_can_one_of_a_requirement(supplied, tmp_path, name, test, changes, requirement):
    [order] = [copy.deepcopy(each) for each in supplied(name)[0] if each.name == test]
    for key, change in changes.items():
        (order.levels if key in order.levels else vars(order))[key] = change
    others = [each for each in supplied(name)[0] if requirement == "confirms" and each.name == "bias_ageing"]
    found = checked(name, [order, *others], tmp_path)
    assert found[f"tests.{test}.confirms" if others else f"requirements.{requirement}"].verdict != "pass"
