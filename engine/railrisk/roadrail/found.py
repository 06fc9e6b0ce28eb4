"""Sites that were found on a map: what is known of each, and its rating as a range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Ints
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import plural, say
from railrisk.parameters.settings import Settings
from railrisk.roadrail.extremes import VERDICTS, best_case, main_unknown, worst_case
from railrisk.roadrail.found_goods import ratings_along
from railrisk.roadrail.found_track import with_todays_track
from railrisk.roadrail.linking import RatedNetwork
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.unknowns import Ranges
from railrisk.roadrail.words import SURVEY_NEEDED
from railrisk.tables import Table
from railrisk.tables.schemas import found_sites
from railrisk.tables.schemas.common import numbers_or_empty
from railrisk.tables.schemas.found_sites import FROM_MAP, OWN_INPUTS, names_where
from railrisk.tables.schemas.sites import OPEN_INPUTS

_POSSIBLE_GOODS = "possible_dangerous_goods"
# From here on, the line's error is more than the minimum distance of a level road.
_COARSE_LINE_M = 4.0


@dataclass(frozen=True, eq=False)
class Found:
    """The found sites of a table, at `rows`. `frame` has own values, else estimates, else gaps."""

    rows: Ints
    frame: pd.DataFrame
    own: pd.DataFrame
    ranges: Ranges
    unknowns: pd.DataFrame
    rated_by_network: bool

    @classmethod
    def of(cls, sites: Table, network: RatedNetwork | None, settings: Settings) -> "Found":
        """Where the network runs along a site, its ratings replace those of the search.

        Its trains and switches widen the search's ranges.
        """
        rows = np.flatnonzero(found_sites.is_found(sites.frame))
        frame, given = (f.iloc[rows].reset_index(drop=True) for f in (sites.frame, sites.given))
        own = found_sites.own_cells(given, OPEN_INPUTS)
        estimated = found_sites.estimates(frame, OPEN_INPUTS)
        beside = pd.Series(False, frame.index)
        if network is not None:
            frame = with_todays_track(frame, estimated, network.table, settings)
            radius_m = settings.number("site_join_radius_m")
            rated = ratings_along(frame, network, radius_m).reindex(frame.index)
            beside = rated["possible"].notna()
            stored = frame.get(_POSSIBLE_GOODS, pd.Series(None, frame.index, "str"))
            frame[_POSSIBLE_GOODS] = stored.mask(beside, rated["possible"])
            estimated["dangerous_goods"] = estimated["dangerous_goods"].mask(beside, rated["known"])
            frame[FROM_MAP] = pd.Series(found_sites.as_from_map(estimated), dtype="str")
        ranges = Ranges.of(frame, own)
        inputs = ranges.values().fillna(estimated)
        frame = frame.assign(**inputs, **{OWN_INPUTS: names_where(own.notna())})
        return cls(rows, frame, own, ranges, ranges.unknowns(), bool(beside.any()))

    @property
    def is_open(self) -> Bools:
        """Where an input is not known. The others are assessed like typed sites."""
        return self.unknowns.any(axis=1).to_numpy()

    def put_into(self, sites: Table) -> Table:
        others = sites.frame.drop(index=pd.Index(self.rows))
        own = self.frame.set_axis(pd.Index(self.rows))
        return replace(sites, frame=pd.concat([others, own]).sort_index() if len(others) else own)


def rate_ranges(found: Found, rules: Rules) -> pd.DataFrame:
    """The result's columns for the sites with unknowns, indexed by their row in the table."""
    ranges = found.ranges[found.is_open]
    worst = worst_case(ranges, rules)
    best = best_case(ranges, rules, worst)
    undecided = (best.verdict == 0) & (worst.verdict > 0)
    main = np.full(len(ranges), None)
    main[undecided] = main_unknown(ranges[undecided], rules)

    def words(codes: Ints) -> "pd.Categorical[str]":
        return pd.Categorical.from_codes(codes, pd.Index(VERDICTS), ordered=True)

    def certain(holds: Bools, fails: Bools) -> Any:
        return pd.arrays.BooleanArray(holds, ~(holds | fails))

    columns = {
        "verdict": words(np.where(undecided, VERDICTS.index(SURVEY_NEEDED), best.verdict)),
        "minimum_met": certain(worst.minimum_met, ~best.minimum_met),
        "r_g_is_lower_bound": best.analysis,
        "verdict_best": words(best.verdict),
        "verdict_worst": words(worst.verdict),
        "main_unknown": pd.array(main, dtype="str"),
        "unknowns": names_where(found.unknowns[found.is_open]).array,
        "distance_least_m": ranges.low["distance_m"].round(3),
        "distance_most_m": ranges.high["distance_m"].round(3),
        "required_distance_best_m": best.required_m.round(10),
        "required_distance_worst_m": worst.required_m.round(10),
        "r_g_best": best.r_g,
        "r_g_worst": worst.r_g,
        "r_snf_best": best.r_snf,
        "r_snf_worst": worst.r_snf,
        "analysis_possible": pd.array(worst.analysis, dtype="boolean"),
    }
    return pd.DataFrame(columns, pd.Index(found.rows[found.is_open]))


def range_messages(found: Found) -> Iterator[Message]:
    if count := found.own.notna().any(axis=1).sum():
        text = plural(
            "At {count} found site, values of your own replace the map's and count as exact.",
            "At {count:,} found sites, values of your own replace the map's and count as exact.",
            count,
        )
        yield assumption("own_values_exact", text)
    if not found.is_open.any():
        return
    text = say(
        "A found site is rated for the best and the worst case that its unknowns allow. It passes "
        "only if the worst case does. An input that no file gives may have any value."
    )
    yield assumption("rated_as_range", text)
    accuracy_m = numbers_or_empty(found.frame, "line_accuracy_m")
    coarse = (accuracy_m >= _COARSE_LINE_M) & found.own["distance_m"].isna().to_numpy()
    if coarse.any():
        text = plural(
            "At {count} site the railway lines are accurate only to about {metres:.0f} m, which "
            "widens the range of the distance. Better lines, or a measured distance, narrow it.",
            "At {count:,} sites the railway lines are accurate only to about {metres:.0f} m, which"
            " widens the range of the distance. Better lines, or a measured distance, narrow it.",
            coarse.sum(),
            metres=np.median(accuracy_m[coarse]),
        )
        yield warning("lines_coarse", text)
