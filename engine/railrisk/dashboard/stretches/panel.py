"""The fold of a screening page in which stretches are chosen, compared and explained."""

from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from railrisk.analysis.groups import DILUTION
from railrisk.analysis.ranking import rank_measures
from railrisk.analysis.stretches import RatedStretch, rate_stretch, stretch_study
from railrisk.charts import maps
from railrisk.charts.geometry import network_geometry
from railrisk.charts.stretches import stretch_colours, stretch_layers, stretches_figure
from railrisk.charts.style import GHOST
from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.choices import by_id
from railrisk.dashboard.map import show_map
from railrisk.dashboard.screening.segment import show_why
from railrisk.dashboard.screening.view import View
from railrisk.dashboard.stretches.choice import SHOWN_KEY, show_choice
from railrisk.dashboard.stretches.line import show_line
from railrisk.dashboard.text import escaped, markdown_table, show_error
from railrisk.dashboard.transfer import Download, downloads
from railrisk.screening.verdicts import status_and_ratio
from railrisk.study.measure_base import LONGEST_NAME
from railrisk.study.measures import Measure, with_measure
from railrisk.study.results.environment import environment_result
from railrisk.study.results.personnel import personnel_result
from railrisk.study.stretch import Stretch


def show_stretches(view: View) -> None:
    if not (box := display.fold(tr("Along a line, and any stretch"), "any_stretch")):
        return
    with box:
        with st.container():
            line = show_line(view)
        show_choice(view, line)
        with st.container():
            rated = _rated(view)
        if rated:
            _show_together(view, rated)
            _show_one(view, rated)


def _rated(view: View) -> list[RatedStretch]:
    rated = []
    for stretch in view.study.stretches:
        try:
            rated.append(rate_stretch(view.study, stretch, view.indicator))
        except InputError as error:
            show_error(error, tr("The stretch “{name}” cannot be rated.", name=stretch.name))
            _remove_button(stretch)
    return rated


def _show_together(view: View, rated: list[RatedStretch]) -> None:
    heading = tr("{risk}: the chosen stretches", risk=view.rated.label)
    st.subheader(heading, help=str(DILUTION), anchor=False)
    rows = [
        [tr("Stretch"), tr("Length (m)"), tr("Rated as one"), tr("Worst segment")],
        ["---", "--:", "---", "---"],
    ]
    for one in rated:
        length = tr("{metres:,.0f}", metres=one.row["length_m"])
        rows.append(
            [escaped(one.stretch.name), length, str(one.rating), escaped(one.worst_segment)]
        )
    st.markdown(markdown_table(rows))
    geometry, beside = network_geometry(view.study.network), st.container()
    chosen = np.vstack([one.rows[geometry.rows] for one in rated]).any(axis=0)
    if len(points := geometry.centres[chosen]):
        left, beside = beside.columns(2, gap="medium")
        with left:
            lines = [{"p": path} for _, path in geometry.paths]
            layers = [maps.thin_line_layer("network", lines, GHOST, 2)]
            show_map(layers + stretch_layers(geometry, rated), maps.view_of(points), "stretches")
            names = (one.stretch.name for one in rated)
            display.legend(dict(zip(names, stretch_colours(rated), strict=True)))
    with beside:
        chart(stretches_figure(rated), "stretches")
    offered = [
        Download(tr("Stretches"), "stretches", lambda: pd.concat(one.table for one in rated)),
        Download(
            tr("Curves of the stretches"),
            "stretch_curves",
            lambda: pd.concat(one.own.curves() for one in rated),
        ),
    ]
    downloads(offered, view.result.provenance, "stretches")


def _show_one(view: View, rated: list[RatedStretch]) -> None:
    wanted = st.session_state.get(SHOWN_KEY)
    one = next((own for own in rated if own.stretch.id == wanted), rated[-1])
    names = {own.stretch.id: own.stretch.name for own in rated}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            tr("Stretch in detail"),
            **by_id("stretch_control", names, one.stretch.id, state.kept_as(SHOWN_KEY)),
            width=420,
        )
        _remove_button(one.stretch)
    rate = personnel_result if view.indicator == "deaths" else environment_result
    unchanged = rate(stretch_study(view.study.unchanged(), one.stretch))
    own = replace(
        view, study=one.study, result=rate(one.study), unchanged=unchanged, segment=one.segment
    )
    with st.container():
        show_why(own)
    left, right = st.columns(2, gap="medium")
    with left:
        heading, about = own.curve_heading(escaped(one.stretch.name))
        st.subheader(heading, help=about, anchor=False)
        ghost = None if own.before is None else own.before.curves()
        figure = own.curve(ghost=ghost, status=one.row["status"], lacks=one.row["lacks"])
        chart(figure, "stretch_curve")
    with right:
        label = tr("Rank the standard measures")
        if own.why.point is not None and st.toggle(label, key="stretch_rank"):
            _show_measures(view, one)


def _show_measures(view: View, one: RatedStretch) -> None:
    st.caption(
        tr(
            "Each measure is tried alone, on top of the study's own. Once added, it acts on the "
            "whole of each segment that the stretch touches, and the Workshop page lists it."
        )
    )
    for at, tried in enumerate(rank_measures(one.study, one.segment, view.indicator).tried):
        name = tr("{measure}: {stretch}", measure=tried.label, stretch=one.stretch.name)
        segments = tuple(sorted(one.segments["segment"]))
        measure = tried.measure.model_copy(
            update={"name": name[:LONGEST_NAME].strip(), "segments": segments}
        )
        row = tried.row
        label, rating, button = st.columns([3, 4, 2], vertical_alignment="center")
        label.markdown(str(tried.label))
        rating.markdown(
            str(status_and_ratio(row["status"], row["ratio"], row["lacks"], one.own.criteria))
        )
        button.button(
            tr("Add"),
            key=f"stretch_measure:{at}",
            type="tertiary",
            icon=":material/add:",
            disabled=any(own.name == measure.name for own in view.study.measures),
            on_click=_add_measure,
            args=(measure,),
        )


def _add_measure(measure: Measure) -> None:
    state.update(measures=with_measure(state.study().measures, measure))


def _remove_button(stretch: Stretch) -> None:
    def remove() -> None:
        held = state.study().stretches
        state.update(stretches=tuple(own for own in held if own.id != stretch.id))

    key = f"remove_stretch:{stretch.id}"
    st.button(tr("Remove the stretch"), key=key, icon=":material/delete:", on_click=remove)
