from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railrisk.cli.options import NetworkArgument, deliver_file
from railrisk.cli.terminal import tell
from railrisk.core.text import plural, say
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.study.opening import open_study
from railrisk.study.storage import study_bytes
from railrisk.study.tonnes_sheet import tonnes_sheet, with_tonnes_sheet
from railrisk.tables import check
from railrisk.tables.schemas.network import NETWORK


def command(
    network: NetworkArgument,
    out: Annotated[
        Path,
        typer.Option(
            "--out",
            metavar="FILE",
            help=say(
                "The empty sheet, as .xlsx or .csv. With --sheet it is the network with its "
                "tonnes: a table, or a study (.railrisk)."
            ),
        ),
    ],
    sheet: Annotated[
        Path | None,
        typer.Option(
            "--sheet",
            metavar="FILE",
            help=say("The filled sheet: weighted net tonnes a year, both directions together."),
        ),
    ] = None,
) -> None:
    """Write a sheet for the tonnes of each section, or take the filled one into the network."""
    study = open_study(network, NETWORK)
    table = check(study.network, NETWORK)
    if sheet is None:
        rows = tonnes_sheet(table)
        summary = plural(
            "Written: {out}, with {count} row to fill in. Give 0 where nothing is carried.",
            "Written: {out}, with {count:,} rows to fill in. Give 0 where nothing is carried.",
            len(rows),
            out=out,
        )
        tell(deliver_file(out, rows, [network]), [summary])
        return
    filled = with_tonnes_sheet(table, sheet)
    is_study = out.suffix == STUDY_SUFFIX
    content = study_bytes(replace(study, network=filled)) if is_study else filled.given
    moved = deliver_file(out, content, [network, sheet])
    told = [message for message in filled.reading_messages if message.file == sheet.name]
    tell([*told, *moved], [say("Written: {out}", out=out)])
