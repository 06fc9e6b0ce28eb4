"""The selected segment: its place, its curve and the reasons."""

import streamlit as st

from railrisk.analysis.overview import place_of
from railrisk.charts import maps
from railrisk.charts.curves import profile_figure
from railrisk.charts.geometry import network_geometry
from railrisk.core.formatting import once_in, percent
from railrisk.core.text import joined, plural, tr
from railrisk.dashboard import display
from railrisk.dashboard.chart import chart
from railrisk.dashboard.contour_map import ContoursOnMap
from railrisk.dashboard.ordinance import show_not_listed
from railrisk.dashboard.people_map import people_if_zoomed
from railrisk.dashboard.screening.view import View
from railrisk.dashboard.selection import network_map
from railrisk.dashboard.text import escaped, markdown_table
from railrisk.dashboard.worst_offer import offer_worst
from railrisk.screening.criteria import ACCEPTABLE_IF, NO_DATA, OUTSIDE
from railrisk.screening.curves import GoverningPoint
from railrisk.screening.verdicts import RISK_LABELS, range_sentences, ratio_text

SHOWN_CAUSES = 5


def show_segment(view: View) -> None:
    offer_worst(view.rated.segments, view.segment)
    left, right = st.columns(2, gap="medium")
    with left:
        _show_map(view)
    with right:
        heading, about = view.curve_heading(escaped(view.title))
        st.subheader(heading, help=about, anchor=False)
        ghost = None if view.before is None else view.before.curves(view.segment)
        status, lacks = view.row["status"], view.row["lacks"]
        chart(view.curve(ghost=ghost, status=status, lacks=lacks, height=490), "curve")
    show_not_listed(view.study, view.segment)
    display.assumptions(view.result.messages)
    # In a container, so that what follows keeps its place and stays open whatever this holds.
    with st.container():
        _show_reasons(view)


def _show_map(view: View) -> None:
    heading = tr("{risk}, segment by segment", risk=RISK_LABELS[view.indicator])
    st.subheader(heading, help=tr("Click a segment to select it."), anchor=False)
    geometry = network_geometry(view.study.network)
    layers = maps.rated_layers(geometry, view.rated.segments, view.rated.criteria)
    legend = display.status_legend(view.rated.km_per_status, view.subelements["status"])
    if people := people_if_zoomed(view.study, view.segment, view.indicator):
        layers, legend = people.layers() + layers, legend | people.legend()
    contours = ContoursOnMap(view.study, view.segment) if people and geometry else None
    if contours:
        layers, legend = layers + contours.layers(), legend | contours.legend()
    network_map(
        geometry,
        layers,
        view.segment,
        view.method,
        close_layers=view.close_layers,
        legend=legend,
    )
    if people and contours:
        people.show_controls(beside=contours.show_toggle)
        contours.show_remarks()


def _show_reasons(view: View) -> None:
    heading = _heading(view.row["status"], bool(view.row["lacks"]), escaped(view.title))
    several = len(view.result.indicators) > 1
    st.header(f"{view.rated.label}: {heading}" if several else heading, anchor=False)
    st.caption(escaped(place_of(view.row.to_dict())))
    show_why(view)
    if view.why.point is not None:
        _show_victims_and_profile(view)


def show_why(view: View) -> None:
    with st.container():
        if limits := range_sentences(view.rated, view.segment):
            st.info(escaped(joined(limits)), icon=":material/straighten:")
        for remark in view.remarks():
            st.info(remark, icon=":material/info:")
    if (point := view.why.point) is None:
        st.markdown(escaped(view.why.cause))
        return
    sentences = [view.governing(point.damage), *_against_the_limit(view, point)]
    st.markdown(" ".join([*sentences, escaped(view.why.cause)]), help=str(display.RATIO_HELP))
    _show_causes(view)


def _show_victims_and_profile(view: View) -> None:
    profile = st.container()
    if (victims := view.victims()) is not None:
        left, profile = profile.columns(2, gap="medium")
        with left:
            st.subheader(tr("Who dies"), anchor=False)
            chart(victims, "victims")
    with profile:
        about = tr("Each sub-element rated on its own.")
        st.subheader(tr("Ratio along the segment"), help=about, anchor=False)
        chart(profile_figure(view.subelements, view.rated.criteria), "profile")


def _heading(status: str, at_least: bool, place: str) -> str:
    headings = {
        OUTSIDE: tr("Why {place} is not assessed", place=place),
        NO_DATA: tr("Why {place} cannot be rated", place=place),
        "acceptable": tr("Why {place} is acceptable", place=place),
        ACCEPTABLE_IF: tr("Why {place} is acceptable if the assumptions hold", place=place),
        "lower_transition": tr("Why {place} is in the lower transition area", place=place),
        "upper_transition": tr("Why {place} is in the upper transition area", place=place),
        "unacceptable": tr("Why {place} is unacceptable", place=place),
    }
    if at_least:
        headings |= {
            "lower_transition": tr(
                "Why {place} is at least in the lower transition area", place=place
            ),
            "upper_transition": tr(
                "Why {place} is at least in the upper transition area", place=place
            ),
        }
    return headings[status]


def _against_the_limit(view: View, point: GoverningPoint) -> list[str]:
    criteria = view.rated.criteria
    sentences = [
        tr(
            "On 100 m of line they happen {how_often}, which is **{ratio} times the acceptability "
            "line**.",
            how_often=once_in(point.frequency),
            ratio=ratio_text(point.ratio, criteria, view.row["lacks"]),
        )
    ]
    if view.before is not None:
        earlier = view.before.row(view.segment)
        ratio = ratio_text(earlier["ratio"], view.before.criteria, earlier["lacks"])
        sentences.append(tr("Without your changes, the ratio is {ratio}.", ratio=ratio))
    return sentences


def _show_causes(view: View) -> None:
    causes = view.why.causes
    shown = causes.head(SHOWN_CAUSES).reset_index(names="row").to_dict("records")
    cells = [view.cause_cells(cause) for cause in shown]
    rows = [[tr("Share"), *cells[0]], ["--:", "---", "--:", "---"]]
    rows += [[percent(c["share"]), *own.values()] for c, own in zip(shown, cells, strict=True)]
    if len(rest := causes.iloc[SHOWN_CAUSES:]):
        others = plural(
            "{count} other kind of accident", "{count} other kinds of accident", len(rest)
        )
        rows.append([percent(rest["share"].sum()), str(others), "", ""])
    st.markdown(markdown_table(rows))
