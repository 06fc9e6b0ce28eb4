"""A user's own values, carried over to the sites of a new search or from a survey sheet."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.messages import Message, info, warning
from railrisk.core.text import plural, some_of
from railrisk.files.layers import Geometries
from railrisk.roadrail.result import RESULT_NAMES
from railrisk.tables import Table
from railrisk.tables.schemas.found_sites import (
    OWN_INPUTS,
    SEPARATOR,
    is_found,
    names_where,
    own_cells,
    site_lines,
)
from railrisk.tables.schemas.sites import OPEN_INPUTS, SITES

# A new site is an earlier one if all of it, and of its track, lies this close to that.
_SAME_ROAD_M, _SAME_TRACK_M, _LONGER_BY_M = 1.5, 10.0, 10.0
_INPUTS = [column.name for column in OPEN_INPUTS]
_NOT_OWN = {column.name for column in (*SITES.columns, *SITES.neighbours)}


def own_values(sites: Table) -> pd.DataFrame:
    """What the user gave: inputs, special factors, segment, name, and columns of their own."""
    given = sites.given
    others = given.reindex(columns=["name", "road_name", "segment", "f14_g", "f14_snf"])
    extra = [name for name in _without_results(given) if name not in _NOT_OWN]
    own = own_cells(given, OPEN_INPUTS).assign(
        name=others["name"].where(others["name"] != others["road_name"]),
        segment=others["segment"],
        **{name: others[name].where(others[name] != 1) for name in ("f14_g", "f14_snf")},
    )
    return pd.concat([own, given[extra].replace("", None)], axis=1)


def keep_own_values(new: pd.DataFrame, earlier: Table, messages: list[Message]) -> pd.DataFrame:
    """The new sites with the earlier ones' own values.

    Typed sites stay, and so does a found one with own values that no new site lies along.
    """
    own, old = own_values(earlier), earlier.given
    found = is_found(old)
    worked_on = np.flatnonzero(found & own.notna().any(axis=1).to_numpy())
    heirs, origins = _same_sites(new, old.iloc[worked_on])
    origins = worked_on[origins]
    _, first = np.unique(origins, return_index=True)
    if len(heirs):
        new = _with_values(new, own.iloc[origins].set_axis(pd.Index(heirs)))
        new.loc[heirs[first].tolist(), "id"] = old["id"].to_numpy()[origins[first]]
        text = plural(
            "Your own values are kept at {count} site.",
            "Your own values are kept at {count:,} sites.",
            len(heirs),
        )
        messages.append(info("own_values_kept", text))
    orphans = np.setdiff1d(worked_on, origins)
    messages += _not_found_again(old["id"].iloc[orphans])
    kept = _without_results(old.iloc[np.union1d(np.flatnonzero(~found), orphans)])
    if len(new):
        taken = {*kept["id"], *old["id"].iloc[origins]}
        is_heir = new.index.isin(heirs[first])
        while (clash := new["id"].isin(taken) & ~is_heir).any():
            new = new.assign(id=new["id"].mask(clash, new["id"] + "+"))
    return pd.concat([part for part in (kept, new) if len(part)] or [new], ignore_index=True)


def with_survey(sites: Table, survey: Table, messages: list[Message]) -> pd.DataFrame:
    """The sites with a survey's values. Empty cells change nothing, and other sites are added."""
    frame, own = _without_results(sites.given), own_values(survey)
    rows, origins = _surveyed_sites(frame, survey.given, own.notna().any(axis=1).to_numpy())
    messages += [message for message in survey.reading_messages if message.level == "warning"]
    entered = own.iloc[origins].set_axis(pd.Index(rows))
    before = own_values(sites).reindex(index=entered.index, columns=entered.columns)
    differs = entered.notna() & before.notna() & (entered.astype("str") != before.astype("str"))
    if len(changed := entered.index[differs.any(axis=1)]):
        text = plural(
            "The survey replaces earlier values of your own at site {sites}.",
            "The survey replaces earlier values of your own at sites {sites}.",
            len(changed),
            sites=some_of(frame["id"].iloc[changed]),
        )
        messages.append(warning("survey_replaces", text).about(survey.source.name))
    merged = _with_values(frame, entered.where(entered.notna(), before))
    others = _without_results(survey.given).drop(index=survey.given.index[origins])
    outdated, worked_on = _overlaps(others, frame), own.loc[others.index].notna().any(axis=1)
    messages += _not_found_again(others["id"][outdated & worked_on])
    added = others[~outdated | worked_on]
    while (clash := added["id"].isin(frame["id"]) | added["id"].duplicated()).any():
        added = added.assign(id=added["id"].mask(clash, added["id"] + "+"))
    return pd.concat([merged, added], ignore_index=True) if len(added) else merged


