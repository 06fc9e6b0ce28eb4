"""Files of the national data sets' sizes in a cache, from a publisher on loopback.

Lines, operating points, stations and trains are public files. No national file of the others is at
hand, so they are invented along the real lines. The federal network is left out.
"""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import shapely

from benchmarks.harness import EDGES
from railrisk.api.download import download_data
from railrisk.charts.area import SWITZERLAND
from railrisk.core.arrays import Ints
from railrisk.files import read_layer
from railrisk.files.layers import Geometries
from tests.download import archives
from tests.download.offers import EDGE_POINT_FIELDS, public_files
from tests.download.publisher import Publisher

HECTARES = {"residents": (350_000, "BBTOT"), "jobs": (220_000, "B08VZAT")}
# As many as the residents have. The jobs have over 600, which would flatter the ratios.
OTHER_COLUMNS = 75
MUNICIPALITIES, PLATFORM_EDGES, POINTS_PER_EDGE = 2100, 2500, 200


@contextmanager
def cached_national_files(
    more: Mapping[str, bytes] = {}, tiles: Mapping[tuple[int, int, int], bytes] = {}
) -> Iterator[Path]:
    """Yields a folder with the country's download. The environment names cache and catalogue."""
    with (
        tempfile.TemporaryDirectory() as name,
        Publisher({**national_files(), **more}, tiles) as publisher,
    ):
        settings = {
            "RAILRISK_CACHE": f"{name}/cache",
            "RAILRISK_CATALOGUE": str(publisher.write_catalogue(Path(name, "catalogue.toml"))),
            "RAILRISK_HOSTS": "127.0.0.1",
            "no_proxy": "127.0.0.1",
            # Both sides run from compiled modules, as they do once installed.
            "PYTHONDONTWRITEBYTECODE": "",
        }
        with mock.patch.dict(os.environ, settings):
            assert not download_data(None, f"{name}/country", country=True).lacking
            yield Path(name, "country")


def national_files() -> dict[str, bytes]:
    files: dict[str, bytes] = public_files()
    random, lines = np.random.default_rng(2), read_layer(EDGES).geometries
    vertices = shapely.get_coordinates(lines)
    for kind, (count, header) in HECTARES.items():
        near = random.choice(vertices, 2 * count) + random.normal(0, 1500, (2 * count, 2))
        corners = random.permutation(np.unique(near // 100 * 100, axis=0))[:count].astype(int)
        files[kind] = _hectares(corners, header, random.integers(4, 60, len(corners)))
    files["platforms"] = _edge_points(files.pop("platforms 2"))
    files["tunnels"] = archives.tlm_archive(_tracks(lines))
    files["boundaries"] = archives.boundaries_archive(_municipalities(random))
    return files


def _hectares(corners: Ints, header: str, people: Ints) -> bytes:
    others = "".join(f";C{number}" for number in range(OTHER_COLUMNS))
    rows = (
        f"2025;{x};{y};0;{count}{';3' * OTHER_COLUMNS}"
        for (x, y), count in zip(corners.tolist(), people.tolist(), strict=True)
    )
    return "\n".join([f"ERHJAHR;E_KOORD;N_KOORD;NOLOC;{header}{others}", *rows, ""]).encode()


def _edge_points(ends: bytes) -> bytes:
    """Points all along the real edges."""
    cells = [row.split(";") for row in ends.decode("utf-8-sig").splitlines()[1:]]
    xy = pd.DataFrame(cells).groupby(0)[[2, 3]].agg(["first", "last"]).to_numpy(np.float64)
    rows = [
        f"{edge};{along};{x:.3f};{y:.3f};"
        for edge, (x1, x2, y1, y2) in enumerate(xy[:PLATFORM_EDGES])
        for along, (x, y) in enumerate(np.linspace((x1, y1), (x2, y2), POINTS_PER_EDGE).tolist())
    ]
    return "\n".join([EDGE_POINT_FIELDS, *rows, ""]).encode()


def _tracks(lines: Geometries) -> list[tuple[shapely.Geometry, str]]:
    """Two tracks for each straight piece of the lines. Every twelfth line is a tunnel."""
    return [
        (
            shapely.segmentize(shapely.LineString(xy[at : at + 2] + shift), 15),
            "Keine" if number % 12 else "Tunnel",
        )
        for number, xy in enumerate(map(shapely.get_coordinates, lines))
        for at in range(len(xy) - 1)
        for shift in (-2, 2)
        if (xy[at] != xy[at + 1]).any()
    ]


def _municipalities(random: np.random.Generator) -> list[tuple[shapely.Geometry, str, int, int]]:
    centres = random.uniform(SWITZERLAND[:2], SWITZERLAND[2:], (MUNICIPALITIES, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(centres)))
    cells = shapely.segmentize(shapely.clip_by_rect(cells, *SWITZERLAND), 25)
    return [(cell, f"Place {at}", at + 1, at % 26 + 1) for at, cell in enumerate(cells)]
