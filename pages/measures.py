from railrisk.core.text import say, tr
from railrisk.dashboard import display
from railrisk.dashboard.page import page
from railrisk.dashboard.personnel.sidebar import show_sliders
from railrisk.dashboard.workshop.earlier import show_compared
from railrisk.dashboard.workshop.headroom import show_headroom
from railrisk.dashboard.workshop.measures import show_measures, show_misfits
from railrisk.dashboard.workshop.project import show_project
from railrisk.dashboard.workshop.segment import choose_segment, errors_in_place, show_comment
from railrisk.dashboard.workshop.uncertainty import show_uncertainty

TABS = {
    say("Measures"): show_measures,
    say("Building project"): show_project,
    say("Headroom"): show_headroom,
    say("How sure is this?"): show_uncertainty,
    say("Then and now"): show_compared,
}

with page(tr("Workshop")) as study:
    show_sliders()
    if not show_misfits(study):
        segment = choose_segment(study)
        tabs = display.tabs(TABS, "workshop_tab")
        for tab, show in zip(tabs, TABS.values(), strict=True):
            if tab.open:
                with tab, errors_in_place():
                    show(study, segment)
        show_comment(study, segment)
