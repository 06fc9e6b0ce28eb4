"""Finding the place, and the area around it."""

from contextlib import suppress

import shapely
import streamlit as st

from railrisk.charts import area as charts
from railrisk.charts import maps, style
from railrisk.charts.geometry import lon_lat_path
from railrisk.core.errors import InputError
from railrisk.core.text import listed, say, tr
from railrisk.dashboard.map import show_map
from railrisk.dashboard.progress import progress_bar
from railrisk.dashboard.selection import basemap_toggle
from railrisk.dashboard.text import bullets, escaped
from railrisk.dashboard.way_in.choice import Choice, bound
from railrisk.download import places
from railrisk.download.catalogue import Catalogue
from railrisk.download.gathering import gather
from railrisk.download.places import Place, find_places, nearest_towns

SIDES_KM = (2, 4, 8, 20)
_EXTENTS = {
    "square": say("Square"),
    "municipality": say("Municipality"),
    "canton": say("Canton"),
    "country": say("Switzerland"),
}
_LISTS = ("stations", "boundaries")
# Of the outline's length, which is finer than the map.
_OUTLINE_TOLERANCE = 1 / 3000
_MAP_HEIGHT = 330
_WELL_KNOWN_TOWNS = 60


def show_matches(chosen: Choice, catalogue: Catalogue) -> None:
    if not chosen.text:
        return
    stations, municipalities = places.cached_stations(catalogue), None
    found = find_places(chosen.text, stations or ())
    if not (found and found[0].is_called(chosen.text)):
        # Only now, since the boundaries take a while to read.
        municipalities = places.cached_municipalities(catalogue)
        found = find_places(chosen.text, (*(stations or ()), *(municipalities or ())))
    named = bool(found) and found[0].is_called(chosen.text)
    if named and not chosen.searched:
        chosen.move(found[0])
    chosen.searched = True
    if others := [place for place in found if place != chosen.place]:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(tr("Or:") if chosen.place else tr("Did you mean:"), width="content")
            for at, place in enumerate(others):
                label = escaped(_label(place, found))
                st.button(label, f"place:match:{at}", on_click=chosen.move, args=(place,))
    if chosen.place is None and not named:
        lists = zip(_LISTS, (stations, municipalities), strict=True)
        if absent := {
            kind: catalogue[kind] for kind, known in lists if known is None and kind in catalogue
        }:
            _offer_lists(chosen, absent)
        elif not found:
            st.info(tr("No place has this name. Try another, or pick on the map."))


def show_area_map(chosen: Choice, catalogue: Catalogue) -> None:
    box = chosen.square

    def on_click(layer: str, index: int) -> None:
        x, y = charts.click_targets(box)[layer][0][index].tolist()
        chosen.text, extent = "", chosen.extent
        chosen.move(Place(tr("Near {town}", town=nearest_towns([(x, y)])[0]), x, y))
        chosen.extent = "square" if extent == "country" else extent

    layers, view = charts.area_layers(box, tr("Centre here")), charts.area_view(box)
    if (outline := _outline(chosen, catalogue)) is not None:
        rings = shapely.get_rings(shapely.get_parts(outline))
        paths = [{"p": lon_lat_path(shapely.get_coordinates(ring))} for ring in rings]
        layers.append(maps.path_layer("area", paths, style.MAIN, 3))
        view = maps.view_of(shapely.get_coordinates(outline), 0)
    show_map(layers, view, "place", on_click, _MAP_HEIGHT)
    with st.container(horizontal=True, vertical_alignment="center"):
        if box:
            st.caption(tr("Click to move the square."))
        elif outline is None and chosen.extent in ("municipality", "canton"):
            st.caption(tr("The outline is shown once the boundaries have been downloaded."))
        # The page's own switch may stand below, and no two widgets can share a key.
        basemap_toggle("place:basemap")


def show_extent(chosen: Choice) -> None:
    assert chosen.place is not None
    title = escaped(chosen.place.title)
    if chosen.place.has_position:
        st.segmented_control(
            tr("Area"),
            list(_EXTENTS),
            format_func=lambda extent: str(_EXTENTS[extent]),
            required=True,
            **bound("extent"),
        )
    if chosen.extent == "square":
        st.segmented_control(
            tr("{place}: the lines in a square of", place=title),
            SIDES_KM,
            format_func=lambda km: tr("{km} km", km=km),
            required=True,
            help=tr("People beyond the square still count."),
            **bound("side_km"),
        )
        return
    if chosen.extent == "country":
        title = tr("Switzerland")
    elif chosen.extent != chosen.place.extent:
        title = (
            tr("The canton around {place}", place=title)
            if chosen.extent == "canton"
            else tr("The municipality around {place}", place=title)
        )
    st.write(tr("{place}: the lines under the Major Accidents Ordinance.", place=f"**{title}**"))


def _outline(chosen: Choice, catalogue: Catalogue) -> shapely.Geometry | None:
    if chosen.place is None or chosen.extent not in ("municipality", "canton"):
        return None
    with suppress(InputError, shapely.errors.GEOSException):
        if boundaries := places.cached_boundaries(catalogue):
            region = places.region_around(chosen.place, chosen.extent, boundaries)
            own = boundaries.areas["canton" if region.is_canton else "key"] == region.key
            shape = shapely.coverage_union_all(boundaries.layer.geometries[own.to_numpy()])
            return shapely.simplify(shape, shape.length * _OUTLINE_TOLERANCE)
    return None


def _label(place: Place, among: list[Place]) -> str:
    if sum(other.title == place.title for other in among) == 1:
        return place.title
    (town,) = nearest_towns([(place.x, place.y)], _WELL_KNOWN_TOWNS)
    return tr("{place} near {town}", place=place.name, town=town)


def _offer_lists(chosen: Choice, absent: Catalogue) -> None:
    text = tr(
        "No town has this name. To find a station or a municipality, their lists are requested "
        "from {hosts}.",
        hosts=listed(dict.fromkeys(s.host for sources in absent.values() for s in sources)),
    )
    st.write(escaped(text))
    if st.button(tr("Get the lists")):
        with progress_bar() as report:
            data = gather(absent, None, None, "as_needed", report)
        if data.files:
            chosen.searched = False
            st.rerun()
        st.warning(bullets(data.messages))
