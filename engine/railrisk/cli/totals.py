"""The figures with which a screening's command ends. Those of a network's parts add up."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from railrisk.core.formatting import spelt
from railrisk.core.text import Text, plural, say
from railrisk.roadrail.words import VERDICT_LABELS
from railrisk.screening.criteria import INDICATOR_LABELS, STATUS_LABELS, Indicator
from railrisk.screening.result import MethodResult

if TYPE_CHECKING:
    from railrisk.roadrail.result import RoadRailResult


@dataclass(frozen=True)
class Totals:
    """The counts and kilometres for a command's summary. `km` is by indicator and status."""

    edition: int
    segments: int
    subelements: int
    km: Mapping[Indicator, Mapping[str, float]]

    @classmethod
    def of(cls, result: MethodResult) -> "Totals":
        km = {name: own.km_per_status for name, own in result.indicators.items()}
        edition = result.provenance.settings.edition
        return cls(edition, len(result.segments), len(result.subelements), km)

    def __add__(self, other: "Totals") -> "Totals":
        km = {
            indicator: {status: km + other.km[indicator][status] for status, km in own.items()}
            for indicator, own in self.km.items()
        }
        segments, subelements = self.segments + other.segments, self.subelements + other.subelements
        return Totals(self.edition, segments, subelements, km)

    def summary(self, title: Text) -> str:
        head = say(
            "{title}, edition {edition}: {segments} of {subelements}",
            title=title,
            edition=self.edition,
            segments=plural("{count} segment", "{count:,} segments", self.segments),
            subelements=plural("{count} sub-element", "{count:,} sub-elements", self.subelements),
        )
        lines = [str(head)]
        for indicator, km in self.km.items():
            if len(self.km) > 1:
                lines.append(str(INDICATOR_LABELS[indicator]))
            lines.append(km_summary(km, STATUS_LABELS))
        return "\n".join(lines)


def km_summary(km: Mapping[str, float], labels: Mapping[str, str]) -> str:
    width = max(len(str(labels[name])) for name in km)
    lengths = {name: say("{km:,.1f} km", km=length) for name, length in km.items()}
    return "\n".join(f"  {labels[name]:<{width}}{length:>14}" for name, length in lengths.items())


def verdict_lines(result: "RoadRailResult") -> list[str]:
    """The summary of road-rail sites, and a line with the count of each verdict."""
    counts = (
        f"  {VERDICT_LABELS[v]:<24}{spelt(n, ','):>8}" for v, n in result.sites_per_verdict.items()
    )
    return [say("Road and rail side by side: {summary}", summary=result.summary), *counts]
