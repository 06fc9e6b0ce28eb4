"""Geometry in a cell: GeoJSON, WKT or WKB, also as PostGIS writes it, with an SRID and arcs."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from railrisk.files.gdal_process import read_apart
from railrisk.files.inputs import UPLOAD_LIMITS, InputFile
from railrisk.files.scratch import private_path

_CURVES = "CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|MULTICURVE|MULTISURFACE"
_KINDS = f"(MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION|{_CURVES}"
# The byte order, one of the twelve types with its flags, and at least one point.
_HEX_WKB = re.compile(r"(?i)01(0[1-9A-C]0000[02468ACE]0|(E[9A-F]|F[0-4])030000)[0-9A-F]{32,}$")
_SRID = re.compile(r"(?i)SRID=(\d{1,6})\s*;\s*")
GEOMETRY_CELL = re.compile(
    rf'(?i)\s*(\{{.*"coordinates"|(SRID=\d+\s*;\s*)?({_KINDS})\s*Z?M?\s*\(|{_HEX_WKB.pattern[4:]})'
)


def parse_geometries(name: str, cells: Any) -> tuple[NDArray[np.object_], set[str]]:
    """A geometry for each text or WKB, or None, and the reference systems that the cells name.

    Arcs become short straight pieces. `name` is the file's, for errors.

    >>> parse_geometries("", ["SRID=2056;POINT (1 2)", "POINT (1", None])
    (array([<POINT (1 2)>, None, None], dtype=object), {'EPSG:2056'})
    """
    import shapely

    shapes: NDArray[np.object_] = np.full(len(cells), None)
    codes = set[int]()
    by_parser: dict[Any, dict[int, str | bytes]] = {}
    for row, cell in enumerate(cells):
        parse: Any = shapely.from_wkb
        if isinstance(cell, str):
            cell = cell.strip()
            if srid := _SRID.match(cell):
                codes.add(int(srid[1]))
                cell = cell[srid.end() :]
            if not _HEX_WKB.match(cell):
                parse = shapely.from_geojson if cell.startswith("{") else shapely.from_wkt
        if isinstance(cell, str | bytes):
            by_parser.setdefault(parse, {})[row] = cell
    for parse, given in by_parser.items():
        values = np.array(list(given.values()), dtype=object)
        try:
            with np.errstate(all="ignore"):
                shapes[list(given)] = parse(values, on_invalid="ignore")
        except NotImplementedError:
            shapes[list(given)] = _without_arcs(name, values)
    codes.update(np.unique(shapely.get_srid(shapes)).tolist())
    return shapes, {f"EPSG:{code}" for code in codes if code > 0}


def _without_arcs(name: str, cells: Any) -> NDArray[np.object_]:
    """The cells' geometries with their arcs made into straight pieces.

    shapely has no arcs. GDAL reads them from a CSV file with a column WKT.
    """
    texts = (cell.hex() if isinstance(cell, bytes) else cell for cell in cells)
    plain = (re.sub(r'[\s"\x00]+', " ", text) for text in texts)
    rows = (f'{row},"{text}"' for row, text in enumerate(plain))
    with private_path("cells.csv") as path:
        path.write_text("\n".join(["row,WKT", *rows, ""]), encoding="ascii", errors="replace")
        file = InputFile(name, path, UPLOAD_LIMITS)
        found = read_apart(file, path, "CSV").get("cells")
    if found is None or len(found.geometries) != len(cells):
        raise file.damaged("WKT")
    return found.geometries
