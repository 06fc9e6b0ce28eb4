"""Where each site's row of f3 comes from: its own cell, or a network's personnel rating."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.errors import InputError
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import Text, joined, say
from railrisk.parameters.declarations import Value
from railrisk.parameters.settings import Settings
from railrisk.roadrail.notices import Caution, naming_sites
from railrisk.roadrail.words import ALONG_SITE, ASSUMED
from railrisk.screening.coverage import COMPLETE, input_labels, inputs_in, to_supply
from railrisk.screening.criteria import RATING_LABELS, RATINGS
from railrisk.screening.range_messages import topics_of
from railrisk.tables import Findings, Table
from railrisk.tables.marks import names_in
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.found_sites import is_found
from railrisk.tables.schemas.network import within_method
from railrisk.tables.schemas.sites import risk_value_applies
from railrisk.tables.schemas.worst_ends import TOPICS

_ORIGINS = ("input", "segment", "coordinates", ASSUMED, ALONG_SITE)
# Such a site reaches no further than the sub-element next to its own.
_SHORT_SITE_M = 200


@dataclass(frozen=True, eq=False)
class RatedNetwork:
    """A network, the `segments` of its personnel screening, and what these were made from."""

    table: Table
    segments: pd.DataFrame
    provenance: Provenance


@dataclass(frozen=True, eq=False)
class Link:
    """What the sites take from the rated network.

    `columns` are dangerous_goods, where it is from, and what it is at worst and depends on.
    """

    columns: Mapping[str, Any]
    network: Table | None = None
    messages: tuple[Message, ...] = ()
    changed_parameters: Mapping[str, Value] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()


def awaiting_rating(sites: Table) -> Bools:
    """The typed sites that need `dangerous_goods` and do not give it."""
    empty: Bools = sites.frame["dangerous_goods"].isna().to_numpy()
    return empty & risk_value_applies(sites.frame) & ~is_found(sites.frame)


def link_sites(sites: Table, network: RatedNetwork | None, settings: Settings) -> Link:
    """A site's `segment` wins over its coordinates. Refuses the sites that get no segment.

    Where the segment lacks data, `dangerous_goods` stays empty: an assumption must not come back
    as an input when the result is read again.
    """
    frame, waiting = sites.frame, awaiting_rating(sites)
    findings = Findings(sites.source.name, sites.rows, frame["id"])
    named = waiting & frame["segment"].notna().to_numpy()
    segment, gap_m = frame["segment"].where(named), np.full(len(frame), np.nan)
    goods, lacks = frame["dangerous_goods"], pd.Series("", frame.index)
    depends_on, at_worst = _earlier_conditions(frame)
    if network is None:
        message = say("It is not given, and there is no network to take it from.")
        remedy = say("Fill it in, or add a network.")
        findings.refuse_rows(waiting, "dangerous_goods", message, remedy)
    else:
        placed, radius_m = waiting & ~named, settings.number("site_join_radius_m")
        segment[placed], gap_m[placed] = _worst_along(frame[placed], network, radius_m)
        rated = network.segments.set_index("segment").reindex(segment).set_axis(frame.index)
        _refuse_named(findings, segment, rated, named)
        _refuse_placed(findings, frame[placed & segment.isna()], frame, network.table, radius_m)
        # Without all data a rating is a lower bound, which settles f3 only if none is worse.
        open_ended = waiting & (rated["rating"] != rated["rating_high"])
        lacks = rated["lacks"].astype("str").where(open_ended).fillna("")
        goods = goods.where(~waiting, rated["rating"].astype("str").where(lacks == ""))
        conditional = open_ended & (lacks == "")
        depends_on = rated["depends_on"].astype("str").where(conditional, depends_on)
        at_worst = rated["rating_high"].astype("str").where(conditional, at_worst)
    if findings.problems:
        raise InputError(findings.problems)
    assumed = (lacks != "").to_numpy()
    origin = np.select([assumed, named, waiting, goods.notna().to_numpy()], [3, 1, 2, 0], -1)
    columns = {
        "dangerous_goods": goods,
        "dangerous_goods_from": pd.Categorical.from_codes(origin, pd.Index(_ORIGINS)),
        "rated_segment": segment,
        "rated_distance_m": gap_m,
        "dangerous_goods_high": at_worst,
        "depends_on": depends_on,
    }
    cautions = tuple(
        Caution((lacks == cell).to_numpy(), _f3_assumed(inputs_in(cell)))
        for cell in lacks[assumed].unique()
    )
    cautions += tuple(
        Caution(
            ((depends_on == cell) & (at_worst == high)).to_numpy(),
            warning("f3_rests_on_assumptions", f3_condition(cell, high)),
        )
        for cell, high in dict.fromkeys(zip(depends_on, at_worst, strict=True))
        if cell
    )
    if network is None:
        return Link(columns, cautions=cautions)
    provenance = network.provenance
    text = say(
        "The rating for dangerous goods is the personnel rating of the segment in {file}, edition "
        "{edition}.",
        file=network.table.source.name,
        edition=provenance.settings.edition,
    )
    taken = Caution(waiting & ~assumed, assumption("f3_from_network", text))
    told = [naming_sites(sites, taken)] if taken.where.any() else []
    return Link(
        columns, network.table, (*told, *provenance.messages), provenance.settings.changed, cautions
    )


def _earlier_conditions(sites: pd.DataFrame) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """A result that is read again has its ratings as inputs, and their conditions beside them."""
    cells = sites.reindex(columns=["depends_on", "dangerous_goods_high"]).astype("str")
    depends_on, at_worst = (column for _, column in cells.items())
    now, high = (
        pd.Index(RATINGS).get_indexer(pd.Index(own.astype("str")))
        for own in (sites["dangerous_goods"], at_worst)
    )
    named = depends_on.map(lambda cell: bool(names := names_in(cell)) and {*names} <= {*TOPICS})
    holds = (now >= 0) & (high > now) & named.to_numpy(dtype=np.bool_)
    return depends_on.where(holds, ""), at_worst.where(holds)


def f3_condition(depends_on: str, at_worst: str) -> Text:
    """What a site must add whose f3 comes from a rating that rests on assumptions."""
    return say(
        "f3 holds only if the screening's assumptions about {inputs} are right. If they are "
        "wrong, the segment could be rated “{rating}”.",
        inputs=topics_of(names_in(depends_on)),
        rating=RATING_LABELS[at_worst],
    )


def _f3_assumed(lacking: list[str]) -> Message:
    found = say(
        "The segment lacks data ({inputs}), so its personnel rating is not known. As a cautious "
        "assumption, f3 is read in its highest row. No site can pass on that assumption.",
        inputs=input_labels(lacking),
    )
    instead = say("Or fill in the site's rating for dangerous goods.")
    return warning("f3_assumed", joined([found, to_supply(lacking), instead]))


def segments_beside(
    sites: pd.DataFrame, network: RatedNetwork, radius_m: float
) -> tuple["pd.Series[str]", Floats]:
    """The segment of the nearest assessed sub-element in reach, and the distance to its centre."""
    frame, segments = network.table.frame, network.segments
    assessed = within_method(frame)
    nearest = _nearest(sites, frame[assessed], radius_m)
    # One that is harmless whatever it lacks must not stand in for a nearer one that is not.
    may_be_worst = (segments["rating"] != segments["rating_high"]) | (
        segments["rating"] == RATINGS[-1]
    )
    open_ended = segments["segment"][(segments["coverage"] != COMPLETE) & may_be_worst]
    incomplete = frame["segment"].isin(open_ended)
    lacking = _nearest(sites, frame[assessed & incomplete], radius_m)
    # Only centres are known, so a line without data wins wherever it may be the nearer one.
    may_be_nearer = lacking["gap_m"] - lacking["length_m"] / 2 < nearest["gap_m"]
    nearest = nearest.mask(may_be_nearer | nearest["segment"].isna(), lacking)
    return nearest["segment"], nearest["gap_m"].to_numpy()


def _worst_along(
    sites: pd.DataFrame, network: RatedNetwork, radius_m: float
) -> tuple["pd.Series[str]", Floats]:
    """As `segments_beside`, but a long site takes a worse segment within half its length."""
    segment, gap_m = segments_beside(sites, network, radius_m)
    rated = network.segments.set_index("segment")
    now, high = (
        pd.Index(RATINGS).get_indexer(pd.Index(rated[name].astype("str")))
        for name in ("rating", "rating_high")
    )
    # A lower bound counts as what it may be. Of equals, the one that assumptions could worsen wins.
    rank = pd.Series(np.where(rated["lacks"] != "", high, now) * len(RATINGS) + high, rated.index)
    track = network.table.frame[within_method(network.table.frame)]
    track = track.assign(rank=track["segment"].map(rank), line=track["line"].fillna(""))
    line = segment.map(track.groupby("segment")["line"].first())
    long = (sites["length_m"] > _SHORT_SITE_M).to_numpy()
    gaps = pd.Series(gap_m, sites.index)
    for (name, own_rank), worse in track[track["line"].isin(line[long])].groupby(["line", "rank"]):
        chosen = sites[long & (line == name) & (segment.map(rank) < own_rank)]
        found = _nearest(chosen, worse, np.inf)
        found = found[found["gap_m"] <= chosen["length_m"] / 2]
        segment[found.index], gaps[found.index] = found["segment"], found["gap_m"]
    return segment, np.asarray(gaps, np.float64)


def _nearest(sites: pd.DataFrame, line: pd.DataFrame, radius_m: float) -> pd.DataFrame:
    """The nearest sub-element of each site and `gap_m` to its centre; empty if out of reach."""
    line = line[["segment", "length_m", "x", "y"]].dropna(subset="x")
    if sites.empty or line.empty:
        return line.iloc[:0].reindex(sites.index).assign(gap_m=np.nan)
    from scipy.spatial import KDTree

    tree = KDTree(line[["x", "y"]].to_numpy(), balanced_tree=False)
    gap_m, rows = tree.query(sites[["x", "y"]].to_numpy())
    found = line.iloc[np.asarray(rows)].set_axis(sites.index).assign(gap_m=gap_m)
    return found[found["gap_m"] <= radius_m + found["length_m"] / 2].reindex(sites.index)


def _refuse_named(
    findings: Findings, segment: "pd.Series[str]", rated: pd.DataFrame, named: Bools
) -> None:
    findings.refuse_rows(
        named & rated["length_m"].isna(),
        "segment",
        lambda row: say("The network has no segment '{name}'.", name=segment.iloc[row]),
        say("Name one of its segments, or fill in the rating for dangerous goods."),
    )

    def outside(row: int) -> Text:
        name = segment.iloc[row]
        if not rated["yard_m"].iloc[row]:
            return say(
                "It is not given, and segment '{name}' lies in a tunnel, which the screening does "
                "not assess.",
                name=name,
            )
        if not rated["tunnel_m"].iloc[row]:
            return say(
                "It is not given, and segment '{name}' lies in a yard, which the screening does "
                "not assess.",
                name=name,
            )
        return say(
            "It is not given, and segment '{name}' lies in tunnels and yards, which the screening "
            "does not assess.",
            name=name,
        )

    remedy = say("Fill it in, or name another segment.")
    findings.refuse_rows(rated["length_m"] == 0, "dangerous_goods", outside, remedy)


def _refuse_placed(
    findings: Findings, alone: pd.DataFrame, sites: pd.DataFrame, network: Table, radius_m: float
) -> None:
    """Refuses the sites whose coordinates link them to no rating.

    `alone` are the `sites` that have no assessed sub-element in reach. One cause is told.
    """
    if alone.empty:
        return
    frame = network.frame

    def beside(track_type: str) -> pd.DataFrame:
        found = _nearest(alone, frame[frame["track_type"] == track_type], radius_m)
        return found.dropna(subset="segment")

    by_hand = say("Fill it in, or name the segment.")
    causes = (
        (
            alone if frame["x"].isna().all() else alone[:0],
            say("It is not given, and the network has no coordinates."),
            by_hand,
        ),
        (
            beside("yard"),
            say(
                "It is not given, and the site lies beside a yard, which the screening does not "
                "assess."
            ),
            by_hand,
        ),
        (
            beside("tunnel"),
            say(
                "It is not given, and the line near the site is in a tunnel, which the screening "
                "does not assess."
            ),
            by_hand,
        ),
        (
            alone,
            say("It is not given, and no part of the network is near the site."),
            say(
                "Fill it in, name the segment, or raise the parameter for the reach from a site to"
                " the network."
            ),
        ),
    )
    for rows, message, remedy in causes:
        findings.refuse_rows(sites.index.isin(rows.index), "dangerous_goods", message, remedy)
