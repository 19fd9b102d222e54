"""The `qualcheck` command. Each subcommand is a module, which imports its heavy parts only when it runs."""

from qualcheck.cli.application import main

__all__ = ["main"]
