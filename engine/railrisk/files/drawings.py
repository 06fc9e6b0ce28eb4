"""The formats that are read whole, with all their layers: KML, GML and DXF."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from railrisk.core import coordinates
from railrisk.core.errors import InputError
from railrisk.core.messages import assumption, warning
from railrisk.core.text import say
from railrisk.files.gdal_layers import Features
from railrisk.files.gdal_process import read_apart
from railrisk.files.inputs import InputFile
from railrisk.files.scratch import private_path
from railrisk.files.xml_files import write_closed_copy

# GDAL would make an area of a picture's frame.
_KML_WITHOUT = (  # not for people
    *("NetworkLink", "NetworkLinkControl", "Model", "Tour", "Style", "StyleMap", "styleUrl"),
    *("GroundOverlay", "PhotoOverlay", "ScreenOverlay"),
)
_KML_DISPLAY = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")
_DXF_LETTERING = r"AcDb(?:M?Text|Attribute|\w*Dimension|M?Leader|Wipeout)"
_DXF_END = re.compile(rb"EOF[\s\x00\x1a]*$")
_MM_PER_M = 1000


def read_kml(file: InputFile) -> dict[str, Features]:
    """The layers of a KML file, one for each folder."""
    with private_path("drawing.kml") as path:
        links = write_closed_copy(file, path, _KML_WITHOUT)["NetworkLink"]
        layers = _filled(read_apart(file, path, "KML"))
    linked = say("The KML file links to other files, which are not opened.")
    if links and not layers:
        raise file.error(linked, say("Export the drawing itself as KML."))
    return {
        name: replace(
            found,
            frame=found.frame.drop(columns=list(_KML_DISPLAY), errors="ignore").dropna(
                axis="columns", how="all"
            ),
            messages=(warning("links_not_followed", linked),) if links else (),
        )
        for name, found in layers.items()
    }


def read_gml(file: InputFile) -> dict[str, Features]:
    """The layers of a GML file, one for each type of feature.

    No schema is read, so all attributes are text.
    """
    with private_path("layer.gml") as path:
        write_closed_copy(file, path)
        return _filled(read_apart(file, path, "GML"))


def read_dxf(file: InputFile) -> dict[str, Features]:
    """The layers in Swiss coordinates, without lettering, dimensions and sheet layouts."""
    import shapely

    with file.open() as stream:
        stream.seek(max(file.size - 256, 0))
        if not _DXF_END.search(stream.read()):
            raise file.damaged("DXF")
    with file.copied("drawing.dxf") as path:
        whole = _filled(read_apart(file, path, "DXF")).get("entities")
    if whole is None:
        return {}
    frame = whole.frame
    drawn = (
        ~frame["SubClasses"].astype("str").str.contains(_DXF_LETTERING).to_numpy(dtype=bool)
        & (frame["PaperSpace"].astype("float64") != 1).to_numpy()
        & (shapely.get_num_coordinates(whole.geometries) > 0)
    )
    names = frame["Layer"].fillna("0")[drawn]  # not for people
    layers = {}
    for name, rows in names.groupby(names, sort=False).groups.items():
        if found := _in_swiss_metres(whole.geometries[rows.to_numpy() - 1], rows):
            layers[str(name)] = found
    if drawn.any() and not layers:
        raise _in_local_coordinates(file, whole.geometries[drawn])
    return layers


def _in_swiss_metres(geometries: NDArray[np.object_], rows: "pd.Index[int]") -> Features | None:
    """The features of a layer that lies in Switzerland, since DXF names no reference system.

    It is None for a layer that lies elsewhere, like a title block.
    """
    import shapely

    x, y = np.median(shapely.get_coordinates(geometries), axis=0, keepdims=True).T
    frame = pd.DataFrame(index=rows)
    if coordinates.looks_like_lv95(x, y)[0]:
        return Features(geometries, frame, coordinates.LV95)
    if coordinates.looks_like_lv03(x, y)[0]:
        return Features(geometries, frame, None)
    if coordinates.looks_like_lv95(x / _MM_PER_M, y / _MM_PER_M)[0]:
        told = assumption("drawn_in_mm", say("The drawing is read as LV95 in millimetres."))
        in_metres = shapely.transform(geometries, lambda xy: xy / _MM_PER_M)
        return Features(in_metres, frame, coordinates.LV95, (told,))
    return None


def _in_local_coordinates(file: InputFile, geometries: NDArray[np.object_]) -> InputError:
    import shapely

    x, y = np.median(shapely.get_coordinates(geometries), axis=0)
    message = say(
        "The drawing is in local coordinates, around {x:,.0f} / {y:,.0f}, so its place on the map "
        "is unknown.",
        x=x,
        y=y,
    )
    return file.error(message, say("Ask its author for an export in national coordinates (LV95)."))


def _filled(layers: dict[str, Features | None]) -> dict[str, Features]:
    return {name: found for name, found in layers.items() if found is not None}
