import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railrisk.analysis.headroom import network_headroom, segment_headroom
from railrisk.api.workshop import solve_headroom
from railrisk.core.errors import InputError
from railrisk.screening.criteria import RATINGS
from tests.personnel.networks import networks, one_place
from tests.support import run_cli
from tests.workshop.studies import example_piece, line, plus, rated, study_of

SUBSTANCES = ("petrol", "propane", "chlorine")
RINGS = (50, 250, 500, 2500)
JUST = 1e-6
HUGE = 1e11


def assert_edges(network, row, factors=(1, 1), **options):
    """`factors` are the sliders for tonnes and population, by which the table is multiplied."""

    def rating_with(column, amount):
        return rated(plus(network, column, amount), row["segment"], **options)["rating"]

    for substance in SUBSTANCES:
        column, more = f"{substance}_t", row[f"more_{substance}_t"] / factors[0]
        assert rating_with(column, min(more * (1 - JUST), HUGE)) == row["rating"]
        if more < HUGE:
            assert rating_with(column, more * (1 + JUST)) == row["next_rating"]
    for ring in RINGS:
        column, more = f"residents_{ring}", row[f"more_residents_{ring}"]
        assert rating_with(column, min(more / factors[1], HUGE)) == row["rating"]
        if more < 1e9:
            worse = rating_with(column, (more + 1) / factors[1])
            assert RATINGS.index(worse) > RATINGS.index(row["rating"])


@settings(max_examples=8, deadline=None)
@given(networks, st.sampled_from([2014, 2018, 2023]))
def test_just_below_a_headroom_the_rating_holds_and_just_above_it_changes(network, edition):
    network = network.assign(**{f"{name}_t": network[f"{name}_t"] / 300 for name in SUBSTANCES})
    table = solve_headroom(network, rings=RINGS, edition=edition).segments
    for row in table[table["rating"].isin(RATINGS[:-1])].head(1).to_dict("records"):
        assert_edges(network, row, edition=edition)


def test_the_edges_hold_on_the_example_with_sliders_and_a_measure():
    network = example_piece()[0]
    parameters = {f"tonnes_factor.{name}": 2 for name in SUBSTANCES} | {"population_factor": 0.5}
    segment = network["segment"].iloc[0]
    slow = {"kind": "speed_limit", "speed_kmh": 50, "segments": [segment]}
    study = study_of(network, slow, parameters=parameters)
    row = segment_headroom(study, segment).row
    by_hand = network.assign(speed_kmh=network["speed_kmh"].clip(upper=50))
    assert_edges(by_hand, row, (2, 0.5), parameters=parameters)
    in_network = network_headroom(study, RINGS).segments.iloc[0]
    pd.testing.assert_series_equal(in_network, pd.Series(row), check_names=False, rtol=1e-9)


def test_all_tonnes_may_grow_by_the_edge_over_the_ratio():
    row = solve_headroom(line("A")).segments.iloc[0]
    assert row["rating"] == "lower_transition"
    for column, ratio in (("tonnes_factor", 0.1), ("tonnes_factor_for_wanted", 0.01)):
        grown = line("A")
        grown[[f"{name}_t" for name in SUBSTANCES]] *= row[column]
        assert rated(grown, "A")["ratio"] == pytest.approx(ratio)


def test_a_ratio_of_zero_jumps_when_an_accident_reaches_ten_deaths():
    network = one_place(petrol_t=5e7)
    row = solve_headroom(network, rings=RINGS).segments.iloc[0]
    # The larger pool fire at night: (5 × 0.9 + 1) / 6 of the residents are at home, 5 % of them
    # outdoors with a lethality of 0.12, and the others indoors with 0.06.
    deaths_per_resident = (5 * 0.9 + 1) / 6 * (0.05 * 0.12 + 0.95 * 0.06)
    assert row["more_residents_50"] == math.floor(10 / deaths_per_resident)
    assert rated(plus(network, "residents_50", row["more_residents_50"]), "a")["ratio"] == 0
    assert rated(plus(network, "residents_50", row["more_residents_50"] + 1), "a")["ratio"] > 0.1


