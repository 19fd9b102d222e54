"""The sign-off lines of a dossier, in the order in which they are signed."""

from enum import StrEnum

PASSPHRASE_VARIABLE = "QUALCHECK_KEY_PASSPHRASE"


class SignOff(StrEnum):
    PREPARED = "prepared"
    REVIEWED = "reviewed"
    APPROVED = "approved"
