import numpy as np
import pytest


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
