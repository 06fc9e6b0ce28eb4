from pathlib import Path
from typing import Annotated, Literal

import typer

from railrisk.api.roadrail import assess_road_rail
from railrisk.cli.options import EditionOption, OutFolder, SetOption, assignments, deliver
from railrisk.cli.totals import verdict_lines
from railrisk.core.text import joined, say


def command(
    sites: Annotated[Path, typer.Argument(help=say("A table of sites or a saved study."))],
    out: OutFolder,
    f8: Annotated[
        Literal["step", "linear"] | None,
        typer.Option(
            "--f8", help=say("How f8's table is read. Default: step, or the study's own.")
        ),
    ] = None,
    network: Annotated[
        Path | None,
        typer.Option(
            "--network",
            help=say("A network or a saved study whose personnel ratings fill in dangerous_goods."),
        ),
    ] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
) -> None:
    """Check sites where a road runs beside a railway, and find remedies."""
    parameters = assignments([*(changes or ()), *([f"f8_reading={f8}"] if f8 else ())])
    result = assess_road_rail(sites, network=network, edition=edition, parameters=parameters)
    stamp = result.provenance.stamp
    deliver(
        out,
        {"sites.csv": stamp(result.sites), "remedies.csv": stamp(result.remedies)},
        result.provenance,
        joined(verdict_lines(result), "\n"),
    )
