from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption
from railrisk.core.text import say
from railrisk.files import csv_bytes, write_folder
from railrisk.study.example import CREDIT, example_frame, example_study
from railrisk.study.example_earlier import earlier_example
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.study.results.roadrail import standalone_sites
from railrisk.tables.provenance import ILLUSTRATIVE


def command(folder: Annotated[Path, typer.Argument(help=say("Folder for the tables."))]) -> None:
    """Write the illustrative example: its four tables, and two of an earlier period."""
    tables = {f"{name}.csv": example_frame(name) for name in TABLE_SCHEMAS}
    tables["sites.csv"] = standalone_sites(example_study())
    earlier = earlier_example(example_study())
    assert earlier.paths is not None
    tables |= {
        "earlier_network.csv": earlier.network.given,
        "earlier_paths.csv": earlier.paths.given,
    }
    # These are the names that users give their own input, which must never be overwritten.
    taken = [name for name, table in tables.items() if _holds_other(folder / name, table)]
    if taken:
        remedy = say("Choose another folder, or remove the file.")
        raise InputError(
            Problem(say("It exists and is not the example."), remedy, str(folder / name))
            for name in taken
        )
    write_folder(folder, tables)
    written = say("Written to {folder}: {files}", folder=folder, files=", ".join(tables))
    tell([ILLUSTRATIVE, assumption("example_credit", CREDIT)], [written])


def _holds_other(path: Path, table: pd.DataFrame) -> bool:
    return path.is_file() and path.read_bytes() != csv_bytes(table)
