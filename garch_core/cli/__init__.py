"""The ``garch-var`` command. Command NAME is the function ``command`` in the module ``NAME``.

Only the module of the command that was asked for is imported, so that help comes at once.
"""

import gc
import inspect
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated, get_args

import typer

from garch_core import __version__
from garch_core.errors import GarchVarError
from garch_core.formats import printable
from garch_core.lazy import import_program

COMMANDS = {
    "app": "Open the dashboard in a browser.",
    "find": "Find a Yahoo ticker by the name of a company, fund or index.",
    "data": "Show how a series was read, and whether it suits a GARCH model.",
    "fit": "Fit a model, or search for the best one.",
    "backtest": "Test whether a model's VaR would have held.",
    "forecast": "Give the VaR and ES for the next day or days.",
    "compare": "Rank several models on the same days.",
    "portfolio": "Give a portfolio's VaR and ES, and where they come from.",
    "evaluate": "Backtest VaR forecasts made by another system.",
    "study": "Run one of five published studies again.",
    "batch": "Backtest many series into a folder, night after night.",
}
_VALUES: dict[object, str] = {str: "TEXT", int: "N", float: "NUMBER", Path: "FILE"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2, after one line of explanation, for bad input."""
    if arguments is not None:
        return _run(list(arguments))
    try:
        if sys.argv[1:] and sys.argv[1] in COMMANDS:
            # "app" only starts the server.
            import_program(f"{__name__}.{sys.argv[1]}", computes=sys.argv[1] != "app")
        return _run(sys.argv[1:])
    except KeyboardInterrupt:
        return 130
    finally:
        gc.freeze()  # or Python would go through every object several times as it exits


def _run(arguments: list[str]) -> int:
    words = arguments or ["--help"]
    try:
        status = _build(words[0])(words, prog_name="garch-var", standalone_mode=False)
        sys.stdout.flush()
    except GarchVarError as error:
        return _refuse(str(error))
    except typer.TyperException as error:
        command = f"garch-var {words[0]}" if words[0] in COMMANDS else "garch-var"
        return _refuse(f"{error.format_message().removesuffix('.')}. See '{command} --help'.")
    except (typer.Abort, KeyboardInterrupt):
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return status or 0


def _refuse(message: str) -> int:
    print(f"garch-var: {printable(message)}", file=sys.stderr)
    return 2


def _build(chosen: str) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_root)
    for name, summary in COMMANDS.items():
        module = import_module(f"{__name__}.{name}") if name == chosen else None
        app.command(name, short_help=summary)(_name_values(module.command) if module else _unloaded)
    return app


def _name_values(command: Callable[..., None]) -> Callable[..., None]:
    """Have the help say ``--level NUMBER``, where Typer would show a type of Python's."""
    for parameter in inspect.signature(command).parameters.values():
        kind, *declared = get_args(parameter.annotation) or [None]
        while get_args(kind):  # a list, or something optional
            kind = get_args(kind)[0]
        for option in declared:
            if isinstance(option, typer.models.OptionInfo):
                option.metavar = option.metavar or _VALUES.get(kind)
    return command


def _unloaded() -> None:
    raise GarchVarError("The command must come first: write garch-var COMMAND, then its options.")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"garch-var {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """See at once whether a GARCH model's Value at Risk would have held."""
