"""What a command prints. The summary goes to standard output, the messages to standard error."""

import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable
from contextvars import ContextVar
from typing import TYPE_CHECKING

from railrisk.core.messages import Message, at_level
from railrisk.core.text import say
from railrisk.tables.schemas.network_place import NOT_LISTED

if TYPE_CHECKING:
    import pandas as pd

VERBOSE: ContextVar[bool] = ContextVar("verbose", default=False)
COMMAND: ContextVar[str] = ContextVar("command", default="")

_SPELT = {"≤": "<=", "≥": ">=", "≈": "~", "−": "-", "→": "->", "⁻": "^-", "√": "sqrt", "∞": "inf"}


def spell_out_unprintable() -> None:
    """Has the output spell out the signs that its encoding lacks.

    Windows encodes redirected output in its code page, which lacks signs such as ≤ and α.
    """
    codecs.register_error("railrisk", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="railrisk")


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    sign = error.object[error.start]
    name = unicodedata.name(sign, "")
    plain = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    if name.startswith("GREEK"):
        plain = name.split()[-1].lower()
    elif name.startswith("SUPERSCRIPT") and error.object[error.start - 1 : error.start].isdecimal():
        plain = "^" + plain
    return _SPELT.get(sign) or plain or "?", error.start + 1


def table_lines(table: "pd.DataFrame") -> list[str]:
    """Cells of text in columns: the first and the last to the left, the others to the right."""
    rows = [list(map(str, table)), *table.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, middle, widths[1:]), last]).rstrip()
        for first, *middle, last in rows
    ]


def tell(messages: Iterable[Message], summary: Iterable[str] = ()) -> None:
    """Prints the messages and the summary.

    A place outside the Ordinance is told first, and warnings last, where the eye rests.
    """
    told = sorted(messages, key=lambda message: message.code != NOT_LISTED)
    if VERBOSE.get():
        for message in at_level(told, "info"):
            print(say("Detail: {message}", message=message.with_file), file=sys.stderr)
    for message in at_level(told, "assumption"):
        print(say("Notice: {message}", message=message.with_file), file=sys.stderr)
    for line in summary:
        print(line, flush=True)
    for message in at_level(told, "warning"):
        print(say("Warning: {message}", message=message.with_file), file=sys.stderr)
