"""The option `--waters`, which takes several files."""

from pathlib import Path
from typing import Annotated

import typer

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say

# An option takes one value, so the further files of `--waters a b c` arrive as arguments.
MoreWaters = Annotated[list[Path] | None, typer.Argument(hidden=True, metavar="WATERS")]
WaterClassOption = Annotated[
    str,
    typer.Option(
        help=say(
            "The class of watercourses whose layer gives none: brook (small, unnamed), stream "
            "(a named brook) or river."
        )
    ),
]


def water_files(named: list[Path] | None, more: list[Path] | None) -> list[Path]:
    if more and not named:
        message = say("'{file}' follows no option.", file=more[0])
        raise InputError(Problem(message, say("Only --waters takes several files at once.")))
    return [*(named or ()), *(more or ())]
