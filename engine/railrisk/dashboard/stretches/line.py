"""The ratio along one line, and its worst kilometre."""

import streamlit as st

from railrisk.analysis.stretches import rate_stretch, worst_kilometre
from railrisk.charts.stretches import line_figure
from railrisk.core.arrays import Bools
from railrisk.core.text import tr
from railrisk.dashboard.chart import chart
from railrisk.dashboard.screening.view import View
from railrisk.dashboard.stretches.choice import add_stretch
from railrisk.dashboard.text import escaped
from railrisk.study.stretch import Stretch, shared_values


def show_line(view: View) -> str | None:
    """Shows a line's profile and returns the line: at first that of the selected segment."""
    network = view.rated.segmentation.network
    of_row = shared_values(network, "line").where(network.frame["km"].notna())
    if not (lines := of_row.dropna().unique().tolist()):
        st.caption(tr("A profile and a worst kilometre need the columns line and km."))
        return None
    own = of_row.iloc[view.rated.segmentation.rows_of(view.segment)].dropna()
    at = lines.index(own.iloc[0]) if len(own) else 0
    line: str = st.selectbox(tr("Line"), lines, at, key=f"profile_line:{view.segment}", width=320)
    rows = (of_row == line).to_numpy()
    worst = worst_kilometre(view.rated, rows)
    about = tr(
        "The bars rate each sub-element on its own. The worst kilometre is shaded. It may begin at "
        "any sub-element, and ends early at a tunnel, a yard or a gap."
    )
    heading = tr("Ratio along {line}", line=escaped(line))
    st.subheader(heading, help=about, anchor=False)
    chart(line_figure(view.rated, rows, worst.km if worst else None), "line_profile")
    with st.container(gap="xsmall"):
        _show_worst(view, worst, rows, whole=False)
        if len(lines) > 1:
            everywhere = of_row.notna().to_numpy()
            _show_worst(view, worst_kilometre(view.rated), everywhere, whole=True)
    return line


def _show_worst(view: View, worst: Stretch | None, among: Bools, *, whole: bool) -> None:
    if worst is None:
        return
    values = {
        "place": escaped(worst.name),
        "rating": rate_stretch(view.study, worst, view.indicator).rating,
    }
    if whole:
        text = tr("**Worst kilometre of the network:** {place}. {rating}.", **values)
    else:
        text = tr("**Worst kilometre of this line:** {place}. {rating}.", **values)
    if view.rated.coverage.lacks(among.nonzero()[0]):
        text += " " + tr("A worse one may lie where data are lacking.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text, width="content")
        st.button(
            tr("Add as a stretch"),
            key=f"add_worst_km:{whole}",
            icon=":material/add:",
            type="tertiary",
            on_click=add_stretch,
            args=(worst,),
        )
