"""A study as one file. Every file that was ever saved must open, so the fields below must stay."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, FiniteFloat, ValidationError

from railrisk.core.arrays import Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.core.version import __version__
from railrisk.files import FileSource
from railrisk.files.study_archive import StudyArchive, archive_bytes, damaged_study, read_archive
from railrisk.parameters.settings import Settings
from railrisk.study.changes import tables_in
from railrisk.study.earlier_marks import with_marks_from_messages
from railrisk.study.faults import fault_text
from railrisk.study.ids import LONGEST_ID
from railrisk.study.measure_base import Name
from railrisk.study.measures import Measure
from railrisk.study.model import EARLIER_SCHEMAS, STORED_SCHEMAS, Study
from railrisk.study.ranges import FactorRange
from railrisk.study.stored_messages import StoredMessage, from_format_1
from railrisk.study.stored_release import StoredRelease, release_record
from railrisk.study.stretch import Stretch
from railrisk.study.title_block import TitleBlock
from railrisk.tables import RawTable, Source, Table, check

_RowNumber = Annotated[int, Field(ge=0, le=2**31)]
_SHOWN_FAULTS = 10


class _Stored(BaseModel):
    # A field that this version does not know may change the numbers, so it is never skipped.
    model_config = ConfigDict(extra="forbid")


class _Origin(_Stored):
    """Where a table came from. `rows` are runs of its row numbers there: first and last."""

    file: str
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    rows: list[tuple[_RowNumber, _RowNumber]]
    messages: tuple[StoredMessage, ...] = ()
    # Format 1 has these in place of the messages.
    notices: tuple[str, ...] = ()


class _Stretch(_Stored):
    name: Name
    column: str
    values: tuple[str, ...] = Field(min_length=1)
    km: tuple[FiniteFloat, FiniteFloat] | None = None
    id: str = Field(default="", max_length=LONGEST_ID)


class _Earlier(_Stored):
    edition: int
    parameters: dict[str, bool | float | str | None]
    same_edition: bool = False

    def settings(self) -> Settings:
        return Settings(self.edition).with_values(self.parameters)


_TableName = Literal[
    "network",
    "paths",
    "wells",
    "sites",
    "cells",
    "earlier_network",
    "earlier_paths",
    "earlier_wells",
]


class _Description(_Stored):
    version: str
    edition: int
    parameters: dict[str, bool | float | str | None]
    measures: tuple[Measure, ...]
    ranges: tuple[FactorRange, ...]
    release: StoredRelease = StoredRelease()
    comments: dict[str, str]
    tables: dict[_TableName, _Origin]
    earlier: _Earlier | None = None
    stretches: tuple[_Stretch, ...] = ()
    title_block: TitleBlock = TitleBlock()


def study_bytes(study: Study) -> bytes:
    frames = {name: table.given for name, table in tables_in(study).items()}
    return archive_bytes(study_description(study), frames)


def study_description(study: Study) -> dict[str, Any]:
    """The description of a study: all but the cells of its tables. Drafts hold the same."""
    tables = tables_in(study)
    return {
        "version": __version__,
        "edition": study.settings.edition,
        "parameters": dict(study.settings.changes),
        "release": release_record(study.release),
        "measures": [measure.model_dump(mode="json") for measure in study.measures],
        "ranges": [edited.model_dump(mode="json") for edited in study.ranges],
        "comments": dict(study.comments),
        "stretches": [_Stretch(**vars(own)).model_dump(mode="json") for own in study.stretches],
        "title_block": asdict(study.title_block),
        "tables": {name: _origin(table) for name, table in tables.items()},
    } | _earlier_description(study)


def _earlier_description(study: Study) -> dict[str, Any]:
    if (settings := study.earlier_settings) is None:
        return {}
    earlier = _Earlier(
        edition=settings.edition, parameters=dict(settings.changes), same_edition=study.same_edition
    )
    return {"earlier": earlier.model_dump()}


def read_study(source: FileSource) -> Study:
    """Checks the tables, parameters and measures as any input. Raises `InputError`."""
    archive = read_archive(source)
    try:
        return study_from(archive)
    except InputError as error:
        problems = [_within(archive.file.name, problem) for problem in error.problems]
        if (saved_by := str(archive.description.get("version", __version__))) != __version__:
            message = say(
                "It was saved by railrisk {saved}, and this is {version}.",
                saved=saved_by[:40],
                version=__version__,
            )
            problems.append(Problem(message, say("If that is newer, update."), archive.file.name))
        raise InputError(problems) from error


def study_from(archive: StudyArchive) -> Study:
    try:
        stored = _Description.model_validate(archive.description)
    except ValidationError as error:
        raise InputError(_faults(error)) from error
    if "network" not in stored.tables or stored.tables.keys() != archive.frames.keys():
        raise damaged_study(
            archive.file, say("It lacks a table, or holds one that it does not list.")
        )
    tables = {name: _table(archive, name, origin) for name, origin in stored.tables.items()}
    earlier = stored.earlier
    return Study(
        network=with_marks_from_messages(tables["network"]),
        paths=tables.get("paths"),
        wells=tables.get("wells"),
        sites=tables.get("sites"),
        settings=Settings(stored.edition).with_values(stored.parameters),
        comments=stored.comments,
        release=stored.release.release(),
        measures=stored.measures,
        ranges=stored.ranges,
        cells=tables.get("cells"),
        earlier_network=tables.get("earlier_network"),
        earlier_paths=tables.get("earlier_paths"),
        earlier_wells=tables.get("earlier_wells"),
        earlier_settings=earlier.settings() if earlier else None,
        same_edition=bool(earlier and earlier.same_edition),
        stretches=tuple(Stretch(**dict(own)) for own in stored.stretches),
        title_block=stored.title_block,
    )


def _origin(table: Table) -> dict[str, Any]:
    return {
        "file": table.source.name,
        "sha256": table.source.sha256,
        "rows": _runs(table.rows),
        "messages": [
            StoredMessage.of(message).model_dump(exclude_defaults=True)
            for message in table.reading_messages
        ],
    }


def _runs(rows: Ints) -> list[list[int]]:
    """The first and the last row of each run of consecutive rows.

    >>> _runs(np.array([2, 3, 4, 7]))
    [[2, 4], [7, 7]]
    """
    runs = np.split(rows, np.flatnonzero(np.diff(rows) != 1) + 1)
    return [[int(run[0]), int(run[-1])] for run in runs if len(run)]


def _table(archive: StudyArchive, name: str, origin: _Origin) -> Table:
    frame = archive.frames[name]
    if sum(max(last - first + 1, 0) for first, last in origin.rows) != len(frame):
        raise damaged_study(
            archive.file, say("The table {name} has other rows than it lists.", name=name)
        )
    rows = [np.arange(first, last + 1) for first, last in origin.rows]
    numbered = frame.set_axis(pd.Index(np.concatenate([np.arange(0), *rows])))
    try:
        messages = (*map(from_format_1, origin.notices), *(m.message() for m in origin.messages))
    except ValueError as error:
        raise damaged_study(
            archive.file, say("A message on the table {name} is faulty.", name=name)
        ) from error
    raw = RawTable(numbered, Source(origin.file, origin.sha256), messages)
    return check(raw, (STORED_SCHEMAS | EARLIER_SCHEMAS)[name])


def _faults(error: ValidationError) -> Iterator[Problem]:
    for fault in error.errors()[:_SHOWN_FAULTS]:
        message = say(
            "The saved study cannot be used at {fault}", fault=fault_text(fault, fault["loc"])
        )
        yield Problem(message, say("Use another copy, or have it saved again."))


def _within(study_file: str, problem: Problem) -> Problem:
    if problem.file in ("", study_file):
        return replace(problem, file=study_file)
    return replace(
        problem, file=say("{study}, table from {file}", study=study_file, file=problem.file)
    )
