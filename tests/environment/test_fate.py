"""Where the kilograms go, against calculations by hand."""

import math

import pytest

from railrisk.study.opening import open_study
from railrisk.study.results.environment import environment_result
from tests.environment.places import assess, has_notice, network, paths, scenario

# The large spill of mineral oil: 180 t in 1,800 s from a pool of 500 m².
WIDTH_M = 2 * math.sqrt(500 / math.pi)
BED_KG = 7500


def per_metre(soak, slope_deg):
    soaked = soak * math.cos(math.radians(slope_deg)) ** 2 * WIDTH_M * 1800 * 0.75
    return 1.5 * WIDTH_M * 0.75, soaked


def test_run_off_is_what_wetting_and_soaking_leave():
    film, soaked = per_metre(0.01, 10)
    spill = scenario(assess(way=paths()))
    assert spill["film_kg"] == pytest.approx(25 * film)
    assert spill["run_off_kg"] == pytest.approx(180_000 - 25 * (film + soaked))
    assert spill["track_bed_kg"] == 0


def test_a_spill_that_soaks_away_stops_within_its_reach():
    film, soaked = per_metre(0.5, 10)
    run_m = 180_000 / (film + soaked)
    held = 1000 * (500 + WIDTH_M * run_m) * 3 * 0.01 * 0.75
    spill = scenario(assess(way=paths({"soil": "gravel"})))
    assert spill["run_m"] == pytest.approx(run_m)
    assert spill["inflow_kg"] == 0
    assert spill["aquifer_kg"] == pytest.approx(run_m * soaked - held)


def test_flat_ground_holds_the_pool_and_says_that_surface_water_is_not_assessed():
    result = assess()
    assert scenario(result, "centre")["aquifer_kg"] == pytest.approx(180_000 - BED_KG - 11_250)
    assert scenario(result, "centre", moisture="wet")["soil_kg"] == pytest.approx(1125)
    assert "data on spill paths are lacking" in result.lacking_data["surface"]
    assert result.segments["without_paths_m"].tolist() == [100]


@pytest.mark.parametrize(("slope_deg", "arrives"), [(1.99, False), (2, True)])
def test_the_flow_stops_at_the_first_reach_under_2_degrees(slope_deg, arrives):
    way = paths({"ends_in_water": "no"}, {"order": 2, "slope_deg": slope_deg}, {"order": 3})
    spill = scenario(assess(way=way))
    assert (spill["inflow_kg"] > 0) == arrives
    assert spill["run_m"] == pytest.approx(75 if arrives else 25)


@pytest.mark.parametrize("position", ["centre", "left"])
def test_the_track_bed_holds_its_share_once(position):
    crossing = {"position": position, "crosses_track": "yes"}
    result = assess(way=paths(crossing, crossing | {"order": 2}))
    assert scenario(result, position)["track_bed_kg"] == BED_KG
    # E footnote 9: a small spill of the dense liquids stays in the bed.
    assert scenario(result, position, "perchloroethylene", "small")["track_bed_kg"] == 10_000


def test_what_the_track_bed_holds_may_soak_in_and_never_runs_off():
    # U A3 on flat gravel: 20 t, less 50 m² × 3 m × 10 l/m³ × 0.75 kg/l in the soil.
    place, off = {"well_l_min": 3000}, {"track_bed_spares_groundwater": False}
    held, soaking = (scenario(assess(place, **p), "centre", size="small") for p in ({}, off))
    assert (held["aquifer_kg"], soaking["aquifer_kg"]) == pytest.approx((18_875 - BED_KG, 18_875))
    assert (held["track_bed_kg"], soaking["track_bed_kg"]) == (BED_KG, 0)
    crossing = scenario(assess(way=paths({"crosses_track": "yes"}), **off))
    assert crossing["run_off_kg"] == pytest.approx(180_000 - BED_KG - 25 * sum(per_metre(0.01, 10)))


@pytest.mark.parametrize(
    ("end", "lacks"),
    [
        ({"ends_in_water": "no"}, ""),
        ({"ends_in_water": None}, "paths"),
        ({"ends_in_water": None, "end": "pit"}, ""),
        ({"ends_in_water": None, "slope_deg": 0}, ""),
        ({"ends_in_water": None, "soil": "karst"}, ""),
        ({"ends_in_water": "no", "end": "water"}, "paths"),
        ({"ends_in_water": "no", "end": "limit"}, "terrain"),
    ],
)
def test_a_spill_that_gets_to_an_unknown_end_is_not_acceptable(end, lacks):
    result = assess({"release_sides": "left", "drainage": "retention"}, paths(end))
    row = result.segments.iloc[0]
    assert row["surface_lacks"] == lacks
    assert row["surface_rating"] == ("not_assessed" if lacks else "acceptable")
    assert has_notice(result, "yes or no in the column ends_in_water") == (lacks == "paths")


def test_the_explanation_is_in_whole_sentences():
    only_oil = {"epichlorohydrin_t": 0, "perchloroethylene_t": 0, "well_l_min": 3000}
    result = assess(only_oil | {"release_sides": "left", "drainage": "retention"}, paths())
    assert result.explain("s", "surface").cause == (
        "Mineral oil accounts for all of this risk. The governing scenario is a large spill "
        "left of the track. The liquid runs downhill into the water."
    )
    assert (
        assess(only_oil)
        .explain("s", "ground")
        .cause.endswith(
            "The liquid seeps through gravel. It reaches the groundwater at a depth of 3 m and "
            "puts wells out of use that pump 3,000 l/min."
        )
    )


