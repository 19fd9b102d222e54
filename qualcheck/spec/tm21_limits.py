"""What TM-21 asks of a test, and how far it lets one be projected. The figures are in a bundled file."""

from functools import cache

from qualcheck.core.bundled import bundled_folder
from qualcheck.core.files import DiskFolder
from qualcheck.spec.fields import Duration, Model, PositiveCount, PositiveNumber, Share
from qualcheck.spec.validation import validate
from qualcheck.spec.yaml_loader import read_yaml


class Tm21Limits(Model):
    least_duration: Duration
    read_tolerance: Duration
    fitted_last: Duration
    fitted_last_share: Share
    fitted_from: Duration
    projection_limits: dict[PositiveCount, PositiveNumber]


@cache
def tm21_limits() -> Tm21Limits:
    """They are no input of a dossier: like the code, they are covered by the hash of the build."""
    document = read_yaml(DiskFolder("pack", bundled_folder("rules")), "models/tm21.yaml")
    return validate(Tm21Limits, document, lambda _: ())
