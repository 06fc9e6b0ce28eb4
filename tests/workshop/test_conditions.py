"""The workshop's answers say so where they rest on assumptions, and a measure hides no gap."""

import pytest

from railrisk import assess_measures
from railrisk.analysis.comparison import compare_measures
from railrisk.analysis.headroom import capacity_sentence, segment_headroom
from railrisk.analysis.uncertainty import segment_uncertainty
from tests.personnel.networks import TONNES
from tests.screening.test_ranges import place
from tests.workshop.studies import rated, study_of

TOWN = {"segment": "A", "residents_250": 2000.0, "switch_class": "none"}
ASSUMED = {"assumed": "switch_class"}


def town(share_of_limit, **change):
    """With that share of the propane which is acceptable without switches."""
    per_tonne = rated(place(TOWN | {"propane_t": 1.0}), "A")["ratio"]
    return place(TOWN | {"propane_t": share_of_limit * 0.01 / per_tonne} | change)


@pytest.mark.parametrize("change", ["add", "set"])
def test_a_measure_on_one_substance_leaves_the_others_unknown(change):
    petrol = {"kind": "tonnage", "name": "Petrol", "segments": ["A"], "substances": ["petrol"]}
    network = place(TOWN, without=TONNES)
    row = assess_measures(network, [petrol | {"change": change, "amount": 10}]).segments.iloc[0]
    assert (row["rating_after"], row["lacks_after"]) == ("not_assessed", "tonnes")


def test_the_draws_name_the_assumption_that_they_leave_as_it_stands():
    given, assumed = (study_of(town(0.5, **change)) for change in ({}, ASSUMED))
    assert "only if the assumptions about switches" in segment_uncertainty(assumed, "A").sentence
    assert "only if" not in segment_uncertainty(given, "A").sentence


def test_an_assumption_that_tips_no_rating_still_limits_the_headroom():
    given, assumed = (segment_headroom(study_of(town(0.01, **c)), "A") for c in ({}, ASSUMED))
    assert assumed.row["depends_on"] == ""
    assert all("if the assumed inputs are right" in text for text in assumed.sentences())
    assert not any("assum" in text for text in given.sentences())


def test_a_capacity_names_its_figure_at_worst():
    def sentence(**change):
        network = place(TOWN | dict.fromkeys(TONNES) | change)
        return capacity_sentence(segment_headroom(study_of(network), "A").row)

    with_many = sentence(switch_class="many").split("up to ")[1].split(" t ")[0]
    assert f"acceptable only up to {with_many} t a year" in sentence(**ASSUMED)
    assert "assumed" not in sentence()


def test_a_comparison_tells_where_an_acceptable_rating_becomes_conditional():
    more = {"kind": "tonnage", "segments": ["A"], "substances": ["propane"], "amount": 50}
    told = [
        compare_measures(study_of(town(0.01, **change), more)).changes["deaths"].sentence
        for change in ({}, ASSUMED)
    ]
    assert ["only if the assumptions hold" in text for text in told] == [False, True]


def test_the_tables_of_measures_name_their_edition():
    result = assess_measures(place(TOWN), edition=2018)
    assert {*result.segments["edition"], *result.km_per_rating["edition"]} == {2018}
