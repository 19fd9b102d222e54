import numpy as np
import pytest

import qualcheck
from qualcheck.dossier.sections import exhibits_of


@pytest.fixture
def lives_csv():
    """A synthetic table of lognormal lives of 0.6 eV, censored at `end`."""

    def table(devices=12, temperatures=(85,), end=np.inf, median=2000.0, sigma=0.5, seed=1, extra=()):
        random = np.random.default_rng(seed)
        celsius = np.repeat(temperatures, devices)
        factor = np.exp(0.6 / 8.617333262e-5 * (1 / (celsius + 273.15) - 1 / 358.15))
        lives = np.append(median * factor * random.lognormal(0, sigma, len(celsius)), extra)
        celsius = np.append(celsius, [temperatures[0]] * len(extra))
        rows = [
            f"D{i},{min(life, end):.6f},{'failed' if life < end else 'survived'},{level:g}"
            for i, (life, level) in enumerate(zip(lives, celsius, strict=True))
        ]
        return "\n".join(["device,time (h),status,temperature (°C)", *rows]) + "\n"

    return table


@pytest.fixture
def requiring():
    def make(rule, model="constant_rate", use="", uses="life"):
        return f"""
            confidence: 90 %
            parameters: {{x: {{unit: mA}}}}
            use: {{life: 10 years, {use}}}
            tests: {{life: {{criteria: {{c: {{parameter: x, increase: 50 %}}}}}}, other: {{}}}}
            predictions: {{p: {{model: {model}, tests: [{uses}]}}}}
            requirements: {{r: {{of: p, {rule}}}}}
        """

    return make


@pytest.fixture
def failures_csv():
    def make(lives):
        return "device,time (h),status\n" + "".join(f"D{i},{life},failed\n" for i, life in enumerate(lives))

    return make


@pytest.fixture
def examine(write_case):
    """The finding, with the codes of all cautions and the notes of its section."""

    def run(text, evidence="lifetimes: a.csv", more="", **files):
        result = qualcheck.check(*write_case(text, f"tests: {{life: {{{evidence}}}, {more}}}", **files))
        found = result.to_dict()
        [section] = [each for each in result._record.sections if each.id == "requirements.r"]
        finding = found["findings"]["requirements.r"]
        return finding | {
            "codes": [each["code"] for each in found["cautions"]],
            "tried": {each["description"]: each["value"] for each in finding["alternatives"]},
            "notes": lambda: " ".join(getattr(each, "text", "") for each in exhibits_of(section)),
        }

    return run


@pytest.fixture
def readings_csv():
    def make(devices, noise=0.0):
        random, hours = np.random.default_rng(3), np.array([0, 250, 500, 750, 1000])
        paths = 20 + random.lognormal(0, 0.15, (devices, 1)) * np.sqrt(hours / 1000)
        paths += random.normal(0, noise, paths.shape)
        rows = (f"D{d},{hours[p]},{value:.4f}\n" for (d, p), value in np.ndenumerate(paths))
        return "device,time (h),x (mA)\n" + "".join(rows)

    return make
