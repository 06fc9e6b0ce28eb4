"""From a checked table of sites to the result."""

from dataclasses import replace

import numpy as np
import pandas as pd

from railrisk.core.arrays import Ints
from railrisk.parameters.settings import Settings
from railrisk.roadrail.against_map import cautions_against_map
from railrisk.roadrail.exact import assess_exact, given_columns
from railrisk.roadrail.found import Found, range_messages, rate_ranges
from railrisk.roadrail.linking import RatedNetwork, awaiting_rating, link_sites
from railrisk.roadrail.notices import naming_sites
from railrisk.roadrail.range_verdicts import range_sentences
from railrisk.roadrail.result import RoadRailResult
from railrisk.roadrail.rules import PARAMETER_GROUPS, Rules
from railrisk.roadrail.words import ALONG_SITE
from railrisk.tables import Table
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.found_sites import is_found

_WORDS = ["finding", "action"]
_LINKED = ["dangerous_goods_from", "rated_segment", "rated_distance_m"]
_LINKED += ["dangerous_goods_high", "depends_on"]


def assess(sites: Table, settings: Settings, network: RatedNetwork | None = None) -> RoadRailResult:
    """Assesses the road-rail sites.

    `network` brings its ratings, for sites whose `dangerous_goods` is not given.
    """
    if is_found(sites.frame).any():
        return _assess_with_found(sites, settings, network)
    link = link_sites(sites, network, settings)
    table, remedies, cautions, messages = assess_exact(sites, Rules.of(settings), link)
    seen = settings.only(PARAMETER_GROUPS).with_values(link.changed_parameters)
    provenance = Provenance.of(seen, [sites, link.network], messages)
    return RoadRailResult(table, remedies, provenance, tuple(cautions))


def _assess_with_found(
    sites: Table, settings: Settings, network: RatedNetwork | None
) -> RoadRailResult:
    """Sites with unknowns get a range, and all others the usual result."""
    rules = Rules.of(settings)
    # Real sites take no rating from the example's invented lines.
    invented = network is not None and network.table.illustrative and not sites.illustrative
    found = Found.of(sites, None if invented else network, settings)
    ranged = rate_ranges(found, rules)
    english = [(" ".join(f), " ".join(a)) for f, a in range_sentences(ranged)]
    ranged[_WORDS] = pd.DataFrame(english, ranged.index, _WORDS, dtype="str")

    frame = found.put_into(sites).frame
    # The results of an earlier run; `given_columns` knows the rest of them by r_g_is_lower_bound.
    earlier = ["rank", *_LINKED, *ranged.columns.drop("r_g_is_lower_bound")]
    frame = frame.drop(columns=earlier, errors="ignore")
    rows = np.setdiff1d(frame.index, ranged.index)
    exact = replace(sites, frame=frame.iloc[rows].reset_index(drop=True), rows=sites.rows[rows])
    link = link_sites(exact, network if awaiting_rating(exact).any() else None, settings)
    settled, remedies, cautions, messages = assess_exact(exact, rules, link)

    table = _joined(settled.set_axis(pd.Index(rows)), ranged, frame)
    rated = found.own["dangerous_goods"].isna() & found.frame["dangerous_goods"].notna()
    table.loc[found.rows[rated].tolist(), "dangerous_goods_from"] = ALONG_SITE
    table.insert(2, "rank", _ranks(table))
    cautions = [replace(c, where=np.isin(frame.index, rows[c.where])) for c in cautions]
    doubts = list(cautions_against_map(found, len(table)))
    for doubt in doubts:
        told = table["cautions"][doubt.where] + " " + doubt.message.text.english
        table.loc[doubt.where, "cautions"] = told.str.strip()
    cautions += doubts
    messages = [*range_messages(found), *(naming_sites(sites, d) for d in doubts), *messages]
    seen, tables = settings.only(PARAMETER_GROUPS), [sites]
    if network is not None and (link.network is not None or found.rated_by_network):
        seen = seen.with_values(network.provenance.settings.changed)
        tables, messages = [sites, network.table], [*messages, *network.provenance.messages]
    return RoadRailResult(table, remedies, Provenance.of(seen, tables, messages), tuple(cautions))


def _joined(settled: pd.DataFrame, ranged: pd.DataFrame, inputs: pd.DataFrame) -> pd.DataFrame:
    """The settled and the ranged sites in one table, in the order of the input.

    A settled site's best and worst case are its only one.
    """
    names = list(settled.columns)
    results = names[: names.index("cautions") + 1]
    ends = {
        f"{n}_{end}": settled[n] for n in ("verdict", "r_g", "r_snf") for end in ("best", "worst")
    }
    settled = settled.astype({"distance_ok": "boolean", "minimum_met": "boolean"}).assign(**ends)
    given = given_columns(inputs.loc[ranged.index], [*results[2:], "result_remark"])
    ranged = pd.concat([inputs.loc[ranged.index, ["id", "name"]], ranged, given], axis=1)
    order = list(dict.fromkeys([*results, *ranged.columns, *names]))
    types = settled.dtypes.to_dict() | ranged.dtypes.to_dict()
    parts = [p.reindex(columns=order).astype(types) for p in (settled, ranged) if len(p)]
    table = pd.concat(parts).sort_index().reset_index(drop=True)
    return table.assign(cautions=table["cautions"].astype("str").fillna(""))


def _ranks(table: pd.DataFrame) -> Ints:
    """The rank of each site.

    Sites are ordered by verdict, then those short of the worst minimum distance, then by R_G at
    worst, then by how short they are.
    """
    required_m = table["required_distance_m"].fillna(table["required_distance_worst_m"])
    keys = (
        table["distance_m"] - required_m,
        -table["r_g_worst"].fillna(0),
        table["distance_m"] >= required_m,
        -table["verdict"].cat.codes,
    )
    return np.lexsort(keys).argsort() + 1
