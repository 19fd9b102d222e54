"""Whether the tables are of the declared part, test and lots."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from qualcheck.core.errors import Place
from qualcheck.core.formatting import listing
from qualcheck.core.names import build_of, first_spellings, is_same, is_within
from qualcheck.core.record import OpenPoint
from qualcheck.evidence.declarations.declared_test import WHICH, DeclaredTest
from qualcheck.evidence.tables import Counts
from qualcheck.readers.kinds_of_test import is_another
from qualcheck.readers.notes import quoted

_PART_OF_A_LOT = r"(?i) ?\(|[ _/-](?:board|oven|split|part|tray|reel|sub-?lot|run|leg|group|wafer|w\d\d?$)"
_NO_LOT = re.compile(
    r"(?i)^(?:same|ditto|dito|idem|as above|see |[\"〃]|various|mixed|multiple|unknown|other|tb[ad])"
)


def question_part_numbers(test: DeclaredTest) -> Iterator[OpenPoint]:
    declared = test.evidence.stated.part_number or test.file.part_number
    for each in [*test.on("part_number"), *test.on("device")] if declared else ():
        number = str(each.values[0])
        # Under 'Device' it may be a serial number, unless it is built like the part's.
        is_a_part = each.subject == "part_number" or number[:2].casefold() == declared[:2].casefold()
        if (
            is_a_part
            and not is_same(number, declared)
            and (
                each.subject == "part_number"
                or not (is_within(number, declared) or is_within(declared, number))
            )
        ):
            message = f"The table is of part {quoted(number)}, but the evidence declares {quoted(declared)}."
            yield OpenPoint(each.at, message, WHICH)
    for each in test.on("codes") if declared else ():
        others = [str(code) for code in each.values if not is_same(str(code), declared)]
        if 0 < len(others) < len(each.values):
            message = f"{each.text} gives {quoted(others[0])} beside the part {quoted(declared)}."
            yield OpenPoint(each.at, message, WHICH)
    shape = build_of(declared.casefold())
    for each in test.on("code") if re.search(r"\d", declared) else ():
        alike = [str(code) for code in each.values if build_of(str(code).casefold()) == shape]
        if alike and not any(is_same(code, declared) for code in alike):
            yield OpenPoint(
                each.at, f"{quoted(alike[0])} looks like another part than {quoted(declared)}.", WHICH
            )


def question_test_names(test: DeclaredTest) -> Iterator[OpenPoint]:
    for each in [*test.on("test"), *test.on("title")]:
        if is_another(name := str(each.values[0]), test.context.test_names):
            message = (
                f"The table is of {quoted(name)}, which is another kind of test than '{test.context.name}'."
            )
            yield OpenPoint(
                each.at,
                message,
                "Send the results of the right test. If it is that, the buyer adds the name to "
                "its 'aliases'.",
            )


def question_lots(test: DeclaredTest) -> Iterator[OpenPoint]:
    """A lot that is declared must be in the tables: it may be the one that failed."""
    shown = [
        lot
        for table in test.tables
        if "lot" in table.labels
        for lot in table.labels["lot"].drop_nulls().unique(maintain_order=True)
    ]
    shown = list(dict.fromkeys(first_spellings(shown).values()))
    for lot in filter(_NO_LOT.search, shown):
        yield OpenPoint(
            None, f"{quoted(lot)} names no lot.", "Ask the supplier for the lot, and write it in."
        )
    for lot, longer in permutations(shown[:50], 2):
        stem = re.split(_PART_OF_A_LOT, lot)[0]
        if is_within(longer, lot) or (stem and stem != lot and is_within(longer, stem)):
            message = f"Lots {listing(sorted((lot, longer)))} are named like parts or repeats of one lot."
            yield OpenPoint(None, message, "Ask the supplier. If they are one lot, give them one name.")
    stated, judged, at = test.evidence.stated.lots, test.file.lot, test.context.place("lots")
    listed = list(filter(None, stated))
    for each in test.on("codes") if judged else ():
        unlisted = [str(code) for code in each.values if not _is_among(str(code), [judged, *listed, *shown])]
        if unlisted and judged in each.values:
            yield OpenPoint(
                each.at, f"{each.text} gives {quoted(unlisted[0])} beside the lot {judged}.", WHICH
            )
    other = [str(each.values[0]) for each in test.on("other_lot")]
    is_of_wafers = test.context.rules.lots and re.match(r"(?i)wafer|fab|diff", _first_text(test, "other_lot"))
    if len(set(other)) == 1 < len(shown) and (
        is_of_wafers or all(is_within(each, other[0]) for each in shown)
    ):
        yield OpenPoint(
            None,
            f"Lots {listing(shown, 5)} are all parts of lot {other[0]}.",
            "Ask the supplier for other lots.",
        )
    if not shown and len(listed) > 1:
        shown = _lots_in_names(test, listed)
        if shown and (absent := [each for each in listed if each not in shown]):
            yield OpenPoint(
                at, f"No serial number bears the lot {listing(absent)}.", "Ask the supplier for its results."
            )
    has_blanks = any("lot" not in table.labels or table.labels["lot"].has_nulls() for table in test.tables)
    if shown and not has_blanks:
        if absent := [each for each in listed if not _is_among(each, [*shown, *other])]:
            yield OpenPoint(
                at,
                f"The tables hold no device of lot {listing(absent)}.",
                "Ask the supplier for its results.",
            )
        elif not listed and len(stated) > len(shown) and not _is_among(str(len(stated)), shown):
            yield OpenPoint(
                at,
                f"{len(stated)} lots are declared, but the tables hold {len(shown)}.",
                "Ask the supplier for the results of the others.",
            )
    titled = [str(value) for each in test.on("lot") for value in each.values]
    if not shown and len(shown := _lots_like(test, listed[0] if listed else judged)) > max(1, len(stated)):
        message = f"The serial numbers begin with the lots {listing(shown, 5)}."
        yield OpenPoint(at, message, "Ask the supplier, and give the table a column 'lot'.")
    is_of_other_lots = test.context.stage == "tests" and (listed or test.context.rules.lots)
    expected = (
        listed
        if titled and not shown and listed
        else []
        if is_of_other_lots or test.context.rules.component
        else [judged] * bool(judged)
    )
    if (
        expected
        and (shown or titled)
        and not any(_is_among(each, [*shown, *titled]) for each in expected)
        and not any(_is_among(each, other) for each in expected)
    ):
        names = shown or [str(each.values[0]) for each in test.on("lot")]
        place: Place | None = test.tables[0].locate(0, None) if shown else test.on("lot")[0].at
        message = (
            f"The table is of lot {listing(list(dict.fromkeys(names)))}, but the evidence is for lot "
            f"{listing(expected)}."
        )
        yield OpenPoint(place, message, "Ask the supplier for the results of that lot.")


def _first_text(test: DeclaredTest, subject: str) -> str:
    return next((each.text for each in test.on(subject)), "")


def _lots_in_names(test: DeclaredTest, lots: Sequence[str]) -> list[str]:
    """Those that the serial numbers begin with, if all of them begin with one."""
    names = [each.roster["name"].str.to_lowercase() for each in test.tables if not isinstance(each, Counts)]
    bears = {
        lot: names[0].str.starts_with(lot.lower()).fill_null(False) for lot in lots if names and len(lot) > 2
    }
    is_whole = bears and np.any(list(bears.values()), axis=0).all()
    return [lot for lot, rows in bears.items() if is_whole and rows.any()]


def _lots_like(test: DeclaredTest, lot: str) -> list[str]:
    """What the serial numbers begin with, if all begin with something that is built like this lot."""
    if not re.fullmatch(r"[A-Za-z]+\d{4,}[\w-]*", lot):
        return []
    shape = re.sub(r"\d", r"\\d", lot)
    names = [each.roster["serial"] for each in test.tables if not isinstance(each, Counts)]
    found = names[0].str.extract(rf"^({shape})[-_/.]\w") if names else None
    return [] if found is None or found.has_nulls() else found.unique(maintain_order=True).to_list()


def _is_among(lot: str, lots: Sequence[str]) -> bool:
    return any(is_within(each, lot) or is_within(lot, each) for each in lots)
