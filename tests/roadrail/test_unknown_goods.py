"""No site passes on a rating that was made without all data."""

import pandas as pd
import pytest

from railrisk.api.personnel import assess_personnel
from railrisk.api.roadrail import assess_road_rail
from railrisk.core.errors import InputError
from tests.roadrail.sites import NETWORK, X, Y, table
from tests.support import CASES, run_cli

CASE = CASES / "unknown-is-not-zero"
# R_G = 10,000 × f3 × f8, which is 0.00068 at 4 m. Table 18 has f3 = 200 in its highest row.
FAILS_AT_200, PASSES_AT_200 = {"distance_m": 4}, {"distance_m": 30}


def network(*rows):
    line = {"segment": "line", "x": X, "y": Y, "track_type": "open", "switch_class": "many"}
    line |= {"propane_t": 100_000, "residents_250_per_km2": 0}
    return pd.DataFrame([{"id": f"e{n}", **line, **row} for n, row in enumerate(rows)])


def beside(line, *sites):
    return assess_road_rail(table(*({"dangerous_goods": None} | s for s in sites)), network=line)


def test_a_segment_without_people_gives_no_pass(tmp_path):
    run = run_cli(
        "road-rail", CASE / "sites.csv", "--network", CASE / "network.csv", "--out", tmp_path
    )
    assert run.status == 0
    sites = pd.read_csv(tmp_path / "sites.csv")
    assert sites["r_g"].tolist() == pytest.approx([4080, 4080])
    assert sites["verdict"].tolist() == ["measures_required"] * 2
    assert sites["dangerous_goods_from"].tolist() == ["assumed", "segment"]
    assert sites["dangerous_goods"].fillna("").tolist() == ["", "upper_transition"]
    told = next(line for line in run.stderr.splitlines() if line.startswith("Warning: Site s1:"))
    assert "lacks data (people, passenger trains)" in told and "Give the people" in told


def test_a_site_that_would_pass_in_every_row_of_f3_is_not_assessed():
    line = network({"propane_t": None}, {"segment": "known"})
    result = beside(line, *(PASSES_AT_200 | {"segment": name} for name in ("line", "known")))
    assert result.sites["f3"].tolist() == [200, 2]
    assert result.sites["verdict"].tolist() == ["not_assessed", "passes"]
    assert result.sites["r_g_rating"].tolist() == ["not_assessed", "acceptable"]
    assert result.summary == "1 of 2 sites is not assessed, for lack of data."
    assert "Give the tonnes" in result.in_words("S1")["cautions"]
    # The table has no columns for most people, which is an assumption.
    assert "f3 holds only if" in result.in_words("S2")["finding"]
    assert result.sites["dangerous_goods_high"].fillna("").tolist() == ["", "unacceptable"]


def test_the_assumption_does_not_come_back_as_an_input():
    line = network({"propane_t": None}, {"segment": "known"})
    first = beside(line, PASSES_AT_200 | {"segment": "line"}).sites
    assert assess_road_rail(first, network=line).sites["verdict"].tolist() == ["not_assessed"]
    with pytest.raises(InputError, match="no network"):
        assess_road_rail(first)


@pytest.mark.parametrize(
    ("propane_t", "at_least", "origin"),
    [(100_000, "lower_transition", "assumed"), (30_000_000, "unacceptable", "segment")],
)
def test_a_rating_of_at_least_settles_f3_only_if_it_is_the_worst(propane_t, at_least, origin):
    town = {"residents_250_per_km2": 10_000, "propane_t": propane_t}
    line = network(town, {"propane_t": None, "x": X + 100})
    rated = assess_personnel(line).segments.iloc[0]
    assert (rated["rating"], rated["coverage"]) == (at_least, "partial")
    sites = beside(line, *(s | {"segment": "line"} for s in (FAILS_AT_200, PASSES_AT_200))).sites
    assert sites["f3"].tolist() == [200, 200]
    assert set(sites["dangerous_goods_from"]) == {origin}
    assert "passes" not in set(sites["verdict"])


@pytest.mark.parametrize("along_m", [0, 50])
def test_a_line_further_away_does_not_stand_in_for_one_that_lacks_data(along_m):
    # The site is 10 m from the first line and 40 m from the other, whose centre may be nearer.
    line = network({"propane_t": None}, {"segment": "other", "x": X + along_m, "y": Y + 50})
    site = beside(line, PASSES_AT_200 | {"x": X + along_m, "y": Y + 10}).sites.iloc[0]
    assert (site["rated_segment"], site["verdict"]) == ("line", "not_assessed")


def test_a_line_without_data_does_not_touch_a_site_beside_another():
    line = network({}, {"segment": "other", "propane_t": None, "y": Y + 100})
    site = beside(line, PASSES_AT_200 | {"x": X, "y": Y + 10}).sites.iloc[0]
    assert (site["rated_segment"], site["verdict"]) == ("line", "passes")


@pytest.mark.parametrize("kind", ["tunnel", "yard"])
@pytest.mark.parametrize("place", [{"segment": "line"}, {"x": X, "y": Y}])
def test_a_refusal_tells_a_tunnel_from_a_yard(kind, place):
    line = network({"track_type": kind}, {"segment": "far", "x": X + 5000})
    with pytest.raises(InputError, match=f"a {kind}, which the screening does not") as error:
        beside(line, place)
    assert len(error.value.problems) == 1


def test_a_refusal_tells_a_distant_network_from_one_without_coordinates():
    with pytest.raises(InputError, match="no part of the network is near"):
        beside(NETWORK, {"x": X, "y": Y + 500})
    with pytest.raises(InputError, match="has no coordinates"):
        beside(NETWORK.drop(columns=["x", "y"]), {"x": X, "y": Y})


def test_a_harmless_line_that_lacks_data_does_not_stand_in_for_a_nearer_one():
    town = {"residents_250_per_km2": 10_000, "propane_t": 30_000_000}
    siding = {"segment": "siding", "y": Y + 50, "propane_t": 0, "residents_250_per_km2": None}
    line = network(town, siding).assign(petrol_t=0, chlorine_t=0)
    rated = assess_personnel(line).segments
    assert rated["rating_high"].tolist() == ["unacceptable", "acceptable"]
    assert rated["lacks"].tolist() == ["", "people"]
    site = beside(line, PASSES_AT_200 | {"x": X, "y": Y + 10}).sites.iloc[0]
    assert (site["rated_segment"], site["dangerous_goods"]) == ("line", "unacceptable")


def test_the_condition_of_f3_stays_when_the_result_is_read_again(tmp_path):
    first = beside(network({}), PASSES_AT_200 | {"segment": "line"}).sites
    first.to_csv(tmp_path / "sites.csv", index=False)
    again = assess_road_rail(tmp_path / "sites.csv")
    assert "f3 holds only if" in again.in_words("S1")["finding"]
    assert again.sites["dangerous_goods_high"].tolist() == ["unacceptable"]
    settled = assess_road_rail(first.assign(dangerous_goods="unacceptable"))
    assert settled.sites["dangerous_goods_high"].isna().all()
