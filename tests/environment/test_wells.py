import pandas as pd
import pytest
import shapely

from railrisk.api.environment import assess_environment
from railrisk.core.errors import InputError
from tests.environment.maps import EAST, NORTH, layer, west_to_east
from tests.environment.places import assess, has_notice, network


def wells(*changes):
    well = {"x": EAST, "y": NORTH + 300, "rate_l_min": 3000, "flow": "to_well", "above_rail_m": 0}
    return pd.DataFrame(well | {"id": f"w{n}"} | change for n, change in enumerate(changes or [{}]))


def affected(result):
    return result.subelements["affected_l_min"].iloc[0]


@pytest.mark.parametrize(
    ("soil", "flow", "reach_m"),
    [
        ("gravel", "to_well", 500),
        ("gravel", "parallel", 100),
        ("clay", "to_rail", 40),
        ("silt", "unknown", 500),
        ("karst", "parallel", 500),
        ("karst", "to_rail", 500),
    ],
)
def test_effect_distances_of_e_table_6(soil, flow, reach_m):
    at, beyond = ({"flow": flow, "y": NORTH + reach_m + more} for more in (0, 1))
    assert affected(assess({"soil": soil}, wells=wells(at, beyond | {"rate_l_min": 700}))) == 3000


def test_wells_add_up_unless_too_small_or_too_high():
    found = wells(
        {}, {"rate_l_min": 500}, {"rate_l_min": 499}, {"above_rail_m": 30}, {"above_rail_m": 31}
    )
    result = assess(wells=found)
    assert affected(result) == 6500
    assert result.wells()["verdict"].tolist() == [
        "counts",
        "counts",
        "too_small",
        "counts",
        "too_high",
    ]


def test_by_pumping_rate_any_spill_that_reaches_the_aquifer_shuts_the_wells():
    # With the water table at the surface, only the track bed keeps spills out: in 2014 the small
    # ones of the two dense liquids on the track, a quarter of their releases.
    result = assess({"water_table_m": 0}, wells=wells({"rate_l_min": 12_500}), edition=2014)
    releases = 3.5e-10 * (621_000 / 60 + 0.75 * 58_100 / 40 + 0.75 * 4750 / 50)
    assert result.segments["ground_ratio"].iloc[0] == pytest.approx(releases / 1e-7)


def test_by_person_months_less_than_2500_l_min_is_no_damage():
    below, at = (assess({"well_l_min": rate}) for rate in (2499, 2500))
    assert below.segments["ground_ratio"].iloc[0] == 0 < at.segments["ground_ratio"].iloc[0]
    assert "less than 2,500 l/min" in below.explain("s", "ground").cause


def test_a_given_rate_wins_even_if_it_is_0_and_is_marked():
    line = network({"well_l_min": 0}, {"id": "b", "well_l_min": None})
    result = assess_environment(line, wells=wells())
    assert result.subelements["affected_l_min"].tolist() == [0, 3000]
    assert result.subelements["given_pumping_rate"].tolist() == [True, False]
    assert has_notice(result, "own pumping rate, even if 0, replaces the wells")


def test_without_any_wells_groundwater_is_said_not_to_be_assessed():
    assert "ground" in assess().lacking_data
    assert "ground" not in assess({"well_l_min": 0}).lacking_data


@pytest.mark.parametrize(
    ("north_m", "attributes", "expected"),
    [
        (150, {}, 0),
        (150, {"class": "river"}, 0),
        (150, {"class": "brook"}, 3000),
        (150, {"culverted": "yes"}, 3000),
        (350, {}, 3000),
        (0, {}, 3000),
    ],
)
def test_only_an_open_river_in_between_spares_a_well(tmp_path, north_m, attributes, expected):
    river = shapely.LineString([(-900, north_m), (900, north_m)])
    waters = layer(tmp_path / "rivers.geojson", (river, attributes))
    result = assess_environment(network(), wells=wells(), waters=waters)
    assert affected(result) == expected
    assert result.provenance.sources[-1].name == "rivers.geojson"
    assert not has_notice(result, "not checked against rivers")


@pytest.mark.parametrize(("south_m", "expected"), [(100, 0), (-20, 3000)])
def test_a_river_drawn_by_its_banks_spares_a_well_but_not_from_a_bridge(
    tmp_path, south_m, expected
):
    area = (shapely.box(-900, south_m, 900, 200), {"class": "river"})
    waters = layer(tmp_path / "rivers.geojson", area)
    assert affected(assess_environment(network(), wells=wells(), waters=waters)) == expected


def test_a_river_spares_a_well_at_the_joint_of_two_pieces_but_not_from_a_bridge(tmp_path):
    pieces = ((shapely.LineString([(0, 100), (east, 100)]), {}) for east in (-900, 900))
    waters = layer(tmp_path / "rivers.geojson", *pieces)
    line = network({}, {"id": "bridge", "x": EAST + 50, "y": NORTH + 100})
    result = assess_environment(line, wells=wells(), waters=waters)
    assert result.subelements["affected_l_min"].tolist() == [0, 3000]


@pytest.mark.parametrize("name", ["a|b", "a\\|b", "a\\"])
def test_a_river_spares_only_the_right_sub_element_whatever_its_id(tmp_path, name):
    waters = layer(tmp_path / "rivers.geojson", west_to_east(100))
    line = network({"id": name}, {"id": "c", "x": EAST + 100}, {"id": "a", "y": NORTH + 200})
    result = assess_environment(line, wells=wells(), waters=waters)
    assert result.subelements["affected_l_min"].tolist() == [0, 0, 3000]


def test_waters_without_wells_change_nothing_and_say_so(tmp_path):
    waters = layer(tmp_path / "rivers.geojson", west_to_east(100))
    result = assess_environment(network({"well_l_min": 3000}), waters=waters)
    assert affected(result) == 3000 and has_notice(result, "The waters have no effect")


def test_wells_need_a_network_with_positions():
    with pytest.raises(InputError, match="distance to the wells"):
        assess_environment(network().drop(columns=["x", "y"]), wells=wells())


def test_a_sub_element_over_the_river_but_off_its_axis_is_on_neither_side(tmp_path):
    waters = layer(tmp_path / "rivers.geojson", west_to_east(15, **{"class": "river"}))
    assert affected(assess_environment(network(), wells=wells(), waters=waters)) == 3000


def test_altitudes_are_suspect_also_beside_an_empty_height():
    heights = wells({"above_rail_m": 412}, {"above_rail_m": None, "y": NORTH + 5000})
    result = assess_environment(network(), wells=heights)
    assert affected(result) == 0 and result.segments["ground_ratio_high"].iloc[0] > 0
