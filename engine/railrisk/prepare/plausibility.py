"""What is allowed in a network but looks wrong, and deserves a look on the map."""

import numpy as np
import pandas as pd

from railrisk.core import coordinates
from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, joined, plural, say
from railrisk.parameters.settings import Settings
from railrisk.prepare.possible import impossible_values
from railrisk.prepare.traffic.coverage import TONNES
from railrisk.tables import Table
from railrisk.tables.schemas.network import (
    OUTSIDE_METHOD,
    PEOPLE_COLUMNS,
    RING_RADII_M,
)

KIND_LABELS = {
    "tonnage_jump": say("Tonnage jump"),
    "gap": say("Gap in the line"),
    "stray": say("Far from its neighbours"),
    "abroad": say("Far from Switzerland"),
    "same_place": say("Same place twice"),
    "no_position": say("No position"),
    "outside_population": say("Beyond the population data"),
    "no_people": say("Nobody within 2,500 m"),
    "no_tonnes": say("No tonnes"),
    "impossible": say("Hardly possible"),
}
# Centres may lie this much further apart than their lengths explain.
_SLACK_M, _SLACK_SHARE = 50.0, 0.25
# A line that breaks off this near to another was merged with it.
_MERGED_WITHIN_M = 200.0


def find_implausible(network: Table, settings: Settings) -> pd.DataFrame:
    """A row for each finding: id, x, y (LV95), kind (a key of `KIND_LABELS`) and message."""
    frame = network.frame
    xy = frame[["x", "y"]].to_numpy(dtype=np.float64)
    placed = ~np.isnan(xy[:, 0])
    assessed = ~frame["track_type"].isin(OUTSIDE_METHOD).to_numpy()
    tonnes = _total(network.given, TONNES)
    people = _total(frame, list(PEOPLE_COLUMNS))
    reach = pd.to_numeric(frame.get("population_reach_m", np.nan * tonnes), errors="coerce")
    reach = np.asarray(reach, dtype=np.float64)
    found: list[tuple[str, int, str]] = []

    def flag(kind: str, rows: Bools, message: str) -> None:
        found.extend((kind, row, message) for row in np.flatnonzero(rows).tolist())

    found += _between_neighbours(frame, xy, tonnes, settings.number("tonnage_jump_factor"))
    abroad = placed & ~coordinates.looks_like_lv95(xy[:, 0], xy[:, 1])
    flag("abroad", abroad, say("Are longitude and latitude swapped, or is a digit wrong?"))
    twice = placed & pd.DataFrame(xy.round()).duplicated().to_numpy()
    flag(
        "same_place",
        twice,
        say("An earlier row has the same position. Parallel lines count as one."),
    )
    flag("no_position", ~placed & placed.any(), say("It is rated, but missing from the map."))
    found += [
        ("outside_population", row, _beyond_population(reach[row]))
        for row in np.flatnonzero(assessed & (reach < RING_RADII_M[-1])).tolist()
    ]
    nobody = assessed & ~(people > 0) & (people > 0).any() & ~(reach < RING_RADII_M[-1])
    flag(
        "no_people",
        nobody,
        say("All four rings are empty. Do the population data cover this place?"),
    )
    flag(
        "no_tonnes",
        assessed & ~(tonnes > 0) & (tonnes > 0).any(),
        say("No tonnes are given, or all are 0. Do the goods data cover this place?"),
    )
    found += [("impossible", row, message) for row, message in impossible_values(frame)]
    rows = [row for _, row, _ in found]
    return pd.DataFrame(
        {
            "id": frame["id"].array[rows],
            "x": xy[rows, 0],
            "y": xy[rows, 1],
            "kind": pd.array([kind for kind, _, _ in found], dtype="str"),
            "message": pd.Series([message for _, _, message in found], dtype=object),
        }
    )


def finding_notices(findings: pd.DataFrame) -> list[Text]:
    """A notice for each kind of finding, with its first case."""
    return [
        plural(
            "{kind} ({id}): {message}",
            "{kind} ({count:,} sub-elements, such as {id}): {message}",
            len(rows),
            kind=KIND_LABELS[str(kind)],
            id=rows["id"].iloc[0],
            message=rows["message"].iloc[0],
        )
        for kind, rows in findings.groupby("kind", sort=False)
    ]


def findings_warning(findings: pd.DataFrame) -> list[Message]:
    """The warnings on the findings: one for all kinds but those with warnings of their own."""
    own = ["outside_population", "no_tonnes", "impossible"]
    counts = findings["kind"].value_counts().drop(own, errors="ignore")
    kinds = [
        say("{kind} ({count:,})", kind=KIND_LABELS[str(kind)], count=count)
        for kind, count in counts.items()
    ]
    text = say("The findings list places to check: {kinds}.", kinds=joined(kinds, ", "))
    return [*_impossible(findings), *([warning("places_to_check", text)] if kinds else [])]


