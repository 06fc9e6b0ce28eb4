"""Groundwater protection zones as wells. The zone S1 surrounds the intake."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import assumption, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import plural, say, some_of
from railrisk.files.layers import Geometries, Layer
from railrisk.files.well_rates import RATE, header_unit, is_about_rates
from railrisk.tables import RawTable, fold
from railrisk.tables.cells import as_text
from railrisk.tables.headers import recognise
from railrisk.tables.schemas.wells import SOME_CANTON, WELLS, ZONES_OF

# Typ of the federal model PlanerischerGewaesserschutz, and ArtCode of the ÖREB cadastre.
_TYPE_HEADERS = ("typ", "artcode", "type", "tipo", "zone")
_NUMBERED_ZONE = re.compile(r"(?i)(?<![a-z0-9])s[ _-]?([123])(?!\d)")
_KARST_ZONE = re.compile(r"(?i)(?<![a-z0-9])s[hm](?![a-z])")
# Areas for future intakes, and the wide sectors of water protection.
_NO_ZONE = re.compile(r"(?i)areal|p[ée]rim[èe]tre|^area\b|^(au|ao|zu|zo|ub|üb)$")
_WIDEST_INTAKE_M = 20_000
# Parts that lie closer than this are one well, at any of their places.
_ONE_INTAKE_M = 100
_KEPT_COLUMNS = ("name", "flow", "above_rail_m", "more_wells", "illustrative")
_CANTON_HEADERS = ("kanton", "canton", "cantone")
# As in ch.so.afu.oereb_grundwasserschutz.xtf, or gewaesserschutz_SO_2056.gpkg.
_CANTON_IN_NAME = re.compile(r"^ch\.([a-z]{2})\.|(?:^|_)([A-Z]{2})(?=[_.])")
# Zones that are this near belong to one intake.
_TOUCHING_M = 1.0


@dataclass(frozen=True, eq=False)
class Zones:
    """A layer with the word for each area's zone, and the name of the file that holds it."""

    layer: Layer
    types: "pd.Series[str]"
    file_name: str


def zone_types(layer: Layer, name: str) -> "pd.Series[str] | None":
    """The word for each area's zone, by a column or the layer's `name`. None if it has no zones."""
    frame = layer.attributes.frame
    if not (shapely.get_dimensions(layer.geometries) == 2).any():
        return None
    ranked = []
    for header in map(str, frame):
        cells = as_text(frame[header]).fillna("").str.strip()
        zones = sum(bool(_NUMBERED_ZONE.search(cell)) for cell in cells)
        usual = fold(header) in _TYPE_HEADERS
        if zones and (usual or (2 * zones > len(cells) and fold(header) != "id")):
            ranked.append((usual, zones, cells))
    if ranked:
        return max(ranked, key=lambda entry: entry[:2])[2]
    return pd.Series(name, frame.index, "str") if len(_NUMBERED_ZONE.findall(name)) == 1 else None


def wells_of_zones(layers: Sequence[Zones]) -> RawTable:
    """A well in each zone S1, known by its place, so that a newer file gives the same ids."""
    table = layers[0].layer.attributes
    zones = pd.concat([_zones(own) for own in layers])
    shapes, kinds = zones.pop("shape").to_numpy(), zones.pop("zone").to_numpy()
    lone = (kinds == "S2") & ~_beside_an_intake(shapes, kinds)
    if not (chosen := (kinds == "S1") | lone).any():
        message = say("The file has no protection zone S1, so it shows no well.")
        remedy = say("Give the canton's file with all its zones, or a table of wells.")
        raise InputError(Problem(message, remedy, table.source.name))
    _refuse_stray_corners(shapes[kinds == "S1"], table.source.name)
    x, y = shapely.get_coordinates(shapely.point_on_surface(shapes[chosen])).round(1).T
    ids = np.array([f"{k}-{e:.0f}-{n:.0f}" for k, e, n in zip(kinds[chosen], x, y, strict=True)])
    wells = zones[chosen].assign(id=ids, x=x, y=y).drop_duplicates()
    if all(header_unit(str(header)) is None and header != "rate" for header in wells):
        wells = wells.assign(**{RATE: np.nan})
    if any(m.code == "geometry_unusable" for own in layers for m in own.layer.messages):
        # A zone without a place may hold a well anywhere.
        wells = wells.assign(more_wells=True)
    text = plural(
        "{count} protection zone S1 stands for a well in its middle. Its pumping rate is unknown "
        "unless the file gives one. Wells beyond the file's area are lacking.",
        "{count:,} protection zones S1 each stand for a well in their middle. The pumping rates "
        "are unknown unless the file gives them. Wells beyond the file's area are lacking.",
        (kinds == "S1").sum(),
    )
    messages = [assumption("wells_of_zones", text)]
    if lone.any():
        text = plural(
            "{count} inner protection zone has no zone S1 in the file, as happens at a cantonal "
            "border. It stands for a well too: {ids}.",
            "{count:,} inner protection zones have no zone S1 in the file, as happens at a "
            "cantonal border. Each stands for a well too: {ids}.",
            lone.sum(),
            ids=some_of(ids[lone[chosen]]),
        )
        messages.append(warning("zones_without_intake", text))
    told = [message for own in layers for message in own.layer.messages]
    told += [message.about(table.source.name) for message in messages]
    return replace(table, frame=wells, messages=tuple(dict.fromkeys(told)))


