"""The hot spots that the report shows with their curves."""

import math
from dataclasses import dataclass, replace

from markupsafe import Markup

from railrisk.analysis.headroom import segment_headroom
from railrisk.analysis.overview import Overview, place_of
from railrisk.analysis.uncertainty import Uncertainty, segment_uncertainty
from railrisk.charts.curves import curve_figure
from railrisk.charts.workshop import band_trace
from railrisk.core.formatting import once_in, rounded
from railrisk.core.text import Text, joined, say, tr
from railrisk.report.curves import Key, curve_keys, curve_svg
from railrisk.screening.criteria import RATED_STATUSES, Indicator
from railrisk.screening.curves import GoverningPoint
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.result import ScreeningResult
from railrisk.screening.verdicts import range_sentences, segment_titles, status_and_ratio
from railrisk.study.model import Study

# Of each risk: the worst few, and more of them while they are unacceptable.
FEWEST, MOST = 3, 10


@dataclass(frozen=True)
class Rating:
    """The rating of one risk of one segment."""

    status: str
    ratio: float
    text: Text

    @classmethod
    def of(cls, result: IndicatorResult, segment: str) -> "Rating":
        row = result.row(segment)
        text = status_and_ratio(row["status"], row["ratio"], row["lacks"], result.criteria)
        return cls(row["status"], row["ratio"], text)


@dataclass(frozen=True)
class Spot:
    """A report's card on one risk of one segment.

    `before` is the rating as `before_name`, where its ratio differs. A hot spot of the risk to
    people also has its `headroom` and `uncertainty`.
    """

    indicator: Indicator
    segment: str
    title: str
    place: Text
    risk: Text
    rating: Rating
    before: Rating | None
    why: Text
    at_worst: Text
    chart: Markup
    keys: list[Key]
    before_name: Text
    headroom: str = ""
    uncertainty: str = ""


def featured_spots(
    study: Study, overview: Overview, without_measures: ScreeningResult | None
) -> list[Spot]:
    """The worst first. A risk with no hot spot shows the segment that comes closest to one."""
    rated = overview.ranking[overview.ranking["ratio"] > 0]
    place = rated.groupby("indicator").cumcount()
    hot = rated["rating"] != "acceptable"
    chosen = (place == 0) | (hot & (place < FEWEST))
    chosen |= (rated["rating"] == "unacceptable") & (place < MOST)
    earlier = without_measures.rated if without_measures else {}
    spots = []
    for indicator, segment in rated.loc[chosen, ["indicator", "segment"]].to_numpy():
        sides = overview.result.indicators[indicator], earlier.get(indicator)
        if indicator != "deaths":
            spots.append(spot_of(*sides, segment))
            continue
        spot = spot_of(*sides, segment, uncertainty=segment_uncertainty(study, segment))
        spots.append(replace(spot, headroom=joined(segment_headroom(study, segment).sentences())))
    return spots


def spot_of(
    result: IndicatorResult,
    earlier: IndicatorResult | None,
    segment: str,
    names: tuple[Text, Text] | None = None,
    uncertainty: Uncertainty | None = None,
) -> Spot:
    """The card on one segment.

    `earlier` is the result without measures, unless `names` call the two otherwise.
    """
    row = result.segments.iloc[[result.segmentation.position(segment)]]
    title, rating = segment_titles(row).iloc[0], Rating.of(result, segment)
    if earlier and math.isclose(Rating.of(earlier, segment).ratio, rating.ratio):
        earlier = None
    explanation = result.explain(segment)
    figure = curve_figure(
        result.curves(segment),
        result.criteria,
        explanation.point,
        earlier.curves(segment) if earlier else None,
        names=names or (tr("Total without measures"), tr("Total")),
        underlay=[band_trace(uncertainty)] if uncertainty else [],
    )
    bound = say("The curve is a lower bound.") if explanation.lacks else ""
    governing = explanation.point if rating.status in RATED_STATUSES else None
    return Spot(
        indicator=result.indicator,
        segment=segment,
        title=title,
        place=place_of(row.to_dict("records")[0]),
        risk=result.label,
        rating=rating,
        before=Rating.of(earlier, segment) if earlier else None,
        why=joined([_governing(result.indicator, governing), explanation.cause, bound]),
        at_worst=joined(range_sentences(result, segment)),
        chart=curve_svg(figure, tr("Cumulative curves of {place}", place=title)),
        keys=curve_keys(figure),
        before_name=names[0] if names else say("Without measures"),
        uncertainty=uncertainty.sentence if uncertainty else "",
    )


def map_flags(spots: list[Spot]) -> dict[str, str]:
    flags: dict[str, list[str]] = {}
    for number, spot in enumerate(spots, start=1):
        flags.setdefault(spot.segment, []).append(str(number))
    return {segment: ", ".join(numbers) for segment, numbers in flags.items()}


def _governing(indicator: Indicator, point: GoverningPoint | None) -> str:
    if point is None:
        return ""
    if indicator == "deaths":
        return say(
            "Accidents with {deaths} deaths or more govern the rating. Per 100 m they happen "
            "{once_in}.",
            deaths=rounded(point.damage, 3),
            once_in=once_in(point.frequency),
        )
    return say(
        "Spills with an accident index of {index:.2f} or more govern the rating. Per 100 m they "
        "happen {once_in}.",
        index=point.damage,
        once_in=once_in(point.frequency),
    )
