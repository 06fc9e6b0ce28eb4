"""What the risk report on a building project says, in the five parts of Swiss planning practice."""

from dataclasses import dataclass

import pandas as pd
from markupsafe import Markup

from railrisk.analysis.project import OUT_OF_REACH, ProjectAssessment, assess_project
from railrisk.analysis.project_limits import ProjectLimits, project_limits
from railrisk.analysis.project_risk import LocalRisk, local_risk
from railrisk.analysis.project_variants import variant_table
from railrisk.analysis.project_zone import ProjectZone
from railrisk.core.errors import InputError
from railrisk.core.messages import Message
from railrisk.core.text import Text
from railrisk.report.calculation import Calculation, calculation_of
from railrisk.report.effects import rating_rows
from railrisk.report.profile import profile_svg
from railrisk.report.project_map import project_map_svg
from railrisk.report.spots import Rating, Spot, spot_of
from railrisk.screening.range_messages import strongest_first
from railrisk.screening.verdicts import segment_titles
from railrisk.study.building_project import BuildingProject
from railrisk.study.model import Study
from railrisk.tables.provenance import ILLUSTRATIVE

# The body lists no more than these. The annex has all segments, and the page all variants.
MOST_SEGMENTS, MOST_VARIANTS = 6, 3


@dataclass(frozen=True)
class Statement:
    """The content of the risk report on one building project.

    `local` and `spot` are None where only tunnels and yards lie in reach. `rows` are the segments
    that matter, before and after, and `every_row` all in reach.
    """

    found: ProjectAssessment
    zone: ProjectZone
    local: LocalRisk | None
    map: Markup
    has_setback: bool
    profile: Markup
    spot: Spot | None
    rows: list[tuple[str, Rating, Rating]]
    every_row: list[tuple[str, Rating, Rating]]
    warnings: list[Message]
    limits: ProjectLimits
    variants: pd.DataFrame
    variants_left_out: int
    comments: list[tuple[str, str]]
    calculations: list[tuple[Text, Calculation]]


def statement_of(study: Study, project: BuildingProject) -> Statement:
    """The statement on a project. Raises `InputError` where it cannot be rated."""
    if (found := assess_project(study, project)) is None:
        raise InputError(OUT_OF_REACH.text)
    limits, change, zone = project_limits(found), found.change, ProjectZone(study, found)
    setback = limits.setback.place if limits.setback else None
    local = local_risk(found, study.settings) if found.is_assessed else None
    variants = variant_table(study, project)
    names = list(dict.fromkeys([project.name, *variants.columns]))
    segments = found.segments
    return Statement(
        found=found,
        zone=zone,
        local=local,
        map=project_map_svg(zone, setback),
        has_setback=setback is not None,
        profile=profile_svg(local) if local else Markup(),
        spot=spot_of(change.after, change.before, local.segment, change.names) if local else None,
        rows=rating_rows(change, segments[segments["ratio_after"] > 0].head(MOST_SEGMENTS)),
        every_row=rating_rows(change, segments),
        warnings=_warnings(study, found),
        limits=limits,
        variants=variants[names[:MOST_VARIANTS]],
        variants_left_out=max(len(names) - MOST_VARIANTS, 0),
        comments=[
            (title, text)
            for title, name in zip(segment_titles(segments), segments["segment"], strict=True)
            if (text := study.comments.get(name, "").strip())
        ],
        calculations=_calculations(study, found, local) if local else [],
    )


def _warnings(study: Study, found: ProjectAssessment) -> list[Message]:
    """The warnings of the rating itself.

    Those of the preparation are left out, since they concern the whole network, far places too.
    """
    elsewhere = {ILLUSTRATIVE, *study.network.reading_messages}
    return strongest_first(m for m in found.change.after.messages if m not in elsewhere)


def _calculations(
    study: Study, found: ProjectAssessment, local: LocalRisk
) -> list[tuple[Text, Calculation]]:
    """The calculations with the project and without it.

    They are for the segment beside it, and for the worst of those that it worsens.
    """
    names, own_data = found.change.names, found.project.notes.title_block.own_data
    worsened = [found.leading_segment] if found.worsened.any() else []
    calculations = []
    for segment in dict.fromkeys([local.segment, *worsened]):
        before, after = (
            calculation_of(side, segment, study, own_data or study.title_block.own_data)
            for side in found.change.sides.values()
        )
        calculations += [(names[0], before), (names[1], after.beside(before, found.project.LABEL))]
    return calculations
