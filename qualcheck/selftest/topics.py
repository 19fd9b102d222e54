"""Every reference value by topic, and the table that an auditor reads."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from textwrap import fill

from qualcheck.core.progress import in_steps
from qualcheck.selftest import acceleration_references as acceleration
from qualcheck.selftest import bound_references as bounds
from qualcheck.selftest import life_references as lives
from qualcheck.selftest import limit_references as limits
from qualcheck.selftest.reference import Comparison

Method = Callable[[], Iterator[Comparison]]
Table = Mapping[str, Sequence[Comparison]]

_METHODS: Mapping[str, Sequence[Method]] = {
    "Acceleration": (
        acceleration.arrhenius_factors,
        acceleration.energy_from_counts,
        acceleration.mission_profile,
        acceleration.load_factor,
        acceleration.tests_that_cover_a_mission,
        acceleration.stated_factor,
        acceleration.time_temperature_parameter,
    ),
    "Lives and failure rates": (
        lives.censored_fits,
        lives.wear_out_rates,
        lives.parts_in_series,
        lives.mean_lives,
        lives.burn_in,
        lives.truncation,
        lives.falling_strength,
        lives.light_maintenance,
    ),
    "Confidence bounds": (bounds.iec_hand_method, bounds.constant_rates, bounds.real_confidence),
    "Sampling and screening": (
        limits.sampling_plans,
        limits.screening,
        limits.dark_current,
        limits.mean_of_shares,
        limits.text_limits,
    ),
    "Derating": (limits.derating,),
}

SOURCES = (
    "AEC-Q100 Rev. H, AEC-Q101 Rev. D1 and AEC-Q102 (2017)",
    "Bensoussan, Suhir, Henderson and Zahir, Microelectronics Reliability 55 (2015)",
    "ECSS-Q-ST-30-11C Rev. 2, ECSS-Q-ST-60-13C Rev. 1 and MIL-PRF-38535K",
    "Evans, Accelerated Testing of Electronic Parts (1968)",
    "IEC TR 62572-2:2008",
    "Jordan et al., The Reliability of 302A Numerics (1978)",
    "Joyce et al., Methodology of Accelerated Aging, AT&T Technical Journal 64 (1985)",
    "R 4.2.2, with survival 3.5.3",
    "TM-21: IES TM-21-11, as the US Department of Energy presents it",
)
LEGEND = (
    "A figure agrees when it rounds to the reference. Each is taken from the result of a whole check of a "
    "small specification, except those marked †, which come from the function that such a check calls."
)


def recompute() -> Table:
    return {
        topic: [row for method in in_steps(each) for row in _rows(method)]
        for topic, each in in_steps(_METHODS.items())
    }


def _rows(method: Method) -> Iterator[Comparison]:
    """A method that breaks is a row that disagrees, so that the other methods are still reported."""
    try:
        yield from method()
    except Exception as error:
        reason = " ".join(f"{type(error).__name__}: {error}".split())
        yield Comparison(f"`{method.__name__}` could not be computed. {reason}", "", "", [])


def all_agree(table: Table) -> bool:
    return all(row.agrees for rows in table.values() for row in rows)


def summary(table: Table) -> str:
    rows = [row for each in table.values() for row in each]
    if all_agree(table):
        return f"All {len(rows)} rows agree, with {sum(len(row.found) for row in rows)} figures in them."
    return f"Rows that do not agree: {sum(not row.agrees for row in rows)} of {len(rows)}."


def as_markdown(table: Table) -> str:
    lines = [summary(table), "", fill(LEGEND, 110)]
    for topic, rows in table.items():
        lines += ["", f"### {topic}", ""]
        lines += ["| Method and case | Reference | Origin | qualcheck | Agrees | The source prints |"]
        lines += ["|---" * 6 + "|", *map(_markdown_row, rows)]
    lines += ["", "### Sources", "", *(f"- {source}" for source in SOURCES)]
    return "\n".join(lines) + "\n"


def _markdown_row(row: Comparison) -> str:
    agrees = "yes" if row.agrees else "**NO**"
    cells = (row.case, row.reference, row.origin, row.found_text, agrees, row.printed)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