def with_cantons(wells: RawTable, zones: Zones) -> RawTable:
    """Wells that are drawn as a canton's zones, with that canton. They say nothing of others."""
    cantons = _cantons(zones)
    if ZONES_OF in wells.frame or (cantons == SOME_CANTON).all():
        return wells
    return replace(wells, frame=wells.frame.assign(**{ZONES_OF: cantons}))


def _refuse_stray_corners(intakes: Geometries, file: str) -> None:
    """Refuses an intake that is too wide.

    One wrong corner would move the well away from the track.
    """
    west, south, east, north = shapely.bounds(intakes).reshape(-1, 4).T
    if len(wide := np.flatnonzero(np.hypot(east - west, north - south) > _WIDEST_INTAKE_M)):
        x, y = np.median(shapely.get_coordinates(intakes[wide[0]]), axis=0)
        message = say(
            "The zone S1 near {x:,.0f} east, {y:,.0f} north is more than {km:g} km across.",
            x=x,
            y=y,
            km=_WIDEST_INTAKE_M / 1000,
        )
        raise InputError(Problem(message, say("Check the layer in a GIS."), file))


def _zones(of: Zones) -> pd.DataFrame:
    """A row for each separate area, but one for a feature with a rate, which must count once.

    Where its parts lie apart, it is not known what each of them pumps.
    """
    layer, frame = of.layer, of.layer.attributes.frame
    kept = [
        header
        for header in map(str, frame)
        if is_about_rates(header) or ((c := recognise(header, WELLS)) and c.name in _KEPT_COLUMNS)
    ]
    rated = frame[[h for h in kept if is_about_rates(h)]].notna().any(axis=1).to_numpy()
    shapes = shapely.make_valid(layer.geometries)
    parts, rows = shapely.get_parts(shapes, return_index=True)
    middles = pd.DataFrame(
        shapely.get_coordinates(shapely.centroid(parts[~shapely.is_empty(parts)]))
    )
    spans = middles.groupby(rows[~shapely.is_empty(parts)]).agg(np.ptp).reindex(rows).to_numpy()
    apart = np.hypot(*spans.T) > _ONE_INTAKE_M
    whole = rated[rows] & ~apart
    zones = frame[kept].assign(zone=of.types.map(_kind), **{ZONES_OF: _cantons(of)}).iloc[rows]
    zones = zones.assign(**{h: zones[h].mask(apart) for h in kept if is_about_rates(h)})
    zones = zones.assign(shape=np.where(whole, shapes[rows], parts))
    once: pd.DataFrame = zones[~(whole & zones.index.duplicated()) & (zones["zone"] != "")]
    return once


def _cantons(zones: Zones) -> "pd.Series[str]":
    """Each zone's canton, by a column or else by the file's name."""
    frame, known = zones.layer.attributes.frame, load_toml("prepare/cantons.toml").keys()

    def named_in(name: str) -> set[str]:
        return {"".join(found).upper() for found in _CANTON_IN_NAME.findall(name)} & known

    named = named_in(zones.file_name) or named_in(zones.layer.source.name)
    cantons = pd.Series(named.pop() if len(named) == 1 else SOME_CANTON, frame.index, "str")
    for header in frame:
        if fold(str(header)) in _CANTON_HEADERS:
            cells = as_text(frame[header]).str.strip().str.upper()
            cantons = cells.where(cells.isin(list(known)), cantons)
    return cantons


def _kind(word: str) -> str:
    """A zone of a canton's own kind may be undivided, and so counts as an inner one."""
    if _NO_ZONE.search(word):
        return ""
    if numbered := _NUMBERED_ZONE.search(word):
        return f"S{numbered[1]}"
    return "S3" if _KARST_ZONE.search(word) else "S2"


def _beside_an_intake(shapes: Geometries, kinds: np.ndarray) -> Bools:
    """The zones from which a chain of touching inner zones leads to an intake.

    The outer zones of two intakes often touch, so they are no link.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCHING_M)
    pairs = pairs[:, (kinds[pairs] != "S3").all(axis=0)]
    touching = coo_array((np.ones(pairs.shape[1]), (pairs[0], pairs[1])), (len(shapes),) * 2)
    groups = connected_components(touching, directed=False)[1]
    return np.isin(groups, groups[kinds == "S1"])
