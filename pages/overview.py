import streamlit as st

from railrisk.analysis.overview import overview_of
from railrisk.core.text import tr
from railrisk.core.warm_up import wait_for_warm_up
from railrisk.dashboard import display
from railrisk.dashboard.ordinance import show_not_listed
from railrisk.dashboard.overview.filters import choose_filters
from railrisk.dashboard.overview.groups import show_groups
from railrisk.dashboard.overview.network import show_map_and_segment, show_segments
from railrisk.dashboard.overview.spots import show_hot_spots, show_sites
from railrisk.dashboard.overview.summary import INTRODUCTION, show_km, show_verdict
from railrisk.dashboard.page import page
from railrisk.dashboard.selection import current_segment
from railrisk.dashboard.way_in.choice import choice
from railrisk.dashboard.way_in.panel import show_way_in
from railrisk.dashboard.worst_offer import offer_worst

wait_for_warm_up()
# The example's mark belongs to its results, below the way to a real place.
with page(tr("Overview"), uses_network=False, searches=not choice().is_open) as study:
    st.write(str(INTRODUCTION))
    if not (study.network.illustrative and show_way_in()):
        with st.container():
            if study.network.illustrative:
                display.illustrative_mark()
        overview = overview_of(study)
        segment = current_segment(overview.segments, "highest_ratio")
        filters = choose_filters(overview, segment)
        show_not_listed(study)
        show_verdict(study, overview)
        offer_worst(overview.segments, segment, "highest_ratio", filters.apply(overview.segments))
        show_map_and_segment(study, overview, filters, segment)
        show_km(overview, filters)
        show_groups(study, overview)
        display.assumptions(overview.provenance.messages)
        show_hot_spots(overview, filters)
        show_sites(overview)
        show_segments(study, overview, filters, segment)
