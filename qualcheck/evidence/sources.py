"""Where a table is, and whatever about it cannot be left to detection."""

from qualcheck.spec.fields import Model, Text


class TableSource(Model):
    shorthand = "file"
    file: Text
