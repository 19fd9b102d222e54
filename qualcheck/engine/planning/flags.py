"""The options of `qualcheck plan`, checked against the specification."""

from collections.abc import Sequence

from qualcheck.core.data_classes import replace
from qualcheck.core.errors import refuse
from qualcheck.core.formatting import listing
from qualcheck.core.units import (
    CELSIUS,
    CYCLES,
    HOUR,
    KELVIN,
    NUMBER,
    PERCENT,
    Quantity,
    UnitError,
    parse_quantity,
)
from qualcheck.engine.planning.brief import Brief
from qualcheck.spec.specification import Specification
from qualcheck.spec.stress_checks import stress_units

_MOST_SETTINGS = 60


def read_brief(
    spec: Specification,
    *,
    stresses: Sequence[str],
    durations: Sequence[str],
    constants: Sequence[str],
    margin: float,
    sigma: float,
    chance: str,
    devices: int | None,
    lots: int,
) -> Brief:
    """`stresses` and `constants` are texts such as 'voltage=75V'."""
    if not 1 <= margin <= 1e6:
        raise refuse(None, f"--margin is {margin:g}. Write a factor from 1 to a million, such as 3.")
    if not 0.01 <= sigma <= 10:
        raise refuse(None, f"--sigma is {sigma:g}. Write a number from 0.01 to 10, such as 0.7.")
    share = _quantity("--chance", chance)
    if share.unit != PERCENT or not 10 <= share.value <= 99:
        raise refuse(None, f"--chance is '{chance}'. Write a percentage from 10 % to 99 %, such as 80%.")
    levels, times = _levels(spec, stresses), [_duration(text) for text in durations]
    settings = len(times) or 1
    for each in levels.values():
        settings *= len(each)
    if settings > _MOST_SETTINGS:
        raise refuse(
            None, f"The levels and durations make {settings} settings. Give at most {_MOST_SETTINGS}."
        )
    fitted = [
        stress
        for prediction in spec.predictions.values()
        for stress, law in prediction.laws.items()
        if law.constant == "fit"
    ]
    return Brief(
        stresses=levels,
        durations=times,
        constants=dict(_named("--assume", text, fitted, "has no law that is fitted") for text in constants),
        margin=margin,
        sigma=sigma,
        chance=share.to(NUMBER),
        devices=devices,
        lots=lots,
    )


def with_readings(
    brief: Brief, noise: str | None, bench: str | None, read_points: int, exponent: float
) -> Brief:
    """With how drift would be read. The errors are texts such as '0.5 %'."""
    if not 0.1 <= exponent <= 3:
        raise refuse(None, f"--exponent is {exponent:g}. Write a number from 0.1 to 3, such as 0.5.")
    if not 3 <= read_points <= 30:
        raise refuse(None, f"--read-points is {read_points}. Write a whole number from 3 to 30.")
    if noise is None and (bench or (read_points, exponent) != (brief.read_points, brief.exponent)):
        raise refuse(None, "--bench, --read-points and --exponent go with --noise. Add such as --noise 0.5%.")
    errors = {key: _error(f"--{key}", text) for key, text in (("noise", noise), ("bench", bench)) if text}
    if errors.get("noise") == 0:
        raise refuse(None, "--noise is zero. Leave it out for readings without error.")
    return replace(
        brief,
        read_points=read_points,
        exponent=exponent,
        noise=errors.get("noise", 0.0),
        bench=errors.get("bench", 0.0),
    )


def _error(flag: str, text: str) -> float:
    share = _quantity(flag, text)
    if share.unit != PERCENT or not 0 <= share.value <= 20:
        raise refuse(None, f"{flag} is '{text}'. Write a percentage of the way to the limit, up to 20 %.")
    return share.to(NUMBER)


def _quantity(flag: str, text: str) -> Quantity:
    try:
        return parse_quantity(text.strip())
    except (UnitError, ValueError) as error:
        raise refuse(None, f"{flag}: {error}") from None


def _named(flag: str, text: str, names: Sequence[str], unknown: str) -> tuple[str, Quantity]:
    name, sign, value = (part.strip() for part in text.partition("="))
    if not sign:
        raise refuse(None, f"{flag} is '{text}'. Write a stress and its value, as NAME=VALUE.")
    if name not in names:
        known = f" Write {listing(sorted(set(names)), conjunction='or')}." if names else ""
        raise refuse(None, f"{flag}: '{name}' {unknown} in this specification.{known}")
    return name, _quantity(f"The {name} given", value)


def _levels(spec: Specification, texts: Sequence[str]) -> dict[str, list[Quantity]]:
    units, levels = {"temperature": CELSIUS, **stress_units(spec)}, dict[str, list[Quantity]]()
    for text in texts:
        name, level = _named("--stress", text, list(units), "is no stress")
        unit = units[name] or level.unit
        if not level.unit.is_like(unit):
            form = f"in {unit}" if str(unit) else "as a plain number"
            raise refuse(None, f"The {name} to try is '{level}'. Write it {form}.")
        if name in ("temperature", "junction_temperature") and level.to(KELVIN) <= 0:
            raise refuse(None, f"The {name} to try is {level}, which is not above absolute zero.")
        if level not in levels.setdefault(name, []):
            levels[name].append(level)
    return levels


def _duration(text: str) -> Quantity:
    time = _quantity("--duration", text)
    is_time = time.unit.measures_same(HOUR) or (time.unit.measures_same(CYCLES) and time.unit != NUMBER)
    if not is_time or time.value <= 0:
        raise refuse(None, f"--duration is '{text}'. Write a length such as 2000h or 500cycles.")
    return time
