from typing import Annotated

import typer

from railrisk.api.personnel import assess_personnel
from railrisk.cli.options import (
    CurvesOption,
    EditionOption,
    NetworkArgument,
    OutFolder,
    SetOption,
    assignments,
    km_summary,
)
from railrisk.cli.rated import Rated, Totals
from railrisk.cli.screening import screen
from railrisk.files import TableSource
from railrisk.schemas.network import PERSONNEL_NETWORK


def command(
    network: NetworkArgument,
    out: OutFolder,
    edition: EditionOption = None,
    changes: SetOption = None,
    curves: CurvesOption = False,
    scenarios: Annotated[
        bool, typer.Option("--scenarios", help="Also write scenarios.csv: 202 rows a sub-element.")
    ] = False,
) -> None:
    """Rate a network by its risk to people."""
    parameters = assignments(changes)

    def rate(table: TableSource, _paths: TableSource | None) -> Rated:
        result = assess_personnel(table, edition=edition, parameters=parameters)
        more = {}
        if curves:
            more["curves.csv"] = result.iter_curves()
        if scenarios:
            more["scenarios.csv"] = result.iter_scenarios()
        km = {"deaths": result.km_per_rating}
        return Rated(result.segments, result.subelements, more, result.provenance, km)

    screen(rate, _summary, out, network, PERSONNEL_NETWORK)


def _summary(totals: Totals) -> str:
    return f"Personnel risk, {totals.extent}\n{km_summary(totals.km['deaths'])}"