def _surveyed_sites(
    sites: pd.DataFrame, survey: pd.DataFrame, worked_on: Bools
) -> tuple[Ints, Ints]:
    """The sites that the survey is about, and its row for each.

    A search since the sheet went out may have changed ids and lines. Then the place decides.
    """
    origins = pd.Index(survey["id"]).get_indexer(pd.Index(sites["id"]))
    now, then = site_lines(sites, "geometry"), site_lines(survey, "geometry")
    named = then[origins]
    drawn = shapely.is_geometry(now) & shapely.is_geometry(named)
    origins[drawn & ~shapely.equals_exact(now, named, _SAME_ROAD_M)] = -1
    tracks = site_lines(sites, "track_geometry"), site_lines(survey, "track_geometry")[origins]
    # A road has a site for each side, and their ids go by order.
    origins[shapely.hausdorff_distance(*tracks) > _SAME_TRACK_M] = -1
    unmatched = np.flatnonzero((origins < 0) & shapely.is_geometry(now))
    surveyed = np.flatnonzero(worked_on & shapely.is_geometry(then))
    heirs, earlier = _same_sites(sites.iloc[unmatched], survey.iloc[surveyed])
    origins[unmatched[heirs]] = surveyed[earlier]
    rows = np.flatnonzero(origins >= 0)
    return rows, origins[rows]


def _overlaps(some: pd.DataFrame, sites: pd.DataFrame) -> Bools:
    """Which of `some` have their middle on the road of one of the sites."""
    middles = shapely.line_interpolate_point(site_lines(some, "geometry"), 0.5, normalized=True)
    hits = shapely.STRtree(site_lines(sites, "geometry")).query(middles, "dwithin", _SAME_ROAD_M)
    return np.isin(np.arange(len(some)), hits[0])


def _not_found_again(ids: "pd.Series[str]") -> Iterator[Message]:
    if len(ids):
        text = plural(
            "Site {sites} has your own values, but is not found again as it was. It is kept, and "
            "may overlap a new site.",
            "Sites {sites} have your own values, but are not found again as they were. They are "
            "kept, and may overlap new sites.",
            len(ids),
            sites=some_of(ids),
        )
        yield warning("sites_not_found_again", text)


def _with_values(sites: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """The sites with the user's own values filled in.

    `own` is indexed by the rows that it is for, and has all of their own values.
    """
    sites = sites.copy()
    for name, cells in own.dropna(axis=1, how="all").items():
        values = cells.reindex(sites.index)
        sites[name] = values.where(values.notna(), sites[name]) if name in sites else values
    claimed = names_where(own[_INPUTS].notna()).reindex(sites.index)
    earlier = sites.get(OWN_INPUTS, claimed)
    return sites.assign(**{OWN_INPUTS: claimed.where(sites.index.isin(own.index), earlier)})


def _without_results(given: pd.DataFrame) -> pd.DataFrame:
    results = RESULT_NAMES if "r_g_is_lower_bound" in given else ("result_remark",)
    return given.drop(columns=list(results), errors="ignore")


def _same_sites(new: pd.DataFrame, old: pd.DataFrame) -> tuple[Ints, Ints]:
    """The new sites that lie along an old one, and the position of that."""
    if new.empty or old.empty:
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    roads, old_roads = site_lines(new, "geometry"), site_lines(old, "geometry")
    heirs, origins = shapely.STRtree(old_roads).query(roads, "dwithin", _SAME_ROAD_M)

    def outside_m(lines: Geometries, others: Geometries, within_m: float) -> Floats:
        return shapely.length(shapely.difference(lines, shapely.buffer(others, within_m)))

    astray_m = outside_m(roads[heirs], old_roads[origins], _SAME_ROAD_M)
    tracks = (
        site_lines(new.iloc[heirs], "track_geometry"),
        site_lines(old, "track_geometry")[origins],
    )
    allowed_m = np.minimum(_LONGER_BY_M, shapely.length(roads[heirs]) / 4)
    same = (astray_m <= allowed_m) & (outside_m(*tracks, _SAME_TRACK_M) <= allowed_m)
    # A footpath may be drawn on the edge of a road.
    kinds = (f.reindex(columns=["possible_road_type"]).iloc[:, 0].fillna("") for f in (new, old))
    same &= np.array(
        [
            not {*one.split(SEPARATOR)}.isdisjoint(other.split(SEPARATOR))
            for one, other in zip(next(kinds).iloc[heirs], next(kinds).iloc[origins], strict=True)
        ],
        dtype=np.bool_,
    )
    apart_m = shapely.hausdorff_distance(roads[heirs], old_roads[origins])
    order = np.lexsort((apart_m, heirs))
    order = order[same[order]]
    best = order[np.unique(heirs[order], return_index=True)[1]]
    return heirs[best], origins[best]
