"""Whether the tables hold each device and failure that is declared, and each once."""

import math
from collections.abc import Iterator

from qualcheck.core.errors import Place
from qualcheck.core.formatting import count_of, listing
from qualcheck.core.names import shapes_of
from qualcheck.core.record import OpenPoint
from qualcheck.evidence.declarations.declared_test import WHICH, DeclaredTest
from qualcheck.evidence.identity import is_named
from qualcheck.evidence.tables import Counts, Lifetimes, Measurements
from qualcheck.readers import words
from qualcheck.readers.notes import quoted
from qualcheck.readers.remarks import Scope, admission_in
from qualcheck.readers.words import key

_REPEAT = r"(?i)^(.*\d)[ _-]?(?:r\d?|rt|re|rep\w*|retest|rerun|new|old|bis|\(\d\)|\*)$"


def question_sizes(test: DeclaredTest) -> Iterator[OpenPoint]:
    found = test.evidence
    held = [len(each.devices) for each in test.tables if isinstance(each, Measurements)]
    held += (
        [int(found.lifetimes.count.sum() + (found.control_lives.count.sum() if found.control_lives else 0))]
        if found.lifetimes
        else []
    )
    held += [int(found.counts.devices.sum())] if found.counts else []
    # The title of a table counts more devices, if only some of its rows are read.
    is_a_selection = test.on("test") or any(
        each.only for each in (*found.stated.measurements, *found.stated.lifetimes)
    )
    # A much longer range of serial numbers is that of the lot, from which the sample was drawn.
    ranges = [each for each in test.on("serials") if int(str(each.values[0])) <= 2 * max(held, default=0)]
    for each in [*test.on("devices"), *ranges] if held else ():
        if int(str(each.values[0])) > max(held) + found.lives_left_out and not is_a_selection:
            message = (
                f"{quoted(each.text)} is more than the {count_of(max(held), 'device')} that the tables hold."
            )
            yield OpenPoint(each.at, message, "Ask the supplier what became of the others.")
    yield from _parts_counted_as_devices(test)
    for index, cell in enumerate(found.stated.counts):
        failures = cell.failures + cell.excluded_failures
        for text in (cell.lot, cell.group, cell.cause):
            said = admission_in(text, Scope.PAGE if text == cell.cause else Scope.GROUP)
            if said and said.failures > failures and (text != cell.cause or math.isfinite(said.failures)):
                yield OpenPoint(
                    test.context.place("counts", index), f"{quoted(text)} speaks of {said.what}.", WHICH
                )
        if cell.cause and not failures and key(cell.cause) not in words.UNREAD:
            mend = "Count it under 'failures' or 'excluded_failures'."
            yield OpenPoint(
                test.context.place("counts", index),
                f"The cause {quoted(cell.cause)} belongs to no failure.",
                mend,
            )
    if held and len(found.stated.lots) > max(held):
        yield OpenPoint(
            test.context.place("lots"),
            "There are more lots than devices.",
            "Write a lot's name in brackets, like [12].",
        )


def _parts_counted_as_devices(test: DeclaredTest) -> Iterator[OpenPoint]:
    """Under the title '3 modules', M1-port1 to M3-port4 are not twelve."""
    for table in (each for each in test.tables if not isinstance(each, Counts) and test.on("devices")):
        wholes = table.roster["name"].str.extract(rf"(?i)^(.+?)[-_/ .]+{words.PARTS_OF_A_DEVICE} ?\d+$")
        for each in test.on("devices") if not wholes.has_nulls() else ():
            if int(str(each.values[0])) == wholes.n_unique() < len(wholes):
                message = f"{quoted(each.text)} is fewer than are counted: each channel counts as a device."
                yield OpenPoint(
                    each.at, message, "If channels are what is sampled, the buyer can waive this."
                )


def question_repeated_names(test: DeclaredTest) -> Iterator[OpenPoint]:
    """L105-R beside L105 is sooner the same device again, or its replacement, than one more."""
    for table in (each for each in test.tables if not isinstance(each, Counts)):
        names = table.roster["name"]
        if (repeats := names.filter(names.str.contains(_REPEAT))).is_empty():
            continue
        repeats = repeats.filter(repeats.str.extract(_REPEAT).is_in(names.drop_nulls().implode()))
        if 0 < 3 * len(repeats) < len(names):
            message = f"{listing(repeats.to_list(), 5)} may repeat or replace another device, by its name."
            yield OpenPoint(
                _place_of(table, repeats[0]),
                message,
                "Ask the supplier. If it is the same device, give it one name.",
            )


def question_odd_names(test: DeclaredTest) -> Iterator[OpenPoint]:
    """A few plain words among serial numbers are sooner the label of a summary than a device."""
    listed = [name for each in test.evidence.stated.measurements for name in each.devices]
    if (table := test.evidence.measurements) is None:
        return
    if (has_digit := table.devices.str.contains(r"\d")).all():
        return
    is_plain = ~has_digit & table.devices.str.contains(r"\w{3}")
    odd = table.devices.filter(
        is_plain.to_numpy() & ~is_named(table.roster, [*test.evidence.controls, *listed])
    )
    if 0 < 3 * is_plain.sum() < len(table.devices) and len(odd):
        message = (
            f"{listing([quoted(each) for each in odd], 5)} is not named like the devices, but counts as one."
        )
        yield OpenPoint(
            _place_of(table, odd[0]),
            message,
            "If it is one, list it under 'devices'. If not, under 'skip_rows'.",
        )


def question_names_that_fill_up(test: DeclaredTest) -> Iterator[OpenPoint]:
    """A sample that is large enough only with a few names of another build, such as A1O7 among A101."""
    least = test.context.rules.sample.min if test.context.rules.sample else None
    listed = [name for each in test.evidence.stated.measurements for name in each.devices]
    for table in (each for each in test.tables if least and not isinstance(each, Counts)):
        roster = table.roster.head(10 * (least or 0)).drop_nulls("serial")
        names = roster["serial"].filter(~is_named(roster, [*test.evidence.controls, *listed]))
        shapes = shapes_of(names)
        odd = names.filter(shapes != shapes.mode().sort()[0]) if len(names) else names
        if 0 < 5 * len(odd) < len(names) and len(names) - len(odd) < (least or 0) <= len(names):
            message = (
                f"The sample is large enough only with {listing(odd.to_list(), 5)}, named unlike the rest."
            )
            yield OpenPoint(
                _place_of(table, odd[0]), message, "Ask the supplier whether it belongs to the sample."
            )


def _place_of(table: Measurements | Lifetimes, name: str) -> Place | None:
    roster = table.roster
    index = int(((roster["name"] == name) | (roster["serial"] == name)).arg_max() or 0)
    return table.locate(int(table.starts[index]) if isinstance(table, Measurements) else index, None)
