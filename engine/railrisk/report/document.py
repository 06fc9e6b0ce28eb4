"""Gathers what the report says, and fills the templates of `data/report/` with it."""

from dataclasses import replace
from typing import Any

import pandas as pd

from railrisk.analysis.group_km import GROUP_LABELS, group_label, km_by_group, usual_groups
from railrisk.analysis.overview import Overview, overview_of
from railrisk.analysis.project import assess_project, projects_of
from railrisk.charts.geometry import network_geometry
from railrisk.core.text import Text
from railrisk.report.annex import annex_of
from railrisk.report.calculation import calculation_of
from railrisk.report.capacity import capacity_section
from railrisk.report.effects import effects_of_measures
from railrisk.report.gas import gas_section
from railrisk.report.map import map_svg
from railrisk.report.periods import periods_chapter
from railrisk.report.spots import featured_spots, map_flags
from railrisk.report.statement import Statement, statement_of
from railrisk.report.stretches import stretch_entries
from railrisk.report.templates import MOST_ROWS, filled
from railrisk.screening.range_messages import strongest_first
from railrisk.screening.result import ScreeningResult
from railrisk.study.building_project import BuildingProject
from railrisk.study.model import Study
from railrisk.study.results.screening import screening_result
from railrisk.tables.provenance import ILLUSTRATIVE
from railrisk.tables.schemas.network import NETWORK
from railrisk.tables.schemas.network_place import not_listed


def report_html(study: Study) -> str:
    """The network's report as HTML.

    Raises `InputError` where a measure does not fit the network.
    """
    overview = overview_of(study)
    earlier = screening_result(study.without_measures()) if study.enabled_measures else None
    spots = featured_spots(study, overview, earlier)
    geometry = network_geometry(study.network)
    # The header has the example's mark.
    warnings = strongest_first(m for m in overview.provenance.messages if m != ILLUSTRATIVE)
    results = overview.result.indicators
    criteria = [result.criteria for result in results.values()]
    comparable = earlier is not None and earlier.rated.keys() & overview.result.rated.keys()
    statuses = list(overview.segments["status"])
    return filled(
        "report.html",
        study=study,
        overview=overview,
        provenance=overview.provenance,
        warnings=warnings,
        not_listed=not_listed(study.network_for(NETWORK).frame),
        title_block=study.title_block,
        total_km=study.network.numbers("length_m").sum() / 1000,
        map=map_svg(geometry, statuses, map_flags(spots), overview.sites),
        unplaced=geometry.unplaced,
        spots=spots,
        groups=_group_tables(study, overview.result),
        periods=periods_chapter(study),
        capacity=capacity_section(study, MOST_ROWS),
        stretches=stretch_entries(study, overview.result),
        effects=effects_of_measures(study) if comparable else [],
        statements=_statements(study) if earlier and "deaths" in earlier.rated else [],
        sites=overview.sites,
        gas=gas_section(study),
        comments=_comments(study, overview),
        calculations=[
            calculation_of(results[spot.indicator], spot.segment, study, study.title_block.own_data)
            for spot in spots
        ],
        annex=annex_of(
            study, replace(overview.provenance, settings=study.settings), criteria, warnings
        ),
    )


def statement_html(study: Study, project: BuildingProject) -> str:
    """The risk report on one project alone. Raises `InputError` where it cannot be rated."""
    statement = statement_of(study, project)
    found = statement.found
    own = study.settings.only(("project",)).changes
    settings = replace(study.settings, changes=(*found.provenance.settings.changes, *own))
    provenance = replace(found.provenance, settings=settings)
    return filled(
        "project.html",
        study=study,
        statement=statement,
        provenance=provenance,
        title_block=project.notes.title_block,
        annex=annex_of(study, provenance, [found.change.after.criteria], statement.warnings),
    )


def _statements(study: Study) -> list[Statement]:
    """A statement for each enabled project in reach. The summary warns of those out of reach."""
    return [
        statement_of(study, project)
        for project in projects_of(study)
        if project.enabled and assess_project(study, project) is not None
    ]


def _comments(study: Study, overview: Overview) -> list[dict[Any, Any]]:
    """The comments, each with its segment's rating.

    A comment outlives its segment, and then has no rating.
    """
    segments = overview.segments[overview.segments["segment"].isin(list(study.comments))]
    known = {row["segment"]: row for row in segments.to_dict("records")}
    return [
        {"title": segment, "status": None} | known.get(segment, {}) | {"text": text}
        for segment in dict.fromkeys([*known, *study.comments])
        if (text := study.comments[segment].strip())
    ]


def _group_tables(study: Study, result: ScreeningResult) -> dict[Text, pd.DataFrame]:
    """The tables of km by group, by the worst of the ratings.

    A table with a single group is left out, since it would only repeat the summary.
    """
    tables = {name: km_by_group(result, name) for name in usual_groups(study.network)}
    return {
        GROUP_LABELS[name]: table.assign(group=[str(group_label(own)) for own in table["group"]])
        for name, table in tables.items()
        if len(table) > 1 and result.rated
    }
