"""What a supplier claims, and on which assumptions."""

from pydantic import ConfigDict

from qualcheck.spec.fields import Cited, Names


class Claim(Cited):
    model_config = ConfigDict(extra="allow")
    of: Names
