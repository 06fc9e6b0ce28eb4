"""The command line. Each module of `commands` is one command, with a function `command`."""

import functools
import importlib
import inspect
import os
import pkgutil
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from copy import copy
from itertools import pairwise
from typing import Annotated, Any, get_args, get_origin

import typer

from railrisk.cli import commands
from railrisk.cli.terminal import COMMAND, VERBOSE, spell_out_unprintable
from railrisk.cli.typer_words import typer_translated
from railrisk.core.errors import InputError
from railrisk.core.languages import LANGUAGES, Code, language_of, speaking
from railrisk.core.text import Text, say
from railrisk.core.version import __version__

EXIT_BAD_INPUT = 2
DEFAULT_COMMAND = "dashboard"
# The help lists these first, and the others by name.
_EVERYDAY = (
    DEFAULT_COMMAND,
    "example",
    "download",
    "prepare",
    "personnel",
    "environment",
    "report",
)
_ABOUT = say(
    "Screening of the risks of dangerous goods by rail. `railrisk` or `railrisk FILE`, with no "
    "command, opens the dashboard."
)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    spell_out_unprintable()
    if arguments == ["--version"]:
        print(f"railrisk {__version__}")
        return
    # Our matrices are small. On a busy machine, waiting for a second thread takes ten times as
    # long as multiplying them. numpy reads this when it is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with speaking(language_of(_language_among(arguments))):
        _run(arguments)


def _language_among(arguments: list[str]) -> str:
    """The language that the arguments ask for.

    It is read ahead of the other options, so that help and their refusal are in that language.
    """
    words = [word for argument in arguments for word in argument.split("=", 1)]
    asked = [code for flag, code in pairwise(words) if flag == "--language" and code in LANGUAGES]
    return asked[-1] if asked else "en"


def _run(arguments: list[str]) -> None:
    modules = {m.name.replace("_", "-"): m.name for m in pkgutil.iter_modules(commands.__path__)}
    if not arguments or arguments[0] not in (*modules, "--help"):
        arguments = [DEFAULT_COMMAND, *arguments]
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback(help=str(_ABOUT))(lambda: None)
    for name, module in ({name: modules[name] for name in _EVERYDAY} | modules).items():
        # Only the command that runs is imported, so that it starts fast.
        if arguments[0] in (name, "--help"):
            command = importlib.import_module(f"{commands.__name__}.{module}").command
            about = str(Text(" ".join(command.__doc__.split())))
            # Without `short_help`, the list of commands cuts each sentence short.
            app.command(name, help=about, short_help=about)(_with_shared_options(command))
    COMMAND.set(arguments[0])
    try:
        with typer_translated(), _tidy_when_terminated():
            app(arguments, prog_name="railrisk")
    except InputError as error:
        print(say("The input cannot be used:"), error, sep="\n", file=sys.stderr)
        sys.exit(EXIT_BAD_INPUT)


@contextmanager
def _tidy_when_terminated() -> Iterator[None]:
    """Turns a signal to terminate into an orderly exit.

    Python would end at once, and leave unfinished results in their hidden folder.
    """

    def leave(number: int, _frame: object) -> None:
        sys.exit(128 + number)

    with ExitStack() as restore:
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
            # Not every system has each, and only the main thread may ask. nohup's choice stands.
            with suppress(AttributeError, ValueError):
                if signal.getsignal(number := getattr(signal, name)) == signal.SIG_DFL:
                    restore.callback(signal.signal, number, signal.signal(number, leave))
        yield


def _with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    from railrisk.cli.headers import TRANSLATED
    from railrisk.cli.options import OutFolder

    out, errors = sys.stdout, sys.stderr
    has_folder = OutFolder in command.__annotations__.values()

    @functools.wraps(command)
    def run(*, verbose: bool = False, language: Code | None = None, **arguments: Any) -> None:
        VERBOSE.set(verbose)
        if has_folder:
            TRANSLATED.set(arguments.pop("translated_headers"))
        # Past `typer_translated`, which would hold it back until the end.
        with redirect_stdout(out), redirect_stderr(errors):
            command(**arguments)

    def option(name: str, kind: Any, default: object, help: str) -> inspect.Parameter:
        annotation = Annotated[kind, typer.Option(f"--{name.replace('_', '-')}", help=help)]
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
        )

    shared = [
        option("verbose", bool, False, say("Also print what was read, counted or converted.")),
        option("language", Code | None, None, say("The language of texts for people.")),
    ]
    if has_folder:
        about = say("Head each column with its label in that language, followed by its name.")
        shared.append(option("translated_headers", bool, False, about))
    own = inspect.signature(command)
    every = [_with_spoken_help(parameter) for parameter in (*own.parameters.values(), *shared)]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in every}
    run.__signature__ = own.replace(parameters=every)  # type: ignore[attr-defined]
    return run


def _with_spoken_help(parameter: inspect.Parameter) -> inspect.Parameter:
    """The parameter with its help translated, since typer would take the English of a `Text`."""
    if get_origin(parameter.annotation) is not Annotated:
        return parameter
    kind, declared = get_args(parameter.annotation)
    declared = copy(declared)
    declared.help = declared.help and str(declared.help)
    return parameter.replace(annotation=Annotated[kind, declared])
