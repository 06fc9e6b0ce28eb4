"""Watercourses and lakes from GIS layers, by their geometry and attributes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.resources import load_toml
from railrisk.core.text import listed, plural, say, some_of
from railrisk.files.layers import Geometries, Layer
from railrisk.prepare.tracing.shores import enclosed, outside, strips
from railrisk.prepare.tracing.water_kinds import water_kinds
from railrisk.tables.schemas.paths import WATERCOURSES

CLASSES = (*WATERCOURSES, "lake")
BROOK, RIVER, LAKE = (CLASSES.index(name) for name in ("brook", "river", "lake"))
_COLLECTION = shapely.GeometryType.GEOMETRYCOLLECTION
_AXIS_WIDTH_M = 1.0


@dataclass(frozen=True)
class WaterLayers:
    """The watercourses and lakes of all layers, sorted by what they are.

    `classes` (positions in `CLASSES`), `width_m`, `culverted` and `guessed` belong to `lines`. A
    line of the class lake is an axis through one. `ponds` are too small to count as a lake.
    `river_areas` are watercourses drawn by their banks. The class of `guessed` lines and of the
    `guessed_areas` is not known. `bare_lines` stand for waters whose area is lacking.
    """

    lines: Geometries
    classes: Ints
    width_m: Floats
    culverted: Bools
    guessed: Bools
    lakes: Geometries
    ponds: Geometries
    river_areas: Geometries
    area_classes: Ints
    guessed_areas: Geometries
    bare_lines: Geometries
    messages: tuple[Message, ...]


def water_layers(layers: Sequence[Layer], default_class: str = "river") -> WaterLayers:
    """Sorts the layers' features into watercourses and lakes.

    A line without a class gets `default_class`, and an area without one is a lake.
    """
    if default_class not in WATERCOURSES:
        message = say("There is no class of watercourse '{name}'.", name=default_class)
        raise InputError(
            Problem(message, say("Use {classes}.", classes=listed(WATERCOURSES, either=True)))
        )
    if not layers:
        raise InputError(
            Problem(say("No waters are given."), say("Give a layer of rivers or lakes."))
        )
    rules = load_toml("environment/tracing.toml")
    messages: list[Message] = []
    parts = pd.concat([_parts(layer, messages) for layer in layers], ignore_index=True)
    messages += _of_words(parts)
    parts = parts[parts["is_line"] | ~parts["culverted"]]

    def shapes(*kinds: str, line: bool) -> Geometries:
        chosen = parts["kind"].isin(kinds) & (parts["is_line"] == line)
        return parts["shape"][chosen].to_numpy(dtype=object)

    islands, shores = shapes("island", line=True), shapes("lake", line=True)
    standing = np.concatenate([shapes("lake", "", line=False), enclosed(shores, islands)])
    # Lakes come cut at cantonal borders, and the pieces are one water.
    standing = shapely.get_parts(shapely.disjoint_subset_union_all(standing))
    large = shapely.area(standing) >= rules["least_lake_m2"]
    flowing = parts[~parts["is_line"] & parts["kind"].isin([*WATERCOURSES, "banks", "flowing"])]
    banks = shapes("banks", line=True)
    between_banks = enclosed(banks, islands)
    open_banks = outside(banks, between_banks)
    rivers = np.concatenate([between_banks, strips(open_banks)])
    river_areas = np.concatenate([flowing["shape"].to_numpy(), rivers])
    area_classes = np.append(_codes(flowing["kind"], RIVER), np.full(len(rivers), RIVER))
    bare = outside(np.concatenate([shores, shapes("axis", line=True)]), standing)

    lines = parts[parts["is_line"] & parts["kind"].isin([*WATERCOURSES, "flowing", "axis", ""])]
    lines = _sized(lines, river_areas[area_classes == RIVER], messages)
    guessed = lines["kind"].isin(["", "flowing"])
    guessed_areas = parts[~parts["is_line"] & (parts["kind"] == "")]
    messages += _of_defaults(lines["file"][guessed], guessed_areas["file"], default_class)
    classes = _codes(lines["kind"].replace("axis", "lake"), CLASSES.index(default_class))
    by_class = np.array([*(rules["line_width_m"][water] for water in WATERCOURSES), _AXIS_WIDTH_M])
    return WaterLayers(
        lines=lines["shape"].to_numpy(),
        classes=classes,
        width_m=np.where(lines["width_m"] > 0, lines["width_m"], by_class[classes]),
        culverted=lines["culverted"].to_numpy(dtype=np.bool_),
        guessed=guessed.to_numpy(dtype=np.bool_),
        lakes=np.concatenate([standing[large], strips(bare)]),
        ponds=standing[~large],
        river_areas=river_areas,
        area_classes=area_classes,
        guessed_areas=guessed_areas["shape"].to_numpy(),
        bare_lines=np.concatenate([bare, open_banks]),
        messages=tuple(messages),
    )


def _codes(kinds: "pd.Series[str]", otherwise: int) -> Ints:
    codes = pd.Index(CLASSES).get_indexer(pd.Index(kinds))
    return np.where(codes < 0, otherwise, codes)


def _sized(lines: pd.DataFrame, rivers: Geometries, messages: list[Message]) -> pd.DataFrame:
    """Gives a class to the watercourses without a size.

    swissTLM3D gives no size. The method tells it by name and GEWISS number (E 4.3.8).
    """
    unsized = np.flatnonzero(lines["kind"] == "flowing")
    shapes, kinds = lines["shape"].to_numpy()[unsized], lines["kind"].to_numpy(object, copy=True)
    numbered = lines["numbered"].to_numpy()[unsized]
    kinds[unsized[numbered == 0]] = "brook"
    if len(rivers):
        kinds[unsized[numbered == 1]] = "stream"
        middles = shapely.line_interpolate_point(shapes, 0.5, normalized=True)
        kinds[unsized[shapely.STRtree(middles).query(rivers, predicate="intersects")[1]]] = "river"
    if (kinds[unsized] != "flowing").any():
        text = say(
            "A watercourse without a class is a small brook if it has neither name nor GEWISS "
            "number. Any other is a river within the river areas that are given, and a named brook"
            " elsewhere."
        )
        messages.append(assumption("watercourses_sized", text))
    return lines.assign(kind=kinds)


def _parts(layer: Layer, messages: list[Message]) -> pd.DataFrame:
    """A row per single line or polygon."""
    name = layer.source.name
    shapes, feature = shapely.make_valid(layer.geometries), np.arange(len(layer.geometries))
    # Mending an outline can nest a multi-part geometry in a collection.
    for _ in range(2):
        shapes, whole = shapely.get_parts(shapes, return_index=True)
        feature = feature[whole]
    dimension = shapely.get_dimensions(shapes)
    usable = (dimension > 0) & (dimension == shapely.get_dimensions(layer.geometries)[feature])
    usable |= (dimension > 0) & (shapely.get_type_id(layer.geometries)[feature] == _COLLECTION)
    if not usable.any():
        message = say("The layer has neither lines nor areas.")
        raise InputError(
            Problem(message, say("Give watercourses as lines and lakes as areas."), name)
        )
    parts: pd.DataFrame = water_kinds(layer).iloc[feature[usable]]
    parts = parts.assign(shape=shapes[usable], is_line=dimension[usable] == 1)
    messages += layer.messages
    if left_out := len(layer.geometries) - len(set(feature[usable].tolist())):
        messages.append(
            warning(
                "water_features_left_out",
                plural(
                    "{count} feature is neither line nor area and is left out.",
                    "{count:,} features are neither line nor area and are left out.",
                    left_out,
                ),
            ).about(name)
        )
    return parts.assign(file=name)


def _of_words(parts: pd.DataFrame) -> Iterator[Message]:
    for file, own in parts.groupby("file", sort=False):
        if len(words := own["word"][own["kind"].isin(["pipe", "land"])]):
            text = plural(
                "{count} feature is a closed pipe or no open water, and takes no spill: {words}.",
                "{count:,} features are closed pipes or no open water, and take no spill: {words}.",
                len(words),
                words=some_of(word or say("no tag for water") for word in words.unique()),
            )
            yield assumption("not_open_water", text).about(str(file))
        if len(words := own["word"][(own["kind"] == "") & (own["word"] != "")]):
            text = plural(
                "The class of {count} feature is not known: {words}. It is taken as open water; "
                "remove it if it is none.",
                "The class of {count:,} features is not known: {words}. They are taken as open "
                "water; remove those that are none.",
                len(words),
                words=some_of(words.unique()),
            )
            yield warning("water_class_unknown", text).about(str(file))
        if len(words := own["course"][(own["course"] != "") & ~own["culverted"]]):
            text = plural(
                "For {count} feature it is unclear whether it is covered: {words}. It is taken "
                "as open water.",
                "For {count:,} features it is unclear whether they are covered: {words}. They are "
                "taken as open water.",
                len(words),
                words=some_of(words.unique()),
            )
            yield warning("water_course_unknown", text).about(str(file))


def _of_defaults(
    line_files: "pd.Series[str]", area_files: "pd.Series[str]", default_class: str
) -> Iterator[Message]:
    if len(line_files):
        text = plural(
            "{count} line has no known class and is given the class {default}. An "
            "attribute 'class' with {classes} sets it.",
            "{count:,} lines have no known class and are given the class {default}. An "
            "attribute 'class' with {classes} sets it.",
            len(line_files),
            default=default_class,
            classes=listed(WATERCOURSES, either=True),
        )
        yield assumption("lines_without_class", text).about(", ".join(line_files.unique()))
    if len(area_files):
        text = plural(
            "{count} area has no known class and is taken as a lake.",
            "{count:,} areas have no known class and are taken as lakes.",
            len(area_files),
        )
        yield assumption("areas_without_class", text).about(", ".join(area_files.unique()))
