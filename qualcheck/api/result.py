"""The result of a check, as the library gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import polars as pl

from qualcheck.api.answer import Answer, neither_true_nor_false
from qualcheck.api.arguments import FilePath, company_style, path_of, paths_of
from qualcheck.core.record import Balance, Caution, Finding, Record, Verdict
from qualcheck.dossier.formats.json_result import plain, to_dict
from qualcheck.dossier.outputs import write_outputs
from qualcheck.dossier.sections import with_all_made
from qualcheck.evidence.tables import Lifetimes

if TYPE_CHECKING:
    from rich.console import Console


@dataclass(frozen=True, kw_only=True)
class Prediction:
    """The point estimates of one prediction, in service. The bounds that are judged are in the findings.

    A figure is None where the model has none, or where it is not finite.

    Attributes:
        model: As in the specification.
        estimable: Whether the evidence gave an estimate.
        reason: Why it gave none.
        distribution: That of the lives.
        devices: How many the fit rests on.
        failures: How many of them gave a life.
        median_life_h: The median life in hours.
        sigma: The spread of ln life; 1/shape for Weibull lives.
        failure_rate_fit: The failure rate in FIT.
        average_failure_rate_fit: Its average over the service life.
        fraction_failed: The share of one that has failed by the end of service.
        activation_energy_ev: As given or fitted.
        details: The other keys of the prediction in the JSON result.
    """

    model: str
    estimable: bool
    reason: str | None
    distribution: str | None
    devices: int | None
    failures: int | None
    median_life_h: float | None
    sigma: float | None
    failure_rate_fit: float | None
    average_failure_rate_fit: float | None
    fraction_failed: float | None
    activation_energy_ev: float | None
    details: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A supplier's claim, recomputed. A figure that cannot be worked out is None.

    Attributes:
        verdict: That of its finding.
        kind: The key that holds the claim, such as `failure_rate`.
        unit: That of the three figures.
        claimed: The supplier's figure.
        recomputed: The figure on the supplier's own assumptions.
        under_spec: The figure on the specification's assumptions.
        reproduces: Whether `recomputed` agrees with `claimed`.
        slip: A known mistake that would give the claimed figure.
        details: The other keys of the claim in the JSON result, such as `bridge`.
    """

    verdict: Verdict
    kind: str
    unit: str
    claimed: float
    recomputed: float | None
    under_spec: float | None
    reproduces: bool | None
    slip: str | None
    details: Mapping[str, Any]


class Result(Answer):
    """The outcome of one check. It is neither true nor false: test `result.verdict == "pass"`."""

    def __init__(self, record: Record, lifetimes: Mapping[str, Lifetimes] | None = None) -> None:
        self._record = record
        self._lifetimes = lifetimes or {}

    @property
    def verdict(self) -> Verdict:
        """`fail` if any finding fails, else `inconclusive` if any is, else `pass`."""
        return self._record.verdict

    @property
    def findings(self) -> Mapping[str, Finding]:
        """By id, which is the rule's path in the specification."""
        return MappingProxyType(self._record.findings)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """What a signer should know, each with a `code` and a `message`. They change no verdict."""
        return self._record.cautions

    @property
    def predictions(self) -> Mapping[str, Prediction]:
        """By their names in the specification."""
        found = self._record.predictions
        return {name: Prediction(**_members(Prediction, plain(each))) for name, each in found.items()}

    @property
    def claims(self) -> Mapping[str, Claim]:
        """By their names in the evidence."""
        return {
            name: Claim(**_members(Claim, plain(each) | {"verdict": self.findings[f"claims.{name}"].verdict}))
            for name, each in self._record.claims.items()
        }

    @property
    def ledgers(self) -> Mapping[str, Balance]:
        """By test, such as `tests.life`: what became of its devices.

        Each has the counts `received`, `passed`, `failed`, `unread`, `controls` and `left_out`, its `lots`,
        and the points that are `open`.
        """
        return MappingProxyType(self._record.ledgers)

    def findings_frame(self) -> pl.DataFrame:
        """A row for each finding.

        The columns are `id`, `verdict`, `title`, `requirement`, `clause`, `value`, `limit`, `margin`,
        `unit`, `observed`, `message`, `failed_devices` and `unread_devices`.
        """
        from qualcheck.dossier.formats.data_frames import findings_frame

        return findings_frame(self._record)

    def lives_frame(self) -> pl.DataFrame:
        """The lives in the tests' tables of lifetimes, and those that predictions project from drift.

        `source` is the test or the prediction, such as `tests.life` or `predictions.wear_out`. The other
        columns are `device`, `lot`, `time`, its `unit`, `failed`, `after`, `entry` and `count`, as `fit`
        takes them, and one for each stress of a table. All times are in the conditions of the test.
        """
        return self._lives.clone()

    @cached_property
    def _lives(self) -> pl.DataFrame:
        from qualcheck.dossier.formats.data_frames import lives_frame

        return lives_frame(self._record, self._lifetimes)

    def to_dict(self) -> dict[str, Any]:
        """What the JSON file holds."""
        return to_dict(self._record)

    def write(self, path: FilePath, *, style: FilePath | None = None, full: bool = False) -> None:
        """Writes the dossier or the result.

        Args:
            path: Its ending picks the format: `.pdf`, `.html`, `.json`, `.xlsx` or `.xml` (JUnit).
            style: A company's style file.
            full: Print every chart, table and calculation, as `--full` does.

        Raises:
            InputError: The style is refused, or the file cannot be written.
        """
        paths = paths_of(path, "path") or [path_of(path, "path")]
        write_outputs(self._record, paths, company_style(style, full))

    def show(self, *, everything: bool = False) -> None:
        """Prints the summary as the command does; with `everything`, as under `--all`."""
        from qualcheck.core.terminal_output import out

        self._print(out, everything)

    def _print(self, console: "Console", everything: bool = False) -> None:
        from qualcheck.dossier.formats.terminal import print_summary

        print_summary(self._record, console, everything)

    def __getstate__(self) -> dict[str, Any]:
        """The engine's facts hold whole tables and functions, so their exhibits travel in their place."""
        sections = tuple(map(with_all_made, self._record.sections))
        return {"_record": replace(self._record, sections=sections), "_lives": self._lives}

    def __repr__(self) -> str:
        return f"<Result {self._record.subject.specification}: {self.verdict}>"

    def __bool__(self) -> bool:
        raise neither_true_nor_false("result.verdict == 'pass'")

    def _repr_html_(self) -> str:
        from qualcheck.dossier.formats.html import notebook_html

        return notebook_html(self._record)


def _members(kind: type[Prediction | Claim], figures: dict[str, Any]) -> dict[str, Any]:
    return {each.name: figures.pop(each.name, None) for each in fields(kind)} | {"details": figures}
