"""Residents and jobs from hectare grids, buildings and areas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Floats
from railrisk.core.coordinates import AREA, POINT
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, info, warning
from railrisk.core.text import plural, say
from railrisk.files import TableSource
from railrisk.files.formats import DataFile
from railrisk.files.layers import Geometries
from railrisk.parameters.settings import Settings
from railrisk.prepare import balance
from railrisk.prepare.balance import Account
from railrisk.prepare.inputs import INPUTS
from railrisk.prepare.people import office
from railrisk.prepare.people.collective import are_hectares, marked_collective, without_collective
from railrisk.prepare.people.grids import coarse_cell_notices, grid_of
from railrisk.prepare.people.rings import Patches, patches_of_polygon
from railrisk.prepare.raw.corridor import Corridor, despite_far_faults
from railrisk.prepare.raw.located import Located, locate
from railrisk.prepare.raw.opening import open_input
from railrisk.tables import Source, fold

_SMALL_AREA_M2 = 1000.0
_NO_ADDRESS = say("no exact address")
# No place loses so many of its people from one year to the next.
_THIN_YEAR_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class People:
    """The people of one file, with their balance.

    With `lacks_some`, the file has lost people who could live in any ring.
    """

    patches: Patches
    account: Account
    lacks_some: bool = False


def read_people(
    source: TableSource | DataFile,
    group: str,
    around: Corridor | None,
    settings: Settings,
    messages: list[Message],
) -> tuple[People, list[Source]]:
    schema = INPUTS[group]
    opened = open_input(source, group, schema, also=office.is_its_header)
    office.refuse_companions(opened)
    spellings = office.spellings(opened, group)
    opened = around.cut(opened) if around else opened
    table = despite_far_faults(
        opened, group, around, lambda rows: locate(rows, schema, (POINT, AREA), spellings)
    )
    messages += table.messages
    told = _doubts_about_header(table.headers[group])
    table = office.of_statistic(table, group)
    account = Account(group, table.numbers(group).sum())
    table = _placed(_latest(table, account, messages), account, told)
    if (marked := marked_collective(table, group, told)) is not None:
        account.leave_out(table.numbers(group)[marked].sum(), _NO_ADDRESS)
        table = table.take(~marked)
    people, is_area = table.numbers(group), shapely.area(table.geometries) > 0
    parts, sources = [], [table.source]
    if is_area.any():
        parts.append(_spread_over_areas(table.take(is_area), group, told))
    if not is_area.all():
        xy = table.xy[~is_area]
        choice = settings.word("population_points")
        grid = grid_of(xy, office.has_its_corners(opened), office.numbers_hectares(opened), choice)
        cells = _once_per_cell(
            Patches(grid.centres(xy), np.ones_like(xy) * grid.size, people[~is_area]), told
        )
        told.append(info("people_at_points", grid.describe(cells)))
        told += coarse_cell_notices(max(grid.size))
        parts.append(cells)
    patches = Patches.joined(parts)
    once = patches.people.sum()
    account.leave_out(round(people.sum() - once, 3), balance.REPEATED)
    if marked is None and office.is_its_grid(opened, table) and are_hectares(patches):
        patches = without_collective(patches, source, group, sources, told)
    account.leave_out(once - patches.people.sum(), _NO_ADDRESS)
    messages += [message.about(table.name) for message in told]
    return People(patches, account, bool(account.not_placed) or table.cut_short), sources


def _doubts_about_header(header: str) -> list[Message]:
    if fold(header).endswith(("empt", "beschaftigte")):
        text = say("The file counts employees, which overstates full-time equivalents.")
        return [assumption("employees", text)]
    if fold(header) == office.BARE_COUNT:
        text = say("The column '{header}' is taken as the number of people.", header=header)
        return [assumption("count_column", text)]
    return []


def _placed(table: Located, account: Account, messages: list[Message]) -> Located:
    if not (lost := shapely.is_missing(table.geometries)).any():
        return table
    people = table.numbers(account.quantity)[lost].sum()
    account.miss(people, balance.NO_PLACE)
    text = plural(
        "{count} row with {people:,.0f} people has no position and does not count.",
        "{count:,} rows with {people:,.0f} people have no position and do not count.",
        lost.sum(),
        people=people,
    )
    messages.append(warning("people_without_position", text))
    return table.take(~lost)


def _spread_over_areas(table: Located, group: str, messages: list[Message]) -> Patches:
    if (repeated := table.repeated_rows()).any():
        messages.append(_repeated(repeated.sum()))
        table = table.take(~repeated)
    people = table.numbers(group)
    text = plural(
        "{people:,.0f} people are spread evenly over {count} area.",
        "{people:,.0f} people are spread evenly over {count:,} areas.",
        len(people),
        people=people.sum(),
    )
    messages.append(info("people_in_areas", text))
    return _areas(table.geometries, people)


def _repeated(count: int) -> Message:
    text = plural(
        "{count} repeated cell counts once.", "{count:,} repeated cells count once.", count
    )
    return info("repeated_cells", text)


def _latest(table: Located, account: Account, messages: list[Message]) -> Located:
    years = table.numbers("year")
    if np.isnan(years).all() or years.min() == years.max():
        return table
    totals = pd.Series(table.numbers(account.quantity)).groupby(years).sum()
    if totals.iloc[-1] < _THIN_YEAR_SHARE * totals.max():
        message = say(
            "The latest year, {year:.0f}, has only {people:,.0f} people, and another has "
            "{most:,.0f}.",
            year=years.max(),
            people=totals.iloc[-1],
            most=totals.max(),
        )
        remedy = say("Keep only the year that is meant.")
        raise InputError(Problem(message, remedy, table.name, column=table.headers["year"]))
    account.leave_out(totals.iloc[:-1].sum(), balance.OTHER_YEARS)
    messages.append(
        info(
            "latest_year", say("The file has several years; {year:.0f} is taken.", year=years.max())
        ).about(table.name)
    )
    return table.take(years == years.max())


def _once_per_cell(cells: Patches, messages: list[Message]) -> Patches:
    """The cells without repeats.

    Two extracts that overlap repeat their cells; two buildings may well be alike.
    """
    if not cells.size.any():
        return cells
    rows = pd.DataFrame(np.column_stack([cells.xy.round(), cells.people]))
    once = ~rows.duplicated().to_numpy()
    if not once.all():
        messages.append(_repeated((~once).sum()))
    if differing := rows[once].duplicated([0, 1]).sum():
        text = plural(
            "{count} further row of the same cell is added.",
            "{count:,} further rows of the same cells are added.",
            differing,
        )
        messages.append(assumption("cells_added", text))
    return Patches(cells.xy[once], cells.size[once], cells.people[once])


def _areas(polygons: Geometries, people: Floats) -> Patches:
    """The people of polygons as patches.

    A grid cell or a house is a square around its centre; other shapes are filled with points.
    """
    area, bounds = shapely.area(polygons), shapely.bounds(polygons)
    size = bounds[:, 2:] - bounds[:, :2]
    simple = (area > 0.9 * size.prod(axis=1)) | (area < _SMALL_AREA_M2)
    size = size * np.sqrt(area / size.prod(axis=1))[:, None]
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    filled = [
        patches_of_polygon(*pair) for pair in zip(polygons[~simple], people[~simple], strict=True)
    ]
    return Patches.joined([Patches(centres[simple], size[simple], people[simple]), *filled])
