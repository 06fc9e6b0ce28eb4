import streamlit as st

from railrisk.core.errors import InputError
from railrisk.core.text import tr
from railrisk.dashboard.environment import missing
from railrisk.dashboard.environment.sidebar import show_sliders
from railrisk.dashboard.environment.spill import show_spill
from railrisk.dashboard.environment.uploads import show_tracing, show_uploads
from railrisk.dashboard.environment.view import choose_view
from railrisk.dashboard.environment.wells import show_open_wells
from railrisk.dashboard.environment.working import show_working
from railrisk.dashboard.ordinance import show_not_listed
from railrisk.dashboard.page import page, show_unusable
from railrisk.dashboard.request import offer_request
from railrisk.dashboard.screening.ranking import show_ranking
from railrisk.dashboard.screening.segment import show_segment
from railrisk.dashboard.screening.verdict import show_verdicts
from railrisk.study.results.environment import environment_result

with page(tr("Environmental risk")) as study:
    show_sliders()
    show_not_listed(study)
    try:
        result, unchanged = environment_result(study), environment_result(study.unchanged())
    except InputError as error:
        if missing.lacks_basics(study):
            missing.show_way_forward(study)
        else:
            # Paths or wells may be the cause, so they must stay within reach.
            show_unusable(error)
            show_uploads(study, opened=True)
    else:
        if missing.is_halfway(study, unchanged):
            missing.show_way_forward(study)
        else:
            show_verdicts(result, unchanged)
            missing.mark_entries(study)
            with st.container():
                missing.show_steps_left(study)
            view = choose_view(study, result, unchanged)
            with st.container():
                show_open_wells(study, result, view.segment)
            show_segment(view)
            with st.container():
                subelement = show_spill(view)
            show_ranking(view)
            missing.offer_inputs(study, view.segment)
            offer_request(study)
            show_uploads(study)
            if study.paths is not None:
                show_tracing(study)
            show_working(view, subelement)
