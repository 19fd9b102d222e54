"""The parts that a column can play."""

from enum import StrEnum, auto


class Role(StrEnum):
    DEVICE = auto()
    NAME_PART = auto()  # such as a channel, which tells devices of one name apart
    GROUP = auto()
    LOT = auto()
    CONTROL = auto()
    TEST = auto()

    TIME = auto()
    DATE = auto()
    START = auto()
    STAGE = auto()  # pre or post
    AFTER = auto()  # when a failed device last worked
    ENTRY = auto()  # its age when the test began
    DEVICE_HOURS = auto()

    STRESS = auto()
    MEASURED_AT = auto()

    READING = auto()  # of the parameter that the heading names
    VALUE = auto()  # of the parameter that something else names
    PARAMETER = auto()
    UNIT = auto()

    STATUS = auto()
    VERDICT = auto()  # the supplier's, by its own limits
    MODE = auto()
    COUNT = auto()
    FAILURES = auto()
    SURVIVORS = auto()
    AT_RISK = auto()
    RATIO = auto()  # two counts in one cell, such as 0/77

    UNKNOWN = auto()
    IGNORE = auto()


NUMERIC_ROLES = (
    Role.READING,
    Role.VALUE,
    Role.STRESS,
    Role.TIME,
    Role.AFTER,
    Role.ENTRY,
    Role.DEVICE_HOURS,
    Role.COUNT,
    Role.MEASURED_AT,
)
