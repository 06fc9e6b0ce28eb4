"""Remedies, and the properties of R_G, on worked cases and on seeded random sites."""

import numpy as np
import pandas as pd
import pytest

from railrisk.api.roadrail import assess_road_rail
from railrisk.roadrail.curves import risk_over_distance
from railrisk.roadrail.remedies import REMEDIES
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.verdicts import remedy_text
from railrisk.tables.schemas.sites import BARRIERS
from scripts.example.random_sites import random_sites
from tests.roadrail.sites import assess, one, varied

SITES = random_sites(400).set_index("id", drop=False)
LAYOUT = ["distance_m", "barrier", "working_width_m", "terrain"]


@pytest.fixture(scope="module", params=["step", "linear"])
def run(request):
    def run(sites):
        numbered = sites.reset_index(drop=True)
        if numbered["id"].duplicated().any():
            numbered["id"] = numbered.index
        return assess_road_rail(numbered, parameters={"f8_reading": request.param})

    return run


def passes(sites):
    return (sites["minimum_met"] & (sites["r_g"].fillna(0) < 100.5)).to_numpy()


def never_lower(worse, better):
    return (worse.sites["r_g"].fillna(0) >= better.sites["r_g"].fillna(0) * (1 - 1e-9)).all()


def fed_back(remedies):
    return SITES.loc[remedies["id"]].assign(**{name: remedies[name].array for name in LAYOUT})


@pytest.mark.parametrize("rise", [0.01, 0.4, 5])
def test_a_higher_road_never_lowers_r_g(run, rise):
    higher = SITES.assign(road_above_rail_m=SITES["road_above_rail_m"] + rise)
    assert never_lower(run(higher), run(SITES))


@pytest.mark.parametrize("share", [0.99, 0.7, 0.2])
def test_a_shorter_distance_at_the_same_slope_never_lowers_r_g(run, share):
    shorter = SITES.assign(**{c: SITES[c] * share for c in ("distance_m", "road_above_rail_m")})
    assert never_lower(run(shorter), run(SITES))


def test_a_weaker_barrier_at_the_same_free_distance_never_lowers_r_g(run):
    results = [run(SITES.assign(barrier=barrier, working_width_m=0)) for barrier in BARRIERS]
    assert all(map(never_lower, results, results[1:]))


def test_every_remedy_passes_when_fed_back_and_tells_the_truth_about_shed_loads(run):
    result = run(SITES)
    remedies = result.remedies
    assert set(remedies["remedy"]) == set(REMEDIES)
    again = run(fed_back(remedies)).sites
    assert passes(again).all()
    assert again["r_g"].to_numpy() == pytest.approx(remedies["r_g"].to_numpy(), nan_ok=True)
    assert ((again["verdict"] != "passes") == remedies["shed_loads_need_measure"]).all()
    assert (again["verdict"][remedies["remedy"] == "shed_load_distance"] == "passes").all()
    assert set(remedies["id"]) >= set(result.sites["id"][~passes(result.sites)])
    assert set(remedies["id"]).isdisjoint(result.sites["id"][result.sites["verdict"] == "passes"])


def test_every_distance_beyond_the_sufficient_one_passes_and_a_centimetre_less_fails(run):
    sites = SITES.assign(distance_m=run(SITES).sites["sufficient_distance_m"].to_numpy())
    sites = sites[sites["distance_m"].between(0.02, 9000)]
    assert len(sites) > 350
    further = np.concatenate([np.arange(0, 10, 0.13), np.geomspace(10, 900, 30)])
    moved = sites.loc[sites.index.repeat(len(further))]
    moved["distance_m"] += np.tile(further, len(sites))
    assert passes(run(moved).sites).all()
    # The failing interval may be shorter than a centimetre, so look at each millimetre.
    closer = sites.loc[sites.index.repeat(10)]
    closer["distance_m"] -= np.tile(np.arange(1, 11) / 1000, len(sites))
    assert not passes(run(closer).sites).reshape(-1, 10).all(axis=1).any()


def test_no_sufficient_distance_means_that_the_greatest_fails(run):
    sites = SITES.assign(f14_g=1e4)
    hopeless = sites[run(sites).sites["sufficient_distance_m"].isna().to_numpy()]
    assert len(hopeless) > 10
    assert not passes(run(hopeless.assign(distance_m=10_000)).sites).any()


def test_the_next_lighter_barrier_fails(run):
    remedies = run(SITES).remedies
    remedies = remedies[remedies["remedy"].isin(["barrier", "terrain_and_barrier"])]
    lighter = fed_back(remedies).assign(
        barrier=[BARRIERS[c - 1] for c in remedies.barrier.cat.codes]
    )
    bare = SITES.loc[remedies["id"], "barrier"].to_numpy() == "none"
    assert bare.sum() > 50
    assert not passes(run(lighter[bare]).sites).any()


