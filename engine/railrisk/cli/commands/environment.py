from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.environment import assess_environment
from railrisk.cli.gathered import GisOption, GroupByOption
from railrisk.cli.options import (
    BlanksOption,
    BoundariesOption,
    CurvesOption,
    EditionOption,
    NetworkArgument,
    OutFolder,
    SetOption,
    assignments,
)
from railrisk.cli.parts import Tables
from railrisk.cli.screening import Wanted, screen
from railrisk.cli.waters import MoreWaters, WaterClassOption, water_files
from railrisk.core.text import say
from railrisk.environment.wells import are_cantonal
from railrisk.files import TableSource
from railrisk.files.parts import NotInPartsError
from railrisk.files.well_files import load_wells
from railrisk.screening.result import MethodResult
from railrisk.tables.schemas.network_environment import SPILL_NETWORK


def command(
    network: NetworkArgument,
    out: OutFolder,
    more_waters: MoreWaters = None,
    paths: Annotated[
        Path | None,
        typer.Option(help=say("Spill paths. Without them, surface water is not assessed.")),
    ] = None,
    wells: Annotated[Path | None, typer.Option(help=say("Drinking-water wells."))] = None,
    waters: Annotated[
        list[Path] | None,
        typer.Option(help=say("GIS layers of rivers: a well beyond one is spared.")),
    ] = None,
    water_class: WaterClassOption = "river",
    edition: EditionOption = None,
    changes: SetOption = None,
    curves: CurvesOption = False,
    scenarios: Annotated[
        bool,
        typer.Option("--scenarios", help=say("Also write scenarios.csv: 54 rows a sub-element.")),
    ] = False,
    group_by: GroupByOption = None,
    boundaries: BoundariesOption = None,
    gis: GisOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Rate a network by its risk to surface water and groundwater."""
    layers, parameters = water_files(waters, more_waters), assignments(changes)

    def rate(table: TableSource, its_paths: TableSource | None) -> tuple[MethodResult, Tables]:
        if table is not network and wells is not None and are_cantonal(load_wells(wells)):
            raise NotInPartsError(say("The wells come from a canton's protection zones."))
        result = assess_environment(
            table,
            its_paths,
            wells,
            waters=layers,
            water_class=water_class,
            boundaries=boundaries,
            edition=edition,
            parameters=parameters,
            blanks_are_zero=blanks_are_zero,
        )
        # Not wells.csv, which would overwrite the input where both are in one folder.
        # Written even if empty, so that the list of an earlier run does not stay.
        near = result.wells()
        more = {"well_distances.csv": near} if len(near) or wells is not None else {}
        return result, Wanted(curves, scenarios).tables(result, more)

    screen(
        rate,
        say("Environmental risk"),
        out,
        network,
        SPILL_NETWORK,
        paths,
        (wells, boundaries, *layers),
        group_by=group_by,
        gis=gis,
    )