def _impossible(findings: pd.DataFrame) -> list[Message]:
    """A warning for each column that has impossible values, with its first place."""
    rows = findings[findings["kind"] == "impossible"]
    columns = [message.values["column"] for message in rows["message"]]
    return [
        warning("impossible", finding_notices(same)[0])
        for _, same in rows.groupby(np.array(columns, dtype=object), sort=False)
    ]


def _total(frame: pd.DataFrame, names: list[str]) -> Floats:
    """Each row's sum of these columns, or NaN where none of its cells is given."""
    numbers = frame.reindex(columns=names).apply(pd.to_numeric, errors="coerce")
    return np.asarray(numbers.sum(axis=1, min_count=1), dtype=np.float64)


def _beyond_population(reach_m: float) -> str:
    if reach_m <= 0:
        return say("It lies outside the population data, so people are missing in every ring.")
    return say(
        "The population data end {metres:,.0f} m away; people beyond are missing in the rings.",
        metres=reach_m,
    )


def _between_neighbours(
    frame: pd.DataFrame, xy: Floats, tonnes: Floats, jump_factor: float
) -> list[tuple[str, int, str]]:
    """The findings between neighbouring sub-elements.

    Neighbours follow each other on a line by km, or without km in the file.
    """
    line = pd.factorize(frame["line"])[0]
    km, length = (frame[name].to_numpy(dtype=np.float64) for name in ("km", "length_m"))
    by_km = ~pd.Series(np.isnan(km) | (line < 0)).groupby(line).transform("any").to_numpy()
    order = np.lexsort((np.where(by_km, km, 0.0), line))
    same_line = np.diff(line[order]) == 0
    before, after = order[:-1][same_line], order[1:][same_line]
    touching = (length[before] + length[after]) / 2
    km_step = np.abs(km[after] - km[before]) * 1000
    apart = np.hypot(*(xy[after] - xy[before]).T)
    apart = np.where(np.isnan(apart), km_step, apart)
    broken = apart > touching * (1 + _SLACK_SHARE) + _SLACK_M
    # Two tracks of one line, too far apart to be merged, take turns in the order of their km.
    gap = broken & ~(by_km[after] & (km_step < 0.95 * touching))
    gap[gap] = ~(_joins_other(xy, line, before[gap]) & _joins_other(xy, line, after[gap]))
    leaps = np.flatnonzero(gap[:-1] & gap[1:] & (after[:-1] == before[1:]))
    skipped = np.hypot(*(xy[after[leaps + 1]] - xy[before[leaps]]).T)
    strays = leaps[skipped < np.minimum(apart[leaps], apart[leaps + 1])]
    gap[strays] = gap[strays + 1] = False
    # Without line names, a leap to another segment is the start of the next line.
    segment = pd.factorize(frame["segment"])[0]
    gap &= (line[after] >= 0) | (segment[before] == segment[after])
    low, high = np.minimum(tonnes[before], tonnes[after]), np.maximum(tonnes[before], tonnes[after])
    jump = ~broken & (high > 0) & (high >= low * jump_factor * (1 - 1e-12))
    ids = frame["id"].to_numpy()
    return [
        *(
            (
                "tonnage_jump",
                row,
                say(
                    "The total is {tonnes:,.0f} t, after {before:,.0f} t at {id}.",
                    tonnes=tonnes[row],
                    before=tonnes[last],
                    id=ids[last],
                ),
            )
            for last, row in zip(before[jump], after[jump], strict=True)
        ),
        *(
            (
                "gap",
                after[at],
                say(
                    "{metres:,.0f} m are missing since {id}.",
                    metres=apart[at] - touching[at],
                    id=ids[last],
                ),
            )
            for at, last in zip(np.flatnonzero(gap), before[gap], strict=True)
        ),
        *(
            (
                "stray",
                after[at],
                say(
                    "It lies {metres:,.0f} m from {id}. Check its coordinates.",
                    metres=apart[at],
                    id=ids[before[at]],
                ),
            )
            for at in strays
        ),
    ]


def _joins_other(xy: Floats, line: Ints, rows: Ints) -> Bools:
    joins = np.zeros(len(rows), dtype=bool)
    placed, asked = np.flatnonzero(~np.isnan(xy[:, 0])), ~np.isnan(xy[rows, 0])
    if asked.any():
        from scipy.spatial import KDTree

        near = KDTree(xy[placed]).query_ball_point(xy[rows[asked]], _MERGED_WITHIN_M)
        joins[asked] = [
            (line[placed[others]] != line[row]).any()
            for row, others in zip(rows[asked], near, strict=True)
        ]
    return joins
