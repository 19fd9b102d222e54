"""Writes the STDF files of the example `regulator`. They are synthetic: no real part was measured.

Run: python examples/make_tester_lots.py [FOLDER]. The tests and the benchmarks use its `Stdf` too.
"""

import struct
import sys
from pathlib import Path

from numpy.random import RandomState

NO_COORDINATE = -32768
STARTED = 1_772_442_000  # 2 March 2026


class Stdf:
    """A file of STDF V4, record by record. A number goes by its format in `struct`, and `t` is a text."""

    def __init__(self, order="<", lot="", part="", temperature="", remark="", retest=" "):
        self.order, self.content = order, bytearray()
        self.record(0, 10, "BB", 2 if order == "<" else 1, 4)
        texts = [lot, part, "node", "Example tester", "program", *[""] * 6, temperature, remark]
        codes = [b"P", retest.encode(), b" ", 65535, b" "]
        self.record(1, 10, "IIBcccHc" + "t" * len(texts), STARTED, STARTED, 1, *codes, *texts)

    def record(self, kind, subkind, formats, *values):
        body = b"".join(
            bytes([len(value.encode())]) + value.encode()
            if form == "t"
            else struct.pack(self.order + form, value)
            for form, value in zip(formats, values, strict=True)
        )
        self.content += struct.pack(f"{self.order}HBB", len(body), kind, subkind) + body

    def begin(self, site=1):
        self.record(5, 10, "BB", 1, site)

    def result(
        self, test, value, site=1, *, flags=0, parameter_flags=0, text="", unit=None, scale=0, limits=None
    ):
        """Without a unit, the record ends after its text, and takes the rest from its test's first record."""
        formats, values = "IBBBBft", [test, 1, site, flags, parameter_flags, value, text]
        if unit is not None:
            formats += "tBbbbfft"
            values += ["", 0b1110 if limits else 0b11001110, *[scale] * 3, *(limits or (0, 0)), unit]
        self.record(15, 10, formats, *values)

    def results(self, test, values, site=1, *, flags=0, text="", unit=None, pins=()):
        """An MPR. Its first record gives the unit and the pins."""
        count, states = len(values), (len(values) + 1) // 2
        formats = "IBBBBHH" + "B" * states + "f" * count + "t"
        fields = [test, 1, site, flags, 0, count, count, *[0] * states, *values, text]
        if unit is not None:
            formats += "tBbbbffff" + "H" * count + "t"
            fields += ["", 0b11001110, *[0] * 7, *(pins or [0] * count), unit]
        self.record(15, 15, formats, *fields)

    def end(self, name, site=1, *, flags=0, place=(NO_COORDINATE, NO_COORDINATE)):
        hard_bin = 2 if flags & 8 else 1
        self.record(5, 20, "BBBHHHhhIt", 1, site, flags, 0, hard_bin, hard_bin, *place, 0, str(name))

    def closed(self):
        self.record(1, 20, "I", STARTED + 3600)
        return bytes(self.content)


# By test number: its name, unit, scale and limits, and the mean and deviation of the qualified lots.
TESTS = {
    1000: ("VOUT", "V", 0, (3.2, 3.4), 3.3, 0.008),
    1010: ("IQ", "A", 6, (10e-6, 90e-6), 42e-6, 2e-6),
    1020: ("DROPOUT", "V", 3, (0.05, 0.3), 0.18, 0.009),
}
# By lot: how far its output voltage has wandered, and the part that draws too much current.
LOTS = {"R2607": (0.001, None), "R2608": (0.005, None), "R2609": (0.009, None), "R2610": (0.021, 57)}


def lot(name, seed):
    """120 regulators on two sites. Every one is within the tester's limits."""
    rng, (wander, odd) = RandomState(seed), LOTS[name]
    file = Stdf(lot=name, part="LDO-33", temperature="25", remark="Synthetic example data")
    for first in range(1, 121, 2):
        parts = {1: first, 2: first + 1}
        for site in parts:
            file.begin(site)
        for test, (text, unit, scale, limits, mean, deviation) in TESTS.items():
            for site, part in parts.items():
                value = rng.normal(mean, deviation) + wander * (text == "VOUT")
                value += 21e-6 * (text == "IQ" and part == odd)
                defaults = {"text": text, "unit": unit, "scale": scale, "limits": limits} if part == 1 else {}
                file.result(test, value, site, **defaults)
        for site, part in parts.items():
            file.end(part, site)
    return file.closed()


def main(folder):
    (folder / "regulator").mkdir(parents=True, exist_ok=True)
    for seed, name in enumerate(LOTS):
        (folder / "regulator" / f"{name}.stdf").write_bytes(lot(name, seed))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
