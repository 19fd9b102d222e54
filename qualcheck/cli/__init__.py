"""The `qualcheck` command. Each subcommand imports its heavy parts only when it runs."""

from qualcheck.cli.application import main

__all__ = ["main"]
