"""Writes the data files of the example lots. All of them are synthetic: no real part was measured.

Run: python examples/make_lots.py [FOLDER]
"""

import io
import sys
from datetime import datetime
from itertools import product
from pathlib import Path

import numpy as np
import xlsxwriter
from numpy.random import RandomState  # its stream is the same in every version of numpy

BOLTZMANN_EV_PER_K = 8.617333262e-5
LIFE_READ_POINTS = (0, 250, 500, 1000, 1500, 2000, 3000, 4000, 5000)


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def scatter(rng, value, spread):
    """`value` with a lognormal spread: between devices, or between readings."""
    return value * np.exp(rng.normal(0, spread))


class Module:
    """A cooled DFB laser module. `ageing` is the rise of its threshold after 5000 h at 70 °C."""

    def __init__(self, rng, serial):
        self.rng, self.serial = rng, serial
        self.threshold = scatter(rng, 21.0, 0.09)
        self.slope = scatter(rng, 0.195, 0.04)
        self.wavelength = rng.normal(1550.12, 0.08)
        self.tracking = scatter(rng, 24.0, 0.1)
        self.dark = scatter(rng, 2.0, 0.35)
        self.thermistor = scatter(rng, 10.0, 0.004)
        self.tec_current = scatter(rng, 0.62, 0.05)
        self.ageing = scatter(rng, 0.075, 0.33)
        self.coupling_loss = rng.normal(0.02, 0.012)
        self.kink = 0.0

    def read(self, value, noise, digits):
        return f"{scatter(self.rng, value, noise):.{digits}f}"

    def threshold_after(self, age):
        """`age` is the share of 5000 h at 70 °C."""
        return self.threshold * (1 + self.ageing * age**0.6)

    def power_after(self, age):
        return 20.0 * (1 - self.coupling_loss * age)

    def cooler_readings(self, age):
        return (
            self.read(self.thermistor * (1 + 0.004 * age), 0.0005, 3),
            self.read(self.tec_current * (1 + 0.02 * age), 0.003, 3),
            self.read(self.tec_current * 2.1 * (1 + 0.025 * age), 0.003, 3),
        )

    def sweep(self, age, case_temperature):
        """The cooler holds the chip, so the case's temperature moves only the coupling."""
        current = np.arange(0, 181, 3)
        above = 0.4 * np.logaddexp(0, (current - self.threshold_after(age)) / 0.4)
        above -= self.kink * np.clip(current - 95, 0, 15)
        coupling = self.power_after(age) / 20 * (1 - 3e-4 * abs(case_temperature - 25))
        power = self.slope * coupling * above * (1 - 3e-4 * above) + 4e-4 * current
        noisy = power + self.rng.normal(0, 0.003, len(current))
        return zip(current, (f"{each:.3f}" for each in noisy), strict=True)


def burn_in(modules, hours, rise, unstable=()):
    """Each module's threshold before and after, which then stays where the burn-in left it."""
    rows = []
    for module in modules:
        rows.append((module.serial, 0, module.read(module.threshold, 0.001, 2)))
        module.threshold *= 1 + scatter(module.rng, rise, 0.25) * (4 if module.serial in unstable else 1)
        rows.append((module.serial, hours, module.read(module.threshold, 0.001, 2)))
    return table("device,time (h),Ith (mA)", rows)


COOLER_HEADER = "thermistor_resistance (kΩ),tec_current (A),tec_voltage (V)"


def life_test(modules):
    rows = []
    for module, hours in product(modules, LIFE_READ_POINTS):
        age, read = hours / 5000, module.read
        for temperature in (25, -5, 70) if hours in (0, 5000) else (25,):
            power = module.power_after(age)
            row = [
                module.serial,
                hours,
                temperature,
                read(power * (1 - 3e-4 * abs(temperature - 25)), 0.002, 2),
            ]
            row.append(read(20 * module.tracking, 0.001, 1))
            if temperature != 25:
                rows.append(row + [""] * 6)
                continue
            row.append(read(module.threshold_after(age), 0.002, 2))
            row.append(read(module.wavelength + 0.4 * module.ageing * age**0.6, 1e-6, 3))
            row.append(read(module.dark * (1 + 0.4 * age), 0.03, 2))
            rows.append([*row, *module.cooler_readings(age)])
    header = "device,time (h),measured_at (°C),fibre_power (mW),Imon (µA),Ith (mA),wavelength (nm),Idark (nA)"
    return table(f"{header},{COOLER_HEADER}", rows)


