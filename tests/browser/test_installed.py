"""Every command and page, as a user starts them: in a process of their own, in another folder.

scripts/check_install.sh points RAILRISK_COMMAND at a fresh installation.
"""

import json
import re
import socket
import subprocess
from urllib.parse import urlparse

import numpy as np
import pytest

from railrisk.core.languages import language_of
from railrisk.dashboard.navigation import PAGES
from scripts.catalogues import CODES
from tests.browser.driver import RAILRISK, serve
from tests.download.offers import BBOX

RELEASE = (
    "--rate-kg-s 40 --duration-s 600 --wind-m-s 3 --stability D --roughness-m 1 --temperature-c 9"
)
# In this order, each with a file that it must write.
COMMANDS = {
    "example ex": "ex/sites.csv",
    "prepare --lines line.geojson --fill petrol_t=500000 --fill switch_class=few "
    "--fill residents_50=200 --fill track_type=open --fill mineral_oil_t=500000 --fill soil=silt "
    "--out network.csv": "network.csv",
    "trace network.csv --terrain slope.asc --waters river.geojson --out paths.csv": "paths.csv",
    "personnel network.csv --out people": "people/segments.csv",
    "environment network.csv --paths paths.csv --out water": "water/segments.csv",
    "headroom network.csv --out room": "room/headroom.csv",
    "contours network.csv --out risk.gpkg": "risk.gpkg",
    "find-sites --lines line.geojson --roads road.geojson --out found.csv": "found.csv",
    f"download --bbox {BBOX} --out open": "open/run.json",
    "road-rail ex/sites.csv --out roads": "roads/sites.csv",
    f"gas {RELEASE} --out gas": "gas/distances.csv",
    "gas-rings --out rings": "rings/run.json",
    "report network.csv --out report.html": "report.html",
    "explain network.csv --segment U1-S001 --out why.xlsx": "why.xlsx",
    "project network.csv --outline plot.csv --name P --residents 50 --out plot.html": "plot.html",
    "compare network.csv network.csv --out changes": "changes/changes.csv",
    "request network.csv --out request.xlsx": "request.xlsx",
    "tonnes network.csv --out tonnes.csv": "tonnes.csv",
}


def railrisk(arguments, folder):
    run = subprocess.run(
        [*RAILRISK, *arguments.split()], cwd=folder, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


def write_line(path, north, **properties):
    geometry = {"type": "LineString", "coordinates": [[2_600_200, north], [2_600_800, north]]}
    features = [{"type": "Feature", "properties": properties, "geometry": geometry}]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2056"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))


def test_every_command_runs(tmp_path, publisher):
    write_line(tmp_path / "road.geojson", 1_200_512, highway="primary")
    write_line(tmp_path / "line.geojson", 1_200_500)
    write_line(tmp_path / "river.geojson", 1_200_400)
    corners = "2600400 1200520, 2600450 1200520, 2600450 1200560, 2600400 1200520"
    (tmp_path / "plot.csv").write_text(f'geometry\n"POLYGON (({corners}))"\n')
    header = "ncols 40\nnrows 40\nxllcorner 2600000\nyllcorner 1200000\ncellsize 25"
    slope = np.tile(np.arange(700, 500, -5)[:, None], 40)
    np.savetxt(tmp_path / "slope.asc", slope, "%d", header=header, comments="")
    for arguments, written in COMMANDS.items():
        railrisk(arguments, tmp_path)
        assert (tmp_path / written).stat().st_size
    assert "release_rate.many" in railrisk("parameters", tmp_path)
    for code in CODES:
        help_text = railrisk(f"personnel --help --language {code}", tmp_path)
        assert language_of(code).gettext("Folder for the results.") in " ".join(help_text.split())
        assert "Folder for the results." not in help_text
    offered = re.findall(r"^  (\S+)", railrisk("--help", tmp_path).split("Commands:")[1], re.M)
    assert set(offered) == {"dashboard", "parameters", *(line.split()[0] for line in COMMANDS)}


@pytest.fixture(scope="module")
def example_server():
    with serve() as url:
        yield url


def test_every_page_opens_on_the_national_example(visitor, example_server):
    app = visitor(example_server).open()
    for page, title in PAGES.items():
        text = app.go_to(title).text()
        assert urlparse(app.page.url).path == ("/" if page == "overview" else f"/{page}")
        assert "cannot work with the data" not in text and len(text) > 300, page
        assert "could not be loaded" not in text, page


def test_the_server_listens_on_127_0_0_1_only(example_server):
    # A server on all interfaces would hold its port on every loopback address.
    address = ("127.0.0.2", urlparse(example_server).port)
    with socket.socket() as probe:
        probe.bind(address)
        assert probe.getsockname() == address
