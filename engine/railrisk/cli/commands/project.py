from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from railrisk.cli.options import (
    BlanksOption,
    EditionOption,
    NetworkArgument,
    SetOption,
    assignments,
    refuse_overwriting,
)
from railrisk.cli.project_report import deliver_project
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import listed, say, some_of
from railrisk.files import SeveralLayersError
from railrisk.files.study_archive import STUDY_SUFFIX
from railrisk.study.blanks import with_blanks_assumed_zero
from railrisk.study.building_project import place_fields
from railrisk.study.measures import parse_measure, with_changed, with_measure
from railrisk.study.opening import open_study
from railrisk.study.outline import read_place
from railrisk.study.project_notes import USES

_People = float | None
_Words = str | None
_USE_HELP = say("Its use: {choices}.", choices=listed(USES, either=True))


def command(
    network: NetworkArgument,
    outline: Annotated[Path, typer.Option(help=say("A GIS or CAD file with the plot's outline."))],
    name: Annotated[
        str,
        typer.Option(help=say("The project's name. A study's project of that name is changed.")),
    ],
    out: Annotated[
        Path, typer.Option("--out", help=say("The report (.html) or the study (.railrisk)."))
    ],
    residents: Annotated[_People, typer.Option(help=say("Residents that it adds."))] = None,
    jobs: Annotated[_People, typer.Option(help=say("Jobs that it adds."))] = None,
    visitors_day: Annotated[
        _People, typer.Option(help=say("Visitors present on average by day."))
    ] = None,
    visitors_night: Annotated[
        _People, typer.Option(help=say("Visitors present on average by night."))
    ] = None,
    use: Annotated[_Words, typer.Option(help=_USE_HELP)] = None,
    layer: Annotated[_Words, typer.Option(help=say("The outline's layer in the file."))] = None,
    notes: Annotated[
        Path | None,
        typer.Option(
            help=say(
                "A TOML file with the reference value, future state, measures, conclusion and "
                "title block."
            )
        ),
    ] = None,
    edition: EditionOption = None,
    changes: SetOption = None,
    blanks_are_zero: BlanksOption = False,
) -> None:
    """Add a building project, and write its risk report or the study."""
    inputs = [network, outline, notes]
    refuse_overwriting(out, inputs)
    if out.suffix.lower() not in (".html", ".htm", STUDY_SUFFIX):
        remedy = say("End its name in .html for the report, or in .railrisk for the study.")
        raise InputError(Problem(say("The kind of file to write is not known."), remedy, str(out)))
    study = open_study(network, edition=edition, parameters=assignments(changes))
    if blanks_are_zero:
        study = with_blanks_assumed_zero(study)
    try:
        place, messages = read_place(outline, layer)
    except SeveralLayersError as error:
        remedy = say("Choose one with --layer: {names}.", names=some_of(error.names, 20))
        raise InputError(replace(error.problems[0], remedy=remedy)) from error
    given = {
        "residents": residents,
        "jobs": jobs,
        "visitors_day": visitors_day,
        "visitors_night": visitors_night,
        "use": use,
        "notes": notes and _read_notes(notes),
    }
    fields = {"kind": "building_project", "name": name.strip(), "enabled": True}
    same = (m for m in study.measures if (m.kind, m.name) == (fields["kind"], fields["name"]))
    held = next(same, None)
    project = parse_measure(
        ({} if held is None else held.model_dump())
        | fields
        | place_fields(place)
        | {field: value for field, value in given.items() if value is not None}
    )
    measures = (with_measure if held is None else with_changed)(study.measures, project)
    at = -1 if held is None else study.measures.index(held)
    deliver_project(replace(study, measures=measures), measures[at].name, out, inputs, messages)


def _read_notes(file: Path) -> dict[str, object]:
    import tomllib

    try:
        notes = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        message = say("The file cannot be read as TOML ({detail}).", detail=str(error)[:200])
        remedy = say("Save it as UTF-8, with each text in quotation marks.")
        raise InputError(Problem(message, remedy, str(file))) from error
    # TOML reads 2026-03-01 as a date and 1.0 as a number.
    if isinstance(block := notes.get("title_block"), dict):
        notes["title_block"] = {name: str(value) for name, value in block.items()}
    return notes
