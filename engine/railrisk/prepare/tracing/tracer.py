"""Traces the three spills of every sub-element of a network."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import joined, say
from railrisk.files.cut_short import is_cut_short
from railrisk.files.layers import Layer
from railrisk.files.rasters import Raster
from railrisk.parameters.settings import Settings
from railrisk.prepare.tracing.banks import Banks
from railrisk.prepare.tracing.doubts import water_doubts, with_doubts
from railrisk.prepare.tracing.downstream import Downstream
from railrisk.prepare.tracing.flat_ground import FLAT_GROUND_RULE, flat_reaches
from railrisk.prepare.tracing.heights import height_notices
from railrisk.prepare.tracing.notices import trace_notices
from railrisk.prepare.tracing.origins import OpenLine
from railrisk.prepare.tracing.plausibility import implausible_terrain, without_waters
from railrisk.prepare.tracing.reaches import Landscape, SoilMap
from railrisk.prepare.tracing.terrain import Terrain, terrains_of
from railrisk.prepare.tracing.water_layers import water_layers
from railrisk.tables import Table
from railrisk.tables.concerns import for_water
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import SOILS
from railrisk.tables.schemas.paths import PATH_ENDS, POSITIONS, flat_ground_notices

# Takes the sub-elements that are done, and their total.
Progress = Callable[[int, int], object]

# Sub-elements are traced square by square, so that few tiles and waters are needed at a time.
_SQUARE_M = 10_000
_BATCH = 1000
_DECIMALS = {"length_m": 4, "slope_deg": 6, "terrain_cell_m": 1} | dict.fromkeys(
    ("brook_m", "stream_m", "river_m", "x_from", "y_from", "x_to", "y_to"), 1
)


@dataclass(frozen=True, eq=False, repr=False)
class TracedPaths(HasProvenance):
    """The traced paths of the spills, with their provenance.

    `paths` is the table that the environmental screening takes.
    """

    paths: pd.DataFrame
    provenance: Provenance

    def __repr__(self) -> str:
        ends = ", ".join(f"{count:,} {end}" for end, count in self.paths_per_end.items() if count)
        return f"<TracedPaths: {ends}; {len(self.messages)} notices>"  # not for people

    @property
    def paths_per_end(self) -> dict[str, int]:
        counts = self.paths["end"].value_counts()
        return {end: int(counts.get(end, 0)) for end in PATH_ENDS}


def trace(
    network: Table,
    rasters: Sequence[Raster],
    waters: Sequence[Layer],
    soils: Layer | None,
    settings: Settings,
    *,
    water_class: str = "river",
    allow_gaps: bool = False,
    flat_ground: bool = False,
    progress: Progress | None = None,
) -> TracedPaths:
    """Traces the spills of a network that was checked against `TRACED_NETWORK`."""
    _demand_terrain_or_rule(rasters, flat_ground)
    track, terrains = OpenLine(network), terrains_of(rasters)
    terrain_of = np.zeros(len(track.rows), dtype=np.intp)
    if terrains:
        terrain_of = _covering_terrain(track, terrains, allow_gaps)
    layers = water_layers(waters, water_class)
    landscape = Landscape(
        track,
        terrains,
        Banks(layers),
        Downstream(layers, terrains, track.centres),
        None if soils is None else SoilMap(soils),
        settings.number("least_flow_slope_deg"),
    )
    height_m = np.full(len(track.rows), np.nan)
    traced = _paths_table(network, _pieces(landscape, terrain_of, height_m, progress))
    _refuse_only_voids(traced, terrains)
    unmapped = without_waters(track, landscape.banks) | is_cut_short(layers.messages)
    paths = _with_unknown_inflow(traced, track.ids[unmapped])
    doubts = [
        *water_doubts(paths, landscape),
        *(implausible_terrain(paths, track, height_m) if terrains else ()),
    ]

    layers_used = [*waters, *([] if soils is None else [soils])]
    messages = [
        *track.messages,
        *(notice for raster in rasters for notice in raster.messages),
        *layers.messages,
        *(() if soils is None else soils.messages),
        *trace_notices(traced, landscape, track.ids[terrain_of < 0]),
        *(doubt.message for doubt in doubts),
        *(() if terrains else [FLAT_GROUND_RULE]),
        *flat_ground_notices(paths["end"]),
    ]
    provenance = for_water(Provenance.of(settings, [network])).with_messages(messages)
    used = [*(r.source for r in rasters if r.counts), *(a.source for a in layers_used)]
    sources = tuple(dict.fromkeys([*provenance.sources, *used]))
    return TracedPaths(with_doubts(paths, doubts), replace(provenance, sources=sources))


def _with_unknown_inflow(paths: pd.DataFrame, ids: "pd.Series[str]") -> pd.DataFrame:
    """Leaves the inflow unknown for the dry paths of these sub-elements.

    Where the waters are not mapped, a path that meets none is not known to be dry.
    """
    wet = (
        paths["ends_in_water"].eq("yes").groupby([paths["id"], paths["position"]]).transform("any")
    )
    unknown = paths["id"].isin(ids) & ~wet
    names = ("direct_share", "ends_in_water")
    return paths.assign(**{name: paths[name].mask(unknown) for name in names})


def _demand_terrain_or_rule(rasters: Sequence[Raster], flat_ground: bool) -> None:
    if rasters and flat_ground:
        message = say("Flat ground is assumed although a terrain model is given.")
        raise InputError(Problem(message, say("Choose one of the two.")))
    if not rasters and not flat_ground:
        remedy = say("Give a terrain model, or assume flat ground where it is so.")
        raise InputError(Problem(say("No terrain is given."), remedy))


def _covering_terrain(track: OpenLine, terrains: Sequence[Terrain], allow_gaps: bool) -> Ints:
    """For each sub-element, the first terrain with its height, or else under it; -1 if none."""
    under = np.full(len(track.rows), -1)
    for number, terrain in reversed(list(enumerate(terrains))):
        covered = terrain.covers(terrain.places(track.centres))
        contested = np.flatnonzero(covered & (under >= 0))
        covered[contested] = ~np.isnan(terrain.heights(track.centres[contested]))
        under[covered] = number
    files = _labels(terrains)
    outside = np.flatnonzero(under < 0)
    if len(outside) == len(under) or (len(outside) and not allow_gaps):
        (west, south), (east, north) = np.percentile(track.centres[outside], [0, 100], axis=0)
        message = say(
            "The terrain does not cover the line: {outside:,} of {total:,} sub-elements "
            "lie outside it (first: {id}), within E {west:.0f} to {east:.0f} and N "
            "{south:.0f} to {north:.0f}.",
            outside=len(outside),
            total=len(under),
            id=track.ids.iloc[outside[0]],
            west=west,
            east=east,
            south=south,
            north=north,
        )
        remedy = say("Give terrain for that area, and check its reference system.")
        if len(outside) < len(under):
            remedy = joined(
                [remedy, say("Or allow gaps, so that their paths are marked as unknown.")]
            )
        raise InputError(Problem(message, remedy, files))
    return under


def _refuse_only_voids(paths: pd.DataFrame, terrains: Sequence[Terrain]) -> None:
    if (
        paths["end"].isin(["void", "edge"]).all()
        and (paths["end"] == "void").any()
        and not paths["length_m"].any()
    ):
        message = say("The terrain does not cover the line: it has only voids under it.")
        told = height_notices([tile for terrain in terrains for tile in terrain.tiles])
        causes = dict.fromkeys(notice.text for notice in told if notice.level == "warning")
        remedy = say("Give a terrain model with heights there.")
        raise InputError(Problem(joined([message, *causes]), remedy, _labels(terrains)))


def _labels(terrains: Sequence[Terrain]) -> str:
    return ", ".join(dict.fromkeys(terrain.label for terrain in terrains))


def _pieces(
    landscape: Landscape, terrain_of: Ints, height_m: Floats, progress: Progress | None
) -> Iterator[pd.DataFrame]:
    """Writes the height of the ground under each sub-element into `height_m`."""
    track, done = landscape.track, 0
    origins = track.origins
    for batch in _batches(track, terrain_of):
        if landscape.terrains:
            piece = landscape.reaches(max(terrain_of[batch[0]], 0), origins[batch].reshape(-1, 2))
            starts = piece.pop("height_m").to_numpy()[piece["order"].to_numpy() == 1]
            height_m[batch] = starts[POSITIONS.index("centre") :: len(POSITIONS)]
        else:
            piece = flat_reaches(landscape, origins[batch])
        if terrain_of[batch[0]] < 0:
            # Outside every terrain, the spills end at the edge where they start.
            piece["terrain_cell_m"] = np.nan
        within, position = np.divmod(piece.pop("spill").to_numpy(), len(POSITIONS))
        yield piece.assign(row=track.rows[batch[within]], position=position)
        done += len(batch)
        if progress is not None:
            progress(done, len(terrain_of))


def _batches(track: OpenLine, terrain_of: Ints) -> Iterator[Ints]:
    keys = pd.DataFrame(track.centres // _SQUARE_M).assign(terrain=terrain_of)
    for members in keys.groupby(list(keys.columns)).indices.values():
        for start in range(0, len(members), _BATCH):
            yield np.asarray(members[start : start + _BATCH], dtype=np.intp)


def _paths_table(network: Table, pieces: Iterable[pd.DataFrame]) -> pd.DataFrame:
    coded = pd.concat(pieces).sort_values(["row", "position", "order"], ignore_index=True)
    for name, decimals in _DECIMALS.items():
        coded[name] = coded[name].round(decimals)

    def words(name: str, choices: Sequence[str]) -> Any:
        codes = coded[name].fillna(-1).to_numpy(dtype=np.intp)
        return pd.array(list(choices), dtype="str").take(codes, allow_fill=True)

    # A release on the track does not cross it by leaving it.
    coded["crosses_track"] &= (coded["position"] != POSITIONS.index("centre")) | (
        coded["order"] > 1
    )
    paths = coded.drop(columns=["row", "position"]).assign(
        soil=words("soil", SOILS),
        end=words("end", tuple(PATH_ENDS)),
        **{flag: words(flag, ("no", "yes")) for flag in ("crosses_track", "ends_in_water", "lake")},
    )
    paths.insert(0, "id", network.frame["id"].array.take(coded["row"].to_numpy()))
    paths.insert(1, "position", words("position", POSITIONS))
    return paths.assign(illustrative="yes") if network.illustrative else paths
