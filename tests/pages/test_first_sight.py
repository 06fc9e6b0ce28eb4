from dataclasses import replace

import pytest

from railrisk.analysis.overview import overview_of
from railrisk.files import load_table
from railrisk.screening.verdicts import indicator_verdict
from railrisk.study.opening import open_study
from railrisk.tables.schemas.sites import SITES
from tests.pages.visitor import visit
from tests.roadrail.sites import table
from tests.small_example import small_study
from tests.study.studies import TONNES_FOR_PEOPLE, TONNES_FOR_WATER, network_frame


def worst_title(indicator):
    ranking = overview_of(small_study()).ranking
    return ranking[ranking["indicator"] == indicator]["title"].iloc[0]


def test_the_first_page_opens_on_its_worst_segment_and_others_offer_theirs():
    app = visit("environment")
    assert f"Why {worst_title('surface')} is" in app.text()
    assert worst_title("surface") != worst_title("ground") != worst_title("deaths")
    assert f"Why {worst_title('surface')} is" in app.click("Groundwater").text()
    assert f"Why {worst_title('ground')} is" in app.click("Go to the worst segment").text()
    assert f"The worst segment is {worst_title('deaths')}." in app.go_to("Personnel risk").text()

    app.fill("Find a place", "Pratteln km 4.5")
    assert "(L05-S005) is" in app.text() and app.widget("Zoom to the segment", "toggle").value
    assert "(L05-S005) is" in app.go_to("Environmental risk").text()


def test_a_search_without_a_match_says_so():
    assert "Nothing on this network matches" in visit().fill("Find a place", "Sion").sidebar_text()


def test_a_stub_shows_its_length_in_the_verdicts():
    frame = network_frame().head(1).assign(length_m="21", propane_t="1e8", residents_50="500")
    overview = overview_of(open_study(frame))
    assert "a segment of only 21 m" in overview.verdict.text
    assert "a segment of only 21 m" in indicator_verdict(overview.result.rated["deaths"]).text
    assert "· 21 m" in visit(study=open_study(frame)).text()


@pytest.mark.parametrize("known", [True, False])
def test_an_overview_without_hot_spots_names_what_is_not_assessed(known):
    frame = network_frame().drop(columns=[*TONNES_FOR_WATER, "soil"])
    frame[TONNES_FOR_PEOPLE] = "1"
    if not known:
        frame.loc[frame["segment"] == frame["segment"][0], TONNES_FOR_PEOPLE] = None
    sites = table({"dangerous_goods": None, "segment": frame["segment"][0], "distance_m": 30})
    text = visit(study=replace(open_study(frame), sites=load_table(sites, SITES))).text()
    assert "The risk to surface water and groundwater is not assessed." in text
    assert ("Road-rail sites: The site is not assessed" in text) != known
    assert ("S1 · Not assessed" in text) != known
