"""One function for each thing that a user does."""

from qualcheck.api.checking import Result, check, open_case, open_specification
from qualcheck.engine.replay import replay

__all__ = ["Result", "check", "open_case", "open_specification", "replay"]
