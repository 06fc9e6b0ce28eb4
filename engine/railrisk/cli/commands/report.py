from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railrisk.analysis.overview import overview_of
from railrisk.analysis.refusals import as_one_error, refusals
from railrisk.cli.options import (
    BlanksOption,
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
from railrisk.core.text import say, some_of
from railrisk.files import load_table
from railrisk.files.well_files import load_wells
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.model import TABLE_SCHEMAS, Study
from railrisk.study.opening import open_study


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
            metavar="NAME", help=say("Write only the statement on this building project.")
        ),
    ] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Write a report: one HTML file that works offline and prints on A4."""
    from railrisk.report.document import report_html

    files = {"paths": paths, "wells": wells, "sites": sites}
    refuse_overwriting(out, [network, *filter(None, files.values())])
    study = open_study(network, edition=edition, parameters=assignments(changes))
    given = {
        name: load_wells(file) if name == "wells" else load_table(file, TABLE_SCHEMAS[name])
        for name, file in files.items()
        if file
    }
    study = replace(study, **given)  # type: ignore[arg-type]
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    if project is not None:
        _write_statement(study, project, out)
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


def _write_statement(study: Study, name: str, out: Path) -> None:
    from railrisk.analysis.project import OUT_OF_REACH, assess_project, projects_of
    from railrisk.report.document import statement_html

    projects = {project.name: project for project in projects_of(study)}
    if name not in projects:
        remedy = (
            say("It has: {names}.", names=some_of(projects))
            if projects
            else say("Add one on the Workshop page, and save the study.")
        )
        raise InputError(Problem(say("The study has no project '{name}'.", name=name), remedy))
    if (found := assess_project(study, projects[name])) is None:
        raise InputError(OUT_OF_REACH.text)
    moved = deliver_file(out, statement_html(study, projects[name]).encode(errors="replace"))
    written = say("Written to {file}", file=out)
    tell(
        [*found.provenance.messages, *moved],
        [found.verdict.text, *remark_lines(found.provenance), written],
    )
