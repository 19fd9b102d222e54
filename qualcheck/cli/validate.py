"""`qualcheck validate`: a specification checked by itself."""

from qualcheck.cli.console import SpecArgument


def validate(spec: SpecArgument) -> None:
    """Check a specification, and print it in full with each value's origin."""
    from qualcheck.api import validating

    validating.validate(spec).show()
