"""Gathers what the report says, and fills the templates of `data/report/` with it."""

from datetime import date
from typing import Any

from railrisk.analysis.overview import Overview, overview_of
from railrisk.analysis.project import assess_project, projects_of
from railrisk.charts.geometry import network_geometry
from railrisk.core.messages import LEVELS, at_level
from railrisk.core.text import Text, say
from railrisk.download import credits
from railrisk.parameters.declarations import catalogue
from railrisk.parameters.settings import Settings
from railrisk.report.capacity import capacity_section
from railrisk.report.effects import effects_of_measures
from railrisk.report.gas import gas_section
from railrisk.report.map import map_svg
from railrisk.report.spots import featured_spots, map_flags
from railrisk.report.statement import Statement, statement_of
from railrisk.report.stretches import stretch_entries
from railrisk.report.templates import MOST_ROWS, filled
from railrisk.study.building_project import BuildingProject
from railrisk.study.example import CREDIT, is_from_example
from railrisk.study.model import Study, tables_of
from railrisk.study.results.screening import screening_result
from railrisk.tables.provenance import ILLUSTRATIVE

_ROLE_TITLES = {
    "method": say("Departures from the official method"),
    "what_if": say("What-if values"),
    "option": say("Options and interpretations"),
}
_TABLE_LABELS = {
    "network": say("Network"),
    "paths": say("Paths"),
    "wells": say("Wells"),
    "sites": say("Sites"),
}


def report_html(study: Study) -> str:
    """Raises `InputError` where a measure does not fit the network."""
    overview = overview_of(study)
    earlier = screening_result(study.without_measures()) if study.enabled_measures else None
    spots = featured_spots(study, overview, earlier)
    geometry = network_geometry(study.network)
    # The header has the example's mark.
    told = [message for message in overview.provenance.messages if message != ILLUSTRATIVE]
    told = [message for message in told if message.code != credits.CREDIT]
    told.sort(key=lambda message: not message.code.startswith("lacks_"))
    comparable = earlier is not None and earlier.rated.keys() & overview.result.rated.keys()
    statuses = list(overview.segments["status"])
    return filled(
        "report.html",
        study=study,
        overview=overview,
        provenance=overview.provenance,
        messages={level: at_level(told, level) for level in LEVELS},
        today=date.today().isoformat(),
        total_km=study.network.numbers("length_m").sum() / 1000,
        map=map_svg(geometry, statuses, map_flags(spots), overview.sites),
        unplaced=geometry.unplaced,
        spots=spots,
        capacity=capacity_section(study, MOST_ROWS),
        stretches=stretch_entries(study, overview.result),
        effects=effects_of_measures(study) if comparable else [],
        statements=_statements(study) if earlier and "deaths" in earlier.rated else [],
        sites=overview.sites,
        gas=gas_section(study),
        comments=_comments(study, overview),
        parameters=_changed_parameters(study.settings),
        tables={_TABLE_LABELS[name]: table for name, table in tables_of(study).items()},
        credit=_credit(study),
    )


def statement_html(study: Study, project: BuildingProject) -> str:
    """The two pages on one project alone. Raises `InputError` where it cannot be rated."""
    statement = statement_of(study, project)
    return filled(
        "project.html",
        study=study,
        statement=statement,
        provenance=statement.found.provenance,
        today=date.today().isoformat(),
        credit=_credit(study),
    )


def _credit(study: Study) -> Text:
    if is_from_example(study.network):
        return CREDIT
    return credits.credit_of(study.network)


def _statements(study: Study) -> list[Statement]:
    """Of a project out of reach, the summary warns."""
    return [
        statement_of(study, project)
        for project in projects_of(study)
        if project.enabled and assess_project(study, project) is not None
    ]


def _comments(study: Study, overview: Overview) -> list[dict[Any, Any]]:
    """A comment outlives its segment, and then has no rating."""
    segments = overview.segments[overview.segments["segment"].isin(list(study.comments))]
    known = {row["segment"]: row for row in segments.to_dict("records")}
    return [
        {"title": segment, "status": None} | known.get(segment, {}) | {"text": text}
        for segment in dict.fromkeys([*known, *study.comments])
        if (text := study.comments[segment].strip())
    ]


def _changed_parameters(settings: Settings) -> dict[Text, list[dict[str, Any]]]:
    return {
        title: [
            {"declared": catalogue()[name], "official": settings.official(name), "used": value}
            for name, value in settings.changes
            if catalogue()[name].role == role
        ]
        for role, title in _ROLE_TITLES.items()
    }
