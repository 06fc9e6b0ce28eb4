"""Layers in the forms of swisstopo and the transport office, as bytes."""

import io
import sqlite3
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

import numpy as np

from tests.prepare.test_publishers import write_layer

_DATE = (2026, 2, 1, 0, 0, 0)
# Stands for the 3.6 GB that must not be fetched.
OTHER_LAYERS_BYTES = 1_500_000


def tlm_archive(tracks):
    """`tracks` are pairs of a line and its structure. As at swisstopo, paths have backslashes."""
    plain = {"OBJEKTART": "Normalspur", "VERKEHRSMI": "Bahn", "AUSSER_BET": "Falsch"}
    rows = [{"geometry": line, "KUNSTBAUTE": structure} | plain for line, structure in tracks]
    with tempfile.TemporaryDirectory() as folder:
        write_layer(Path(folder, "swissTLM3D_TLM_EISENBAHN.shp"), rows)
        members = {f"TLM_OEV\\{f.name}": f.read_bytes() for f in sorted(Path(folder).iterdir())}
    roads = np.random.default_rng(1).bytes(OTHER_LAYERS_BYTES)
    return _zipped(members | {"TLM_STRASSEN\\swissTLM3D_TLM_STRASSE.shp": roads})


def boundaries_archive(areas):
    """`areas` are a polygon, its name, its number and that of its canton."""
    names = ("geometry", "name", "bfs_nummer", "kantonsnummer")
    rows = [dict(zip(names, area, strict=True), objektart="Gemeindegebiet") for area in areas]
    with tempfile.TemporaryDirectory() as folder:
        file = write_layer(Path(folder, "boundaries.gpkg"), rows, "tlm_hoheitsgebiet")
        write_layer(file, [{"geometry": areas[0][0], "name": "Schweiz"}], "tlm_landesgebiet")
        return _zipped({"swissBOUNDARIES3D_1_5_LV95_LN02.gpkg": file.read_bytes()})


def federal_network(line, number, km_from, ends):
    """One segment, between the operating points with the codes `ends`."""
    segment = {"geometry": line, "rKmLinie": "l", "rAnfangsknoten": ends[0], "rEndknoten": ends[1]}
    segment |= {"KmAnfang": km_from, "KmEnde": km_from + line.length / 1000}
    segment |= {"Spurweite": "mm1435", "AnzahlStreckengleise": 2}
    nodes = [
        {"geometry": point, "xtf_id": code, "Betriebspunkt_Abkuerzung": code}
        for point, code in zip(line.boundary.geoms, ends, strict=True)
    ]
    with tempfile.TemporaryDirectory() as folder:
        file = write_layer(Path(folder, "network.gpkg"), [segment], "Netzsegment")
        write_layer(file, nodes, "Netzknoten")
        with closing(sqlite3.connect(file)) as database, database:
            database.execute(
                "CREATE TABLE KmLinie (id INTEGER PRIMARY KEY, xtf_id TEXT, Nummer TEXT)"
            )
            database.execute("INSERT INTO KmLinie VALUES (1, 'l', ?)", (number,))
        return file.read_bytes()


def _zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name, _DATE), content, zipfile.ZIP_DEFLATED, 1)
    return stream.getvalue()
