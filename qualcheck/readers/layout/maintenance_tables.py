"""LM-80 tables, which give each LED's flux at 0 h and then its maintenance, as a percentage of that."""

import re

import polars as pl

from qualcheck.core.formatting import in_words
from qualcheck.core.units import PERCENT, WATT, parse_unit
from qualcheck.readers import words
from qualcheck.readers.formats.grid import as_text
from qualcheck.readers.headings import Meaning, Vocabulary, is_unit
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.spec.part import Parameter

_MAINTENANCE = re.compile(
    r"(?i)(?:(?:lumen|luminous flux|radiant flux|flux|light output)[ _])?maint(?:enance|\.)?|"
    r"(?<![^\W_])LM(?= ?\(%)"
)
_LIGHT = (parse_unit("lm"), WATT)


def with_maintenance_settled(table: Table) -> Table:
    if table.context.kind != "measurements" or not table.layout.is_wide:
        return table
    return _with_flux(_with_start(table))


def _is_at_start(column: Column) -> bool:
    point = column.meaning.read_point.casefold()
    return not re.search(r"[1-9]", point) and point not in words.AFTER


def _with_start(table: Table) -> Table:
    """Maintenance is 100 % at 0 h by its definition, so no report prints that."""
    for name, parameter in table.context.vocabulary.parameters.items():
        own = [each for each in table.layout.all(Role.READING) if each.meaning.name == name]
        names = " ".join([name, parameter.title, *(each.heading for each in own[:1])])
        if (
            own
            and parameter.unit == PERCENT
            and _MAINTENANCE.search(names)
            and not any(map(_is_at_start, own))
        ):
            table.assume(f"{in_words(name)} is taken to be 100 % at 0 h.")
            meaning = Meaning(Role.READING, name, "%", read_point="0", measured_at=own[0].meaning.measured_at)
            table = table.with_new_column("0 h", meaning, pl.repeat(100.0, len(table), eager=True))
    return table


def _with_flux(table: Table) -> Table:
    """A specification may limit the flux itself, which is the first reading times its maintenance."""
    vocabulary, readings = table.context.vocabulary, table.layout.all(Role.READING)
    lights = [
        each for each in readings if any(map(vocabulary.units_of(each.meaning)[0].measures_same, _LIGHT))
    ]
    if len(lights) != 1 or not _is_at_start(first := lights[0]) or not is_unit(first.meaning.unit, *_LIGHT):
        return table
    if "dB" in first.meaning.unit or (first.meaning.unit.endswith("W") and not _is_radiant(table)):
        return table
    shares = Vocabulary("measurements", {"maintenance": Parameter.model_construct(unit=PERCENT)}, {})
    for column in table.layout.in_file(Role.UNKNOWN, Role.READING):
        heading, count = _MAINTENANCE.subn("maintenance", column.heading, count=1)
        meaning = shares.meaning(heading) if count else None
        if meaning and meaning.unit == "%" and not _is_at_start(column.meant(meaning)):
            table.assume(
                f"later readings of {in_words(first.meaning.name)} are {first} times the maintenance."
            )
            table = table.with_columns([column.ignored()] * (column.role == Role.UNKNOWN))
            at_point = first.amended(read_point=meaning.read_point).meaning
            table = table.with_new_column(column.heading, at_point, _product(table, first, column))
    return table


def _is_radiant(table: Table) -> bool:
    """Beside a flux in lumens, watts are the electrical power."""
    return not any(re.search(r"(?i)lumen|luminous|\(lm\)", each) for each in table.layout.headings)


def _product(table: Table, flux: Column, share: Column) -> pl.Series:
    """A cell that is no plain figure, such as OPEN, stays as it is."""
    texts = [as_text(table.series(each)).str.strip_chars(" %") for each in (flux, share)]
    first, kept = (each.str.replace(r",(\d{1,2})$", ".$1").cast(pl.Float64, strict=False) for each in texts)
    product = (first * kept / 100).round_sig_figs(12)
    if kept.null_count() == texts[1].null_count():
        return product
    words_only = texts[1].set(kept.is_not_null() | texts[1].str.contains(r"\d").fill_null(False), None)
    return pl.DataFrame({"text": words_only, "number": product}).to_struct()
