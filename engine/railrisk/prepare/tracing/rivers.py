"""Which wells lie beyond a river (E 4.4.1)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import assumption, warning
from railrisk.core.text import plural, some_of
from railrisk.environment.wells import neighbours_within
from railrisk.files.layers import Geometries, Layer
from railrisk.parameters.settings import Settings
from railrisk.prepare.tracing.water_layers import RIVER, water_layers
from railrisk.tables import Table, check
from railrisk.tables.marks import ASSUMED, with_mark, without_mark
from railrisk.tables.schemas.wells import BEYOND_RIVER, WELLS, join_ids


def mark_wells_beyond_rivers(
    wells: Table,
    network: Table,
    waters: Sequence[Layer],
    settings: Settings,
    water_class: str = "river",
) -> Table:
    """The wells with `beyond_river_from` filled in, so that the finding is saved with them."""
    layers = water_layers(waters, water_class)
    near = neighbours_within(network, wells, max(settings.table("well_effect_distance_m").values()))
    ends = np.stack(
        [
            network.frame[["x", "y"]].to_numpy(dtype=np.float64)[near.row],
            wells.frame[["x", "y"]].to_numpy(dtype=np.float64)[near.well],
        ],
        axis=1,
    )
    links = shapely.STRtree(np.asarray(shapely.linestrings(ends)))
    parted = np.zeros(len(ends), dtype=np.bool_)
    is_river = (layers.classes == RIVER) & ~layers.culverted
    lines = layers.lines[is_river]
    # Not "crosses", which misses a link through the joint of two pieces of a river.
    line, link = links.query(lines, predicate="intersects")
    between = ~_ends_in(lines[line], ends[link], layers.width_m[is_river][line, None] / 2)
    guessed = layers.guessed[is_river][line]
    parted[link[between & ~guessed]] = True
    by_guess = link[between & guessed]
    areas = layers.river_areas[layers.area_classes == RIVER]
    area, link = links.query(areas, predicate="crosses")
    parted[link[~_ends_in(areas[area], ends[link])]] = True
    only_guessed = np.isin(np.arange(len(wells)), near.well[by_guess[~parted[by_guess]]])
    doubted = wells.frame["id"][only_guessed]
    parted[by_guess] = True

    ids = pd.Series(network.frame["id"].array.take(near.row[parted]))
    marks = ids.groupby(near.well[parted]).agg(join_ids).reindex(range(len(wells)))
    names = ", ".join(layer.source.name for layer in waters)
    found = plural(
        "The rivers of {files} separate {count} well from sub-elements, for which it does not "
        "count. Sub-elements concerned: {rows:,}.",
        "The rivers of {files} separate {count:,} wells from sub-elements, for which they do not "
        "count. Sub-elements concerned: {rows:,}.",
        marks.count(),
        files=names,
        rows=ids.nunique(),
    )
    doubt = plural(
        "{count} well is spared by a watercourse of unknown class that is taken as a river: "
        "{ids}. If it is smaller, the well counts; give its class.",
        "{count:,} wells are spared by watercourses of unknown class that are taken as rivers: "
        "{ids}. Where they are smaller, the wells count; give their class.",
        len(doubted),
        ids=some_of(doubted),
    )
    given = without_mark(wells.given, ASSUMED, [BEYOND_RIVER])
    given = with_mark(given, ASSUMED, [BEYOND_RIVER], only_guessed)
    marked = replace(
        wells,
        given=given.assign(**{BEYOND_RIVER: marks.astype("str")}),
        reading_messages=(
            *wells.reading_messages,
            *layers.messages,
            assumption("wells_beyond_river", found).about(wells.source.name),
            *([warning("well_spared_by_guess", doubt).about(names)] if len(doubted) else []),
        ),
    )
    return check(marked, WELLS)


def _ends_in(rivers: Geometries, ends: Floats, half_width_m: Floats | float = 0.0) -> Bools:
    """Whether each river holds one of the ends.

    A bridge, or a well on the bank, is on neither side.
    """
    apart_m = shapely.distance(rivers[:, None], shapely.points(ends))
    return np.asarray((apart_m <= half_width_m).any(axis=1))
