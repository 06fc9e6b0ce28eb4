"""One segment of a study as a study of its own, for questions that need it rated many times."""

from dataclasses import replace

from railrisk.core.arrays import Bools
from railrisk.environment.wells import are_cantonal, beyond_the_wells
from railrisk.screening.segments import Segments
from railrisk.study.model import Study
from railrisk.tables import Table
from railrisk.tables.doubts import Cells
from railrisk.tables.marks import INCOMPLETE, with_mark
from railrisk.tables.schemas.network import NETWORK


def excerpt(study: Study, segment: str) -> Study:
    """A study of one segment, with the study's measures worked into its cells.

    It rates the segment as the study does.
    """
    network = study.network_for(NETWORK)
    segments = Segments(network)
    network = part_of(study, segments.of_row == segments.position(segment))
    return Study(network, paths_of(study, network), study.wells, settings=study.settings)


def part_of(study: Study, chosen: Bools) -> Table:
    """Some rows of the study's network, with the doubt about wells that the other rows cause."""
    network, wells = study.network_for(NETWORK), study.wells
    part = with_rows(network, chosen)
    if wells is None or not are_cantonal(wells):
        return part
    beyond = beyond_the_wells(network, wells, study.settings)[0][chosen]
    unknown = beyond & Cells(part).empty("well_l_min")
    return replace(part, given=with_mark(part.given, INCOMPLETE, ["well_l_min"], unknown))


def paths_of(study: Study, part: Table) -> Table | None:
    """The study's paths that start from this part of its network."""
    if (paths := study.paths) is None:
        return None
    return with_rows(paths, paths.frame["id"].isin(part.frame["id"]).to_numpy())


def with_rows(table: Table, chosen: Bools) -> Table:
    return replace(
        table,
        frame=table.frame[chosen].reset_index(drop=True),
        given=table.given[chosen].reset_index(drop=True),
        rows=table.rows[chosen],
    )
