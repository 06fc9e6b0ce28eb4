"""The command line. Each module of `commands` is one command, with a function `command`."""

import importlib
import os
import pkgutil
import sys

import typer

from railrisk.cli import commands
from railrisk.errors import InputError
from railrisk.version import __version__

EXIT_BAD_INPUT = 2
DEFAULT_COMMAND = "dashboard"


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    if arguments == ["--version"]:
        print(f"railrisk {__version__}")
        return
    # Our matrices are small. On a busy machine, waiting for a second thread takes ten times as
    # long as multiplying them. numpy reads this when it is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    modules = {m.name.replace("_", "-"): m.name for m in pkgutil.iter_modules(commands.__path__)}
    if not arguments or arguments[0] not in (*modules, "--help"):
        arguments = [DEFAULT_COMMAND, *arguments]
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_railrisk)
    for name, module in modules.items():
        # Only the command that runs is imported, so that it starts fast.
        if arguments[0] in (name, "--help"):
            app.command(name)(importlib.import_module(f"{commands.__name__}.{module}").command)
    try:
        app(arguments, prog_name="railrisk")
    except InputError as error:
        print(f"The input cannot be used:\n{error}", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)


def _railrisk() -> None:
    """Screening of the risks of dangerous goods by rail.

    `railrisk` or `railrisk FILE`, with no command, opens the dashboard.
    """
