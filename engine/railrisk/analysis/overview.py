"""A whole study at a glance: the worst of the three ratings, the hot spots and the sites."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from railrisk.analysis.refusals import in_brief, is_fault, refusal_warnings, refusals
from railrisk.core.cache import BoundedCache
from railrisk.core.errors import InputError
from railrisk.core.formatting import EMPTY
from railrisk.core.messages import Message, warning
from railrisk.core.text import Text, joined, numeral, say
from railrisk.roadrail.result import RoadRailResult
from railrisk.screening.criteria import NO_DATA, RATINGS
from railrisk.screening.indicator import km_per_status
from railrisk.screening.result import ScreeningResult
from railrisk.screening.verdicts import RISK_LABELS, Verdict, place_name, segment_titles, verdict_on
from railrisk.study.model import Study, tables_of
from railrisk.study.results.roadrail import road_rail_result
from railrisk.study.results.screening import screening_result
from railrisk.tables.provenance import Provenance

_HIGHEST_RATING = {
    ("lower_transition", False): say("It lies in the lower transition area."),
    ("lower_transition", True): say("It lies at least in the lower transition area."),
    ("upper_transition", False): say("It lies in the upper transition area."),
    ("upper_transition", True): say("It lies at least in the upper transition area."),
    ("unacceptable", False): say("It is unacceptable."),
    ("unacceptable", True): say("It is unacceptable, even without the data that are lacking."),
}
# Sized in sub-elements, as the results are that an overview keeps alive.
_overviews: BoundedCache["Overview"] = BoundedCache(size=70_000)


@dataclass(frozen=True, eq=False)
class Overview:
    """All results of a study.

    `provenance` has all tables, and a warning for each part that is not assessed.
    """

    result: ScreeningResult
    road_rail: RoadRailResult | None
    road_rail_fault: InputError | None
    provenance: Provenance
    _findings: dict[str, Text] = field(default_factory=dict, init=False)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """`result.worst` with a `title`, and each indicator's own columns after its name."""
        own = {
            f"{indicator}_{name}": result.segments[name]
            for indicator, result in self.result.indicators.items()
            for name in (
                "rating",
                "ratio",
                "coverage",
                "lacks",
                "rating_high",
                "ratio_high",
                "depends_on",
            )
        }
        return self.result.worst.assign(title=segment_titles(self.result.worst), **own)

    @property
    def faults(self) -> list[InputError]:
        """Bad input that kept a part from being assessed."""
        return [*filter(is_fault, refusals(self.result)), *filter(None, [self.road_rail_fault])]

    @property
    def site_warnings(self) -> list[Message]:
        """The messages of `provenance` that are about single road-rail sites."""
        own = () if self.road_rail is None else self.road_rail.provenance.messages
        codes = {message.code for message in own if _warns_of_sites(message)}
        return [message for message in self.provenance.messages if message.code in codes]

    @property
    def has_all_risks(self) -> bool:
        return not refusals(self.result)

    @property
    def worst_label(self) -> Text:
        """What `rating` is the worst of."""
        return say("Worst of the three") if self.has_all_risks else say("Worst of those assessed")

    @cached_property
    def verdict(self) -> Verdict:
        """The highest risk and its place, or else whether all is acceptable."""
        if not (rated := self.result.rated):
            return Verdict(say("No risk is assessed."), NO_DATA)
        left_out: Text | str = ""
        if "deaths" not in rated:
            risk, left_out = say("Risk to water"), say("The risk to people is not assessed.")
        elif self.has_all_risks:
            risk = say("Risk to people and water")
        else:
            risk = RISK_LABELS["deaths"]
            left_out = say("The risk to surface water and groundwater is not assessed.")
        if self.hot_spots.empty:
            plain = verdict_on(self.segments, risk, "highest_ratio")
            return Verdict(joined([plain.text, left_out]), NO_DATA if left_out else plain.status)
        if not self.segments["deaths_rating"].isin(RATINGS).any():
            left_out = say("The risk to people is not assessed.")
        worst = self.hot_spots.iloc[0]
        place = place_name(worst["title"], worst["length_m"])
        where = {
            "deaths": say("The highest risk is to people, at {place}.", place=place),
            "surface": say("The highest risk is to surface water, at {place}.", place=place),
            "ground": say("The highest risk is to groundwater, at {place}.", place=place),
        }[worst["indicator"]]
        sentences = [where, _HIGHEST_RATING[worst["rating"], bool(worst["lacks"])], left_out]
        if self.segments["at_least"].any():
            sentences.append(say("Places that lack data may be worse."))
        return Verdict(joined(sentences), worst["status"])

    @cached_property
    def sites(self) -> pd.DataFrame | None:
        """The road-rail sites, the worst first."""
        if self.road_rail is None:
            return None
        return self.road_rail.worst_first

    def finding_at(self, site_id: str) -> Text:
        """The finding at a site.

        It is cached, since a page asks at every run and each takes a calculation.
        """
        assert self.road_rail is not None
        if site_id not in self._findings:
            self._findings[site_id] = self.road_rail.in_words(site_id)["finding"]
        return self._findings[site_id]

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row per segment and risk that has a rating, the worst first."""
        every = pd.concat(
            result.segments.assign(indicator=indicator, title=self.segments["title"])
            for indicator, result in self.result.indicators.items()
        )
        rated = every[every["rating"].isin(RATINGS)]
        return rated.sort_values(["rating", "ratio"], ascending=False, ignore_index=True)

    @cached_property
    def hot_spots(self) -> pd.DataFrame:
        """The part of `ranking` that is worse than acceptable."""
        return self.ranking[self.ranking["rating"].isin(RATINGS[1:])]

    def km_rows(self, among: "pd.Index[int] | None" = None) -> list[tuple[Text, dict[str, float]]]:
        """The label and the km per status of each risk, and last of the worst."""
        if among is None or len(among) == len(self.segments):
            return list(self._km_of_all)
        return self._km_rows(among)

    @cached_property
    def _km_of_all(self) -> list[tuple[Text, dict[str, float]]]:
        return self._km_rows(self.segments.index)

    def _km_rows(self, among: "pd.Index[int]") -> list[tuple[Text, dict[str, float]]]:
        tables = [(result.label, result.segments) for result in self.result.indicators.values()]
        return [
            (label, km_per_status(table.loc[among]))
            for label, table in (*tables, (self.worst_label, self.segments))
        ]


def overview_of(study: Study) -> Overview:
    """The study's overview, cached.

    Raises `InputError` only where a measure does not fit the network.
    """
    digests = tuple((name, table.digest) for name, table in tables_of(study).items())
    key = (digests, study.settings, study.enabled_measures)
    return _overviews.get(key, lambda: _overview(study), max(len(study.network), 1000))


def km_cell(km: float) -> str:
    """Kilometres for a table's cell, in which some metres must not look like none.

    >>> km_cell(0), km_cell(0.03), km_cell(1234.56)
    ('–', '< 0.1', '1,234.6')
    """
    return str(numeral(f"{km:,.1f}" if km >= 0.05 else "< 0.1" if km else EMPTY))


def place_of(segment: Mapping[Any, Any]) -> Text:
    """A segment's place in words, from a row of a table of segments.

    >>> place_of(dict(line="5", km_from=1.05, km_to=1.95, length_m=800, tunnel_m=200, yard_m=0))
    'Line 5, km 1.05 to 1.95, 1,000 m long, 200 m in tunnels'
    """
    first, last = (round(segment[end], 3) for end in ("km_from", "km_to"))
    tunnel_m, yard_m = segment["tunnel_m"], segment["yard_m"]
    parts = {
        say("Line {line}", line=segment["line"]): not pd.isna(segment["line"]),
        say("km {km:g}", km=first): first == last,
        say("km {first:g} to {last:g}", first=first, last=last): first < last,
        say("{metres:,.0f} m long", metres=segment["length_m"] + tunnel_m + yard_m): True,
        say("{metres:,.0f} m in tunnels", metres=tunnel_m): tunnel_m,
        say("{metres:,.0f} m in yards", metres=yard_m): yard_m,
    }
    return joined((part for part, applies in parts.items() if applies), ", ")


def _warns_of_sites(message: Message) -> bool:
    return message.level == "warning" and "sites" in message.values


def _named_as_road_rail(provenance: Provenance) -> Provenance:
    """The provenance with its warnings on sites marked as road-rail.

    They stand below the verdicts on people and water, and must not be read as theirs.
    """
    messages = (
        replace(message, text=say("Road-rail: {message}", message=message.text))
        if _warns_of_sites(message)
        else message
        for message in provenance.messages
    )
    return replace(provenance, messages=tuple(messages))


def _overview(study: Study) -> Overview:
    result = screening_result(study)
    parts = [
        Provenance(study.settings, messages=tuple(refusal_warnings(result))),
        result.provenance,
    ]
    road_rail, fault = None, None
    if study.sites is not None:
        try:
            road_rail = road_rail_result(study)
            parts.append(_named_as_road_rail(road_rail.provenance))
        except InputError as error:
            text = joined([say("Road-rail sites are not assessed."), in_brief(error)])
            fault, parts[0] = error, parts[0].with_messages([warning("sites_refused", text)])
    tables = tables_of(study).values()
    provenance = replace(
        Provenance.merged(parts),
        sources=tuple(table.source for table in tables),
        illustrative=any(table.illustrative for table in tables),
    )
    return Overview(result, road_rail, fault, provenance)