@pytest.mark.parametrize(
    ("drainage", "inflow_kg"), [("outfall", 180_000), ("retention", 0), ("infiltration", 0)]
)
def test_drainage_takes_the_centre_release_and_no_other(drainage, inflow_kg):
    bridge = paths({"position": "centre", "direct_share": 1.0})
    for result in (
        assess({"drainage": drainage}, bridge),
        assess(None, bridge, drainage_everywhere=drainage),
    ):
        assert scenario(result, "centre")["inflow_kg"] == inflow_kg
        assert scenario(result, "centre")["aquifer_kg"] == 0
        assert scenario(result, "left")["aquifer_kg"] == pytest.approx(180_000 - 11_250)


def test_the_direct_share_comes_before_the_track_bed():
    shore = paths({"position": "centre", "direct_share": 0.9, "slope_deg": 0})
    spill = scenario(assess(way=shore), "centre", size="medium")
    assert (spill["direct_kg"], spill["track_bed_kg"]) == pytest.approx((54_000, 6000))


def test_the_water_table_slider_shifts_the_depth_but_not_above_the_surface():
    assert scenario(assess(water_table_shift_m=2))["soil_kg"] == pytest.approx(18_750)
    assert scenario(assess(water_table_shift_m=-10))["soil_kg"] == 0


def test_a_local_study_replaces_the_inflow_and_is_marked():
    study = {"inflow_left_share": 0.1, "inflow_left_mineral_oil_large_t": 45}
    result = assess(study, paths())
    assert scenario(result)["inflow_kg"] == 45_000
    assert scenario(result, size="small")["inflow_kg"] == pytest.approx(2000)
    assert scenario(result)["local_inflow"] and not scenario(result, "right")["local_inflow"]
    assert result.segments["local_inflow"].all() and result.subelements["local_inflow"].all()
    assert has_notice(result, "local study replace the computed ones")


def test_a_local_study_that_confirms_the_inflow_leaves_groundwater_as_it_was():
    way = paths({"soil": "silt"})
    computed = scenario(assess(way=way))
    local = scenario(assess({"inflow_left_mineral_oil_large_t": computed["inflow_kg"] / 1000}, way))
    assert computed["aquifer_kg"] > 0
    assert local["aquifer_kg"] == pytest.approx(computed["aquifer_kg"])


def test_the_columns_of_a_local_study_pass_through_a_study():
    line = network({"inflow_centre_mineral_oil_large_t": "45", "inflow_right_share": "0.5"})
    result = environment_result(open_study(line))
    assert scenario(result, "centre")["inflow_kg"] == 45_000
    assert scenario(result, "right")["inflow_kg"] == 90_000


def test_a_local_inflow_is_held_to_the_spill():
    result = assess({"inflow_centre_mineral_oil_small_t": 25})
    assert scenario(result, "centre", size="small")["inflow_kg"] == 20_000
    assert has_notice(result, "exceeds the 20 t spilled")


def test_oil_in_a_brook_and_a_lake_has_four_outcomes():
    # The brook: success 0.05, and 2 m × 3 km × 15 g/m² = 90 kg stay. The lake: success 0.37.
    place = {"drainage": "outfall", "release_sides": "none", "brook_m": 3000, "lake": "yes"}
    outcomes = assess(place).explain("s", "surface").outcomes
    large = outcomes.query("substance == 'mineral_oil' and size == 'large' and moisture == 'dry'")
    found = large.set_index("intervention")
    releases = 1.6e-10 * 10_000 * 0.2 * 0.98
    expected = {
        "": (180_000, 0.95 * 0.63),
        "brook": (18_000, 0.05 * 0.63),
        "lake": (180_000 - 0.98 * 179_910, 0.95 * 0.37),
    }
    for name, (kg, chance) in expected.items():
        assert found.loc[name, "damage"] == pytest.approx(kg / 15_000)
        assert found.loc[name, "frequency"] == pytest.approx(releases * chance, rel=1e-9, abs=0)
    # Both succeeding leave 448 kg, whose index is 0.
    assert len(found) == 3


def test_the_waters_of_the_network_win_over_those_of_the_path():
    way = paths({"brook_m": 0, "stream_m": 0, "river_m": 0, "lake": "yes", "direct_share": 1.0})

    def interventions(place):
        return set(assess(place, way).explain("s", "surface").outcomes["intervention"])

    assert interventions({}) == {"", "lake"}
    assert interventions({"river_m": 5000}) == {"", "river"}


def test_a_long_outage_in_clay_is_kept_and_flagged():
    result = assess({"soil": "clay", "well_l_min": 3000})
    assert result.segments["long_outage"].all() and has_notice(result, "more than 100 years")
    assert result.segments["ground_ratio"].iloc[0] > 1e6
    assert not assess({"well_l_min": 3000}).segments["long_outage"].any()
    assert (
        not assess({"soil": "clay", "well_l_min": 3000}, edition=2018).segments["long_outage"].any()
    )


@pytest.mark.parametrize(
    ("header", "column"),
    [("Bach", "stream_m"), ("ruisseau", "stream_m"), ("kleiner Bach", "brook_m")],
)
def test_a_brook_with_a_name_is_of_the_second_class(header, column):
    assert assess({header: 100}).tables.network.numbers(column).tolist() == [100]
