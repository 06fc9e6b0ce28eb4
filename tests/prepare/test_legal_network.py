"""The whole network under the Ordinance, from the public files: docs/validation/network.md."""

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Transformer

from railrisk.api.download import download_data
from railrisk.api.prepare import prepare_network
from railrisk.core.resources import load_toml
from tests.support import shared_file

OFFICIAL_KM, ZURICH_KM = 16_442 / 10, 153
# Their second tubes, and the lines that run beside them.
BESIDE_OTHERS = ("109", "302", "332", "333", "581", "593", "595")


def table(name):
    return pd.read_csv(shared_file(f"open-data/{name}"), sep=";", keep_default_na=False)


def cantons_by_nearest_station():
    """No public file here has the boundaries, but SBB's stations name their cantons."""
    stations = table("traffic/passagierfrequenz.csv").query("Geoposition != ''")
    stations = stations.drop_duplicates("Geoposition")
    lat, lon = stations["Geoposition"].str.split(",", expand=True).astype(float).to_numpy().T
    points = shapely.points(*Transformer.from_crs(4326, 2056, always_xy=True).transform(lon, lat))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(points)))
    cells = shapely.clip_by_rect(cells, 2_480_000, 1_070_000, 2_840_000, 1_300_000)
    station, cell = shapely.STRtree(cells).query(points, "within")
    cantons = stations["Kt_Ct_Cantone"].to_numpy()[station]
    return pd.DataFrame({"geometry": cells[cell], "canton": cantons})


def km_of_the_list():
    """By section, from the kilometres in SBB's tables alone. NaN where they lack an end."""
    points = table("rail/linie-mit-betriebspunkten.csv").groupby(["Linie", "Abkuerzung Bahnhof"])
    lines = table("rail/linie.csv").set_index("Line")
    ends, km_of = load_toml("ordinance/annex.toml")["line_ends"], points["KM"].min()

    def km(line, code):
        if end := ends.get(str(line), {}).get(code):
            return lines.loc[line, "KM START" if end == "first" else "KM END"]
        return km_of.get((line, code.split("(")[0]), np.nan)

    rows = pd.read_csv(shared_file("method/annex-1.2a-sections.csv")).to_numpy()
    return pd.Series({f"{n} {a}-{b}": abs(km(n, b) - km(n, a)) for n, a, b in rows})


def km_by_section(network):
    each = network.assign(section=network["ordinance_section"].str.split("|")).explode("section")
    return each.groupby("section")["length_m"].sum() / 1000


def test_the_country_has_the_kilometres_of_the_list_or_names_the_section(
    public_publisher, tmp_path
):
    skip = ["residents", "jobs", "stations", "platforms", "trains"]
    data = download_data(None, tmp_path / "data", country=True, skip=skip)
    prepared = prepare_network(folder=data, boundaries=cantons_by_nearest_station())
    network, listed = prepared.network, km_of_the_list()
    assert set(network["under_ordinance"]) == {"yes"}
    built = km_by_section(network).reindex(listed.index, fill_value=0.0)
    told = next(str(m) for m in prepared.messages if m.code == "sections_not_built")
    named = np.array([section in told for section in listed.index])
    # The drawing is rough at junctions, and the kilometres of lines 450 and 752 jump.
    assert built[~named].to_numpy() == pytest.approx(listed[~named].to_numpy(), abs=1.4)
    assert built[~named].sum() == pytest.approx(listed[~named].sum(), rel=0.005)

    missing = (listed - built)[named].dropna()
    missing = missing[~missing.index.str[:3].isin(BESIDE_OTHERS)].sum()
    merged_km = network["length_m"].sum() / 1000
    # The official network merges most parallel lines, but not all (U 4.1).
    assert merged_km + missing < OFFICIAL_KM < built.sum() + missing

    zurich = network[network["canton"] == "ZH"]
    assert zurich["length_m"].sum() / 1000 < ZURICH_KM < km_by_section(zurich).sum()
    assert network["ordinance_yard"].nunique() == 4
