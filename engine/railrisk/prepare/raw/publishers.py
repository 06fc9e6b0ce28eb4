"""Railways as OpenStreetMap, swissTLM3D, the federal network and SBB describe them."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import assumption, info, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import say
from railrisk.prepare.raw import sbb
from railrisk.prepare.raw.features import OTHER_KIND, OUT_OF_SERVICE, SERVICE_TRACKS, Sorting, among
from railrisk.prepare.raw.opening import Opened
from railrisk.prepare.raw.tags import SPEED_KEYS, highest_number, unpack_tags
from railrisk.tables import Schema
from railrisk.tables.schemas.network import ACCESS_CLASSES

_WORDS = "prepare/railways.toml"
_OF_LINES = ("lines", "tunnels", "speeds")
_OSM_NODES = {
    "switches": ["switch"],
    "detectors": ["defect_detector"],
    "platforms": ["platform", "platform_edge"],
}
# With the value yes. Not construction, which may mean works on a line that is open.
_CLOSING_KEYS = ("disused", "abandoned", "razed", "proposed")
_NOT_FOR_TRAINS = ("tram", "subway", "light_rail", "bus")
_OSM_TAGS = (
    *("railway", "service", "tunnel", *_CLOSING_KEYS, "tracks", "passenger_lines", "name"),
    *("bridge", "train", *_NOT_FOR_TRAINS),
    *SPEED_KEYS,
)
# Nearer than the next track, which is 3.6 m away or more.
ON_TRACK_M = 2.0


def translated(opened: Opened, kind: str, schema: Schema) -> Opened:
    """The features that count as this kind of input, with the schema's columns."""
    if kind not in (*_OF_LINES, *_OSM_NODES):
        return opened
    layer = Sorting(_unpacked(opened), schema)
    if _is_osm(layer):
        return _osm_lines(layer, kind) if kind in _OF_LINES else _osm_nodes(layer, kind)
    if kind in _OF_LINES and layer.header("kunstbaute", "ausser_betrieb"):
        return _tlm(layer, kind)
    if kind == "lines" and layer.header("rKmLinie", "AnzahlStreckengleise"):
        return _federal(layer)
    if kind == "lines" and sbb.has_its_lines(layer):
        return sbb.lines_in_service(layer)
    if kind == "platforms" and sbb.has_its_edge_points(layer):
        return sbb.platform_edges(layer)
    if kind == "lines" and layer.header("tunnel", "railway"):
        _leave_out_closed(layer, layer.texts("railway"))
        _mark_tunnels(layer, kind, _flagged_tunnels(layer))
        return layer.done()
    return opened


def is_from_osm(opened: Opened, schema: Schema) -> bool:
    return _is_osm(Sorting(_unpacked(opened), schema))


def switch_nodes(opened: Opened, schema: Schema) -> Opened | None:
    """The switches that an export of OpenStreetMap holds among its lines."""
    layer = Sorting(_unpacked(opened), schema)
    layer.kept = among(layer.texts("railway"), _OSM_NODES["switches"])
    if not layer.kept.any():
        return None
    return layer.done(layer.opened.headers)


def _unpacked(opened: Opened) -> Opened:
    frame = unpack_tags(opened.raw.frame, _OSM_TAGS)
    return replace(opened, raw=replace(opened.raw, frame=frame))


def _is_osm(layer: Sorting) -> bool:
    words = load_toml(_WORDS)["osm"]
    kinds = layer.texts("railway", "fclass")
    has_ids = any(header.lower() in ("@id", "osm_id") for header in layer.opened.headers)
    if has_ids and layer.header("railway", "fclass", "highway", "waterway"):
        return True
    # Without ids, a column that only marks some lines as disused is the user's own.
    return bool(among(kinds, [*words["lines"], *words["other"]]).any())


