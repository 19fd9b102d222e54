"""Predictions, and the requirements that limit them."""

from pydantic import ConfigDict

from qualcheck.spec.fields import Cited, Names


class Prediction(Cited):
    model_config = ConfigDict(extra="allow")
    model: str
    tests: Names = ()


class Requirement(Cited):
    model_config = ConfigDict(extra="allow")
    of: Names
