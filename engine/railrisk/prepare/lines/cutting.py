"""Cuts tracks into sub-elements, and links these as a train can pass them."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from railrisk.core.arrays import Floats, Ints
from railrisk.parameters.settings import Settings
from railrisk.prepare.lines.parallel import (
    STEP_M,
    Samples,
    across,
    find_hosts,
    least_per_group,
    pairs_within,
    true_runs,
)
from railrisk.prepare.lines.railway import Railway
from railrisk.prepare.lines.tracks import Track, dot
from railrisk.prepare.lines.walking import Links

# A shorter remainder is rounding in the coordinates and joins the sub-element before it.
LEAST_LENGTH_M = 1.0
# A track that ends this near to another is taken to join it.
JOINING_M = 30.0
# How far the kilometres of a piece may differ from its drawn length, and still place its cuts.
_MISFIT_SHARE, _MISFIT_M = 0.2, 30.0
_SAME_TRACK_M = 1.0


def cut(tracks: list[Track], settings: Settings) -> Railway:
    """Cuts all tracks into sub-elements, so that no cut depends on the area asked for."""
    samples = Samples.along(tracks)
    parallel_m = settings.number("parallel_distance_m")
    hosts = find_hosts(samples, parallel_m, settings.number("parallel_angle_deg"))
    kept = hosts == np.arange(len(hosts))
    element_of_sample = np.zeros(len(hosts), dtype=np.intp)
    runs, size = [], 0
    for index, track in enumerate(tracks):
        own = samples.of_track(index)
        cuts = _cuts(track, settings.number("subelement_length_m"))
        for first, stop in true_runs(kept[own]):
            start_m, stop_m = np.array([first, stop]) * samples.step[own.start]
            inner = cuts[(cuts > start_m + LEAST_LENGTH_M) & (cuts < stop_m - LEAST_LENGTH_M)]
            bounds = np.concatenate([[start_m], inner, [stop_m]])
            these = slice(own.start + first, own.start + stop)
            element_of_sample[these] = size + np.searchsorted(bounds[1:-1], samples.measure[these])
            runs.append((index, (bounds[:-1] + bounds[1:]) / 2, np.diff(bounds)))
            size += len(bounds) - 1
    element_of_sample = element_of_sample[hosts]
    run = np.repeat(np.arange(len(runs)), [len(centres) for _, centres, _ in runs])
    xy = np.concatenate([tracks[index].points(centres) for index, centres, _ in runs])
    tangent = np.concatenate([tracks[i].tangents(centres, base) for i, centres, base in runs])
    length = np.concatenate([lengths for _, _, lengths in runs])
    own_places = pd.DataFrame(
        {
            "element": np.arange(size),
            "track": np.array([index for index, _, _ in runs])[run],
            "measure": np.concatenate([centres for _, centres, _ in runs]),
            "rising": 1,
            "offset_m": 0.0,
        }
    )
    guests = np.flatnonzero(~kept)
    beside = _places_beside(samples, guests, run[element_of_sample], xy, tangent, run, parallel_m)
    places = _with_kilometres(pd.concat([own_places, beside], ignore_index=True), tracks)
    return Railway(
        xy=xy,
        tangent=tangent,
        length=length,
        run=run,
        inside=np.ones(size, dtype=bool),
        marks=_marks(places),
        drawn=_drawn(places),
        links=_links(samples, tracks, element_of_sample, xy, tangent, length, run),
        samples=samples,
        element_of_sample=element_of_sample,
    )


def _cuts(track: Track, length_m: float) -> Floats:
    """The measures at which the kilometres pass a multiple of the length."""
    cuts, reached = [], np.nan
    steps = (track.piece_km * 1000 / length_m).round(6).tolist()
    for (start, stop), (first, last) in zip(pairwise(track.piece_bounds), steps, strict=True):
        drawn_m, by_km = stop - start, (last - first) * length_m
        if by_km <= 0 or abs(by_km - drawn_m) > _MISFIT_SHARE * drawn_m + _MISFIT_M:
            # Such kilometres would give sub-elements of any length.
            cuts.append(np.append(np.arange(start, stop, length_m), stop))
            continue
        if np.floor(first) != np.floor(reached):
            cuts.append(np.array([start]))
        multiples = np.arange(np.ceil(first), np.floor(last) + 1)
        cuts.append(start + (multiples - first) / (last - first) * drawn_m)
        reached = last
    measures = np.concatenate(cuts)
    return measures[np.diff(measures, prepend=-np.inf) >= LEAST_LENGTH_M]


def _marks(places: pd.DataFrame) -> pd.DataFrame:
    """The lines that each sub-element stands for, with their kilometres.

    A bare track beside an interpolated line is taken for a second track of that line.
    """
    beside_line = places["element"].isin(places["element"][places["interpolated"]])
    marks = places[places["numbered"] | ~beside_line].drop_duplicates(["element", "line"])
    return marks.drop(columns=["track", "measure", "row", "offset_m"])


def _drawn(places: pd.DataFrame) -> pd.DataFrame:
    """The drawn tracks of each sub-element. One that interpolated lines share counts once."""
    shared = places["interpolated"] & (places["offset_m"] < _SAME_TRACK_M)
    again = shared & places.assign(shared=shared).duplicated(["element", "shared"])
    again |= places["interpolated"] & places.duplicated(["element", "row"])
    return places.loc[~again, ["element", "line", "row", "offset_m"]]


def _places_beside(
    samples: Samples,
    guests: Ints,
    host_run: Ints,
    xy: Floats,
    tangent: Floats,
    run: Ints,
    parallel_m: float,
) -> pd.DataFrame:
    """Where each merged track passes abreast of the centres that stand for it."""
    element, sample = pairs_within(xy, KDTree(samples.xy[guests]), parallel_m + 2 * STEP_M)
    sample = guests[sample]
    hosted = host_run[sample] == run[element]
    element, sample = element[hosted], sample[hosted]
    away = xy[element] - samples.xy[sample]
    alignment = dot(samples.tangent[sample], tangent[element])
    # Along the guest to the point that is level with the centre, as seen from the host.
    along = dot(away, tangent[element]) / np.copysign(np.maximum(np.abs(alignment), 0.5), alignment)
    track, measure = samples.track[sample], samples.measure[sample] + along
    track_length = np.diff(samples.first)[track] * samples.step[sample]
    abreast = np.flatnonzero((np.abs(along) <= STEP_M) & (measure >= 0) & (measure < track_length))
    pair = element[abreast] * len(samples.first) + track[abreast]
    best = abreast[least_per_group(pair, np.abs(along[abreast]))]
    return pd.DataFrame(
        {
            "element": element[best],
            "track": track[best],
            "measure": measure[best],
            "rising": np.where(alignment[best] < 0, -1, 1),
            "offset_m": across(away[best], tangent[element[best]]),
        }
    )


def _with_kilometres(places: pd.DataFrame, tracks: list[Track]) -> pd.DataFrame:
    km, row = np.empty(len(places)), np.empty(len(places), dtype=np.intp)
    measures, track_of = places["measure"].to_numpy(), places["track"].to_numpy()
    for rows in places.groupby("track").indices.values():
        track = tracks[track_of[rows[0]]]
        km[rows], row[rows] = track.km(measures[rows]), track.rows(measures[rows])
    tracks_per_line = Counter(track.line for track in tracks)
    about = pd.DataFrame(
        {
            "line": [track.line for track in tracks],
            "numbered": [track.numbered for track in tracks],
            "km_given": [track.km_given for track in tracks],
            "interpolated": [track.interpolated for track in tracks],
            "km_usable": [t.km_given or tracks_per_line[t.line] == 1 for t in tracks],
        }
    )
    return places.assign(km=km, row=row).join(about, on="track")


def _links(
    samples: Samples,
    tracks: list[Track],
    element_of_sample: Ints,
    xy: Floats,
    tangent: Floats,
    length: Floats,
    run: Ints,
) -> Links:
    links = Links(np.where(np.diff(run) == 0, (length[:-1] + length[1:]) / 2, np.nan))

    def link(state: int, following: int, metres: float) -> None:
        links[state].append((following, metres))
        links[following ^ 1].append((state ^ 1, metres))

    for sample, way, next_sample, next_way in _changes(samples, tracks, run[element_of_sample]):
        first, second = int(element_of_sample[sample]), int(element_of_sample[next_sample])
        if run[first] == run[second] and abs(first - second) < 3:
            continue
        metres = (
            (samples.xy[sample] - xy[first]) @ way
            + np.linalg.norm(samples.xy[next_sample] - samples.xy[sample])
            + (xy[second] - samples.xy[next_sample]) @ next_way
        )
        against, next_against = int(way @ tangent[first] < 0), int(next_way @ tangent[second] < 0)
        link(2 * first + against, 2 * second + next_against, max(float(metres), 0.0))
    return links


def _changes(
    samples: Samples, tracks: list[Track], run: Ints
) -> Iterator[tuple[int, Floats, int, Floats]]:
    """Where a train gets from one run to another: a sample and its direction on either side."""
    for sample in np.flatnonzero((np.diff(run) != 0) & (np.diff(samples.track) == 0)).tolist():
        yield sample, samples.tangent[sample], sample + 1, samples.tangent[sample + 1]
    for index, track in enumerate(tracks):
        own = samples.of_track(index)
        for sample, end, outward in ((own.start, 0, -1), (own.stop - 1, -1, 1)):
            way = outward * samples.tangent[sample]
            near = np.array(samples.tree.query_ball_point(track.xy[end], JOINING_M), dtype=np.intp)
            near = near[(samples.track[near] != index) | (np.abs(near - sample) > 5)]
            # Aim just past the end, so that a track that carries on is entered, not left.
            miss = np.linalg.norm(samples.xy[near] - track.xy[end] - way, axis=1)
            for other in near[least_per_group(samples.track[near], miss)].tolist():
                alignment = way @ samples.tangent[other]
                for sign in (1, -1):
                    if sign * alignment > -0.5:
                        yield sample, way, other, sign * samples.tangent[other]
