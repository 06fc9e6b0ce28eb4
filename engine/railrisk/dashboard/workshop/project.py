"""A building project: the finding, the map beside its people, before and after, and variants."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from railrisk.analysis.project import OUT_OF_REACH, ProjectAssessment, assess_project
from railrisk.analysis.project_limits import WAYS_OUT, project_limits
from railrisk.analysis.project_risk import LocalRisk, local_risk, rise_text
from railrisk.analysis.project_variants import variant_table
from railrisk.analysis.project_zone import ProjectZone
from railrisk.charts.geometry import network_geometry
from railrisk.charts.style import GHOST, STATUS_COLOURS
from railrisk.charts.workshop import change_figure
from railrisk.core.text import joined, tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.language import document_language
from railrisk.dashboard.ordinance import show_not_listed_beside
from railrisk.dashboard.selection import segment_table
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, download_button, downloads
from railrisk.dashboard.workshop.project_choice import choose_project, show_fields
from railrisk.dashboard.workshop.project_map import show_project_map
from railrisk.dashboard.workshop.project_notes import show_notes
from railrisk.screening.verdicts import segment_titles, status_and_ratio
from railrisk.study.building_project import BuildingProject
from railrisk.study.measures import (
    with_changed,
)
from railrisk.study.model import Study


def show_project(study: Study, segment: str) -> None:
    if not network_geometry(study.network):
        st.info(tr("A building project needs a network with coordinates."))
        return
    with st.container():
        project = choose_project(study)
    found = None if project is None else assess_project(study, project)
    rated = found is not None and found.is_assessed
    out_of_reach = ""
    if found is not None and segment not in found.change.after.segmentation.names:
        out_of_reach, segment = segment, found.leading_segment
    with st.container():
        _show_finding(project, found)
        if found is not None and rated and (rise := local_risk(found, study.settings).sentence):
            st.caption(escaped(rise))
        if out_of_reach:
            told = tr(
                "Segment {chosen} is out of the project's reach, so this tab shows {shown}.",
                chosen=out_of_reach,
                shown=segment,
            )
            st.caption(escaped(told))
    left, right = st.columns([4, 3], gap="medium")
    with left:
        setback = project_limits(found).setback if found and rated else None
        moved, distance_m = (setback.place, setback.move_m) if setback else (None, 0.0)
        distance_m = max(distance_m, found.distance_m if found else 0.0)
        show_project_map(_with_enabled(study, project), segment, project, moved, distance_m)
    if project is None:
        right.caption(
            tr(
                "You then give its residents, jobs and visitors, and get before and after for each "
                "segment in reach, ways to avoid a worse rating, and a report to print."
            )
        )
        return
    with right:
        if not show_fields(project):
            st.warning(tr("Give residents, jobs or visitors. Until then, the last figures apply."))
        if found is not None and rated:
            _show_limits(found)
    if found is not None:
        _show_beside(study, found)
        _show_change(found, segment)
    _show_variants(study, project)
    if found is not None:
        st.header(tr("Report on the project"), anchor=False)
        show_notes(study, project)
        _show_downloads(study, found)
        display.assumptions(found.provenance.messages)


def _with_enabled(study: Study, project: BuildingProject | None) -> Study:
    """The study with this project enabled.

    The map shows the project that is chosen, even while other pages do not count it.
    """
    if project is None or project.enabled:
        return study
    enabled = project.model_copy(update={"enabled": True})
    return replace(study, measures=with_changed(study.measures, enabled))


def _show_finding(project: BuildingProject | None, found: ProjectAssessment | None) -> None:
    if project is None:
        display.verdict(tr("Where is the project? Draw it, click it or upload it."), GHOST)
        return
    if found is not None:
        show_not_listed_beside(found)
    verdict = OUT_OF_REACH if found is None else found.verdict
    display.verdict(verdict.text, STATUS_COLOURS[verdict.status])
    if found is not None:
        display.marks(found.provenance)


def _show_limits(found: ProjectAssessment) -> None:
    limits = project_limits(found)
    answers = limits.answers
    about = tr(
        "Measures are tried in this order: detector, access, speed limits down to "
        "40 km/h, fewer switches, lower speeds. Costs are not considered."
    )
    st.subheader(str(WAYS_OUT), help=about, anchor=False)
    display.figures(display.KeyFigure(answer.name, answer.value) for answer in answers)
    st.caption(escaped(joined([*(answer.detail for answer in answers), limits.condition])))


def _show_beside(study: Study, found: ProjectAssessment) -> None:
    st.header(tr("Beside the plot"), anchor=False)
    zone = ProjectZone(study, found)
    st.markdown(escaped(joined([zone.location, zone.relevance])))
    if found.is_assessed:
        st.table(_local_table(local_risk(found, study.settings)).map(escaped), hide_index=True)


def _local_table(local: LocalRisk) -> pd.DataFrame:
    future, (without, including) = local.found.project.notes.future, local.found.change.names
    rows = (
        {
            tr("Place"): joined(
                [future.label if row["state"] == "future" else "", local.labels[row["extent"]]],
                " · ",
            ),
            str(without): local.in_words(row, "before"),
            str(including): local.in_words(row, "after"),
            tr("Rise"): rise_text(row["rise_percent"]),
        }
        for _, row in local.table.iterrows()
    )
    # pandas would take the English of each text.
    return pd.DataFrame({head: str(cell) for head, cell in row.items()} for row in rows)


def _show_change(found: ProjectAssessment, segment: str) -> None:
    change, table = found.change, found.segments
    titles = segment_titles(table)
    st.header(tr("Segments in reach"), anchor=False)
    shown = pd.DataFrame({"segment": table["segment"], "title": titles})
    for side in change.sides:
        cells = table[[f"status_{side}", f"ratio_{side}", f"lacks_{side}"]].to_numpy()
        shown[side] = [
            str(status_and_ratio(status, ratio, lacks, change.after.criteria))
            for status, ratio, lacks in cells
        ]
    names = dict(zip(change.sides, map(str, change.names), strict=True))
    segment_table(shown, {"title": tr("Segment"), **names}, segment, "project")
    st.header(escaped(titles[table["segment"] == segment].iloc[0]), anchor=False)
    chart(change_figure(change, segment, 420), "curve:project")


def _show_variants(study: Study, project: BuildingProject) -> None:
    if len((table := variant_table(study, project)).columns) > 1:
        st.header(tr("Variants side by side"), anchor=False)
        st.table(table.map(escaped).rename(index=escaped, columns=escaped))


def _show_downloads(study: Study, found: ProjectAssessment) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        statement = partial(_statement, study, found.project)
        language = document_language("statement")
        download_button(
            tr("Report to print"), "project-report.html", statement, "statement", language=language
        )
        segments = Download(tr("Before and after"), "project_segments", lambda: found.segments)
        downloads([segments], found.provenance, "project")


def _statement(study: Study, project: BuildingProject) -> bytes:
    from railrisk.report.document import statement_html

    return statement_html(study, project).encode(errors="replace")
