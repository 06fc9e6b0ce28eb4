"""The words that typer brings along. It has no setting for another language."""

import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout

from railrisk.core.languages import ENGLISH, spoken
from railrisk.core.text import say, say_in

# Each must read exactly as typer has it. What a later typer words otherwise stays English.
_WORDS = (
    say("Usage: {call}", call="{call}"),
    say("Try '{call}' for help.", call="{call}"),
    say("Error: {message}", message="{message}"),
    say("Missing argument {name}.", name="{name}"),
    say("Missing option {name}.", name="{name}"),
    say("No such option: {name} (Possible options: {names})", name="{name}", names="{names}"),
    say("No such option: {name}", name="{name}"),
    say("Got unexpected extra argument(s) ({words})", words="{words}"),
    say("Option {name} requires an argument.", name="{name}"),
    say("Option {name} does not take a value.", name="{name}"),
    say("Invalid value for {name}: {reason}", name="{name}", reason="{reason}"),
    say("Input should be a valid integer, unable to parse string as an integer"),
    say("Input should be a valid number, unable to parse string as a number"),
    say("Value error, {value} is not one of {choices}.", value="{value}", choices="{choices}"),
    say_in("help of a command", "Arguments:"),
    say_in("help of a command", "Options:"),
    say_in("help of a command", "Commands:"),
    say("Show this message and exit."),
    say_in("help of a command", "[required]"),
    say_in("help of a command", "[default: {value}]", value="{value}"),
)


@contextmanager
def typer_translated() -> Iterator[None]:
    """Translates what typer prints within it: help, and the refusal of a call."""
    if spoken() is ENGLISH:
        yield
        return
    out, errors = io.StringIO(), io.StringIO()
    try:
        with redirect_stdout(out), redirect_stderr(errors):
            yield
    finally:
        sys.stdout.write(_translated(out.getvalue()))
        sys.stderr.write(_translated(errors.getvalue()))


def _translated(printed: str) -> str:
    for words in _WORDS:
        pattern = re.escape(words.english).replace(r"\ ", r"\s+")
        pattern = re.sub(r"\\\{(\w+)\\\}$", r"(?P<\1>.+)", pattern)
        pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", pattern)
        printed = re.sub(pattern, re.sub(r"\{(\w+)\}", r"\\g<\1>", str(words)), printed)
    return printed
