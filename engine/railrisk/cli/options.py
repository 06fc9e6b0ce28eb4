"""Options and output that the commands share."""

from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from railrisk.cli.headers import content_as_asked
from railrisk.cli.terminal import COMMAND, tell
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message
from railrisk.core.text import Text, joined, say
from railrisk.files.inputs import file_checksum
from railrisk.files.results import FOLDER_RECORD, write_results
from railrisk.files.writing import Content, is_stream, write_file
from railrisk.tables.provenance import Provenance

NetworkArgument = Annotated[Path, typer.Argument(help=say("A network table or a saved study."))]
OutFolder = Annotated[Path, typer.Option("--out", help=say("Folder for the results."))]
EditionOption = Annotated[
    int | None,
    typer.Option("--edition", help=say("2014, 2018 or 2023. Default: 2023, or the study's own.")),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help=say("Change a parameter; `railrisk parameters` lists them."),
    ),
]
BlanksOption = Annotated[
    bool,
    typer.Option(
        "--blanks-are-zero",
        help=say("Assume 0 for an empty cell of tonnes, people or trains, instead of unknown."),
    ),
]
BoundariesOption = Annotated[
    Path | None,
    typer.Option(
        "--boundaries",
        metavar="FILE",
        help=say("A layer of municipalities, for a network that lacks canton and municipality."),
    ),
]
CurvesOption = Annotated[bool, typer.Option("--curves", help=say("Also write curves.csv."))]

_OVERWRITING = say("The results would overwrite their own input.")


def assignments(texts: Iterable[str] | None, option: str = "--set") -> dict[str, str]:
    """The NAME=VALUE pairs of a repeated option."""
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals):
            message = say(
                "{option} '{text}' is not of the form NAME=VALUE.", option=option, text=text
            )
            raise InputError(Problem(message, say("Write NAME=VALUE.")))
        if pairs.setdefault(name, value) != value:
            message = say("{option} gives {name} two values.", option=option, name=name)
            raise InputError(Problem(message, say("Keep one.")))
    return pairs


def deliver(
    folder: Path, contents: Mapping[str, Content], provenance: Provenance, summary: str
) -> None:
    """Writes the results and run.json, then the messages and the summary."""
    _refuse_replacing_sources(folder, contents, provenance)
    record, inputs = (FOLDER_RECORD, provenance.record()), [s.name for s in provenance.sources]
    contents = {name: content_as_asked(content) for name, content in contents.items()}
    moved = write_results(folder, contents, COMMAND.get(), record, inputs)
    files = joined([*contents, FOLDER_RECORD], ", ")
    written = say("Written to {folder}: {files}", folder=folder, files=files)
    tell([*provenance.messages, *moved], [summary, *remark_lines(provenance), written])


def deliver_file(
    out: Path,
    content: Content,
    inputs: Iterable[Path | None] = (),
    record: dict[str, Any] | None = None,
    beside: Mapping[str, Content] = {},
    continued: bool = False,
) -> list[Message]:
    """Writes `out`, the files `beside` it and NAME.run.json. The messages are still to be told.

    `continued` says that the run has read `out`, and has taken over the user's values.
    """
    inputs = list(inputs)
    for name in (out.name, *beside):
        refuse_overwriting(out.with_name(name) if name else out, inputs)
    if is_stream(out):
        write_file(out, content)
        return []
    if out.is_symlink() and record is None:
        out = out.resolve()
    named = None if record is None else (f"{out.stem}.run.json", record)
    read = [*(file.name for file in inputs if file), *([out.name] if continued else [])]
    return write_results(out.parent, {out.name: content, **beside}, COMMAND.get(), named, read)


def remark_lines(provenance: Provenance) -> list[Text]:
    return [say("Remark: {remark}.", remark=provenance.remark)] if provenance.remark else []


def refuse_overwriting(out: Path, inputs: Iterable[Path | None]) -> None:
    for file in inputs:
        # A file that cannot be reached is reported where it is read or written.
        with suppress(OSError):
            if file is not None and out.samefile(file):
                remedy = say("Choose another name for --out.")
                raise InputError(Problem(_OVERWRITING, remedy, str(out)))


def _refuse_replacing_sources(folder: Path, names: Container[str], provenance: Provenance) -> None:
    """Refuses to write a result over one of its own input files.

    Users call their own tables sites.csv or segments.csv too.
    """
    for source in provenance.sources:
        path = folder / source.name
        if source.name in names and path.is_file() and file_checksum(path) == source.sha256:
            remedy = say("Choose another folder for --out.")
            raise InputError(Problem(_OVERWRITING, remedy, str(path)))
