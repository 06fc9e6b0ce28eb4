"""Before and after as km per rating, on the map, as curves and as a table."""

from collections.abc import Callable

import streamlit as st
from streamlit.column_config import NumberColumn

from railrisk.charts import maps
from railrisk.charts.geometry import network_geometry
from railrisk.charts.style import GHOST, RATING_COLOURS
from railrisk.charts.workshop import change_figure, total_figure
from railrisk.charts.workshop_map import (
    CHANGE_LEGEND,
    PROJECT_LEGEND,
    change_layers,
    project_layers,
)
from railrisk.criteria import RATING_LABELS, Indicator
from railrisk.dashboard import display, state
from railrisk.dashboard.chart import chart
from railrisk.dashboard.screening import place_columns, ratio_column
from railrisk.dashboard.selection import network_map, segment_table
from railrisk.dashboard.text import escaped
from railrisk.dashboard.transfer import Download, downloads
from railrisk.parameters import EDITIONS
from railrisk.study.comparison import INDICATOR_LABELS, Change, Comparison, compare_editions
from railrisk.study.model import Study

_DIFFERENCE = "What changes"
_RATINGS_LEGEND = {RATING_LABELS[rating]: colour for rating, colour in RATING_COLOURS.items()}


def show_editions(study: Study, segment: str) -> None:
    own = study.settings.edition
    others = [edition for edition in EDITIONS if edition != own]
    other = st.segmented_control(
        f"What changes from this edition to {own}",
        others,
        default=others[-1],
        required=True,
        key=f"other_edition:{own}",
        help="The same table, sliders and measures are rated by both editions. Tonnes, speeds and "
        "switch classes are not prepared anew, as an official screening would do.",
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
    """Without `differs`, before and after are one, and only that is shown."""
    indicator = _choose_indicator(comparison)
    change = comparison.changes[indicator]
    with st.container():
        if differs:
            rating = change.segments.set_index("segment")["rating_after"][segment]
            colour = GHOST if change.caveat else RATING_COLOURS[rating]
            display.verdict(f"{change.sentence_for(segment)} {change.sentence}", colour)
        if change.caveat:
            st.warning(escaped(change.caveat), icon=":material/warning:")
        display.marks(comparison.provenance)
        display.km_figures(change.km_after, change.km_before)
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
            st.caption(f"There is no curve to draw. {escaped(change.after.explain(segment).cause)}")
    if below_charts is not None:
        below_charts(indicator)
    if differs:
        _show_table(comparison, change, segment, key)
    display.notices(comparison.provenance)


def _choose_indicator(comparison: Comparison) -> Indicator:
    possible = list(comparison.changes)
    chosen: Indicator = st.session_state.get("workshop_indicator", possible[0])
    chosen = chosen if chosen in possible else possible[0]
    state.mirror("indicator_control", chosen)
    st.segmented_control(
        "Risk to",
        possible,
        format_func=INDICATOR_LABELS.__getitem__,
        required=True,
        key="indicator_control",
        on_change=lambda: st.session_state.update(
            workshop_indicator=st.session_state["indicator_control"]
        ),
        label_visibility="collapsed",
    )
    if lacking := [INDICATOR_LABELS[name] for name in comparison.unavailable]:
        st.caption(f"Not possible with these data: {', '.join(lacking).lower()}. See the notices.")
    return chosen


def _show_map(study: Study, change: Change, segment: str, key: str, differs: bool) -> None:
    geometry = network_geometry(study.network)
    sides = dict(zip(change.names, (change.before, change.after), strict=True))
    shown = change.names[1]
    with st.container():
        if differs and geometry:
            shown = st.segmented_control(
                "On the map",
                [_DIFFERENCE, *sides],
                default=_DIFFERENCE,
                required=True,
                key=f"on_map:{change.names}",
                label_visibility="collapsed",
            )
    if shown == _DIFFERENCE:
        layers, legend = change_layers(geometry, change), CHANGE_LEGEND
    else:
        layers, legend = (
            maps.rated_layers(geometry, sides[shown].segments, change.criteria),
            _RATINGS_LEGEND,
        )
    if projects := project_layers(study.enabled_measures):
        layers, legend = layers + projects, legend | PROJECT_LEGEND
    network_map(geometry, layers, segment, key, legend=legend, close_span_m=3000)


def _show_table(comparison: Comparison, change: Change, segment: str, key: str) -> None:
    st.header("Segments that change, the worst first", anchor=False)
    table = change.changed
    if table.empty:
        st.write("None.")
    else:
        columns = place_columns(table)
        for side, name in zip(("before", "after"), change.names, strict=True):
            table = table.assign(**{f"rating_{side}": table[f"rating_{side}"].map(RATING_LABELS)})
            columns[f"rating_{side}"] = name
            columns[f"ratio_{side}"] = ratio_column("Ratio")
        growth = table["ratio_after"] / table["ratio_before"].where(table["ratio_before"] > 0)
        table = table.assign(change=(growth - 1) * 100)
        columns["change"] = NumberColumn("Change", format="%+.1f %%", help="Of the ratio.")
        segment_table(table, columns, segment, key)
    offered = [
        Download("Before and after", f"{key}_segments", lambda: comparison.table),
        Download("Km per rating", f"{key}_km", lambda: comparison.km_per_rating),
    ]
    downloads(offered, comparison.provenance, key)
