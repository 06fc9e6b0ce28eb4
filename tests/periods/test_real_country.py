"""Switzerland from two years of SBB's files, with invented tonnes that grow by half."""

import pytest

from railrisk import assess_personnel, compare_networks, prepare_network
from tests.periods.networks import FACTORS
from tests.support import shared_file


def country(points, trains, year, petrol_t, **options):
    files = {
        "lines": "rail/edges.geojson",
        "operating_points": points,
        "trains": trains,
        "stations": "traffic/passagierfrequenz.csv",
    }
    people = {f"{group}_{ring}": ring for group in ("residents", "jobs") for ring in (50, 250)}
    people |= {f"{group}_{ring}": 0 for group in ("residents", "jobs") for ring in (500, 2500)}
    fill = {"switch_class": "few", "petrol_t": petrol_t, "propane_t": 0, "chlorine_t": 0, **people}
    paths = {kind: shared_file(f"open-data/{name}") for kind, name in files.items()}
    return prepare_network(**paths, year=year, fill=fill, **options).network


def test_two_years_of_the_country():
    old = country("more/linie-mit-betriebspunkten-2020.csv", "more/zugzahlen-older.csv", 2018, 2e5)
    new = country("rail/linie-mit-betriebspunkten.csv", "traffic/zugzahlen.csv", 2023, 3e5)
    found = compare_networks(old, new)
    # Both come from one drawing, so the track is the same however it is numbered.
    assert found.matched_km > 0.999 * new["length_m"].sum() / 1000
    for side, network in (("old", old), ("new", new)):
        summed = found.km.groupby(f"{side}_rating")["km"].sum()
        for rating, km in assess_personnel(network).people.km_per_rating.items():
            assert summed.get(rating, 0) == pytest.approx(km)
    changes = found.changes.query("old_ratio > 0 and new_ratio > 0")
    assert len(changes) > len(found.changes) / 2
    whole = changes["new_ratio"] / changes["old_ratio"]
    assert changes[FACTORS].prod(axis=1).tolist() == pytest.approx(whole.tolist(), rel=1e-7)
    assert changes["factor_tonnes"].tolist() == pytest.approx([1.5] * len(changes), rel=0.01)
    assert set(changes["factor_method"]) == {1}
