"""The network's columns of people in the rings."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.text import say
from railrisk.files.inputs import FileSource
from railrisk.prepare import balance
from railrisk.prepare.balance import Account
from railrisk.prepare.doubts import with_doubt
from railrisk.prepare.inputs import KINDS
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.people.cells import cells_near
from railrisk.prepare.people.population import People
from railrisk.prepare.people.raster import read_raster_people
from railrisk.prepare.people.reach import reach_of_data
from railrisk.prepare.people.rings import count_rings
from railrisk.prepare.people.stations import Stations, present_per_passenger
from railrisk.prepare.possible import overfull_hectares
from railrisk.tables import Source
from railrisk.tables.marks import INCOMPLETE
from railrisk.tables.schemas.network import RING_RADII_M


def people_columns(
    job: Job,
    people: Mapping[str, People | FileSource],
    sources: list[Source],
    progress: Callable[[float, str], None],
) -> tuple[Columns, pd.DataFrame | None]:
    """Residents, jobs and how far around each place both are known; and the cells counted."""
    centres = job.railway.xy[job.railway.inside].round(2)
    groups = [group for group in ("residents", "jobs") if group in people]
    columns: dict[str, Floats] = {}
    reaches = []
    counted: dict[str, People] = {}
    short: dict[str, Bools] = {}
    for done, group in enumerate(groups):

        def report(share: float, done: int = done, group: str = group) -> None:
            progress(
                (done + share) / len(groups), say("Counting: {input}", input=KINDS[group].label)
            )

        report(0.0)
        if not isinstance(given := people[group], People):
            cells, source = read_raster_people(given, group, centres, job.settings, job.messages)
            given = People(cells, Account(group, cells.people.sum()))
            sources.append(source)
        counted[group], cells = given, given.patches
        job.messages += overfull_hectares(cells, group, centres)
        counts = count_rings(centres, cells, report)
        reaches.append(reach_of_data(centres, cells))
        partial = (reaches[-1][:, None] < RING_RADII_M) | given.lacks_some
        # To find nobody in a ring says nothing unless the data cover all of it.
        unknown = (counts.round(6) == 0) & (reaches[-1][:, None] < RING_RADII_M)
        columns |= _by_ring(group, np.where(unknown, np.nan, counts))
        short |= {f"{group}_{r}": partial[:, ring] for ring, r in enumerate(RING_RADII_M)}
        if not counts.any():
            job.warn(
                "nobody_near",
                say(
                    "{input}: nobody is within {metres:,} m of the lines. Is the file of another "
                    "area?",
                    input=KINDS[group].label,
                    metres=RING_RADII_M[-1],
                ),
            )
    if reaches:
        columns["population_reach_m"] = np.floor(np.min(reaches, axis=0).clip(max=RING_RADII_M[-1]))
        text = say(
            "Within the outline of the population data, a place without a cell counts as "
            "uninhabited."
        )
        job.assume("unlisted_is_empty", text)
    near = cells_near(centres, {group: given.patches for group, given in counted.items()})
    for group, given in counted.items():
        placed = 0.0 if near is None else near[group].sum()
        given.account.leave_out(round(given.patches.people.sum() - placed, 3), balance.ELSEWHERE)
        job.messages.append(given.account.closed(placed))
    return _of_inside(job, columns, short), near


def with_reach_of_platforms(job: Job, columns: Columns) -> Columns:
    """Sets the reach of the population data to 0 where neither it nor any people are given.

    Platform users alone must not pass for all the people near the line.
    """
    others = columns.filter(regex="^(residents|jobs)_").notna().any(axis=1)
    reach = columns.reindex(columns=["population_reach_m"])["population_reach_m"]
    return columns.assign(population_reach_m=reach.mask(reach.isna() & ~others, 0.0))


def platform_columns(job: Job, stations: Stations, in_station: Bools) -> Columns:
    """The columns of the people on platforms.

    The platforms of a station that only another file knows stay unknown.
    """
    centres = job.railway.xy[job.railway.inside].round(2)
    passengers = count_rings(centres, stations.passengers)
    columns: dict[str, Floats] = {}
    unlisted = (in_station & ~stations.area)[job.railway.inside] & ~passengers[:, :-1].any(axis=1)
    passengers[unlisted, :2] = np.nan
    short: dict[str, Bools] = {}
    uncounted = count_rings(centres, stations.uncounted) > 0
    uncounted[:, 0] |= stations.doubtful[job.railway.inside]
    for group, present in present_per_passenger(job).items():
        columns |= _by_ring(group, passengers * present)
        short |= {f"{group}_{r}": uncounted[:, ring] for ring, r in enumerate(RING_RADII_M)}
    indoors = np.full(len(passengers), job.settings.number("platform_indoor_share"))
    return _of_inside(job, columns | {"extra_indoor_share": indoors}, short)


def _by_ring(group: str, counts: Floats) -> dict[str, Floats]:
    return {f"{group}_{r}": counts[:, ring].round(6) for ring, r in enumerate(RING_RADII_M)}


def _of_inside(job: Job, columns: dict[str, Floats], short: dict[str, Bools]) -> Columns:
    frame = pd.DataFrame(columns, index=np.flatnonzero(job.railway.inside))
    for name, rows in short.items():
        frame = with_doubt(frame, INCOMPLETE, [name], rows)
    return frame.reindex(job.columns().index)
