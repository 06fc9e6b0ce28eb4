from railrisk.core.text import tr
from railrisk.dashboard.ordinance import show_not_listed
from railrisk.dashboard.page import page
from railrisk.dashboard.personnel.capacity import offer_tonnes, show_capacity, wants_capacity
from railrisk.dashboard.personnel.sidebar import show_sliders
from railrisk.dashboard.personnel.upload import show_upload
from railrisk.dashboard.personnel.view import PeopleView
from railrisk.dashboard.personnel.working import show_working
from railrisk.dashboard.request import offer_request
from railrisk.dashboard.screening.ranking import show_ranking
from railrisk.dashboard.screening.segment import show_segment
from railrisk.dashboard.screening.verdict import show_verdicts
from railrisk.dashboard.selection import current_segment
from railrisk.dashboard.tonnes_form import mark_typed_tonnes
from railrisk.dashboard.way_in.checklist import show_checklist
from railrisk.study.results.personnel import personnel_result
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES

with page(tr("Personnel risk")) as study:
    show_not_listed(study)
    capacity = wants_capacity(study)
    show_sliders(capacity=capacity)
    if capacity:
        show_capacity(study)
        offer_request(study)
        show_upload()
    else:
        result, unchanged = personnel_result(study), personnel_result(study.unchanged())
        show_verdicts(result, unchanged)
        mark_typed_tonnes(study, PERSONNEL_SUBSTANCES)
        show_checklist(study)
        segment = current_segment(result.people.segments)
        view = PeopleView(study, result, unchanged, "deaths", segment)
        show_segment(view)
        show_ranking(view)
        offer_tonnes(study, segment)
        offer_request(study)
        show_upload()
        show_working(view)
