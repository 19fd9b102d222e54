"""Failure criteria, applied to every device of a table at once."""
