"""The result for a table of sites."""

from dataclasses import dataclass, replace

import pandas as pd

from railrisk.core.text import Text, joined, plural, say
from railrisk.roadrail.factors import FACTORS
from railrisk.roadrail.notices import Caution
from railrisk.roadrail.range_verdicts import range_sentences
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.verdicts import site_sentences
from railrisk.roadrail.words import SURVEY_NEEDED, VERDICT_LABELS
from railrisk.screening.criteria import NOT_ASSESSED
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.found_sites import NOTE, is_found

# The columns of `sites` that no table of sites has. Found sites keep a few others: see `compact`.
RESULT_NAMES = (
    *("finding", "action", "required_distance_m", "distance_ok", "required_barrier"),
    *("barrier_distance_m", "minimum_met", "slope", "free_distance_m", *FACTORS[:-1]),
    *("r_g", "r_g_rating", "r_snf", "r_snf_rating", "r_g_is_lower_bound", "sufficient_distance_m"),
    *("lightest_barrier", "cautions", "dangerous_goods_from", "rated_segment", "rated_distance_m"),
    *("distance_least_m", "distance_most_m", "required_distance_best_m"),
    *("required_distance_worst_m", "r_snf_best", "r_snf_worst", "analysis_possible"),
    *("dangerous_goods_high", "depends_on", "edition", "result_remark"),
)


def compact(sites: pd.DataFrame) -> pd.DataFrame:
    """A result's sites as a table to work on: the inputs, and of the results only the ranges.

    A typed site's rating from a network is left out, or it would be read back as an input.
    """
    linked = sites["dangerous_goods_from"].isin(["segment", "coordinates"])
    kept = sites.drop(columns=[*RESULT_NAMES, "lon", "lat"], errors="ignore")
    return kept.assign(dangerous_goods=kept["dangerous_goods"].mask(linked))


@dataclass(frozen=True, eq=False)
class RoadRailResult(HasProvenance):
    """The result of the road-rail assessment.

    `sites` has one row per site, in the order given, and `remedies` several per failing site.

    The manual's page on road and rail describes the columns.
    """

    sites: pd.DataFrame
    remedies: pd.DataFrame
    provenance: Provenance
    _cautions: tuple[Caution, ...] = ()

    @property
    def sites_per_verdict(self) -> dict[str, int]:
        """The number of sites with each verdict.

        `not_assessed` and `survey_needed` are there only if a site has them.
        """
        counts = self.sites["verdict"].value_counts()
        rare = (NOT_ASSESSED, SURVEY_NEEDED)
        return {v: int(counts[v]) for v in VERDICT_LABELS if counts[v] or v not in rare}

    @property
    def worst_first(self) -> pd.DataFrame:
        """The sites in that order, each with its index in `sites`."""
        if self.has_found_sites:
            return self.sites.sort_values("rank")
        return self.sites.sort_values(["verdict", "r_g"], ascending=False, kind="stable")

    def ranked(self) -> "RoadRailResult":
        """The result with its sites in the order of `worst_first`."""
        sites = self.worst_first
        cautions = tuple(replace(c, where=c.where[sites.index]) for c in self._cautions)
        return replace(self, sites=sites.reset_index(drop=True), _cautions=cautions)

    @property
    def has_found_sites(self) -> bool:
        return bool(is_found(self.sites).any())

    @property
    def summary(self) -> Text:
        """The verdict on all sites."""
        counts, total = self.sites_per_verdict, len(self.sites)
        unknown, undecided = counts.get(NOT_ASSESSED, 0), counts.get(SURVEY_NEEDED, 0)
        failing = total - counts["passes"] - unknown - undecided
        if total == 0:
            return say("There are no sites.")
        if total == 1 and undecided:
            return say("The site needs a survey.")
        if total == 1 and unknown:
            return say("The site is not assessed, for lack of data.")
        if total == 1:
            needs = say("The site needs measures or a risk analysis.")
            return needs if failing else say("The site passes.")
        if not (failing or unknown or undecided):
            return plural("All {count} site passes.", "All {count:,} sites pass.", total)
        sentences = (
            plural(
                "{count} of {total:,} sites needs measures or a risk analysis.",
                "{count:,} of {total:,} sites need measures or a risk analysis.",
                failing,
                total=total,
            ),
            plural(
                "{count} of {total:,} sites needs a survey.",
                "{count:,} of {total:,} sites need a survey.",
                undecided,
                total=total,
            ),
            plural(
                "{count} of {total:,} sites is not assessed, for lack of data.",
                "{count:,} of {total:,} sites are not assessed, for lack of data.",
                unknown,
                total=total,
            ),
        )
        return joined(sentence for sentence in sentences if sentence.values["count"])

    def note(self, site_id: str) -> str:
        """What the surveyor wrote about a site, or nothing."""
        notes = self.sites.loc[self.sites["id"] == site_id].reindex(columns=[NOTE])[NOTE]
        return " ".join(map(str, notes.dropna())).strip()

    def in_words(self, site_id: str) -> dict[str, Text]:
        """A site's `finding`, `action` and `cautions` for a reader; `sites` has them in English."""
        row = self.sites["id"].tolist().index(site_id)
        remedies = self.remedies[self.remedies["id"] == site_id]
        rules = Rules.of(self.provenance.settings)
        site = self.sites.iloc[[row]]
        if is_found(site)[0] and site["unknowns"].notna().all():
            finding, action = next(range_sentences(site))
        else:
            finding, action = next(site_sentences(site, remedies, rules))
        cautions = (caution.message.text for caution in self._cautions if caution.where[row])
        return {"finding": joined(finding), "action": joined(action), "cautions": joined(cautions)}
