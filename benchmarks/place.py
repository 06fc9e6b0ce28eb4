"""From cached national files to a town's result, against only reading those files."""

import os
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import shapely

from benchmarks.harness import EDGES, Measurement, in_new_process
from railrisk.api.download import download_data
from railrisk.files import read_layer
from tests.download.offers import hectare_file, public_files
from tests.download.publisher import Publisher
from tests.prepare.lenzburg import LENZBURG

# No national hectare grid is at hand. These are invented, along the real lines.
HECTARES = {"residents": 350_000, "jobs": 220_000}
# After one that compiles the modules.
_TURNS = 3

_READ = """
import pathlib, pandas, pyogrio.raw
for path in pathlib.Path({folder!r}).glob("*.csv"):
    pandas.read_csv(path, sep=";", decimal=",")
pyogrio.raw.read(pathlib.Path({folder!r}, "lines.geojson"))
"""
_ASSESS = """
import railrisk
data = railrisk.download_data({bbox}, {folder!r}, offline=True)
fill = {{"switch_class": "many", "petrol_t": 645e3, "propane_t": 88e3, "chlorine_t": 7e3}}
network = railrisk.prepare_network(folder=data, fill=fill).network
assert not data.lacking and railrisk.assess_personnel(network).segments["ratio"].max() > 0
"""


def run() -> list[Measurement]:
    if not EDGES.exists():
        return []
    with tempfile.TemporaryDirectory() as name, Publisher(national_files()) as publisher:
        settings = {
            "RAILRISK_CACHE": f"{name}/cache",
            "RAILRISK_CATALOGUE": str(publisher.write_catalogue(Path(name, "catalogue.toml"))),
            "RAILRISK_HOSTS": "127.0.0.1",
            "no_proxy": "127.0.0.1",
            # Both sides run from compiled modules, as they do once installed.
            "PYTHONDONTWRITEBYTECODE": "",
            "PYTHONPYCACHEPREFIX": f"{name}/compiled",
        }
        with mock.patch.dict(os.environ, settings):
            download_data(LENZBURG, f"{name}/first")
            turns = [
                (
                    *in_new_process(_ASSESS.format(bbox=LENZBURG, folder=f"{name}/{turn}")),
                    in_new_process(_READ.format(folder=f"{name}/first"))[0],
                )
                for turn in range(1 + _TURNS)
            ][1:]
    seconds, megabytes, reading = np.transpose(turns)
    ratio = float(np.median(seconds / reading))
    return [
        Measurement("cached national files to a town's result", float(np.median(seconds)), "s"),
        Measurement("the same, over pandas and pyogrio reading them", ratio, "×", at_most=2),
        Measurement("the same, its peak memory", float(megabytes.max()), "MB", at_most=1000),
    ]


def national_files() -> dict[str, bytes]:
    files: dict[str, bytes] = public_files()
    random = np.random.default_rng(2)
    vertices = shapely.get_coordinates(read_layer(EDGES).geometries)
    for kind, count in HECTARES.items():
        near = random.choice(vertices, 2 * count) + random.normal(0, 1500, (2 * count, 2))
        corners = random.permutation(np.unique(near // 100 * 100, axis=0))[:count].astype(int)
        cells = np.column_stack([corners, random.integers(4, 60, len(corners))])
        files[kind] = hectare_file(cells.tolist(), kind)
    return files
