import sys
from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.environment import trace_paths
from railrisk.cli.options import (
    NetworkArgument,
    SetOption,
    assignments,
    deliver_file,
    refuse_overwriting,
)
from railrisk.cli.terminal import tell
from railrisk.cli.waters import MoreWaters, WaterClassOption, water_files
from railrisk.core.formatting import spelt
from railrisk.core.text import say
from railrisk.files.archives import RASTER_SUFFIXES
from railrisk.files.raster_files import SIDE_SUFFIXES
from railrisk.tables.schemas.paths import PATH_ENDS

_LONG_RUN = 1000
_REPORTS = 10


def command(
    network: NetworkArgument,
    waters: Annotated[
        list[Path], typer.Option(help=say("One or more GIS layers of watercourses and lakes."))
    ],
    out: Annotated[Path, typer.Option(help=say("The paths table to write."))],
    terrain: Annotated[
        list[Path] | None,
        typer.Option(
            help=say("GeoTIFF, ASCII grid or SRTM .hgt, or a folder or zip of tiles. Repeatable.")
        ),
    ] = None,
    more_waters: MoreWaters = None,
    soils: Annotated[
        Path | None, typer.Option(help=say("A GIS layer of areas with the attribute soil."))
    ] = None,
    water_class: WaterClassOption = "river",
    allow_gaps: Annotated[
        bool,
        typer.Option("--allow-gaps", help=say("Mark what lies outside the terrain as unknown.")),
    ] = False,
    flat_ground: Annotated[
        bool,
        typer.Option(
            "--flat-ground",
            help=say("Assume flat ground in place of a terrain: only waters within 30 m count."),
        ),
    ] = False,
    changes: SetOption = None,
) -> None:
    """Trace the spills of a network down a terrain model to the waters."""
    # `--terrain *.tif` leaves all but the first tile among the loose arguments.
    loose = more_waters or []
    tiles = [
        p for p in loose if terrain and p.name.lower().endswith(RASTER_SUFFIXES + SIDE_SUFFIXES)
    ]
    terrain = [*(terrain or ()), *tiles]
    layers = water_files(waters, [path for path in loose if path not in tiles])
    refuse_overwriting(out, [network, *terrain, *layers, soils])
    traced = trace_paths(
        network,
        terrain,
        layers,
        soils=soils,
        water_class=water_class,
        allow_gaps=allow_gaps,
        flat_ground=flat_ground,
        parameters=assignments(changes),
        progress=_Progress(),
    )
    record = f"{out.stem}.run.json"
    moved = deliver_file(out, traced.paths, record=traced.provenance.record())
    ends = traced.paths_per_end
    summary = [
        say(
            "Traced {paths:,} paths in {stretches:,} reaches",
            paths=sum(ends.values()),
            stretches=len(traced.paths),
        ),
        *(f"  {PATH_ENDS[end]:<38}{spelt(count, ','):>8}" for end, count in ends.items() if count),
        say("Written to {out}, with {record}", out=out, record=record),
    ]
    tell([*traced.messages, *moved], summary)


class _Progress:
    """Prints a line at each tenth of a long run."""

    def __init__(self) -> None:
        self._told = 0

    def __call__(self, done: int, total: int) -> None:
        if total >= _LONG_RUN and (part := done * _REPORTS // total) > self._told:
            self._told = part
            print(
                say("Tracing: {done:,} of {total:,} sub-elements", done=done, total=total),
                file=sys.stderr,
                flush=True,
            )