def sweeps(modules):
    rows = [
        (module.serial, 5000, temperature, *point)
        for module, temperature in product(modules, (-5, 25, 70))
        for point in module.sweep(1.0, temperature)
    ]
    return table("device,time (h),measured_at (°C),current (mA),optical_power (mW)", rows)


def environmental_test(modules, length, unit, *, leak_test):
    rows = []
    for module, time in product(modules, (0, length)):
        age, read = 0.1 * (time > 0), module.read
        leak = ["yes"] if leak_test else []
        row = [read(module.threshold_after(age), 0.002, 2), read(module.power_after(15 * age), 0.002, 2)]
        row += [*module.cooler_readings(age), *leak]
        rows.append([module.serial, time, 25, read(module.dark * (1 + age), 0.03, 2), *row])
        rows.append([module.serial, time, -5, read(module.dark * (1 + age) / 8, 0.03, 2), *[""] * len(row)])
    header = f"device,time ({unit}),measured_at (°C),Idark (nA),Ith (mA),fibre_power (mW),{COOLER_HEADER}"
    return table(header + (",hermetic" if leak_test else ""), rows)


def dfb_telecom():
    """Burn-in removes two lasers. In the life test, T-017 ages fast and grows a kink."""
    rng = RandomState(1550)
    lot = [Module(rng, f"T-{number:03}") for number in range(1, 41)]
    unstable = ("T-009", "T-031")
    survivors = [module for module in lot if module.serial not in unstable]
    lot[16].ageing, lot[16].kink = 0.19, 0.24
    return {
        "burn-in-1.csv": burn_in(lot, 96, 0.045, unstable),
        "burn-in-2.csv": burn_in(survivors, 96, 0.006),
        "life.csv": life_test(survivors[:16]),
        "life-sweeps.csv": sweeps(survivors[:16]),
        "cycling.csv": environmental_test(survivors[16:27], 500, "cycles", leak_test=True),
        "storage.csv": environmental_test(survivors[27:], 2000, "h", leak_test=False),
    }


def dfb_space():
    """A sound lot from two wafers, with one burn-in reject and two unstressed controls."""
    rng = RandomState(2015)
    lot = [Module(rng, f"S-{number:02}") for number in range(1, 31)]
    files = {"burn-in.csv": burn_in(lot, 885, 0.04, unstable=("S-24",))}
    controls = [Module(rng, f"CTRL-{number}") for number in (1, 2)]
    rows = []
    for (position, module), hours in product(enumerate(lot[:16] + controls), LIFE_READ_POINTS):
        age, read = 0 if module in controls else hours / 5000, module.read
        threshold, slope = module.threshold_after(age), module.slope * module.power_after(age) / 20
        readings = (
            read(threshold, 0.002, 2),
            read(slope, 0.002, 4),
            read(threshold + 20 / slope, 0.001, 1),
            read(slope * (125 - threshold), 0.002, 2),
            read(module.wavelength + 0.035 * module.ageing * age, 2e-7, 4),
        )
        rows.append((module.serial, "AB"[position % 2], hours, *readings))
    header = "device,lot,time (h),Ith (mA),slope_efficiency (W/A),Iop (mA),fibre_power (mW),wavelength (nm)"
    return files | {"endurance.csv": table(header, rows)}


def chips_under_bias(rng, digits, read_points, median_life):
    """Each chip's light falls by the diffusion law, and is halved at its life."""
    rows = []
    for digit, segment in product(digits, "ABCDEFG"):
        first, life = scatter(rng, 0.35, 0.15), scatter(rng, median_life, 0.8)
        for hours in read_points:
            light = scatter(rng, first / np.sqrt(1 + 3 * np.sqrt(hours / life)), 0.008)
            rows.append((f"D{digit:02}-{segment}", f"D{digit:02}", hours, f"{light:.4f}"))
    return table("device,group,time (h),light_output (mcd)", rows)


