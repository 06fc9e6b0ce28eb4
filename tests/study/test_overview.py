from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from railrisk.analysis.overview import overview_of
from railrisk.core.errors import InputError
from railrisk.files import load_table
from railrisk.study.example import example_study
from railrisk.study.measures import Retention
from railrisk.tables.schemas.paths import PATHS
from tests.study.studies import (
    TONNES_FOR_PEOPLE,
    TONNES_FOR_WATER,
    expected,
    full_study,
    network_frame,
    plain_study,
)

RATIOS = {"ratio": "deaths", "surface_ratio": "surface", "ground_ratio": "ground"}
NAMES = ["acceptable", "lower_transition", "upper_transition", "unacceptable"]


def told(overview):
    return {message.code: message.text for message in overview.provenance.messages}


def ratings(ratios):
    return [NAMES[(ratio > 0.01) + (ratio > 0.1) + (ratio > 1)] for ratio in ratios]


@pytest.mark.parametrize("edition", [2014, 2023])
def test_the_worst_rating_and_the_hot_spots_follow_the_worked_example(edition):
    study = plain_study()
    overview = overview_of(replace(study, settings=study.settings.with_edition(edition)))
    known = expected(edition)[list(RATIOS)].rename(columns=RATIOS)
    worst = pd.Series(ratings(known.max(axis=1).tolist()))
    # Some sub-elements of the worked example have no spill paths.
    lacking = overview.segments["surface_lacks"] != ""
    at_stake = lacking & (overview.segments["surface_ratio_high"] > 0.01)
    worst[(worst == "acceptable") & at_stake] = "not_assessed"
    assert overview.segments["rating"].tolist() == worst.tolist()
    hot = known.stack().loc[lambda ratio: ratio > 0.01].sort_values(ascending=False)
    spots = overview.hot_spots
    assert list(zip(spots["segment"], spots["indicator"], strict=True)) == hot.index.tolist()
    assert f"to groundwater, at {hot.index[0][0]}. It is unacceptable." in overview.verdict.text
    assert spots["ratio"].tolist() == pytest.approx(hot.tolist(), rel=1e-5)


def test_every_row_of_kilometres_adds_up_to_the_network():
    frame = network_frame()
    frame.loc[:3, "track_type"] = "tunnel"
    rows = overview_of(plain_study(frame, paths=False)).km_rows()
    length_km = frame["length_m"].astype(float).sum() / 1000
    assert [sum(km.values()) for _, km in rows] == pytest.approx([length_km] * 4)


def test_a_hot_spot_has_the_cause_and_the_point_of_its_own_risk():
    overview = overview_of(plain_study())
    for spot in overview.hot_spots.to_dict("records"):
        reason = overview.result.indicators[spot["indicator"]].explain(spot["segment"])
        assert reason.point.ratio == pytest.approx(spot["ratio"])
        assert ("puts wells out of use" in reason.cause) == (spot["indicator"] == "ground")


def test_a_network_for_people_only():
    overview = overview_of(plain_study(network_frame().drop(columns=[*TONNES_FOR_WATER, "soil"])))
    assert overview.verdict.text.startswith("Risk to people: acceptable")
    assert overview.verdict.status == "no_data"
    assert overview.verdict.text.endswith(
        "The risk to surface water and groundwater is not assessed."
    )
    assert "The column soil is missing" in told(overview)["risk_without_columns"]
    assert dict(overview.km_rows())["Groundwater"]["acceptable"] == 0
    assert not overview.faults


def for_water_only():
    frame = network_frame().drop(columns=TONNES_FOR_PEOPLE)
    return plain_study(frame.drop(columns=frame.filter(regex="^(residents|jobs|extra)_").columns))


def test_a_hot_spot_of_water_does_not_hide_that_people_lack_all_tonnes():
    overview = overview_of(plain_study(network_frame().drop(columns=TONNES_FOR_PEOPLE)))
    assert "The risk to people is not assessed." in overview.verdict.text


def test_a_network_for_water_only():
    overview = overview_of(for_water_only())
    assert "The risk to people is not assessed." in overview.verdict.text
    assert set(overview.segments["deaths_rating"]) == {"not_assessed"}
    assert overview.worst_label == "Worst of those assessed"


def test_without_paths_and_wells_water_is_acceptable_only_if_it_is_at_worst():
    frame = network_frame().drop(columns="well_l_min").assign(drainage="none", petrol_t="1")
    frame = frame.assign(propane_t="0", chlorine_t="0")
    overview = overview_of(plain_study(frame, paths=False))
    for water in ("surface", "ground"):
        at_stake = overview.segments[f"{water}_ratio_high"] > 0.01
        assert set(overview.segments[f"{water}_rating"][at_stake]) == {"not_assessed"}
    assert set(overview.segments["deaths_rating"]) == {"acceptable"}
    assert set(overview.segments["status"]) == {overview.verdict.status} == {"no_data"}
    assert "acceptable" not in overview.verdict.text
    assert {"lacks_paths", "lacks_wells"} <= set(told(overview))


def test_harm_that_is_found_without_paths_stands():
    frame = network_frame().assign(mineral_oil_t="1e8")
    frame["drainage"] = np.where(frame["segment"] == "S000000", "outfall", "none")
    overview = overview_of(plain_study(frame, paths=False))
    first, *others = overview.segments.query("surface_ratio_high > 0.01")["surface_rating"]
    assert first in NAMES[1:] and set(others) == {"not_assessed"}
    assert "Places that lack data may be worse." in overview.verdict.text


def test_a_segment_without_data_on_wells_is_not_acceptable():
    frame = network_frame().assign(well_l_min="0")
    frame.loc[0, "well_l_min"] = None
    first, *others = overview_of(plain_study(frame)).segments["ground_rating"]
    assert first == "not_assessed" and set(others) == {"acceptable"}


def test_tunnels_only():
    overview = overview_of(plain_study(network_frame().assign(track_type="tunnel")))
    assert "whole network is tunnel or yard" in overview.verdict.text
    assert overview.hot_spots.empty


def test_paths_of_another_network_leave_the_people_rated():
    foreign = plain_study().paths.given.assign(id=lambda paths: "X" + paths["id"])
    overview = overview_of(replace(plain_study(), paths=load_table(foreign, PATHS)))
    assert len(overview.faults) == 1
    assert list(overview.result.rated) == ["deaths"] and "risk_refused" in told(overview)


def test_sites_that_get_no_rating_are_named_as_not_assessed():
    overview = overview_of(replace(for_water_only(), sites=full_study().sites))
    assert overview.sites is None
    assert told(overview)["sites_refused"].startswith("Road-rail sites are not assessed.")


def test_a_warning_on_a_site_says_that_it_is_not_about_the_screenings():
    messages = overview_of(example_study()).provenance.messages
    (told,) = (m for m in messages if m.level == "warning" and "R05" in m.text)
    assert told.text.startswith("Road-rail: Site R05: ")


def test_a_measure_that_does_not_fit_is_refused():
    with pytest.raises(InputError, match="lacks: gone"):
        overview_of(replace(plain_study(), measures=(Retention(name="a", segments=("gone",)),)))


def test_the_record_covers_all_tables_and_names_each_departure_once():
    study = full_study()
    study = replace(study, settings=study.settings.with_values({"ground_threshold": 0.4}))
    provenance = overview_of(study).provenance
    assert len(provenance.sources) == 4 and provenance.illustrative
    (departure,) = pd.Series(provenance.notices).loc[lambda n: n.str.startswith("Departs")]
    assert "deaths_threshold = 12" in departure and "ground_threshold = 0.4" in departure