def test_r_g_jumps_a_hundredfold_below_an_embankment_and_the_remedy_lies_beyond_the_jump():
    site = {"road_above_rail_m": -3, "rail_speed_kmh": 140, "trains_per_day": 100}
    sites = varied("distance_m", [4.5, 4.6], **site)
    assert sites["r_g"].tolist() == pytest.approx([6e5 * 3.2e-6, 6e5 * 3.2e-4])
    assert sites["sufficient_distance_m"].tolist() == [6, 6]
    assert "The result is borderline" in sites["cautions"][0]


def test_remedies_of_a_worked_case():
    # R_G = 1e4 × 20 × 3 × f8 × f9 × f12, so f8 × f9 × f12 must stay under 1.675e-4. Behind a
    # barrier with W = 1.3 m, f8 is read at 2 m: 4e-3.
    result = assess({"rail_speed_kmh": 140, "trains_per_day": 100})
    assert result.remedies[["remedy", "distance_m", "barrier", "terrain"]].to_numpy().tolist() == [
        ["distance", 6, "none", "none"],
        ["barrier", 4, "H1", "none"],
        ["terrain", 4, "none", "high_bund"],
        ["terrain", 4, "none", "deep_ditch"],
        ["terrain", 4, "none", "trees"],
    ]
    assert result.sites["action"][0] == (
        "Widen the distance to 6 m. Or: Build an H1 barrier (working width 1.3 m). Or: Show by a "
        "detailed risk analysis that the risk is acceptable."
    )
    assert any("assumed to have a working width of 1.3 m" in n for n in result.notices)


def test_linear_reading_finds_the_distance_between_two_columns():
    result = assess({"rail_speed_kmh": 140, "trains_per_day": 100}, f8_reading="linear")
    exact = 4 + 2 * (6.8e-4 - 100.5 / 6e5) / (6.8e-4 - 7.2e-5)
    assert result.sites["sufficient_distance_m"][0] == np.ceil(exact * 100) / 100


def test_where_no_barrier_has_room_it_comes_with_more_distance():
    wide, narrow = ({"distance_m": 0.8, "working_width_m": width} for width in (None, 0.6))
    remedies = assess(wide, narrow).remedies.set_index(["id", "remedy"])[LAYOUT[:3]]
    assert remedies.loc["S1", "barrier_and_distance"].tolist() == [1.3, "N2", 1.3]
    assert remedies.loc["S2", "barrier"].tolist() == [0.8, "N2", 0.6]


def test_no_barrier_is_proposed_on_top_of_a_widening_that_is_enough():
    # Table 4 asks for 1 m between a footpath and trains at 120 km/h; a new barrier needs 1.3 m.
    remedies = assess({"road_type": "footpath", "rail_speed_kmh": 120, "distance_m": 0.8}).remedies
    assert remedies[["remedy", "distance_m"]].to_numpy().tolist() == [["distance", 1.0]]


def test_shed_loads_end_at_five_metres_on_level_ground():
    site = one(barrier="H1", f14_snf=34 / (2.5 * 6.8e-4))
    assert site["action"].startswith(
        "Restrain shed loads so that R_SNF falls 3.3-fold. Or: Widen the distance to 5 m"
    )


@pytest.mark.parametrize("reading", ["step", "linear"])
def test_the_curves_over_distance_are_what_the_sites_would_get(reading):
    site = {"road_above_rail_m": -2, "barrier": "H1", "working_width_m": 0.8, "heavy_share": 0.1}
    result = assess(site, f8_reading=reading)
    rules = Rules.of(result.provenance.settings)
    curves = risk_over_distance(result.sites.iloc[0].to_dict(), rules, 30)
    curves["working_width_m"] = np.where(curves["barrier"] == "H1", 0.8, 1.3)
    points = curves.drop(columns="r_g").to_dict("records")
    again = assess(*(site | point for point in points), f8_reading=reading).sites
    pd.testing.assert_series_equal(again["r_g"], curves["r_g"], rtol=1e-9, atol=0)


def test_terrains_that_do_equally_well_make_one_sentence():
    remedy = {"remedy": "terrain_and_distance", "distance_m": 6.5, "barrier": "none"}
    assert remedy_text(remedy | {"working_width_m": 0}, ["low_bund", "trees"]) == (
        "Widen the distance to 6.5 m. Also put a low bund or trees between road and rail."
    )
