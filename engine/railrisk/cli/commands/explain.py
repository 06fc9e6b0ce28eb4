from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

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
from railrisk.core.text import joined, say
from railrisk.files import load_table
from railrisk.files.well_files import load_wells
from railrisk.report.workbook.segment import segment_workbook
from railrisk.screening.verdicts import RISK_LABELS, range_sentences, status_and_ratio
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.opening import open_study
from railrisk.study.results.screening import indicator_result
from railrisk.tables.schemas.paths import PATHS


def command(
    network: NetworkArgument,
    segment: Annotated[str, typer.Option(metavar="ID", help=say("The segment to explain."))],
    out: Annotated[Path, typer.Option("--out", help=say("A file ending in .xlsx."))],
    risk: Annotated[
        Literal["people", "surface", "ground"], typer.Option(help=say("The risk to explain."))
    ] = "people",
    paths: Annotated[
        Path | None, typer.Option(help=say("Spill paths. Default: the study's."))
    ] = None,
    wells: Annotated[Path | None, typer.Option(help=say("Wells. Default: the study's."))] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Write a segment's calculation as an Excel workbook of live formulas."""
    refuse_overwriting(out, [network, paths, wells])
    if out.suffix.lower() != ".xlsx":
        message = say("The calculation is written as an Excel workbook.")
        raise InputError(Problem(message, say("End the name in .xlsx."), str(out)))
    study = open_study(network, edition=edition, parameters=assignments(changes))
    study = replace(
        study,
        paths=study.paths if paths is None else load_table(paths, PATHS),
        wells=study.wells if wells is None else load_wells(wells),
    )
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    rated = indicator_result(study, "deaths" if risk == "people" else risk)
    moved = deliver_file(out, segment_workbook(rated, segment), [network, paths, wells])
    row = rated.row(segment)
    rating = status_and_ratio(row["status"], row["ratio"], row["lacks"], rated.criteria)
    found = joined([segment, RISK_LABELS[rated.indicator], rating], ": ")
    written = say("Written to {file}", file=out)
    summary = [found, *range_sentences(rated, segment), *remark_lines(rated.provenance), written]
    tell([*rated.messages, *moved], summary)