def _osm_lines(layer: Sorting, kind: str) -> Opened:
    words = load_toml(_WORDS)["osm"]
    kinds, service = layer.texts("railway", "fclass"), layer.texts("service")
    _leave_out_closed(layer, kinds)
    layer.leave_out(among(kinds, [*words["other"], ""]), "no_railway", OTHER_KIND, kinds)
    layer.leave_out_unknown(~among(kinds, words["lines"]), kinds)
    minor = among(service, words["service_tracks"]) & ~layer.given("track_type")
    layer.leave_out(minor, "service_tracks", SERVICE_TRACKS, service)
    yard = among(service, ["yard"])
    if kind != "lines":
        layer.kept &= ~yard
    _mark_tunnels(layer, kind, _flagged_tunnels(layer), yard)
    if kind != "tunnels":
        _osm_speeds(layer, kind, yard)
    if kind == "lines":
        layer.note_narrow_gauge(among(kinds, ["narrow_gauge"]))
        layer.columns["tracks"] = _highest(layer, "tracks", "passenger_lines")
    own_keys = [*words["own_keys"], *SPEED_KEYS, "tracks"]
    if among(layer.texts("access"), ACCESS_CLASSES).any():
        own_keys.remove("access")
    return layer.done(own_keys)


def _leave_out_closed(layer: Sorting, kinds: "pd.Series[str]") -> None:
    closed = among(kinds, load_toml(_WORDS)["osm"]["out_of_service"])
    for key in _CLOSING_KEYS:
        closed = closed | among(layer.texts(key), ["yes"])
    layer.leave_out(closed, "out_of_service", OUT_OF_SERVICE, kinds)


def _osm_speeds(layer: Sorting, kind: str, yard: Bools) -> None:
    speeds = np.where(yard, np.nan, _highest(layer, *SPEED_KEYS))
    layer.columns["permitted_speed_kmh"] = speeds
    if kind == "speeds":
        layer.kept &= ~np.isnan(speeds)
    if not np.isnan(speeds[layer.kept]).all():
        text = say(
            "maxspeed is taken as the speed permitted to freight trains, which may be lower."
        )
        layer.messages.append(assumption("line_speed", text))


def _highest(layer: Sorting, *keys: str) -> Floats:
    """Each feature's highest number in these tags, from cells such as "80;100" or "50 mph".

    Words such as "signals" say nothing.
    """
    highest = np.full(len(layer.kept), np.nan)
    for cells in map(layer.texts, keys):
        most = cells.map({cell: highest_number(cell) for cell in cells.unique()})
        highest = np.fmax(highest, most.to_numpy(np.float64))
    return highest


def _osm_nodes(layer: Sorting, kind: str) -> Opened:
    kinds = layer.texts("railway", "fclass")
    reason = say("Only railway={value} counts.", value=_OSM_NODES[kind][0])
    layer.leave_out(~among(kinds, _OSM_NODES[kind]), "other_features", reason, kinds, info)
    if kind == "switches":
        reason = say("Switches that lie on no main track are left out.")
        layer.leave_out(_off_main_tracks(layer), "other_features", reason, tell=info)
    if kind == "platforms":
        others = np.any([among(layer.texts(key), ["yes"]) for key in _NOT_FOR_TRAINS], axis=0)
        others &= ~among(layer.texts("train"), ["yes"])
        if layer.opened.geometries is not None:
            others |= shapely.get_dimensions(layer.opened.geometries) == 0
        reason = say("Platforms of trams and buses, and those drawn as a point, are left out.")
        layer.leave_out(others, "other_features", reason, tell=info)
    return layer.done(load_toml(_WORDS)["osm"]["own_keys"])


def _off_main_tracks(layer: Sorting) -> Bools:
    """Whether each feature lies off the main tracks.

    A switch between two side tracks does not count (U 4.2.1). Only the tracks can show that.
    """
    words, shapes = load_toml(_WORDS)["osm"], layer.opened.geometries
    tracks = among(layer.texts("railway", "fclass"), words["lines"])
    if shapes is None or not tracks.any():
        return np.zeros(len(tracks), dtype=np.bool_)
    main = tracks & ~among(layer.texts("service"), [*words["service_tracks"], "yard"])
    on_main = shapely.STRtree(shapes[main]).query(shapes, "dwithin", ON_TRACK_M)[0]
    return ~np.isin(np.arange(len(shapes)), on_main)


def tunnel_words() -> dict[str, list[str]]:
    """What a column named tunnel holds for `yes`, `no` and `roofed`."""
    return dict(load_toml(_WORDS)["tunnel"])


def _flagged_tunnels(layer: Sorting) -> Bools:
    words = tunnel_words()
    return layer.tunnels(layer.texts("tunnel"), words["yes"], [*words["no"], *words["roofed"]])


