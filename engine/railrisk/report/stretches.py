"""The stretches that the study has chosen, and the worst kilometre of each risk."""

from dataclasses import dataclass, replace

from markupsafe import Markup

from railrisk.analysis.stretches import RatedStretch, rate_stretch, stretch_study, worst_kilometre
from railrisk.charts.stretches import stretches_figure
from railrisk.core.errors import InputError
from railrisk.core.text import Text, joined, say, tr
from railrisk.report.curves import curve_svg
from railrisk.report.spots import Spot, spot_of
from railrisk.screening.result import ScreeningResult
from railrisk.study.model import Study
from railrisk.study.results.screening import indicator_result


@dataclass(frozen=True)
class StretchEntries:
    """What the report shows of the stretches.

    `cards` are those with a curve, and `faults` tell of those that do not fit the network.
    """

    worst_kilometres: list[RatedStretch]
    chosen: list[RatedStretch]
    cards: list[Spot]
    overlays: list[tuple[list[RatedStretch], Markup]]
    faults: list[Text]


def stretch_entries(study: Study, result: ScreeningResult) -> StretchEntries:
    worst = [
        rate_stretch(study, stretch, name)
        for name, rated in result.rated.items()
        if (stretch := worst_kilometre(rated)) is not None
    ]
    chosen, faults, overlays = [], [], []
    for stretch in study.stretches:
        try:
            chosen += [rate_stretch(study, stretch, name) for name in result.rated]
        except InputError as error:
            failed = say("The stretch “{name}” cannot be rated.", name=stretch.name)
            faults.append(joined([failed, *(problem.message for problem in error.problems)]))
    drawn = [one for one in chosen if one.row["ratio"] > 0]
    for name in result.rated:
        if len(own := [one for one in drawn if one.own.indicator == name]) > 1:
            overlays.append((own, curve_svg(stretches_figure(own), tr("The chosen stretches"))))
    cards = [_card(study, one) for one in drawn]
    return StretchEntries(worst, chosen, cards, overlays, faults)


def _card(study: Study, one: RatedStretch) -> Spot:
    indicator = one.own.indicator
    try:
        earlier = indicator_result(stretch_study(study.without_measures(), one.stretch), indicator)
    except InputError:
        # Only a measure gives the data that this risk needs.
        earlier = None
    beside = say("Worst segment: {segment}.", segment=one.worst_segment)
    return replace(spot_of(one.own, earlier, one.segment), title=one.stretch.name, place=beside)
