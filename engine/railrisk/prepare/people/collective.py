"""People without an exact address, whom the statistics office puts on a municipality's centre.

The hectare grid includes them. Since 2024 it marks their rows in the column NOLOC; before, a table
of that name listed them by hectare.
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.coordinates import POINT
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say
from railrisk.files import TableSource
from railrisk.files.formats import DataFile, identify, members_named
from railrisk.prepare.inputs import INPUTS
from railrisk.prepare.people import office
from railrisk.prepare.people.grids import HECTARE_M
from railrisk.prepare.people.rings import Patches
from railrisk.prepare.raw.located import Located, locate
from railrisk.prepare.raw.opening import open_input
from railrisk.tables import Source, fold
from railrisk.tables.cells import as_text

_NOLOC = re.compile("_noloc", re.IGNORECASE)


def are_hectares(cells: Patches) -> bool:
    return bool(len(cells.size)) and bool(np.allclose(cells.size, HECTARE_M, rtol=0.02))


def marked_collective(table: Located, group: str, messages: list[Message]) -> Bools | None:
    """The rows that the grid itself marks. None if it has no such column."""
    header = next((h for h in table.unused if fold(str(h)) == office.NO_ADDRESS), None)
    if header is None:
        return None
    marked = (
        as_text(table.unused[header]).str.strip().str.lower().isin(["1", "1.0", "true"]).to_numpy()
    )
    if marked.all():
        raise office.only_collective(table.name)
    if marked.any():
        text = plural(
            "{people:,.0f} people without an exact address are left out, in {count} row that the "
            "statistics office marks so.",
            "{people:,.0f} people without an exact address are left out, in {count:,} rows that "
            "the statistics office marks so.",
            marked.sum(),
            people=table.numbers(group)[marked].sum(),
        )
        messages.append(assumption("collective_taken_out", text))
    return marked


def without_collective(
    cells: Patches,
    grid: TableSource | DataFile,
    group: str,
    sources: list[Source],
    messages: list[Message],
) -> Patches:
    companion = _companion(grid) if isinstance(grid, DataFile) else None
    if companion is None:
        text = say(
            "People without an exact address are placed on the centre hectare of their "
            "municipality, so the risk near it may be overestimated. To take them out, give the "
            "statistics office's zip file with its NOLOC table."
        )
        messages.append(warning("collective_hectares", text))
        return cells
    opened = open_input(companion, group, INPUTS[group], also=office.is_its_header)
    if opened.raw.frame.empty:
        return cells
    table = locate(opened, INPUTS[group], (POINT,), office.spellings(opened, group))
    sources += [table.source] if table.source not in sources else []
    listed = pd.Series(table.numbers(group)).groupby(_hectare(table.xy + HECTARE_M / 2)).sum()
    hectares = pd.Series(_hectare(cells.xy))
    collective = hectares.map(listed).fillna(0.0).mask(hectares.duplicated(), 0.0).to_numpy()
    taken = np.minimum(collective, cells.people)
    text = plural(
        "{people:,.0f} people without an exact address are taken out of {count} collective "
        "hectare, as {file} lists them.",
        "{people:,.0f} people without an exact address are taken out of {count:,} collective "
        "hectares, as {file} lists them.",
        (taken > 0).sum(),
        people=taken.sum(),
        file=companion.file.name.rpartition("/")[2],
    )
    messages.append(assumption("collective_taken_out", text))
    return Patches(cells.xy, cells.size, cells.people - taken)


def _companion(grid: DataFile) -> DataFile | None:
    """The grid's NOLOC file, if there is one.

    It lies in the grid's archive, or beside it under the name that the office gives it.
    """
    if found := members_named(grid.given, _NOLOC):
        return found[0] if len(found) == 1 else None
    if not isinstance(path := grid.given.content, Path):
        return None
    for beside in path.parent.glob("*_[Nn][Oo][Ll][Oo][Cc]*"):
        if _NOLOC.sub("", beside.name).lower() == path.name.lower():
            return identify(beside)
    return None


def _hectare(centres: Floats) -> Floats:
    return np.asarray((centres // HECTARE_M) @ [1e5, 1.0])
