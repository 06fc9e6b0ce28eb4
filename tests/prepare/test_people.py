import math

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from hypothesis import given
from hypothesis import strategies as st

from railrisk.core.errors import InputError
from railrisk.prepare.people.rings import Patches, count_rings
from tests.prepare.drawing import EAST, NORTH, line, point, prepare, says, straight

RADII = (50, 250, 500, 2500)
RING_AREAS_M2 = np.pi * np.diff(np.square((0, *RADII)))
# One sub-element, centred on the origin.
HERE = line((-50, 0), (50, 0))


def rings(prepared, group="residents", row=0):
    return prepared.network.loc[row].reindex([f"{group}_{r}" for r in RADII]).to_numpy(dtype=float)


def hectares(reach=3000):
    x, y = np.meshgrid(*[np.arange(-reach, reach, 100)] * 2)
    return pd.DataFrame({"E_KOORD": EAST + x.ravel(), "N_KOORD": NORTH + y.ravel(), "B22BTOT": 10})


def test_an_even_grid_gives_density_times_area():
    prepared = prepare(line((13, 7), (73, 87)), residents=hectares())
    assert rings(prepared) == pytest.approx(RING_AREAS_M2 / 1000, rel=1e-6)
    assert prepared.network["population_reach_m"].tolist() == [2500]
    assert prepared.findings.empty


@given(st.floats(-2400, 2400), st.floats(-100, 100))
def test_a_hectare_within_the_outer_ring_is_conserved(x, y):
    cell = Patches.squares(np.array([[x, y]]), 100.0, np.array([77.0]))
    assert count_rings(np.zeros((1, 2)), cell).sum() == pytest.approx(77)


@pytest.mark.parametrize("header", ["B22BTOT", "B10BTOT", "BBTOT", "b23btot"])
def test_the_offices_coordinates_are_south_west_corners(header):
    cell = [{"E_KOORD": EAST, "N_KOORD": NORTH, header: 160}]
    quarter_disc = 160 * math.pi * 50**2 / 4 / 100**2
    assert rings(prepare(HERE, residents=cell)) == pytest.approx(
        [quarter_disc, 160 - quarter_disc, np.nan, np.nan], nan_ok=True
    )


def test_old_grids_in_lv03_are_shifted():
    cell = [{"X_KOORD": 600_100, "Y_KOORD": 200_000, "B12BTOT": 9}]
    assert rings(prepare(HERE, residents=cell)) == pytest.approx(
        [np.nan, 9, np.nan, np.nan], nan_ok=True
    )


def test_hectare_centres_are_not_shifted():
    cell = [point(50, 50, residents=400)]
    prepared = prepare(line((0, 50), (100, 50)), residents=cell)
    assert rings(prepared)[0] == pytest.approx(400 * math.pi / 4)
    as_house = prepare(
        line((0, 50), (100, 50)), residents=cell, parameters={"population_points": "building"}
    )
    assert rings(as_house)[0] == 400


def test_buildings_count_where_they_stand_and_beyond_the_box():
    houses = [point(0, y, Einwohner=2**n) for n, y in enumerate((49, 51, 251, 2499, 2501))]
    box = (EAST - 50, NORTH - 10, EAST + 50, NORTH + 10)
    assert rings(prepare(HERE, residents=houses, bbox=box)).tolist() == [1, 2, 4, 8]


def test_an_area_is_filled_evenly():
    disc = shapely.Point(EAST, NORTH).buffer(400, 64)
    counts = rings(prepare(HERE, residents=[{"geometry": disc, "residents": 1600}]))
    assert counts == pytest.approx([25, 600, 975, np.nan], rel=0.01, nan_ok=True)


def test_repeated_cells_and_earlier_years_count_once():
    grid = hectares().assign(year=2022)
    prepared = prepare(HERE, residents=pd.concat([grid, grid, grid.assign(year=2021, B22BTOT=5)]))
    assert rings(prepared) == pytest.approx(RING_AREAS_M2 / 1000, rel=1e-6)
    assert says(prepared, "repeated cells") and says(prepared, "2022 is taken")


def test_full_time_equivalents_are_preferred_to_employees():
    cell = {"E_KOORD": EAST + 300, "N_KOORD": NORTH, "B08EMPT": 10}
    assert np.nansum(rings(prepare(HERE, jobs=[cell | {"B08VZAT": 6.5}]), "jobs")) == 6.5
    assert says(prepare(HERE, jobs=[cell]), "counts employees")


