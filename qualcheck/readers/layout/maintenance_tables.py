"""LM-80 tables, which give each LED's flux at 0 h and then its maintenance, as a percentage of that."""

import re

import numpy as np
import polars as pl

from qualcheck.core.formatting import in_words
from qualcheck.core.units import PERCENT, WATT, Unit, parse_unit
from qualcheck.readers import words
from qualcheck.readers.headings import Meaning, Vocabulary
from qualcheck.readers.layout.columns import Column
from qualcheck.readers.layout.table import Table
from qualcheck.readers.roles import Role
from qualcheck.spec.part import Parameter

_MAINTENANCE = re.compile(
    r"(?i)(?:(?:lumen|luminous flux|radiant flux|flux|light output)[ _])?maint(?:enance|\.)?|"
    r"(?<![^\W_])LM(?= ?\(%)"
)
_LUMEN = parse_unit("lm")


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
        names = " ".join([name, parameter.title, *parameter.aliases])
        if not (own and parameter.unit == PERCENT and _MAINTENANCE.search(names)):
            continue
        starts = [each for each in own if _is_at_start(each)]
        others = [each for each in starts if not _is_about(table, each, 97, 103)]
        if others and not others[0].meaning.unit.strip("%"):
            raise table.refuse_heading(
                others[0],
                f"{others[0]} is read as {in_words(name)}, which is 100 % at the start. If it holds the "
                "flux, head it so, like 'Flux 0 h (lm)'.",
            )
        table = table.with_columns(each.ignored() for each in others)
        if others == starts:
            table.assume(f"{in_words(name)} is taken to be 100 % at 0 h.")
            meaning = Meaning(Role.READING, name, "%", read_point="0", measured_at=own[0].meaning.measured_at)
            table = table.with_new_column("0 h", meaning, pl.repeat(100.0, len(table), eager=True))
    return table


def _with_flux(table: Table) -> Table:
    """A specification may limit the flux itself, which is the first reading times its maintenance."""
    vocabulary, readings = table.context.vocabulary, table.layout.all(Role.READING)
    lights = [each for each in readings if _is_light(table, vocabulary.units_of(each.meaning)[0])]
    later = [each for each in lights if not _is_at_start(each)]
    _refuse_shares_as_flux(table, later)
    shares = Vocabulary("measurements", {"maintenance": Parameter.model_construct(unit=PERCENT)}, {})
    for column in table.layout.in_file(Role.UNKNOWN, Role.READING) if lights and not later else ():
        heading, count = _MAINTENANCE.subn("maintenance", column.heading, count=1)
        meaning = shares.meaning(heading) if count else None
        if meaning is None or _is_at_start(column.meant(meaning)):
            continue
        first, is_percent = lights[0], meaning.unit == "%" or _is_about(table, column, 10, 200)
        if len(lights) > 1 or "dB" in first.meaning.unit or not is_percent:
            message = (
                f"{column} gives no readings of {in_words(first.meaning.name)}, which is read only at 0 h."
            )
            table.leave_open(None, column, message, "Write the maintenance in %, beside one flux in lm or W.")
            break
        table.assume(f"later readings of {in_words(first.meaning.name)} are {first} times the maintenance.")
        table = table.with_columns([column.ignored()] * (column.role == Role.UNKNOWN))
        at_point = first.amended(read_point=meaning.read_point).meaning
        table = table.with_new_column(column.heading, at_point, _product(table, first, column))
    return table


def _refuse_shares_as_flux(table: Table, later: list[Column]) -> None:
    """Under a title that speaks of maintenance, a bare '1000 h' over figures near 100 may be a percentage."""
    titles = " ".join(cell for row in (*table.titles, *table.layout.header) for cell in row.cells)
    bare = [each for each in later if table.context.vocabulary.role(each.heading) == Role.VALUE]
    bare = [each for each in bare if not re.search(r"[(\[]", each.heading)]
    if bare and "maintenance" in titles.casefold() and "%" in titles and _is_about(table, bare[0], 85, 110):
        raise table.refuse_heading(
            bare[0],
            f"{bare[0]} may hold the flux or its maintenance. Head each such column like 'Maintenance "
            "1000 h (%)' or '1000 h (lm)'.",
        )


def _is_about(table: Table, column: Column, least: float, most: float) -> bool:
    """Whether its median lies between the two. A blank column does."""
    figures = _figures(table, column)
    return not figures.count() or least <= float(np.nanmedian(figures.to_numpy())) <= most


def _is_light(table: Table, unit: Unit) -> bool:
    """Beside a flux in lumens, watts are the electrical power."""
    has_lumens = any(re.search(r"(?i)lumen|luminous|\(lm\)", each) for each in table.layout.headings)
    return unit.measures_same(_LUMEN) or (unit.measures_same(WATT) and not has_lumens)


def _figures(table: Table, column: Column) -> pl.Series:
    texts = table.text(column).str.strip_chars(" %").str.replace(r",(\d{1,2})$", ".$1")
    return texts.cast(pl.Float64, strict=False).fill_nan(None)


def _product(table: Table, flux: Column, share: Column) -> pl.Series:
    """A word such as OPEN stays as it is. Any other cell that is no plain figure is unread."""
    texts = table.text(share)
    product = (_figures(table, flux) * _figures(table, share) / 100).round_sig_figs(12)
    words_only = texts.set(texts.str.contains(r"\d").fill_null(False), None)
    return pl.DataFrame({"text": words_only, "number": product}).to_struct()
