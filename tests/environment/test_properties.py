"""What must hold on any network."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railrisk.api.environment import assess_environment
from railrisk.environment.fate import DESTINATIONS
from railrisk.files import load_table
from railrisk.study.measures import Retention
from railrisk.study.opening import open_study
from railrisk.study.results.environment import assess_once, environment_result
from railrisk.tables.schemas.network import DRAINAGES, RELEASE_SIDES, SOILS
from railrisk.tables.schemas.paths import PATHS, POSITIONS
from tests.environment.places import network, paths
from tests.reference.environment import loop_ratios
from tests.support import WORKED_EXAMPLE

YES_NO = st.sampled_from(["yes", "no"])
REACHES = st.fixed_dictionaries(
    {
        "length_m": st.sampled_from([0.0, 5.0, 25.0]) | st.floats(0, 3000),
        "slope_deg": st.sampled_from([1.0, 2.0]) | st.floats(2, 90),
        "soil": st.sampled_from(SOILS),
        "crosses_track": YES_NO,
        "ends_in_water": YES_NO,
        "direct_share": st.sampled_from([0.0, 0.0, 0.3, 0.9, 1.0]),
    }
)
PLACES = st.fixed_dictionaries(
    {
        "segment": st.sampled_from("st"),
        "length_m": st.floats(1, 200),
        "track_type": st.sampled_from(["open", "open", "open", "open", "tunnel", "yard"]),
        "speed_kmh": st.floats(0, 120),
        "release_sides": st.sampled_from(RELEASE_SIDES),
        "drainage": st.sampled_from(["none", *DRAINAGES]),
        "soil": st.sampled_from(SOILS),
        "water_table_m": st.floats(0, 30),
        "well_l_min": st.sampled_from([0, 900, 2500, 14_000]),
        "brook_m": st.sampled_from([0, 600, 70_000]),
        "stream_m": st.sampled_from([0, 3000]),
        "river_m": st.sampled_from([0, 10_000, 70_000]),
        "lake": YES_NO,
    }
)


@st.composite
def landscapes(draw):
    places = [
        place | {"id": f"e{n}"}
        for n, place in enumerate(draw(st.lists(PLACES, min_size=1, max_size=3)))
    ]
    reaches = [
        reach | {"id": place["id"], "position": position, "order": order}
        for place in places
        for position in POSITIONS
        for order, reach in enumerate(draw(st.lists(REACHES, max_size=4)), 1)
    ]
    return network(*places), paths(*reaches).head(len(reaches))


def worked_example():
    way = load_table(WORKED_EXAMPLE / "paths.csv", PATHS)
    return replace(open_study(WORKED_EXAMPLE / "network.csv"), paths=way)


@given(landscapes(), st.none() | st.floats(0, 1), st.booleans())
def test_every_kilogram_of_every_spill_is_accounted_for(landscape, local_share, spares):
    line, way = landscape
    line = line.assign(inflow_centre_share=local_share, inflow_left_share=local_share)
    parameters = {"track_bed_spares_groundwater": spares}
    spills = assess_environment(
        line.assign(track_type="open"), way, parameters=parameters
    ).scenarios()
    masses = spills[list(DESTINATIONS)]
    assert len(spills) == 54 * len(line)
    assert (masses >= 0).all(axis=None)
    np.testing.assert_allclose(masses.sum(axis=1), spills["spilt_kg"], rtol=0, atol=1e-6)


@given(landscapes(), st.booleans())
def test_the_engine_agrees_with_a_plain_loop(landscape, spares):
    result = assess_environment(*landscape, parameters={"track_bed_spares_groundwater": spares})
    expected = loop_ratios(*landscape, spares)
    for table, key in ((result.segments, "segment"), (result.subelements, "id")):
        for water, ratios in expected.items():
            by_loop = [ratios.get(name, np.nan) for name in table[key]]
            np.testing.assert_allclose(table[f"{water}_ratio"], by_loop, rtol=1e-7)


@given(landscapes())
def test_the_scenarios_share_out_the_release_frequency(landscape):
    line, way = landscape
    spills = assess_environment(line.assign(speed_kmh=80, track_type="open"), way).scenarios()
    oil = spills[spills["substance"] == "mineral_oil"].groupby("id")["frequency"].sum()
    np.testing.assert_allclose(oil, 1.6e-10 * 621_000 / 62.1)


def test_the_order_of_the_rows_does_not_matter():
    line, way = (pd.read_csv(WORKED_EXAMPLE / f"{name}.csv") for name in ("network", "paths"))
    shuffled = assess_environment(*(t.sample(frac=1, random_state=1) for t in (line, way)))
    pd.testing.assert_frame_equal(
        shuffled.segments.sort_values("segment", ignore_index=True),
        assess_environment(line, way).segments,
        rtol=1e-12,
        atol=0,
    )


def test_many_blocks_of_segments_agree_with_the_plain_loop():
    line, way = (pd.read_csv(WORKED_EXAMPLE / f"{name}.csv") for name in ("network", "paths"))
    expected = loop_ratios(line, way)
    line, way = (
        pd.concat(t.assign(**{c: t[c] + f"-{n}" for c in named}) for n in range(150))
        for t, named in ((line, ["id", "segment"]), (way, ["id"]))
    )
    segments = assess_environment(line, way).segments
    for water, ratios in expected.items():
        by_loop = segments["segment"].str.split("-").str[0].map(ratios)
        np.testing.assert_allclose(segments[f"{water}_ratio"], by_loop, rtol=1e-7)


def test_one_long_segment_is_rated_like_its_parts():
    line, way = (pd.read_csv(WORKED_EXAMPLE / f"{name}.csv") for name in ("network", "paths"))
    copies = [pd.concat(t.assign(id=t["id"] + f"-{n}") for n in range(60)) for t in (line, way)]
    long = assess_environment(copies[0].assign(segment="all"), copies[1]).segments
    short = assess_environment(line.assign(segment="all"), way).segments
    np.testing.assert_allclose(long.filter(like="ratio"), short.filter(like="ratio"))


@pytest.mark.parametrize(
    "change",
    [
        {"tonnes_factor.mineral_oil": 3},
        {"speed_limit_kmh": 30},
        {"wet_soil_share": 0.5},
        {"spill_size_share.large.80": 0.9},
        {"water_table_shift_m": 4},
        {"drainage_everywhere": "outfall"},
        {"intervention_factor": 0},
        {"surface_threshold": 0.1},
        {"spill_side_share": 0.1},
    ],
    ids=str,
)
def test_kept_rankings_give_what_a_fresh_run_gives(change):
    study = worked_example()
    before = environment_result(study).segments
    moved = replace(study, settings=study.settings.with_values(change))
    after = environment_result(moved).segments
    pd.testing.assert_frame_equal(after, assess_once(moved).segments, check_exact=True)
    assert not after.equals(before)


def test_the_water_table_may_move_to_and_fro():
    study = worked_example()
    # Another side share, so that the first rankings kept are those of a shifted table.
    for shift in (4, -2, 0, 4):
        values = {"water_table_shift_m": shift, "spill_side_share": 0.11}
        moved = replace(study, settings=study.settings.with_values(values))
        kept, fresh = environment_result(moved), assess_once(moved)
        pd.testing.assert_frame_equal(kept.segments, fresh.segments, check_exact=True)
        pd.testing.assert_frame_equal(kept.scenarios("S000005"), fresh.scenarios("S000005"))


def test_a_subset_gets_the_figures_of_the_whole():
    study = worked_example()
    whole, part = assess_once(study).segments, assess_once(study, ["S000005"]).segments
    chosen = whole["segment"] == "S000005"
    pd.testing.assert_frame_equal(part[chosen], whole[chosen], rtol=1e-12, atol=0)
    assert part.loc[~chosen, "surface_ratio"].isna().all()


@pytest.mark.parametrize("water", ["surface", "ground"])
def test_curves_and_explanations_lead_to_the_ratio(water):
    result = assess_once(worked_example())
    curves = result.curves().query("indicator == @water and index >= 0.3 - 1e-9")
    for substance in ("all", "mineral_oil", "epichlorohydrin", "perchloroethylene"):
        own = curves[curves["substance"] == substance]
        over_limit = own["frequency"] / (1e-5 * 10 ** (-(own["index"] - 0.3) / 0.15))
        worst = over_limit.groupby(own["segment"]).max().reindex(result.segments["segment"])
        column = f"{water}_ratio_{substance}".removesuffix("_all")
        np.testing.assert_allclose(result.segments[column], worst.fillna(0))
    for segment, ratio in result.segments.set_index("segment")[f"{water}_ratio"].items():
        why = result.explain(segment, water)
        assert (why.point.ratio if why.point else 0) == pytest.approx(ratio)
        assert why.causes["frequency"].sum() == pytest.approx(
            why.point.frequency if why.point else 0, rel=1e-9, abs=0
        )


def test_a_local_measure_gives_what_a_fresh_run_gives():
    plain = worked_example()
    study = replace(plain, measures=(Retention(name="Basin", segments=("S000004",)),))
    quick, fresh = environment_result(study), assess_once(study)
    pd.testing.assert_frame_equal(quick.segments, fresh.segments, rtol=1e-12, atol=0)
    pd.testing.assert_frame_equal(quick.subelements, fresh.subelements, rtol=1e-12, atol=0)
    assert quick.segments["surface_ratio"][4] < assess_once(plain).segments["surface_ratio"][4]
