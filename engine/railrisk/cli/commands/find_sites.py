from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railrisk.api.find_sites import find_sites, load_survey, with_survey
from railrisk.cli.options import (
    EditionOption,
    SetOption,
    assignments,
    deliver_file,
    refuse_overwriting,
    remark_lines,
)
from railrisk.cli.terminal import tell
from railrisk.cli.totals import verdict_lines
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, at_level, warning
from railrisk.core.text import joined, listed, say
from railrisk.files.study_archive import is_saved_study
from railrisk.files.workbook_extras import workbook_extras
from railrisk.roadrail.result import RoadRailResult, compact
from railrisk.study.opening import open_study
from railrisk.tables import Table
from railrisk.tables.schemas.sites import SITES


def command(
    lines: Annotated[Path, typer.Option(help=say("The railway lines."))],
    roads: Annotated[Path, typer.Option(help=say("Roads from OpenStreetMap or swissTLM3D."))],
    out: Annotated[
        Path,
        typer.Option(help=say("The table of sites. If it exists, your own values in it are kept.")),
    ],
    network: Annotated[
        Path | None,
        typer.Option(help=say("A network or a saved study, for trains, switches and ratings.")),
    ] = None,
    terrain: Annotated[
        list[Path] | None,
        typer.Option(help=say("A fine terrain model, or a folder or zip of tiles. Repeatable.")),
    ] = None,
    sites: Annotated[
        Path | None,
        typer.Option(help=say("Earlier sites or a survey sheet, whose own values are kept.")),
    ] = None,
    survey: Annotated[
        Path | None,
        typer.Option(help=say("A survey sheet (xlsx) to write. If it exists, it is read first.")),
    ] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
) -> None:
    """Find the sites where a road runs beside the track, and rate their best and worst case."""
    refuse_overwriting(out, [lines, roads, network, *(terrain or ()), survey])
    if survey is not None:
        refuse_overwriting(survey, [lines, roads, network])
        if survey.suffix.lower() != ".xlsx" or survey.resolve() == out.resolve():
            remedy = say("Give it a name of its own that ends in .xlsx.")
            raise InputError(Problem(say("The survey sheet is a workbook."), remedy, str(survey)))
    written_before = [path if path and path.is_file() else None for path in (out, survey)]
    earlier = _earlier(network, written_before[0], sites, written_before[1])
    result = find_sites(
        lines,
        roads,
        network=network,
        terrain=terrain,
        sites=earlier,
        edition=edition,
        parameters=assignments(changes),
    )
    if earlier is not None:
        doubts = at_level(earlier.reading_messages, "warning")
        result = replace(result, provenance=result.provenance.with_messages(doubts))
    table = result.provenance.remarked(compact(result.sites))
    moved = deliver_file(out, table, record=result.provenance.record(), continued=True)
    files = [out, out.with_name(f"{out.stem}.run.json")]
    if survey is not None and len(table):
        written, told = _write_survey(survey, result)
        files, moved = [*files, written], [*moved, *told]
    summary = [
        *verdict_lines(result),
        *remark_lines(result.provenance),
        say("Written: {files}", files=joined(files, ", ")),
    ]
    tell([*result.messages, *moved], summary)


def _write_survey(path: Path, result: RoadRailResult) -> tuple[Path, list[Message]]:
    """Writes the survey sheet.

    A workbook with more than the sheet stays as it is, and the new sheet goes beside it.
    """
    from railrisk.prepare.sites.survey import survey_sheet

    messages = []
    if path.is_file() and (extras := workbook_extras(path, SITES.name)):
        kept, path = path, path.with_name(f"{path.stem}-new.xlsx")
        text = say(
            "The workbook is left as it is, because it also holds {extras}. The new survey sheet "
            "is {file}.",
            extras=listed(extras),
            file=path.name,
        )
        messages.append(warning("survey_not_rewritten", text).about(kept.name))
    return path, [*messages, *deliver_file(path, survey_sheet(result.sites, result.provenance))]


def _earlier(network: Path | None, *files: Path | None) -> Table | None:
    """The sites of these files together; a later one wins."""
    earlier = None
    for file in filter(None, [network if network and is_saved_study(network) else None, *files]):
        if is_saved_study(file):
            table = open_study(file).sites
        else:
            table = load_survey(file, earlier, may_be_empty=True)
        if table is not None and len(table):
            earlier = with_survey(earlier, table)
    return earlier
