"""Styles inside a GeoPackage, which QGIS applies on opening.

The table is that of QGIS's OGR provider (`saveStyle` and `loadStyle`). It looks a style up by an
empty schema, the layer's name and its geometry column, and takes the one marked as the default.
"""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

_CREATE = (
    "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, "  # not for people
    "f_table_catalog TEXT(256), f_table_schema TEXT(256), f_table_name TEXT(256), "
    "f_geometry_column TEXT(256), styleName TEXT(30), styleQML TEXT, styleSLD TEXT, "
    "useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30), "
    "update_time DATETIME DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ', 'now')))"
)
_REGISTER = (
    "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) "  # not for people
    "VALUES ('layer_styles', 'attributes', 'layer_styles', 0)"
)
_INSERT = (
    "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "  # not for people
    "f_geometry_column, styleName, styleQML, styleSLD, useAsDefault, description, owner) "
    "SELECT '', '', table_name, column_name, ?, ?, '', ?, ?, '' FROM gpkg_geometry_columns"
)


@dataclass(frozen=True)
class LineRule:
    """The features for which the QGIS expression `where` holds. `colour` is as in #FF8000."""

    where: str
    label: str
    colour: str
    width_mm: float
    dashed: bool = False


@dataclass(frozen=True)
class LineStyle:
    """A QGIS style for lines, whose later rules are drawn on top."""

    name: str
    rules: Sequence[LineRule]


def with_styles(geopackage: bytes, styles: Sequence[LineStyle]) -> bytes:
    """The GeoPackage, which has one layer, with these styles. The first style is the default."""
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(geopackage)
        with database:
            database.execute(_CREATE)
            database.execute(_REGISTER)
            for at, style in enumerate(styles):
                database.execute(_INSERT, (style.name[:30], _qml(style), at == 0, style.name))
        return database.serialize()


def _qml(style: LineStyle) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")  # not for people
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="1")
    rules, symbols = SubElement(renderer, "rules", key="root"), SubElement(renderer, "symbols")
    for at, rule in enumerate(style.rules):
        name = str(at)
        SubElement(rules, "rule", key=name, symbol=name, filter=rule.where, label=rule.label)
        symbol = SubElement(symbols, "symbol", name=name, type="line", alpha="1")
        layer = SubElement(symbol, "layer", {"class": "SimpleLine", "enabled": "1", "pass": name})
        options = SubElement(layer, "Option", type="Map")  # not for people
        look = {
            "line_color": ",".join(map(str, (*bytes.fromhex(rule.colour[1:]), 255))),
            "line_width": str(rule.width_mm),
            "line_width_unit": "MM",
            "line_style": "dash" if rule.dashed else "solid",
            "capstyle": "flat",
            "joinstyle": "round",
        }
        for key, value in look.items():
            SubElement(options, "Option", name=key, value=value, type="QString")  # not for people
    return tostring(root, encoding="unicode")