def test_headroom_is_unlimited_where_nothing_can_reach_the_threshold():
    study = study_of(one_place(petrol_t=5e5, residents_50=20))
    headroom = segment_headroom(study, "a")
    assert headroom.row["tonnes_factor"] == headroom.more_tonnes["petrol"] == math.inf
    # Petrol kills nobody beyond 50 m, while a fireball of propane would kill ten of the twenty.
    assert headroom.more_residents[250] == math.inf
    assert headroom.more_tonnes["propane"] < math.inf
    assert (
        "any multiple of today's tonnes. At today's tonnes, there is room for any number"
        in headroom.sentences(250)[0]
    )


def test_unacceptable_segments_and_tunnels_have_no_headroom():
    network = line("AB", chlorine_t=1e7, track_type=["open", "tunnel"])
    table = solve_headroom(network).segments
    assert table["rating"].tolist() == ["unacceptable", "not_assessed"]
    assert table.filter(regex="^more_|next_rating|tonnes_factor$").isna().all(axis=None)
    assert "already unacceptable" in segment_headroom(study_of(network), "A").sentences()[0]
    assert "tunnels" in segment_headroom(study_of(network), "B").sentences()[0]
    assert solve_headroom(line(track_type="tunnel")).segments["ratio"].isna().all()


@pytest.mark.parametrize("wanted", RATINGS[:-1])
@pytest.mark.parametrize("chlorine_t", [0, 5e3, 5e4, 5e5, 1e8])
def test_the_highest_speed_reaches_the_wanted_rating_and_no_higher_one_does(wanted, chlorine_t):
    now = np.array([64.0, 30.0, 50.0])
    network = line("AAA", speed_kmh=now, chlorine_t=chlorine_t)
    reaching = [
        speed
        for speed in range(10, 101, 10)
        if rated(network.assign(speed_kmh=speed if speed > 60 else now.clip(max=speed)), "A")[
            "rating"
        ]
        in RATINGS[: RATINGS.index(wanted) + 1]
    ]
    row = solve_headroom(network, wanted=wanted).segments.iloc[0]
    assert row["speed_now_kmh"] == 60
    assert row["highest_speed_kmh"] == pytest.approx(max(reaching, default=math.nan), nan_ok=True)


def test_the_speed_slider_is_todays_speed():
    sliding = solve_headroom(line(), parameters={"speed_limit_kmh": 30}).segments
    pd.testing.assert_frame_equal(sliding, solve_headroom(line(speed_kmh=30)).segments)


def test_the_command_writes_the_network(tmp_path):
    line(chlorine_t=[0] * 6 + [1e7] * 3, propane_t=0).to_csv(tmp_path / "network.csv", index=False)
    run = run_cli(
        "headroom",
        tmp_path / "network.csv",
        "--out",
        tmp_path / "out",
        "--ring",
        50,
        "--ring",
        2500,
        "--set",
        "population_factor=2",
    )
    assert run.status == 0, run.stderr
    table = pd.read_csv(tmp_path / "out" / "headroom.csv")
    assert table["more_residents_2500"].tolist() == pytest.approx(
        [math.inf, math.inf, math.nan], nan_ok=True
    )
    assert (table["result_remark"] == "what-if values").all()
    assert "inf means unlimited" in " ".join(
        json.loads((tmp_path / "out" / "run.json").read_text())["notices"]
    )
    assert run.stdout.splitlines()[1].split()[-1] == "1"


def test_an_unknown_ring_or_rating_is_refused():
    with pytest.raises(InputError, match=r"outer radius of 100 m. Use 50.*\n'fine' cannot be the"):
        solve_headroom(line(), rings=[100], wanted="fine")
