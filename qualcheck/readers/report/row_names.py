"""Which test a row is of. The names are the specification's own, and nothing is guessed."""

import re
from collections.abc import Iterable, Sequence

from qualcheck.core.errors import closest
from qualcheck.readers.kinds_of_test import is_another, kind_of
from qualcheck.readers.words import key
from qualcheck.spec.specification import Specification

BIASED_KINDS = ("operating life", "humidity", "reverse bias", "gate bias", "early life", "cold operation")
_PRECONDITIONING = r"(?:pc|pre-?con\w*\.?|msl ?\d?)"
_PRECONDITIONED = re.compile(
    rf"(?i)\(?(?:\+|\bwith\b|\bafter\b|\bw/|\bpost\b)[ -]?{_PRECONDITIONING}(?!\w)\)?|"
    rf"^{_PRECONDITIONING} ?[-+]"
)
_BETWEEN = re.compile(r"[()\[\],;:+]|\s[-–]\s|(?<=\w\w) ?/ ?(?=[^\W\d]{2})|\bor\b")
_FIGURES = re.compile(r"\s(?=\S*[\d=@])")
_NUMBERED = re.compile(r"^(?:# ?)?(?:[A-Ga-g]-?\d\d?|\d\d?[a-c]?)[.):]?\s+(?=\D)")


class TestNames:
    """By the id of each test: its key, its title and its aliases."""

    def __init__(self, spec: Specification) -> None:
        self.names = {
            f"{stage}.{name}": list(filter(None, (name, rules.title, *rules.aliases)))
            for stage, name, rules in spec.all_tests()
        }
        self._kinds = {test: next(filter(None, map(kind_of, own)), None) for test, own in self.names.items()}
        self._by_key: dict[str, set[str]] = {}
        for test, names in self.names.items():
            for name in names:
                self._by_key.setdefault(_key(name), set()).add(test)

    def test_of(self, cells: Sequence[str]) -> tuple[str, str]:
        """The test that the cells name, if just one, and what they say beside that."""
        tests, others, rest = set[str](), [], []
        for cell in cells:
            text = _NUMBERED.sub("", _PRECONDITIONED.sub(" ", " ".join(cell.split())).strip())
            for piece in self._pieces(text):
                name = piece if _key(piece) in self._by_key else _FIGURES.split(piece.strip())[0]
                if own := self._by_key.get(_key(name)):
                    tests |= own
                    text = text.replace(name.strip(), " ", 1)
                else:
                    others.append(piece)
            rest.append(re.sub(r"^(?:[ ,;:/]|[-–](?!\d))+|[ ,;:/–-]+$", "", text))
        if len(tests) != 1 or any(is_another(each, self.names[min(tests)]) for each in others):
            return "", ""
        return tests.pop(), "; ".join(filter(None, rest))

    def _pieces(self, text: str) -> list[str]:
        """An abbreviation may stand before or after the name that it shortens, with nothing between."""
        for pieces in ([text], text.split(" ", 1), text.rsplit(" ", 1)):
            own = [self._by_key.get(_key(each)) for each in pieces]
            if own[0] and own[0] == own[-1]:
                return pieces
        return _BETWEEN.split(text)

    def named_in(self, prose: str) -> list[str]:
        words = re.findall(r"[^\W_]+", prose[:2000])
        spans = ("".join(words[start : start + n]) for start in range(len(words)) for n in range(1, 7))
        found = {test for span in spans for test in self._by_key.get(key(span), ())}
        kinds = {kind_of(prose)} - {None}
        return [test for test in self.names if test in found or self.kind(test) in kinds]

    def kind(self, test: str) -> str | None:
        return self._kinds[test]

    def likely(self, name: str, tests: Iterable[str]) -> str | None:
        """The one of these tests that a name may stand for."""
        spellings = {each: test for test in tests for each in self.names[test]}
        alike = (test for test in spellings.values() if (kind := kind_of(name)) and kind == self.kind(test))
        return next(alike, None) or spellings.get(closest(name, spellings, cutoff=0.75) or "")


def _key(name: str) -> str:
    """'HTOL test' is HTOL."""
    return key(re.sub(r"(?i)\s+test(?:ing)?\s*$", "", name).replace("&", " and ").replace(",", ""))
