"""The public files, against calculations that share no code with the product."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer

from railrisk.api.prepare import prepare_network
from railrisk.core.errors import InputError
from railrisk.prepare.people.holes import missing_tiles
from railrisk.prepare.people.rings import Patches
from tests.prepare.drawing import says
from tests.prepare.lenzburg import LENZBURG
from tests.support import run_cli, shared_file

RADII = (50, 250, 500, 2500)
to_lv95 = Transformer.from_crs(4326, 2056, always_xy=True).transform


def data(name):
    return shared_file(f"open-data/{name}")


def features(name):
    return json.loads(data(name).read_text())["features"]


def brute_force(row, corners, people):
    """Each hectare as 2,500 points, 2 m apart."""
    near = np.hypot(corners[:, 0] - row["x"], corners[:, 1] - row["y"]) < 2700
    corners, people = corners[near], people[near]
    dx, dy = (grid.ravel() for grid in np.meshgrid(*[np.arange(1, 100, 2)] * 2))
    distance = np.hypot(corners[:, :1] + dx - row["x"], corners[:, 1:] + dy - row["y"])
    return np.diff([0, *((distance <= radius).mean(axis=1) @ people for radius in RADII)])


@pytest.fixture(scope="module")
def lenzburg(tmp_path_factory):
    out = tmp_path_factory.mktemp("lenzburg") / "network.csv"
    run = run_cli(
        *("prepare", "--lines", data("rail/edges.geojson")),
        *("--residents", data("population/use-einwohner.geojson")),
        *("--jobs", data("population/use-arbeitsplaetze.geojson")),
        *("--stations", data("traffic/passagierfrequenz.csv")),
        *("--bbox", ",".join(map(str, LENZBURG)), "--out", out),
        *("--fill", "petrol_t=500000", "--fill", "switch_class=few"),
    )
    assert run.status == 0, run.stderr
    return out


def test_the_personnel_screening_takes_the_result(lenzburg, tmp_path):
    assert run_cli("personnel", lenzburg, "--out", tmp_path).status == 0
    segments = pd.read_csv(tmp_path / "segments.csv")
    assert segments["name"].str.contains("Lenzburg").all()
    assert (segments["expected_deaths"] > 0).any()


def test_the_sub_elements_lie_on_the_lines_and_cover_the_box(lenzburg):
    drawn = [feature["geometry"]["coordinates"] for feature in features("rail/edges.geojson")]
    lines = [np.column_stack(to_lv95(*np.array(xy).T)) for xy in drawn if len(xy) > 1]
    clipped = shapely.MultiLineString(lines) & shapely.box(*LENZBURG)
    network = pd.read_csv(lenzburg)
    centres = shapely.points(network[["x", "y"]].to_numpy())
    assert shapely.distance(centres, shapely.MultiLineString(lines)).max() < 0.02
    assert clipped.difference(shapely.MultiPoint(centres).buffer(115)).is_empty
    assert shapely.distance(centres, clipped).max() < 1500


@pytest.mark.parametrize(
    ("group", "file"), [("residents", "einwohner"), ("jobs", "arbeitsplaetze")]
)
def test_ring_counts_agree_with_brute_force(lenzburg, group, file):
    cells = [feature["properties"] for feature in features(f"population/use-{file}.geojson")]
    # The id holds the corner, so this does not rest on the file's coordinates.
    corners = np.array([divmod(int(cell["geom_id"]), 100_000) for cell in cells]) * 100
    people = np.array([float(cell["value"]) for cell in cells])
    for _, row in pd.read_csv(lenzburg)[::9].iterrows():
        counted = [row[f"{group}_{radius}"] for radius in RADII]
        assert counted == pytest.approx(brute_force(row, corners, people), rel=0.005, abs=0.3)


def test_statpop_as_shipped_agrees_with_brute_force():
    file, box = data("population/lausanne.csv"), (2537000, 1151500, 2538500, 1152800)
    network = prepare_network(data("rail/edges.geojson"), residents=file, bbox=box).network
    grid = pd.read_csv(file)
    corners, people = grid[["E_KOORD", "N_KOORD"]].to_numpy(), grid["B22BTOT"].to_numpy()
    for _, row in network.iloc[[0, len(network) // 2]].iterrows():
        counted = [row[f"residents_{radius}"] for radius in RADII]
        assert counted == pytest.approx(brute_force(row, corners, people), rel=0.005, abs=0.3)


def test_no_lake_or_forest_around_lausanne_is_taken_for_a_missing_tile():
    grid = pd.read_csv(data("population/lausanne.csv"))
    centres = grid[["E_KOORD", "N_KOORD"]].to_numpy(float) + 50
    cells = Patches.squares(centres, 100.0, grid["B22BTOT"].to_numpy(float))
    assert missing_tiles(centres, cells).tolist() == []


@pytest.mark.parametrize("file", ["NOLOC", "GMDE"])
def test_the_companions_of_the_grid_are_refused_under_any_name(tmp_path, file):
    renamed = tmp_path / "people.csv"
    renamed.write_bytes(data(f"population/STATPOP2022_{file}.csv").read_bytes())
    with pytest.raises(InputError, match=f"the {file} companion"):
        prepare_network(data("rail/linie-mit-polygon.csv"), residents=renamed)


def test_statent_is_read_from_its_archive_and_worldpop_as_a_density():
    prepared = prepare_network(
        data("rail/linie.csv"),
        jobs=data("population/statent.zip"),
        residents=data("population/che_pd_2020_1km.tif"),
        bbox=(2484000, 1110000, 2492000, 1121000),
    )
    with zipfile.ZipFile(data("population/statent.zip")) as archive:
        total = pd.read_csv(archive.open(archive.namelist()[-1]))["B08VZAT"].sum()
    assert says(prepared, f"{total:,.0f} people are in 100 cells of 100 m", "south-west corners")
    assert says(prepared, "read as people per km²") and says(prepared, "too coarse")
    assert says(prepared, "straight lines between their ends")


def test_sbbs_swapped_kilometres_in_metres():
    network = prepare_network(data("rail/linie-mit-polygon.csv")).network
    line = network[network["line"] == "570"]
    assert line["km"].iloc[0] == pytest.approx((13.549 + 13.6) / 2, abs=0.002)
    assert line["length_m"].sum() == pytest.approx(18920 - 13549, rel=0.002)
    # From Merlischachen north-east to Immensee.
    assert line["x"].iloc[0] < line["x"].iloc[-1]


def test_line_numbers_trains_platforms_and_tunnels_from_sbbs_files():
    prepared = prepare_network(
        data("rail/edges.geojson"),
        operating_points=data("rail/linie-mit-betriebspunkten.csv"),
        trains=data("traffic/zugzahlen.csv"),
        stations=data("traffic/passagierfrequenz.csv"),
        platforms=data("rail/perronkante.csv"),
        tunnels=data("rail/20170112-sbb-tunnel.csv"),
        bbox=LENZBURG,
    )
    network = prepared.network
    trains = pd.read_csv(data("traffic/zugzahlen.csv"), sep=";")
    passenger = trains[trains["Geschaeftscode"] == "PERSONENVERKEHR"]
    per_day = passenger.groupby("PID")["Anzahl_Zuege"].sum() / 365
    from_rupperswil = network[(network["line"] == "650") & (network["km"] > 33)]
    assert len(from_rupperswil) > 5
    assert from_rupperswil["passenger_trains_per_day"].to_numpy() == pytest.approx(
        per_day["SBB_RU_LB"]
    )
    in_station = network[network["track_type"] == "station"]
    assert in_station["passenger_trains_per_day"].min() > 0
    stations = pd.read_csv(data("traffic/passagierfrequenz.csv"), sep=";")
    daily = stations.query("Code_Codice == 'LB' and Jahr_Annee_Anno == 2023")["DTV_TJM_TGM"].item()
    present = in_station[["extra_day_50", "extra_day_250", "extra_day_500"]].sum(axis=1)
    assert present.max() == pytest.approx(daily * 0.735 * 4 / 720)
    assert says(prepared, "swapped", "7 rows")
