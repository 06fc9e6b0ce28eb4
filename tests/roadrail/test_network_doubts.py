"""No site passes on what its network only assumes, no longer says, or says of one point alone."""

from dataclasses import replace

import pandas as pd
import pytest

from railrisk import assess_road_rail, open_study
from railrisk.api.find_sites import found_table
from railrisk.files import Upload
from railrisk.prepare.sites.survey import survey_sheet
from railrisk.study.results.roadrail import road_rail_result
from tests.roadrail.drawn import EXACT, TRACK, network, road
from tests.roadrail.sites import X, Y, table

FREIGHT_TRAINS = 300
NO_SWITCHES = {"kind": "fewer_switches", "name": "M", "switch_class": "none"}
NO_SWITCHES |= {"segments": ["west", "east"]}


def study_of(**cells):
    return open_study(network(**{"passenger_trains_per_day": 10} | cells), parameters=EXACT)


def searched(study):
    files = pd.DataFrame(TRACK), pd.DataFrame([road((100, 14), (600, 14))])
    return replace(study, sites=found_table(*files, study, (), None, study.settings)[0])


def site(study):
    return road_rail_result(study).sites.iloc[0]


def may_have_switches(study):
    return "switches" in site(study)["possible_track_features"].split("|")


def test_an_assumed_class_does_not_rule_switches_out():
    assert not may_have_switches(searched(study_of()))
    assert may_have_switches(searched(study_of(assumed="switch_class")))


def test_incomplete_trains_set_no_maximum():
    assert site(searched(study_of()))["max_trains_per_day"] == 10 + FREIGHT_TRAINS
    short = study_of(incomplete="passenger_trains_per_day")
    assert pd.isna(site(searched(short))["max_trains_per_day"])


def test_a_later_network_widens_the_ranges_of_a_search():
    later = network(switch_class="many", passenger_trains_per_day=600)
    study = searched(study_of()).with_table("network", later)
    assert may_have_switches(study)
    assert site(study)["max_trains_per_day"] == 600 + FREIGHT_TRAINS


def test_a_search_does_not_keep_the_effect_of_a_measure():
    study = searched(study_of(switch_class="many").with_measure(NO_SWITCHES))
    assert site(study.without_measure("M"))["possible_track_features"] == "switches|both"


def test_a_survey_sheet_does_not_keep_the_rating_of_a_measure():
    none = {"kind": "tonnage", "name": "M", "segments": ["west", "east"], "amount": 0}
    none["substances"] = ["petrol", "propane", "chlorine"]
    result = road_rail_result(searched(study_of().with_measure(none)))
    assert result.sites["possible_dangerous_goods"].tolist() == ["acceptable"]
    sheet = Upload("survey.xlsx", survey_sheet(result.sites, result.provenance))
    assert "dangerous_goods" in assess_road_rail(sheet).sites["unknowns"][0].split("|")


@pytest.mark.parametrize(("length_m", "segment"), [(800, "east"), (200, "west")])
def test_a_typed_site_takes_the_worst_rating_along_its_length(length_m, segment):
    place = {"x": X + 850, "y": Y + 10, "length_m": length_m, "dangerous_goods": None}
    harmless_in_the_west = {f"{name}_t": [0] * 10 + [1e8] * 10 for name in ("petrol", "propane")}
    rated = network(**harmless_in_the_west, chlorine_t=0, residents_50=500)
    assert assess_road_rail(table(place), network=rated).sites["rated_segment"][0] == segment
