"""The `qualcheck` command: its subcommands and its exit status."""

import os
import sys
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from qualcheck.cli import browser
from qualcheck.cli.authoring import init, packs, plan, schema, selftest, sheets, validate
from qualcheck.cli.console import EXIT_STATUS
from qualcheck.cli.judging import check, claim, compare, inspect
from qualcheck.cli.streams import sturdy_streams
from qualcheck.cli.verify_and_sign import sign, verify
from qualcheck.core.errors import HalfWrittenError, InputError, refuse
from qualcheck.core.formatting import count_of, printable
from qualcheck.core.interpreter import collecting_seldom
from qualcheck.core.terminal_output import err, out
from qualcheck.core.version import __version__

COMMANDS: list[Callable[..., None]] = [
    browser.app,
    check,
    plan,
    compare,
    claim,
    inspect,
    verify,
    sign,
    init,
    packs,
    validate,
    sheets,
    schema,
    selftest,
]

_MOST_PROBLEMS_SHOWN = 50


class _Command(TyperCommand):
    """Says where words that are left over usually come from."""

    allow_extra_args = True

    def invoke(self, ctx: Any) -> Any:
        if ctx.args:
            has_output = any("-o" in each.opts for each in self.params)
            raise refuse(
                None,
                f"'{' '.join(ctx.args)}' is more than '{ctx.command_path}' takes. Put quotation marks round "
                f"a name or a figure that holds a space{', and -o before a file to write' * has_output}.",
            )
        return super().invoke(ctx)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in COMMANDS:
    # Left to itself, the list of commands cuts each sentence short.
    app.command(cls=_Command, short_help=(command.__doc__ or "").partition("\n")[0])(command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        out.print(f"qualcheck {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Judge device measurements and a supplier's claims against a detail specification."""


@collecting_seldom()
@sturdy_streams()
def main(arguments: list[str] | None = None) -> None:
    """Runs a command and exits. Only a failed lot exits 1, so that no accident is read as one."""
    try:
        app(arguments, prog_name="qualcheck")
    except InputError as error:
        _report_refusal(error)
        sys.exit(EXIT_STATUS["refused"])
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # polars and WeasyPrint raise some errors outside Exception
        _report_crash(error)
        sys.exit(EXIT_STATUS["crashed"])


def _report_refusal(error: InputError) -> None:
    for problem in error.problems[:_MOST_PROBLEMS_SHOWN]:
        err.print(printable(str(problem)))
    count = len(error.problems)
    if count > _MOST_PROBLEMS_SHOWN:
        err.print(f"... and {count - _MOST_PROBLEMS_SHOWN} more.")
    outcome = "" if isinstance(error, HalfWrittenError) else " Nothing was written."
    err.print(f"Refused: {count_of(count, 'problem')}.{outcome}", style="bold red")


def _report_crash(error: BaseException) -> None:
    if os.environ.get("QUALCHECK_DEBUG"):
        traceback.print_exception(error)
    err.print(f"Internal error in qualcheck {__version__}: {error!r}", style="bold red")
    err.print("This is no verdict on the lot. Run again with QUALCHECK_DEBUG=1 for details, and report them.")
