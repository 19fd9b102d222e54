"""The expected behaviour is that of the standard library's dataclass, which passes the same tests."""

import dataclasses
import math
import pickle
from functools import cached_property

import pytest

from qualcheck.core import data_classes
from qualcheck.core.units import HOUR, Quantity


@pytest.fixture(params=[dataclasses, data_classes], ids=["standard", "own"])
def dataclass(request):
    return request.param.dataclass


@pytest.fixture
def reading(dataclass):
    @dataclass(frozen=True)
    class Reading:
        value: float
        note: str = dataclasses.field(default="", compare=False, repr=False)

        @cached_property
        def doubled(self):
            return 2 * self.value

    return Reading


def test_only_the_compared_fields_of_the_same_class_are_equal(reading):
    assert reading(1, "a") == reading(1, "b") != reading(2, "b")
    assert len({reading(1, "a"), reading(1, "b"), reading(2)}) == 2
    assert reading(math.nan) == reading(math.nan) != reading(float("nan"))
    assert reading(1) != type("Other", (reading,), {})(1)
    assert repr(reading(1, "a")).endswith(".Reading(value=1)")


@pytest.mark.parametrize("name", ["value", "note", "doubled", "other"])
def test_nothing_can_be_changed(reading, name):
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(reading(1), name, 2)
    with pytest.raises(dataclasses.FrozenInstanceError):
        delattr(reading(1), name)


def test_a_changed_copy_forgets_what_was_cached(reading):
    first = reading(1)
    assert (first.doubled, dataclasses.replace(first, value=3).doubled) == (2, 6)


def test_a_subclass_adds_fields_and_stays_frozen(dataclass, reading):
    @dataclass(frozen=True, kw_only=True)
    class Timed(reading):
        hours: float

    assert Timed(1, hours=2) == Timed(1, hours=2) != Timed(1, hours=3)
    with pytest.raises(dataclasses.FrozenInstanceError):
        Timed(1, hours=2).hours = 3


def test_fields_can_be_by_keyword_only(dataclass):
    @dataclass(frozen=True, kw_only=True)
    class Limit:
        most: float

    assert Limit(most=1).most == 1
    with pytest.raises(TypeError):
        Limit(1)


def test_an_instance_survives_pickling():
    assert pickle.loads(pickle.dumps(Quantity(5, HOUR))) == Quantity(5, HOUR)
