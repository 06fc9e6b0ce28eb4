"""Joins cross-sections into road sections: one road beside the track, however it was cut up."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.prepare.lines.tracks import chains_of, dot
from railrisk.prepare.sites.cross_sections import CrossSections, cross

# A section runs on across a gap such as a junction, if the road keeps its course.
_GAP_M, _OFFSET_M, _OFFSET_PER_M = 25.0, 2.0, 0.2
_ON_THE_TRACK_M = 0.25


@dataclass(frozen=True, eq=False)
class RoadSections:
    """The sections of road beside the track.

    `cross_sections` run along one section after another; `forward` where that is as they are drawn.
    `section_m` is the whole length of each one's section, and `begins` marks the first of each.
    """

    cross_sections: CrossSections
    forward: Bools
    begins: Bools
    section_m: Floats


def join_cross_sections(
    cross_sections: CrossSections, case: Ints, least_length_m: float
) -> RoadSections:
    """Joins the cross-sections into road sections.

    Where a road forks, it runs on in the branch of the same `case`, or else the straightest.
    """
    broken = (np.diff(cross_sections.number) != 1) | np.diff(cross_sections.track_on_left)
    first = np.flatnonzero(np.append(True, broken)[: len(cross_sections)])
    counts = np.diff(first, append=len(cross_sections))
    partners = _partners(cross_sections, case, first, first + counts - 1)
    chains = chains_of(len(first), partners)
    passed = [(*link, at == 0) for chain in chains for at, link in enumerate(chain)]
    runs, ahead, begins = np.array(passed, np.intp).reshape(-1, 3).T
    counts = counts[runs]
    run = np.repeat(np.arange(len(runs)), counts)
    step = np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    forward = ahead[run] == 1
    order = first[runs][run] + np.where(forward, step, counts[run] - 1 - step)
    starts = (begins[run] == 1) & (step == 0)
    section, pieces = np.cumsum(starts) - 1, cross_sections.pieces[order]
    # With the gaps, which the road spans too.
    to_next_m = np.hypot(*np.diff(pieces.middle, axis=0, prepend=pieces.middle[:1]).T)
    gap_m = np.maximum(to_next_m - (pieces.length + np.roll(pieces.length, 1)) / 2, 0) * ~starts
    section_m = np.bincount(section, pieces.length + gap_m)[section]
    kept = np.bincount(section, pieces.length)[section] >= least_length_m - 1e-6
    return RoadSections(cross_sections[order[kept]], forward[kept], starts[kept], section_m[kept])


def without_crossings(cross_sections: CrossSections) -> CrossSections:
    """Leaves out the road that leads askew up to a crossing. What runs beside the track stays."""
    askew = cross_sections[cross_sections.askew]
    if not _meets_track(askew).any():
        return cross_sections
    ramps = join_cross_sections(askew, np.zeros(len(askew), np.intp), 0.0)
    ramp = np.cumsum(ramps.begins) - 1
    crossing = ramps.cross_sections[np.isin(ramp, ramp[_meets_track(ramps.cross_sections)])]
    places, left_out = (2 * some.number + some.track_on_left for some in (cross_sections, crossing))
    return cross_sections[~np.isin(places, left_out)]


def _meets_track(cross_sections: CrossSections) -> Bools:
    """Whether each piece of road meets the track, or would within its own length.

    The margin is needed since the piece on the track counts for one side only.
    """
    return np.asarray(
        cross_sections.near_m <= cross_sections.far_m - cross_sections.near_m + _ON_THE_TRACK_M
    )


def _partners(cross_sections: CrossSections, case: Ints, first: Ints, last: Ints) -> dict[int, int]:
    """Which end continues in which. Run i starts at end 2i and stops at end 2i + 1."""
    at = np.column_stack([first, last]).ravel()
    pieces, sign = cross_sections.pieces[at], np.tile([-1.0, 1.0], len(first))
    place, outward = pieces.point(sign * pieces.length / 2), pieces.tangent * sign[:, None]
    track_on_left = cross_sections.track_on_left[at] == (sign > 0)
    one, other = KDTree(place).query_pairs(_GAP_M, output_type="ndarray").T
    gap, straightness = place[other] - place[one], -dot(outward[one], outward[other])
    gap_m = np.hypot(*gap.T)
    course = outward[one] - outward[other]
    course /= np.maximum(np.hypot(*course.T), 1e-9)[:, None]
    fits = (
        (one // 2 != other // 2)
        & (straightness > 0)
        & (track_on_left[one] != track_on_left[other])
        & (dot(course, gap) > -_OFFSET_M)
        & (np.abs(cross(course, gap)) <= _OFFSET_M + _OFFSET_PER_M * gap_m)
    )
    differs = case[at][one] != case[at][other]
    order = np.lexsort((-straightness, differs, gap_m.round()))
    order = order[fits[order]]
    partners: dict[int, int] = {}
    for a, b in zip(one[order].tolist(), other[order].tolist(), strict=True):
        if a not in partners and b not in partners:
            partners[a], partners[b] = b, a
    return partners
