from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.contours import risk_contours
from railrisk.charts.gis import contour_layer_bytes, level_label
from railrisk.cli.options import (
    EditionOption,
    NetworkArgument,
    SetOption,
    assignments,
    deliver_file,
    refuse_overwriting,
    remark_lines,
)
from railrisk.cli.terminal import tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import plural, say
from railrisk.files.exporting import GIS_FORMATS
from railrisk.personnel.contours import DEFAULT_LEVELS


def command(
    network: NetworkArgument,
    out: Annotated[Path, typer.Option("--out", help=say("A file ending in .gpkg or .geojson."))],
    levels: Annotated[
        str, typer.Option(help=say("Yearly chances of death, with commas between them."))
    ] = ",".join(map(str, DEFAULT_LEVELS)),
    indoors: Annotated[
        bool, typer.Option("--indoors", help=say("For someone indoors, and not outdoors."))
    ] = False,
    edition: EditionOption = None,
    changes: SetOption = None,
) -> None:
    """Draw the contours of individual risk, for a GIS."""
    refuse_overwriting(out, [network])
    if (file_format := out.suffix.lower().removeprefix(".")) not in GIS_FORMATS:
        message = say("Contours are written as GeoPackage or GeoJSON.")
        raise InputError(Problem(message, say("End the name in .gpkg or .geojson."), str(out)))
    wanted = _numbers(levels)
    found = risk_contours(
        network, levels=wanted, indoors=indoors, edition=edition, parameters=assignments(changes)
    )
    moved = deliver_file(out, contour_layer_bytes(found, file_format))
    counts = [
        plural(
            "{level}: {count} line",
            "{level}: {count:,} lines",
            (found.lines["level"] == level).sum(),
            level=level_label(level),
        )
        for level in sorted(set(wanted))
    ]
    title = say("Individual risk, edition {edition}", edition=found.provenance.settings.edition)
    written = say("Written to {file}", file=out)
    tell([*found.messages, *moved], [title, *counts, *remark_lines(found.provenance), written])


def _numbers(levels: str) -> list[float]:
    try:
        return [float(level) for level in levels.split(",")]
    except ValueError as error:
        message = say("--levels '{text}' is not a list of numbers.", text=levels)
        raise InputError(Problem(message, say("Give levels such as 1e-8,1e-7."))) from error
