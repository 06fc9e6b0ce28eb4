from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from railrisk.api.environment import assess_environment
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
from railrisk.cli.waters import MoreWaters, WaterClassOption, water_files
from railrisk.environment.scales import WATER_LABELS
from railrisk.files import TableSource
from railrisk.schemas.network_environment import SPILL_NETWORK


def command(
    network: NetworkArgument,
    out: OutFolder,
    more_waters: MoreWaters = None,
    paths: Annotated[
        Path | None, typer.Option(help="Spill paths. Without them the ground is taken as flat.")
    ] = None,
    wells: Annotated[Path | None, typer.Option(help="Drinking-water wells.")] = None,
    waters: Annotated[
        list[Path] | None, typer.Option(help="GIS layers of rivers: a well beyond one is spared.")
    ] = None,
    water_class: WaterClassOption = "river",
    edition: EditionOption = None,
    changes: SetOption = None,
    curves: CurvesOption = False,
    scenarios: Annotated[
        bool, typer.Option("--scenarios", help="Also write scenarios.csv: 54 rows a sub-element.")
    ] = False,
) -> None:
    """Rate a network by its risk to surface water and groundwater."""
    layers, parameters = water_files(waters, more_waters), assignments(changes)

    def rate(table: TableSource, its_paths: TableSource | None) -> Rated:
        result = assess_environment(
            table,
            its_paths,
            wells,
            waters=layers,
            water_class=water_class,
            edition=edition,
            parameters=parameters,
        )
        more: dict[str, Iterable[pd.DataFrame]] = {}
        # Not wells.csv, which would overwrite the input where both are in one folder.
        # Written even if empty, so that the list of an earlier run does not stay.
        if len(near := result.wells()) or wells is not None:
            more["well_distances.csv"] = [near]
        if curves:
            more["curves.csv"] = result.iter_curves()
        if scenarios:
            more["scenarios.csv"] = result.iter_scenarios()
        km = {str(water): km for water, km in result.km_per_rating.items()}
        lacking = frozenset(result.lacking_data)
        return Rated(result.segments, result.subelements, more, result.provenance, km, lacking)

    screen(rate, _summary, out, network, SPILL_NETWORK, paths, (wells, *layers))


def _summary(totals: Totals) -> str:
    lines = [f"Environmental risk, {totals.extent}"]
    for water, label in WATER_LABELS.items():
        caveat = " (not really assessed: see the notices)" if water in totals.lacking else ""
        lines += [f"{label}{caveat}", km_summary(totals.km[water])]
    return "\n".join(lines)
