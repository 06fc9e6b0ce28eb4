from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railrisk.analysis.overview import overview_of
from railrisk.analysis.refusals import as_one_error, refusals
from railrisk.cli.options import (
    BlanksOption,
    BoundariesOption,
    EditionOption,
    NetworkArgument,
    SetOption,
    assignments,
    deliver_file,
    refuse_overwriting,
    remark_lines,
)
from railrisk.cli.terminal import tell
from railrisk.core.text import say
from railrisk.files import load_table
from railrisk.files.well_files import load_wells
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.model import TABLE_SCHEMAS
from railrisk.study.opening import open_study
from railrisk.study.regions import with_regions


def command(
    network: NetworkArgument,
    out: Annotated[Path, typer.Option("--out", help=say("The HTML file to write."))],
    paths: Annotated[
        Path | None, typer.Option(help=say("Spill paths. Default: the study's."))
    ] = None,
    wells: Annotated[Path | None, typer.Option(help=say("Wells. Default: the study's."))] = None,
    sites: Annotated[
        Path | None, typer.Option(help=say("Road-rail sites. Default: the study's."))
    ] = None,
    project: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help=say("Write only the risk report on this building project.")
        ),
    ] = None,
    boundaries: BoundariesOption = None,
    edition: EditionOption = None,
    changes: SetOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Write a report: one HTML file that works offline and prints on A4."""
    from railrisk.report.document import report_html

    files = {"paths": paths, "wells": wells, "sites": sites}
    refuse_overwriting(out, [network, boundaries, *filter(None, files.values())])
    study = open_study(network, edition=edition, parameters=assignments(changes))
    study = with_regions(study, boundaries)
    given = {
        name: load_wells(file) if name == "wells" else load_table(file, TABLE_SCHEMAS[name])
        for name, file in files.items()
        if file
    }
    study = replace(study, **given)  # type: ignore[arg-type]
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    if project is not None:
        from railrisk.cli.project_report import deliver_project

        deliver_project(study, project, out)
        return
    overview = overview_of(study)
    if errors := overview.faults:
        raise as_one_error(errors)
    if not overview.result.rated and overview.road_rail is None:
        raise as_one_error(refusals(overview.result))
    moved = deliver_file(out, report_html(study).encode(errors="replace"))
    written = say("Written to {file}", file=out)
    summary = [overview.verdict.text, *remark_lines(overview.provenance), written]
    tell([*overview.provenance.messages, *moved], summary)
