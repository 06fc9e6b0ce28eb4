from typing import Annotated

import typer

from railrisk.api.personnel import assess_personnel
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
from railrisk.core.text import say
from railrisk.files import TableSource
from railrisk.screening.result import MethodResult
from railrisk.tables.schemas.network import PERSONNEL_NETWORK


def command(
    network: NetworkArgument,
    out: OutFolder,
    edition: EditionOption = None,
    changes: SetOption = None,
    curves: CurvesOption = False,
    scenarios: Annotated[
        bool,
        typer.Option("--scenarios", help=say("Also write scenarios.csv: 202 rows a sub-element.")),
    ] = False,
    group_by: GroupByOption = None,
    boundaries: BoundariesOption = None,
    gis: GisOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Rate a network by its risk to people."""
    parameters = assignments(changes)

    def rate(table: TableSource, _paths: TableSource | None) -> tuple[MethodResult, Tables]:
        result = assess_personnel(
            table,
            edition=edition,
            boundaries=boundaries,
            parameters=parameters,
            blanks_are_zero=blanks_are_zero,
        )
        return result, Wanted(curves, scenarios).tables(result, {})

    screen(
        rate,
        say("Personnel risk"),
        out,
        network,
        PERSONNEL_NETWORK,
        None,
        [boundaries],
        group_by=group_by,
        gis=gis,
    )
