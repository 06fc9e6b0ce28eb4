"""Switches that a map lacks where the railway can hardly do without."""

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.core.text import say
from railrisk.prepare.lines.job import Columns, Job
from railrisk.prepare.lines.walking import Position, elements_within


def with_unmapped_switches(job: Job, columns: Columns, given: Columns, fill: object) -> Columns:
    """Assumes switches where a map is unlikely to be right in showing none.

    In a station or at a junction, the class `none` from a map gives way to `fill`, or to `few`. The
    value stays marked as assumed. `given` are the user's own columns, which win later.
    """
    if "near_switch" not in columns:
        return columns
    own = given.reindex(columns=["track_type", "switch_class"])
    in_station = (columns["track_type"] == "station") | (own["track_type"] == "station")
    mapped_none = (columns["switch_class"] == "none") & own["switch_class"].isna()
    at_junction = _at_junctions(job)
    lacking = mapped_none & columns["near_switch"].notna() & (in_station | at_junction)
    # A branch without any mapped switch leaves the class open where it is merged into its line.
    unstated = columns["switch_class"].isna() & own["switch_class"].isna()
    lacking |= unstated & job.railway.merged & at_junction
    if extent := job.extent(lacking):
        text = say(
            "On {extent}, in stations or at junctions, the map has no switch. The map may be "
            "incomplete, so switches are assumed there.",
            extent=extent,
        )
        job.assume("switches_not_mapped", text)
    return columns.assign(
        switch_class=columns["switch_class"].mask(lacking, str(fill or "few")),
        near_switch=columns["near_switch"].mask(lacking, True),
    )


def _at_junctions(job: Job) -> Bools:
    """Whether each sub-element is within a switch's reach of a junction.

    That is where a train can go on in two ways, or a line begins. A branch counts as one with its
    line until it is far enough, so its switch lies before the fork.
    """
    railway, near = job.railway, np.zeros(len(job.railway), dtype=np.bool_)
    forks = [state for state, ways in railway.links.items() if len({to for to, _ in ways}) > 1]
    numbered = railway.marks[railway.marks["numbered"]].drop_duplicates(["element", "line"])
    lines = np.bincount(numbered["element"], minlength=len(railway))
    changes = np.flatnonzero((np.diff(lines) != 0) & (np.diff(railway.run) == 0))
    reach_m = job.settings.number("switch_reach_m")
    for element, against in (divmod(state, 2) for state in (*forks, *(2 * changes).tolist())):
        end = Position(element, railway.length[element] * (0.5 - against))
        near[list(elements_within(railway.links, end, reach_m))] = True
    return near
