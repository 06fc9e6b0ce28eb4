"""Before and after as km per rating, on the map, as curves and as a table."""

from collections.abc import Callable

import streamlit as st
from streamlit.column_config import NumberColumn

from railrisk.analysis.comparison import Change, Comparison, compare_editions
from railrisk.analysis.project import projects_of
from railrisk.charts import maps
from railrisk.charts.geometry import network_geometry
from railrisk.charts.people_map import PROJECT_COLOUR, project_layers
from railrisk.charts.style import STATUS_COLOURS
from railrisk.charts.workshop import change_figure, total_figure
from railrisk.charts.workshop_map import (
    change_layers,
    change_legend,
)
from railrisk.core.text import joined, listed, say, tr
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.people_map import people_if_zoomed
from railrisk.dashboard.screening.columns import place_columns, ratio_column
from railrisk.dashboard.selection import network_map, segment_table
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.parameters.declarations import EDITIONS
from railrisk.screening.criteria import INDICATOR_LABELS, NO_DATA, Indicator
from railrisk.screening.verdicts import status_label
from railrisk.study.model import Study

_DIFFERENCE = "difference"


def show_editions(study: Study, segment: str) -> None:
    own = study.settings.edition
    others = [edition for edition in EDITIONS if edition != own]
    other = st.segmented_control(
        tr("What changes from this edition to {edition}", edition=own),
        others,
        default=others[-1],
        required=True,
        key=f"other_edition:{own}",
        help=tr(
            "The same table, sliders and measures are rated by both editions. Tonnes, speeds and "
            "switch classes are not prepared anew, as an official screening would do."
        ),
    )
    show_comparison(study, compare_editions(study, other), segment, "editions")


def show_comparison(
    study: Study,
    comparison: Comparison,
    segment: str,
    key: str,
    *,
    differs: bool = True,
    below_charts: Callable[[Indicator], None] | None = None,
) -> None:
    """Shows the ratings before and after.

    Without `differs`, before and after are one, and only that is shown.
    """
    indicator = choose_indicator(list(comparison.changes))
    change = comparison.changes[indicator]
    with st.container():
        if differs:
            status = change.after.row(segment)["status"]
            sentences = joined([change.sentence_for(segment), change.sentence])
            display.verdict(sentences, STATUS_COLOURS[status])
        display.marks(change.provenance)
        display.km_figures(change.after.km_per_status, change.before.km_per_status)
    left, right = st.columns(2, gap="medium")
    with left:
        _show_map(study, change, segment, key, differs)
    with right:
        figure = (
            change_figure(change, segment, 540)
            if differs
            else total_figure(change.after, segment, height=490)
        )
        chart(figure, f"curve:{key}")
        if change.after.curves(segment).empty:
            cause = change.after.explain(segment).cause
            st.caption(escaped(joined([say("There is no curve to draw."), cause])))
    if below_charts is not None:
        below_charts(indicator)
    if differs:
        _show_table(comparison, change, segment, key)
    display.assumptions(change.provenance.messages)


def choose_indicator(possible: list[Indicator]) -> Indicator:
    chosen: Indicator = st.session_state.get("workshop_indicator", possible[0])
    chosen = chosen if chosen in possible else possible[0]
    st.segmented_control(
        tr("Risk to"),
        possible,
        format_func=lambda name: str(INDICATOR_LABELS[name]),
        required=True,
        **state.bound("indicator_control", chosen, state.kept_as("workshop_indicator")),
        label_visibility="collapsed",
    )
    if others := [label for name, label in INDICATOR_LABELS.items() if name not in possible]:
        st.caption(tr("Not assessed: {risks}. The Overview says why.", risks=listed(others)))
    return chosen


def _show_map(study: Study, change: Change, segment: str, key: str, differs: bool) -> None:
    geometry = network_geometry(study.network)
    labels = {_DIFFERENCE: say("What changes"), "before": change.names[0], "after": change.names[1]}
    shown = "after"
    with st.container():
        if differs and geometry:
            shown = st.segmented_control(
                tr("On the map"),
                labels,
                default=_DIFFERENCE,
                format_func=lambda name: str(labels[name]),
                required=True,
                key=f"on_map:{key}",
                label_visibility="collapsed",
            )
    if shown == _DIFFERENCE:
        layers, legend = change_layers(geometry, change), change_legend(change)
    else:
        side = change.sides[shown]
        layers = maps.rated_layers(geometry, side.segments, side.criteria)
        legend = display.status_legend(side.km_per_status)
    if projects := project_layers([one for one in projects_of(study) if one.enabled]):
        layers, legend = layers + projects, legend | {tr("Building project"): PROJECT_COLOUR}
    if people := people_if_zoomed(study, segment, change.after.indicator):
        layers, legend = people.layers() + layers, legend | people.legend()
    network_map(geometry, layers, segment, key, legend=legend, close_span_m=3000)
    if people:
        people.show_controls()


def _show_table(comparison: Comparison, change: Change, segment: str, key: str) -> None:
    st.header(tr("Segments that change, the worst first"), anchor=False)
    table = change.changed.copy()
    if table.empty:
        st.write(tr("None."))
    else:
        columns = place_columns(table)
        for (side, result), name in zip(change.sides.items(), change.names, strict=True):
            rows = result.segments.loc[table.index]
            labels = map(status_label, rows["status"], rows["lacks"])
            table[f"rating_{side}"] = [str(label) for label in labels]
            table[f"ratio_{side}"] = rows["ratio"].mask(rows["status"] == NO_DATA)
            columns[f"rating_{side}"] = str(name)
            columns[f"ratio_{side}"] = ratio_column(tr("Ratio"))
        growth = table["ratio_after"] / table["ratio_before"].where(table["ratio_before"] > 0)
        table = table.assign(change=(growth - 1) * 100)
        columns["change"] = NumberColumn(
            tr("Change"), format="%+.1f %%", help=tr("The change of the ratio.")
        )
        segment_table(table, columns, segment, key)
    offered = [
        Download(tr("Before and after"), f"{key}_segments", lambda: comparison.table),
        Download(tr("Km per rating"), f"{key}_km", lambda: comparison.km_per_rating),
    ]
    downloads(offered, comparison.provenance, key)
