from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.compare import NetworkComparison, comparison_of, screening_of, study_with_earlier
from railrisk.cli.gathered import GisOption
from railrisk.cli.options import BoundariesOption, OutFolder, SetOption, assignments, deliver
from railrisk.core.text import say
from railrisk.files.writing import Content


def command(
    old: Annotated[Path, typer.Argument(help=say("The earlier network, or its saved study."))],
    new: Annotated[Path, typer.Argument(help=say("The new network, or its saved study."))],
    out: OutFolder,
    old_paths: Annotated[Path | None, typer.Option(help=say("The earlier spill paths."))] = None,
    old_wells: Annotated[Path | None, typer.Option(help=say("The earlier wells."))] = None,
    paths: Annotated[
        Path | None, typer.Option(help=say("Spill paths. Default: the study's."))
    ] = None,
    wells: Annotated[Path | None, typer.Option(help=say("Wells. Default: the study's."))] = None,
    old_edition: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help=say("The edition for the earlier network alone.")),
    ] = None,
    edition: Annotated[
        int | None,
        typer.Option(
            metavar="YEAR", help=say("One edition for both. Default: each keeps its own.")
        ),
    ] = None,
    changes: SetOption = None,
    group_by: Annotated[
        str | None,
        typer.Option(
            metavar="COLUMN", help=say("Also write groups.csv: the kilometres of each value.")
        ),
    ] = None,
    boundaries: BoundariesOption = None,
    gis: GisOption = None,
    xlsx: Annotated[
        bool, typer.Option("--xlsx", help=say("Also write each table for Excel."))
    ] = False,
    report: Annotated[
        bool,
        typer.Option(
            "--report", help=say("Also write report.html, with a chapter on the changes.")
        ),
    ] = False,
) -> None:
    """Compare a screening with an earlier one: what has changed, where, and why."""
    study = study_with_earlier(
        screening_of(old, old_paths, old_wells, boundaries, edition),
        screening_of(new, paths, wells, boundaries, edition),
        old_edition,
        edition,
        assignments(changes),
    )
    found = comparison_of(study, group_by)
    tables = {"km": found.km, "changes": found.changes, "dropped": found.dropped}
    if found.groups is not None:
        tables["groups"] = found.groups
    files: dict[str, Content] = {
        f"{name}.{suffix}": found.provenance.stamp(table)
        for suffix in (("csv", "xlsx") if xlsx else ("csv",))
        for name, table in tables.items()
    }
    if gis is not None:
        from railrisk.charts.periods import change_layer_bytes

        files[f"changes.{gis}"] = change_layer_bytes(found, gis)
    if report:
        from railrisk.report.document import report_html

        files["report.html"] = report_html(study).encode(errors="replace")
    deliver(out, files, found.provenance, _summary(found))


def _summary(found: NetworkComparison) -> str:
    risks = list(found.risks.values())
    sides = say("{earlier} against {now}", earlier=risks[0].names[0], now=risks[0].names[1])
    return "\n".join(map(str, [sides, found.matched, *(risk.sentence for risk in risks)]))