def test_residents_given_as_jobs_are_refused():
    with pytest.raises(InputError, match="B22BTOT counts residents"):
        prepare(HERE, jobs=hectares(100))


def test_rings_beyond_the_data_are_reported():
    prepared = prepare(straight(1000), residents=hectares())
    assert prepared.network["population_reach_m"].tolist() == [2500] * 5 + [
        *range(2450, 2000, -100)
    ]
    assert says(prepared, "beyond the population data", "0.5 of 1.0 km")
    assert prepared.findings["kind"].tolist() == ["outside_population"] * 5


@pytest.mark.parametrize(
    ("name", "parameters", "per_m2"),
    [
        ("people.tif", {}, 8 / 200**2),
        ("che_pd_2020.tif", {}, 8e-6),
        ("people.tif", {"population_raster_unit": "per_km2"}, 8e-6),
    ],
)
def test_a_raster_holds_people_per_cell_or_per_km2(tmp_path, name, parameters, per_m2):
    values = np.full((40, 40), 8, dtype="float32")
    values[0] = -99999
    transform = rasterio.Affine(200, 0, EAST - 4000, 0, -200, NORTH + 4000)
    about = {"width": 40, "height": 40, "count": 1, "dtype": "float32", "nodata": -99999}
    with rasterio.open(tmp_path / name, "w", crs="EPSG:2056", transform=transform, **about) as file:
        file.write(values, 1)
    prepared = prepare(HERE, residents=tmp_path / name, parameters=parameters)
    assert rings(prepared) == pytest.approx(RING_AREAS_M2 * per_m2, rel=1e-4)


def test_passengers_are_spread_110_m_either_way():
    prepared = prepare(straight(), stations=[point(1050, name="Aach", dtv=7200)])
    network = prepared.network
    by_day, by_night = 7200 * 4 / 720 * 0.735, 7200 * 4 / 720 * 0.265
    assert rings(prepared, "extra_day", 10) == pytest.approx(
        [by_day * 100 / 220, by_day * 120 / 220, 0, 0]
    )
    assert rings(prepared, "extra_night", 0) == pytest.approx([0, 0, 0, by_night])
    assert network["km"][network["track_type"] == "station"].tolist() == [0.95, 1.05, 1.15]
    assert network["name"].unique().tolist() == ["Aach – …", "Aach"]


def test_passengers_are_spread_over_the_platforms_by_area():
    def platform(west, east):
        return {"geometry": shapely.box(EAST + west, NORTH + 2, EAST + east, NORTH + 6)}

    prepared = prepare(
        straight(),
        stations=[point(1050, dtv=7200)],
        platforms=[platform(1020, 1080), platform(1110, 1290)],
    )
    assert rings(prepared, "extra_day", 10) == pytest.approx([29.4 / 4, 29.4 * 3 / 4, 0, 0])
    network = prepared.network
    assert network["km"][network["track_type"] == "station"].tolist() == [1.05, 1.15, 1.25]


@pytest.mark.parametrize(
    ("passengers", "year"), [("DTV_TJM_TGM", "Jahr_Annee_Anno"), ("dtv", "Bezugsjahr")]
)
@pytest.mark.parametrize("position", ["Geoposition", "geopos"])
def test_one_year_of_passengers_is_taken_under_any_header(passengers, year, position):
    # Bern's old observatory, the origin of the Swiss grid.
    stations = [
        {"UIC": "8507000.0", position: "46.951083, 7.438632", year: when, passengers: count}
        for when, count in ((2022, 360), (2023, 720), (2023, 720), (2018, 180))
    ]

    def present(**options):
        return rings(prepare(HERE, stations=stations, **options), "extra_day").sum()

    assert present() == pytest.approx(4 * 0.735)
    assert present(year=2018) == pytest.approx(0.735)
    with pytest.raises(InputError, match="Choose one of 2018, 2022, 2023"):
        present(year=2020)


def test_a_row_without_the_stations_number_is_no_second_station():
    stations = [
        point(0, uic="85", code="A", year=2023, dtv=720),
        point(5, code="a", year=2022, dtv=900),
        point(0, year=2018, dtv=900),
        point(1000, uic="86", year=2023, dtv=720),
    ]
    present = rings(prepare(HERE, stations=stations), "extra_day")
    assert present.sum() == pytest.approx(2 * 4 * 0.735)
