"""What today's engine makes differently of a result that another release stored.

Verdicts and figures must be the same. Keys may have come and gone, and sentences may be worded anew, but a
sentence on the pages must not bring a figure or a pass of its own.
"""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from qualcheck.core.record import Verdict
from qualcheck.dossier.outline import grouped
from qualcheck.dossier.seal.contents import ABSENT, difference
from qualcheck.dossier.seal.figures import (
    KIND_WORDS,
    figures_in,
    figures_of,
    is_among,
    is_number,
    quantity,
    squeezed,
    without_figures,
)

# Another library stops a fit elsewhere. This is still below the digits that a dossier prints.
_RELATIVE_TOLERANCE = 1e-4
_ABOUT_ZERO = 1e-12
# Where and how things were read is neither a verdict nor a figure.
_PASSED_OVER = re.compile(r"versions|inputs|tables|requests|subject/packs|.*/(rule_at|reading_at|at|pack_at)")
_FACT = re.compile(
    r"checked_on|subject/[^/]*|summary/lot|(.*/)?(verdict|verdict_before|unit|failed_devices|waiver/.*)"
)
_ESSENTIAL = re.compile(r"findings/.*/(verdict|value|limit|margin|waiver)")
_CELL = re.compile(r".*/(observed|shown|estimate|duration)")
_NOTES = ("cautions", "assumptions", "deviations")


class Changes:
    """`figures` lists changed verdicts and figures, weightiest first, and `wording` what else is shown."""

    def __init__(self, stored: Mapping[str, Any], today: Mapping[str, Any], shown: Collection[str]) -> None:
        self._shown = set(shown)
        self._shown_in_part = {owner for path in shown for owner in _owners(path)}
        self._found: list[tuple[tuple[bool, ...], str]] = []
        self.wording: list[str] = []
        then, now = stored["findings"], today["findings"]
        self._titles = [each["title"] for each in [*now.values(), *today["summary"]["tests"].values()]]
        for name in {**then, **now}:
            verdicts = [each[name]["verdict"] if name in each else ABSENT for each in (then, now)]
            if name in then and name in now:
                self._compare(then[name], now[name], f"findings/{name}", now[name])
            elif verdicts != [ABSENT, Verdict.PASS]:
                self._changed(f"findings/{name}/verdict", *verdicts)
        for kind in _NOTES:
            self._compare_notes(kind, stored[kind], today)
        rest = {key: each for key, each in stored.items() if key not in ("findings", *_NOTES)}
        self._compare(rest, today, "", today)
        self.figures = list(dict.fromkeys(text for _, text in sorted(self._found, key=lambda each: each[0])))

    def _changed(self, path: str, stored: Any, today: Any) -> None:
        rank = (not path.endswith("verdict"), path not in self._shown, not is_number(stored))
        self._found.append((rank, difference(path, stored, today)))

    def _is_shown(self, path: str) -> bool:
        return path in self._shown_in_part or not self._shown.isdisjoint([path, *_owners(path)])

    def _compare_notes(self, kind: str, stored: list[Any], today: Mapping[str, Any]) -> None:
        """They come and go between releases, so only a note that has one counterpart is held to it."""

        def topic(note: Mapping[str, str]) -> tuple[str, ...]:
            return note.get("code") or note.get("rule") or without_figures(note["message"]), note.get(
                "about", ""
            )

        then, now = grouped(stored, topic), grouped(today[kind], topic)
        for key in {**then, **now}:
            ours, theirs = ([note["message"] for note in each.get(key, ())] for each in (then, now))
            gone, new = (
                [each for each in ours if each not in theirs],
                [each for each in theirs if each not in ours],
            )
            if len(gone) == len(new) == 1 and not _is_reworded(gone[0], new[0], today):
                self._changed(kind, gone[0], new[0])
            else:
                self.wording += [f"Only among the dossier's {kind}: {each}" for each in gone]
                self.wording += [f"Only among today's {kind}: {each}" for each in new]

    def _compare(self, stored: Any, today: Any, path: str, around: Mapping[str, Any]) -> None:
        """`around` is today's finding, or else all of today's result."""
        if stored == today or _PASSED_OVER.fullmatch(path):
            return
        if isinstance(stored, dict) and isinstance(today, dict):
            renamed = [each for key, each in today.items() if key not in stored]
            for key in {**stored, **today}:
                if key in today or stored[key] not in renamed:
                    inner = f"{path}/{key}" if path else key
                    self._compare(stored.get(key, ABSENT), today.get(key, ABSENT), inner, around)
        elif is_number(stored) and is_number(today):
            if not _is_close(stored, today, around if path.endswith("/margin") else {}):
                self._changed(path, stored, today)
        elif stored is ABSENT or stored is None:
            is_blanked = stored is None and is_number(today) and self._is_shown(path)
            if is_blanked or (_ESSENTIAL.fullmatch(path) and today not in (None, ABSENT)):
                self._changed(path, stored, today)
        elif today is ABSENT:
            if self._is_shown(path):
                self._changed(path, stored, today)
        elif _FACT.fullmatch(path) or isinstance(stored, int | float) or isinstance(today, int | float):
            self._changed(path, stored, today)
        elif isinstance(stored, list) and isinstance(today, list) and len(stored) == len(today):
            for index, pair in enumerate(zip(stored, today, strict=True)):
                self._compare(pair[0], pair[1], f"{path}/{index}", around)
        elif self._is_shown(path):
            is_borrowed = path.endswith("/title") and stored in self._titles
            is_whole = not _CELL.fullmatch(path) or _same_cell(str(stored), str(today))
            if is_whole and not is_borrowed and _is_reworded(stored, today, around):
                self.wording.append(difference(path, stored, today))
            else:
                self._changed(path, stored, today)