def _mark_tunnels(layer: Sorting, kind: str, tunnel: Bools, yard: Bools | bool = False) -> None:
    if kind == "tunnels":
        layer.columns["open_line"] = np.where(tunnel, "no", "yes")
    elif kind == "lines":
        layer.columns["track_type"] = np.where(yard, "yard", np.where(tunnel, "tunnel", ""))


def _tlm(layer: Sorting, kind: str) -> Opened:
    words = load_toml(_WORDS)["tlm"]
    kinds, means = layer.texts("objektart"), layer.texts("verkehrsmittel")
    closed = _tlm_flag(layer, "ausser_betrieb") | _later(layer.texts("eroeffnungsdatum"))
    layer.leave_out(closed, "out_of_service", OUT_OF_SERVICE)
    other = among(kinds, words["other"]) | among(means, words["urban"])
    for flag in ("standseilbahn", "museumsbahn", "betriebsbahn"):
        other = other | _tlm_flag(layer, flag)
    layer.leave_out(other, "no_railway", OTHER_KIND)
    layer.leave_out_unknown(~among(kinds, [*words["lines"], ""]), kinds)
    minor = _tlm_flag(layer, "anschlussgleis") & ~layer.given("track_type")
    layer.leave_out(minor, "service_tracks", SERVICE_TRACKS)
    _mark_tunnels(
        layer, kind, layer.tunnels(layer.texts("kunstbaute"), words["tunnel"], words["open"])
    )
    if kind == "lines":
        layer.note_narrow_gauge(among(kinds, words["narrow"]))
        counts = _highest(layer, "anzahl_spuren")
        # Its codes for "unknown" are numbers of six digits.
        layer.columns["tracks"] = np.where(counts < 100, counts, np.nan)
    return layer.done(filter(None, [layer.header("anzahl_spuren")]))


def _tlm_flag(layer: Sorting, name: str) -> Bools:
    """Whether a flag of swissTLM3D is set.

    Its codes are 1 for false and 2 for true. Only beside a 0 does 1 mean true.
    """
    cells = layer.texts(name)
    return among(cells, ["wahr", "true", "ja", "1" if (cells == "0").any() else "2"])


def _federal(layer: Sorting) -> Opened:
    """The lines in service of the federal network.

    The model Schienennetz has no tunnels. Its tram lines have numbers such as Z021.
    """
    ends = layer.texts("Gueltigkeit_EndeGueltigkeit", "EndeGueltigkeit")
    starts = layer.texts("Gueltigkeit_BeginnGueltigkeit", "BeginnGueltigkeit")
    ended = _days(ends).notna().to_numpy() & ~_later(ends)
    layer.leave_out(ended | _later(starts), "out_of_service", OUT_OF_SERVICE)
    gauges, lines = layer.texts("spurweite"), layer.texts("line")
    narrow = ((gauges != "") & ~gauges.str.contains("1435")).to_numpy()
    trams = narrow & lines.str.fullmatch(r"[A-Z]\d+").to_numpy()
    layer.leave_out(trams, "no_railway", OTHER_KIND, lines)
    layer.note_narrow_gauge(narrow)
    if not layer.given("line").any():
        text = say("The line numbers stand in the table KmLinie. Give the whole GeoPackage.")
        layer.messages.append(warning("federal_lines_missing", text))
    tunnel = _flagged_tunnels(layer)
    _mark_tunnels(layer, "lines", tunnel)
    layer.columns["tracks"] = _highest(layer, "AnzahlStreckengleise")
    return layer.done(filter(None, [layer.header("AnzahlStreckengleise")]))


def _days(cells: "pd.Series[str]") -> "pd.Series[str]":
    """The dates as text of the form YYYYMMDD, which sorts rightly and can hold the year 9999."""
    distinct = cells.drop_duplicates()
    parts = distinct.str.extract(r"^(\d{4})[-/]?(\d\d)[-/]?(\d\d)")
    return cells.map((parts[0] + parts[1] + parts[2]).set_axis(distinct)).astype("str")


def _later(cells: "pd.Series[str]") -> Bools:
    return (_days(cells).fillna("") > f"{date.today():%Y%m%d}").to_numpy()
