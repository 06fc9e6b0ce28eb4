"""SBB's and the statistics office's files of other years and in other formats."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer

from railrisk.api.prepare import prepare_network
from railrisk.core.errors import InputError
from tests.prepare.drawing import says
from tests.support import codes, shared_file

to_lv95 = Transformer.from_crs(4326, 2056, always_xy=True).transform
AARAU, MAERSTETTEN = (8.05125, 47.39136), (9.06218, 47.58282)


def more(name):
    return shared_file(f"open-data/more/{name}")


def between(*lon_lat):
    return pd.DataFrame({"geometry": [shapely.LineString([to_lv95(*p) for p in lon_lat])]})


def through(lon, lat):
    return between((lon - 0.01, lat), (lon + 0.01, lat))


def test_a_section_under_two_routes_counts_once():
    rows = pd.read_csv(more("zugzahlen-older.csv")).query("PID == 'SBB_EF_IL'")
    ends = [map(float, rows[end].iloc[0].split(",")) for end in ("geopos_von", "geopos_bis")]
    network = prepare_network(between(*ends), trains=more("zugzahlen-older.csv")).network
    assert len(rows) == 2
    assert network["passenger_trains_per_day"].median() == pytest.approx(90.5, abs=0.05)


@pytest.mark.parametrize(
    ("ending", "daily"),
    [("-2018.csv", 37_900), ("-2014-2016.csv", None), (".json", 37_700), (".xlsx", 37_700)],
)
def test_stations_without_a_figure_elsewhere_stop_nothing(ending, daily):
    file = more(f"passagierfrequenz{ending}")
    if daily is None:
        daily = (
            pd.read_csv(file, sep=";")
            .query("Code == 'AA'")
            .sort_values("Bezugsjahr")["DTV"]
            .iloc[-1]
        )
    prepared = prepare_network(through(*AARAU), stations=file)
    in_station = prepared.network.query("track_type == 'station'")
    present = in_station[["extra_day_50", "extra_day_250"]].sum(axis=1).max()
    assert present == pytest.approx(daily * 0.735 * 4 / 720)
    assert not {"no_passengers", "not_on_the_lines"} & codes(prepared, "warning")


def test_a_station_without_a_figure_on_the_line_is_warned_of():
    prepared = prepare_network(through(*MAERSTETTEN), stations=more("passagierfrequenz-2018.csv"))
    assert "no_passengers" in codes(prepared, "warning") and says(
        prepared, "no passenger count", "Märstetten"
    )
    assert "station" in set(prepared.network["track_type"])


@pytest.mark.parametrize("name", ["linie.json", "linie.parquet"])
def test_the_geometry_in_tst_is_read(name):
    box = (2_690_000, 1_255_000, 2_700_000, 1_265_000)
    prepared = prepare_network(more(name), bbox=box)
    other = prepare_network(shared_file("open-data/rail/linie.csv"), bbox=box).network
    assert prepared.network["length_m"].sum() == pytest.approx(other["length_m"].sum(), rel=0.01)
    assert "straight_lines" in codes(prepared, "warning")


@pytest.mark.parametrize("ending", ["2020", "english"])
def test_operating_points_number_a_bare_line(ending):
    # Lenzburg to Othmarsingen, drawn against the kilometres.
    points = pd.read_csv(shared_file("open-data/rail/linie-mit-betriebspunkten.csv"), sep=";")
    ends = points.query("Linie == 650 and `Abkuerzung Bahnhof` in ('LB', 'OTH')")
    ends = ends.sort_values("KM", ascending=False)
    lines = between(*(map(float, cell.split(",")[::-1]) for cell in ends["Geoposition"]))
    file = more(f"linie-mit-betriebspunkten-{ending}.csv")
    network = prepare_network(lines, operating_points=file).network
    on_650 = network.query("line == '650'")
    assert len(on_650) > 0.9 * len(network)
    assert on_650["km"].between(ends["KM"].min() - 0.1, ends["KM"].max() + 0.1).all()


@pytest.mark.parametrize(
    ("name", "place", "cells"),
    [
        ("gollion_region.csv", (2_528_000, 1_159_000), "south-west corners"),
        ("statpop.gpkg", (2_605_000, 1_210_500), "their centres"),
    ],
)
def test_excerpts_of_statpop_are_hectares(name, place, cells):
    lines = pd.DataFrame({"geometry": [shapely.LineString([place, np.add(place, (500, 0))])]})
    assert says(prepare_network(lines, residents=more(name)), "cells of 100 m", cells)


def test_a_terrain_tile_is_no_layer_of_lines():
    with pytest.raises(InputError, match="This is a raster"):
        prepare_network(more("SWISSALTI3D_2_TIFF_CHLV95_LN02_2600_1196.tif"))


def test_real_tags_of_openstreetmap(tmp_path):
    document = json.loads(more("osm-rail-sankt-poelten.geojson").read_text(encoding="utf-8"))
    drawn = {"tunnel": [], "open": []}
    for feature in document["features"]:
        geometry, tags = feature["geometry"], feature["properties"]
        geometry["coordinates"] = [[x - 7.5, y - 1.2] for x, y in geometry["coordinates"]]
        if "service" not in tags:
            line = np.column_stack(to_lv95(*np.array(geometry["coordinates"]).T))
            drawn["tunnel" if tags.get("tunnel") == "yes" else "open"].append(line)
    (tmp_path / "osm.geojson").write_text(json.dumps(document))
    network = prepare_network(tmp_path / "osm.geojson").network
    tunnel, in_open = (shapely.MultiLineString(drawn[kind]) for kind in ("tunnel", "open"))
    centres = pd.Series(shapely.points(network[["x", "y"]].to_numpy()))
    kinds = network["track_type"]
    assert set(kinds) <= {"open", "tunnel", "yard"} and (kinds == "tunnel").sum() > 20
    assert shapely.distance(centres[kinds == "tunnel"], tunnel).max() < 0.1
    assert shapely.distance(centres[kinds == "open"], in_open).max() < 110
    # No main track in the open is lost to a tunnel or a yard.
    assessed = shapely.MultiPoint(list(centres[kinds == "open"])).buffer(160)
    assert in_open.difference(assessed).length < 0.002 * in_open.length
    assert network["speed_kmh"].max() == 250 * 0.8


def test_sbbs_rigi_line_is_drawn_backwards_and_starts_at_its_operating_point():
    network = prepare_network(
        shared_file("open-data/rail/linie-mit-polygon.csv"),
        operating_points=shared_file("open-data/rail/linie-mit-betriebspunkten.csv"),
    ).network
    first = network.query("line == '602'").iloc[0]
    arth_goldau = to_lv95(8.549446, 47.049045)
    assert (
        first["km"] < 0.1
        and shapely.Point(first["x"], first["y"]).distance(shapely.Point(arth_goldau)) < 60
    )
