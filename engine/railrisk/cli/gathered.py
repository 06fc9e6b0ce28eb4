"""The files of a screening that need all parts of a network: groups, and the segments as lines."""

from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import pandas as pd
import typer

from railrisk.analysis.groups import Groups
from railrisk.core.messages import Message
from railrisk.core.text import say
from railrisk.files.writing import Content
from railrisk.screening.result import MethodResult
from railrisk.tables.provenance import Provenance


class GisFormat(StrEnum):
    GPKG = "gpkg"
    GEOJSON = "geojson"


GroupByOption = Annotated[
    str | None,
    typer.Option(
        "--group-by",
        metavar="COLUMN",
        help=say(
            "Also write groups.csv: the kilometres per rating of each value, and its worst segment."
        ),
    ),
]
GisOption = Annotated[
    GisFormat | None, typer.Option("--gis", help=say("Also write the segments as lines for a GIS."))
]


class Gathered:
    def __init__(
        self, group_by: str | None, gis: GisFormat | None, closing: ExitStack, folder: Path | None
    ) -> None:
        self._groups = None if group_by is None else Groups(group_by, closing, folder)
        self._gis = gis
        self._lines: list[pd.DataFrame] = []

    def add(self, result: MethodResult) -> None:
        if self._groups is not None:
            self._groups.add(result)
        if self._gis is not None:
            from railrisk.charts.gis import segment_lines

            self._lines.append(segment_lines(result))

    def finish(self, provenance: Provenance) -> tuple[dict[str, Content], Provenance]:
        files: dict[str, Content] = {}
        messages: list[Message] = []
        if self._groups is not None:
            table, messages = self._groups.finish()
            files["groups.csv"] = provenance.stamp(table)
        if self._gis is not None:
            from railrisk.charts.gis import segment_layer_bytes

            lines = pd.concat(self._lines, ignore_index=True)
            files[f"segments.{self._gis}"] = segment_layer_bytes(lines, self._gis)
        return files, provenance.with_messages(messages)
