"""An answer without tonnes."""

import json
import math

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from railrisk import assess_personnel, solve_headroom
from railrisk.core.errors import InputError
from tests.personnel.networks import TONNES, networks, one_place
from tests.support import run_cli
from tests.workshop.studies import example_piece, line

NATIONAL = {"petrol": 645, "propane": 88, "chlorine": 7}
EDGES = {"mix_t_acceptable": (0.01, "acceptable"), "mix_t_limit": (1, "upper_transition")}


def without_tonnes(network):
    return network.drop(columns=TONNES, errors="ignore")


def assert_rated_at_the_edges(network, table, mix=NATIONAL, **options):
    """Rates the network with each segment's capacity as its tonnes. Returns how many it checked."""
    table = table[table["mix_t_limit"] < math.inf].set_index("segment")
    network = network[network["segment"].isin(table.index)]
    for column, (ratio, rating) in EDGES.items() if len(table) else ():
        total = network["segment"].map(table[column])
        tonnes = {f"{name}_t": total * mix.get(name, 0) / sum(mix.values()) for name in NATIONAL}
        rated = assess_personnel(network.assign(**tonnes), **options).segments
        assert rated["ratio"].tolist() == pytest.approx([ratio] * len(table), rel=1e-8)
        assert set(rated["rating"]) == {rating}
    return len(table)


@pytest.mark.parametrize("edition", [2014, 2018, 2023])
@pytest.mark.parametrize("mix", [None, {"propane": 1, "chlorine": 3}])
def test_the_network_rated_at_its_capacity_lies_on_the_edge(edition, mix):
    network = without_tonnes(example_piece()[0])
    options = {"edition": edition, "parameters": {"population_factor": 2, "speed_limit_kmh": 60}}
    table = solve_headroom(network, mix=mix, **options).segments
    assert assert_rated_at_the_edges(network, table, mix or NATIONAL, **options) == len(table)
    assert set(table["rating"]) == {"not_assessed"} and table["tonnes_factor"].isna().all()


@settings(max_examples=10, deadline=None)
@given(networks, st.sampled_from([2014, 2018, 2023]))
def test_the_capacity_holds_on_any_network(network, edition):
    table = solve_headroom(without_tonnes(network), edition=edition).segments
    assert_rated_at_the_edges(network, table, edition=edition)


def test_neither_the_tonnes_nor_their_sliders_move_the_capacity():
    bare = solve_headroom(without_tonnes(line())).segments[list(EDGES)]
    loaded = solve_headroom(line(), parameters={"tonnes_factor.propane": 3}).segments
    pd.testing.assert_frame_equal(loaded[list(EDGES)], bare)


def test_without_people_the_capacity_is_unknown_and_with_some_an_upper_bound():
    reach = [2500, 2500, 2500, 400, 2500, 900]
    network = without_tonnes(line("AABBCC", population_reach_m=reach))
    result = solve_headroom(network)
    assert result.segments["mix_t_limit"].isna().tolist() == [False, True, False]
    assert result.segments["mix_t_is_upper_bound"].tolist() == [False, False, True]
    assert "capacity_upper_bound" in [m.code for m in result.messages if m.level == "warning"]
    only_jobs = network.drop(columns=network.filter(regex="^residents|reach")).assign(jobs_50=300)
    assert solve_headroom(only_jobs).segments["mix_t_is_upper_bound"].all()


def test_a_tunnel_has_no_capacity_and_an_empty_place_an_unlimited_one():
    assert solve_headroom(line(track_type="tunnel")).segments["mix_t_limit"].isna().all()
    assert solve_headroom(one_place(residents_50=0)).segments["mix_t_limit"].item() == math.inf


@pytest.mark.parametrize(
    ("mix", "told"),
    [
        ({"diesel": 1}, "'diesel' is not a substance of the mix"),
        ({"petrol": 0}, "mix of substances is empty"),
        ({}, "mix of substances is empty"),
        ({"petrol": -1}, "mix.petrol"),
        ({"petrol": "much"}, "mix.petrol"),
        ({"petrol": math.nan}, "mix.petrol"),
    ],
)
def test_a_bad_mix_is_refused(mix, told):
    with pytest.raises(InputError, match=told):
        solve_headroom(line(), mix=mix)


def test_the_command_needs_no_tonnes_and_names_its_mix(tmp_path):
    without_tonnes(line()).to_csv(tmp_path / "network.csv", index=False)
    cases = (([], NATIONAL, "mix_default"), (["--mix", "propane=2, petrol=8"], None, "mix_given"))
    for options, mix, code in cases:
        run = run_cli("headroom", tmp_path / "network.csv", "--out", tmp_path / "out", *options)
        assert run.status == 0 and "Lowest capacity" in run.stdout, run.stderr
        table = pd.read_csv(tmp_path / "out" / "headroom.csv")
        assert assert_rated_at_the_edges(line(), table, mix or {"petrol": 4, "propane": 1}) == 3
        messages = json.loads((tmp_path / "out" / "run.json").read_text())["messages"]
        assert {message["code"]: message["level"] for message in messages}[code] == "assumption"