def led_display():
    """Dimming is slow enough, but bond wires open too soon."""
    rng = RandomState(302)
    checks = np.arange(0, 1001, 25)
    found_at = np.searchsorted(checks, 6000 * np.exp(rng.normal(0, 2.4, 70)))
    rows = [
        (checks[index - 1], checks[index], "failed", count)
        if index < len(checks)
        else ("", 1000, "survived", count)
        for index, count in zip(*np.unique(found_at, return_counts=True), strict=True)
    ]
    return {
        "endurance.csv": chips_under_bias(rng, range(1, 9), (0, 500, 1000, 2000, 3000), 3e5),
        "bias-ageing.csv": chips_under_bias(
            rng, range(9, 17), (0, 100, 250, 500, 1000, 2000, 3000, 4000), 2400
        ),
        "thermal-cycling.csv": table("after (cycles),time (cycles),status,count", rows),
    }


def capacitor():
    """Weibull lives of shape 3, with 1.1 eV and the third power of the voltage."""
    rng = RandomState(50)
    lives = []
    for celsius, volts in product((125, 150), (200, 300)):
        heat = 1.1 / BOLTZMANN_EV_PER_K * (1 / (celsius + 273.15) - 1 / 433.15)
        times = np.sort(60 * np.exp(heat) * (250 / volts) ** 3 * rng.weibull(3, 20))
        lives += [
            (celsius, volts, f"{min(t, 2000):.1f}", "failed" if t < 2000 else "survived") for t in times
        ]
    readings = []
    for number in range(1, 26):
        nanofarads, gigaohms, loss = scatter(rng, 1000, 0.03), scatter(rng, 5, 0.3), scatter(rng, 0.05, 0.2)
        for hours in (0, 250, 500, 1000):
            capacitance = scatter(rng, nanofarads * (1 - loss * np.log1p(hours / 10) / np.log(101)), 0.001)
            resistance = scatter(rng, gigaohms * np.exp(-hours / 1500), 0.05)
            readings.append((f"C{number:02}", hours, f"{capacitance:.1f}", f"{resistance:.2f}"))
    return {
        "endurance.csv": table("device,time (h),capacitance (nF),insulation_resistance (GΩ)", readings),
        "overstress.csv": table("temperature (°C),voltage (V),time (h),status", lives),
    }


def workbook(sheet_name, rows):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2026, 1, 1)})
        sheet = book.add_worksheet(sheet_name)
        sheet.set_column(0, max(map(len, rows)), 15)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def tutorial():
    """A sound lot, in a supplier's own layout. One last reading of power is missing, and is sent later."""
    rng = RandomState(1310)
    read_points = (0, 500, 1000, 2000)
    rows = []
    for number in range(1, 13):
        module = Module(rng, f"{number:04}")
        rise = module.ageing * np.array(read_points) / 2000
        thresholds = [module.read(each, 0.002, 2) for each in module.threshold / 2 * (1 + rise)]
        powers = [module.read(module.power_after(hours / 2000) / 4, 0.003, 2) for hours in read_points]
        rows.append([module.serial, *map(float, thresholds + powers)])
    average = ["Average", *np.mean([row[1:] for row in rows], axis=0).round(2)]
    late = rows[6][-1]
    rows[6][-1:] = ["n/a", "connector dirty"]
    headings = [
        f"{name} {hours} h ({unit})" for name, unit in (("Ith", "mA"), ("LOP", "mW")) for hours in read_points
    ]
    title = [["Example Photonics: life test report"], ["Synthetic data: no real part was measured"], []]
    return {
        "life-test.xlsx": workbook("Results", [*title, ["S/N", *headings, "Remarks"], *rows, [], average]),
        "late-reading.xlsx": workbook("Results", [["S/N", headings[-1]], [rows[6][0], late]]),
    }


# The integrated circuit's counts stand in its evidence file.
LOTS = {
    "dfb-telecom": dfb_telecom,
    "dfb-space": dfb_space,
    "led-display": led_display,
    "capacitor": capacitor,
    "tutorial": tutorial,
}


def main(folder):
    for name, make in LOTS.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        for file, content in make().items():
            (folder / name / file).write_bytes(content.encode() if isinstance(content, str) else content)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