def _is_reworded(stored: Any, today: Any, around: Mapping[str, Any]) -> bool:
    """New words may add figures or drop some, but put none in the place of another."""
    if isinstance(stored, str) and isinstance(today, str) and _words(stored) == _words(today):
        return _same_figures(stored, today)
    is_kinder = KIND_WORDS.search(str(stored)) and not KIND_WORDS.search(str(today))
    if is_kinder and around["verdict"] != Verdict.PASS:
        return False
    ours, theirs = set(figures_of(stored)), set(figures_of(today))
    dropped = [each for each in ours if not _is_known(each, theirs)]
    added = [each for each in theirs if not any(_is_known(own, {each}) for own in ours)]
    return not dropped or (not added and all(_is_known(each, set(figures_of(around))) for each in dropped))


def _same_cell(stored: str, today: str) -> bool:
    """The same figures, and after a lone figure the same unit."""
    units = {read[1] for read in map(quantity, (stored, today)) if read and len(read[1].split()) == 1}
    return _same_figures(stored, today) and len(units) <= 1


def _owners(path: str) -> list[str]:
    return [path[: slash.start()] for slash in re.finditer("/", path)]


def _words(text: str) -> str:
    return squeezed(without_figures(text))


def _is_close(stored: float, today: float, finding: Mapping[str, Any]) -> bool:
    """A margin is a difference, so it is as exact as the value of its `finding`, however small it is."""
    slack = _RELATIVE_TOLERANCE * abs(finding.get("value") or 0)
    if type(stored) is type(today) is int:
        return False
    return math.isclose(stored, today, rel_tol=_RELATIVE_TOLERANCE, abs_tol=max(slack, _ABOUT_ZERO))


def _is_known(figure: float, known: set[float]) -> bool:
    return is_among(figure, known) or any(
        math.isclose(figure, each, rel_tol=_RELATIVE_TOLERANCE) for each in known
    )


def _same_figures(one: str, other: str) -> bool:
    """Either may give more digits."""
    ours, theirs = figures_in(one), figures_in(other)
    pairs = zip(ours, theirs, strict=False)
    return len(ours) == len(theirs) and all(is_among(a, {b}) or is_among(b, {a}) for a, b in pairs)
