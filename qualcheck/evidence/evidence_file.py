"""The evidence file."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from qualcheck.core.units import Quantity
from qualcheck.evidence.claims import Claim
from qualcheck.readers.settings import ReportSources, TableSources
from qualcheck.spec.fields import (
    Count,
    Date,
    Flag,
    Format,
    Model,
    Name,
    Names,
    OneOrMore,
    PositiveCount,
    PositiveNumber,
    Temperature,
    Text,
    TimeOrCycles,
    WithStresses,
    read_count,
    read_with,
)


def _above_zero(given: Quantity | int) -> Quantity | int:
    if (given if isinstance(given, int) else given.value) <= 0:
        raise ValueError("This must be greater than zero.")
    return given


Length = Annotated[TimeOrCycles, AfterValidator(_above_zero)]


class RampEnd(WithStresses):
    """The stresses at the end of a ramp."""


class StressStep(WithStresses):
    """One step of a step-stress test. Stresses that it does not state are those of `conditions`."""

    duration: Length
    ramp_to: RampEnd | None = None
    """The step is a straight ramp to these stresses."""


class StatedConditions(WithStresses):
    """Any other key is a stress."""

    duration: Length | None = None
    measured_at: Temperature | None = None
    """The temperature at which the readings were taken, where no column gives it."""
    steps: tuple[StressStep, ...] = ()


class Devices(int):
    """So many in all, from `lots` lots of equal size."""

    lots = 1


def _read_devices(text: str) -> int:
    found = re.fullmatch(r"(?i)([0-9]{1,9})(?: ?lots?)? ?[x×*] ?([0-9]{1,9})", text)
    if found is None:
        return Devices(read_count(text))
    devices = Devices(int(found[1]) * int(found[2]))
    devices.lots = min(int(found[1]), int(found[2]))
    return devices


def _counted_lots(lots: object) -> object:
    """A bare small number counts lots that have no names. A longer one, such as 2611, is a name."""
    return [""] * int(lots) if isinstance(lots, str) and re.fullmatch("[1-9][0-9]?", lots) else lots


class CountedCell(WithStresses):
    """Devices that ran together, and how many of them failed. Any other key is a stress."""

    devices: Annotated[int, read_with(_read_devices), AfterValidator(_above_zero)]
    """A number, or equal lots written like 3 x 77."""
    duration: Length
    failures: Count
    excluded_failures: Count = 0
    """Further failures that the supplier leaves out of its own figures. qualcheck counts them."""
    cause: str = ""
    """Why they are left out."""
    lot: str = ""
    group: str = ""
    """Tells apart entries of one lot that are of different devices."""

    @model_validator(mode="after")
    def _failures_fit(self) -> Self:
        if self.failures + self.excluded_failures > self.devices:
            raise ValueError(f"There are more failures than the {self.devices} devices.")
        return self


class Reported(Model):
    """A life distribution on the supplier's word."""

    distribution: Literal["lognormal", "weibull", "exponential", "normal"]
    median_life: Length
    sigma: PositiveNumber | None = None
    """The sample deviation of ln life."""
    shape: PositiveNumber | None = None
    """The Weibull shape."""
    devices: PositiveCount
    failures: PositiveCount | None = None
    """How many of the devices gave a life, if not all."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.distribution != "exponential" and (self.sigma is None) == (self.shape is None):
            raise ValueError("Write the spread of the lives as either sigma or shape.")
        if self.shape is not None and self.distribution != "weibull":
            raise ValueError("'shape' belongs to a Weibull distribution. Write sigma.")
        if (self.failures or 0) > self.devices:
            raise ValueError(f"There are more failures than the {self.devices} devices.")
        return self


class Source(Model):
    """The document from which figures were typed. The dossier embeds it."""

    shorthand = "file"
    file: Text
    page: PositiveCount | None = None

    def __str__(self) -> str:
        return self.file + f", page {self.page}" * bool(self.page)


class StatedTest(Model):
    conditions: StatedConditions = StatedConditions()
    measurements: TableSources = ()
    lifetimes: TableSources = ()
    sweeps: TableSources = ()
    counts: Annotated[tuple[CountedCell, ...], BeforeValidator(OneOrMore(dict))] = ()
    reported: Reported | None = None
    source: Source | None = None
    """Where figures that were typed here come from."""
    controls: Names = ()
    """Serial numbers of unstressed devices, which stay out of the sample."""
    lots: Annotated[Names, BeforeValidator(_counted_lots)] = ()
    """The production lots that the devices came from, or their number."""
    part_number: str = ""
    """Where it differs from that of the evidence as a whole."""
    date: Date | None = None
    """The day on which the test ended."""
    performed_by: str = ""
    """Such as supplier, buyer or laboratory."""
    specimen: str = ""
    """What was tested, such as module or submount."""
    screened: Flag | None = None
    """Whether the devices had passed the production screening and burn-in."""


class EvidenceFile(Model):
    format: Format
    supplier: str = ""
    lot: str = ""
    part_number: str = ""
    date: Date | None = None
    """For tests that state no date of their own."""
    laboratory: str = ""
    remarks: str = ""
    """Printed on the first page of the dossier."""
    screening: dict[Name, StatedTest] = {}
    tests: dict[Name, StatedTest] = {}
    summary: ReportSources = ()
    """A supplier's report, with a row for each test."""
    parts: TableSources = ()
    """A parts list, or several tables that are joined by reference or part number."""
    claims: dict[Name, Claim] = {}
    not_read: dict[str, Text] = {}
    """Files that were received and are not judged, each with the reason. The dossier holds them."""
    overturned: dict[str, Text] = {}
    """By finding, the change or the choice without which it failed. The dossier prints each as a caution."""
