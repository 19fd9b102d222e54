"""A reference value beside qualcheck's own, and when the two agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Comparison:
    """`reference` holds one or more figures, parted by semicolons. Each of `found` must round to its own.

    `printed` says what the source prints instead, and why. `found` is None where qualcheck gave no figure.
    """

    case: str
    reference: str
    origin: str
    found: Sequence[float | None]
    printed: str = ""

    @property
    def _figures(self) -> list[Decimal]:
        return [Decimal(each.replace("−", "-")) for each in self.reference.split(";") if each]

    @property
    def agrees(self) -> bool:
        return 0 < len(self.found) == len(self._figures) and all(
            found is not None and abs(found - float(figure)) <= 0.5 * 10.0 ** -_decimals(figure)
            for found, figure in zip(self.found, self._figures, strict=True)
        )

    @property
    def found_text(self) -> str:
        """With one digit more than the reference, unless that is a zero."""
        decimals = [_decimals(figure) for figure in self._figures] + [6] * len(self.found)
        return "; ".join(map(_shown, self.found, decimals)) or "none"

    @property
    def texts(self) -> dict[str, str]:
        figures = {"reference": self.reference, "qualcheck": self.found_text}
        return {"origin": self.origin, **figures, "printed": self.printed}


def _decimals(figure: Decimal) -> int:
    return -int(figure.as_tuple().exponent)


def _shown(value: float | None, decimals: int) -> str:
    if value is None:
        return "none"
    return f"{value:.{decimals + 1}f}".removesuffix("0").removesuffix(".").replace("-", "−")
