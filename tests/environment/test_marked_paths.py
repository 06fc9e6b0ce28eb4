"""What a path or a row marks as assumed stays within the range, and foreign paths are refused."""

import pandas as pd
import pytest

from railrisk import InputError, assess_environment
from tests.environment.places import PLACE, network, paths

BESIDE_A_WELL = {"well_l_min": 20_000, "water_table_m": 1.0, "switch_class": "many"}


def rated(water, cells):
    ways = paths(*({"position": position} | cells for position in ("centre", "left", "right")))
    return assess_environment(network(BESIDE_A_WELL), ways).indicators[water].segments.iloc[0]


@pytest.mark.parametrize(
    ("water", "others", "column", "assumed", "true"),
    [
        ("surface", {}, "slope_deg", 1, 5),
        ("surface", {}, "ends_in_water", "no", "yes"),
        ("surface", {"length_m": 200}, "soil", "karst", "clay"),
        ("surface", {}, "length_m", 5000, 25),
        ("ground", {"slope_deg": 0}, "direct_share", 1, 0),
    ],
)
def test_an_assumed_cell_of_a_path_bounds_the_true_ratio(water, others, column, assumed, true):
    taken = rated(water, others | {column: assumed, "assumed": column})
    truth = rated(water, others | {column: true})
    assert taken["ratio"] < truth["ratio"] <= taken["ratio_high"] * (1 + 1e-9)
    assert taken["status"] != "acceptable" and taken["depends_on"]


def test_a_coarse_terrain_may_overstate_what_runs_off():
    coarse, flat = rated("ground", {"terrain_cell_m": 200}), rated("ground", {"slope_deg": 0})
    assert coarse["ratio"] < flat["ratio"] <= coarse["ratio_high"] * (1 + 1e-9)


def test_the_paths_of_another_place_with_the_same_ids_are_refused():
    start = {"x_from": PLACE["x"], "y_from": PLACE["y"] + 25}
    assert len(assess_environment(network(), paths(start)).segments) == 1
    with pytest.raises(InputError, match=r"row 2.*starts far from its sub-element"):
        assess_environment(network({"x": PLACE["x"] + 80_000}), paths(start))


def test_a_rate_that_is_marked_as_incomplete_is_not_settled_by_the_wells():
    well = {"id": "w", "x": PLACE["x"], "y": PLACE["y"] + 50, "rate_l_min": 1000}
    place = network(BESIDE_A_WELL | {"well_l_min": None, "incomplete": "well_l_min"})
    ground = assess_environment(place, None, pd.DataFrame([well])).indicators["ground"]
    assert ground.segments["status"].tolist() == ["no_data"]
