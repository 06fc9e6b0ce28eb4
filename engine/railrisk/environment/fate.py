"""Where the liquid of each spill ends up (E 4.2 to 4.4)."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railrisk.arrays import Bools, Floats, Ints
from railrisk.environment.routes import Routes, join_routes, waters_of
from railrisk.environment.scenarios import (
    CENTRE,
    MOISTURES,
    SHAPE,
    SUBSTANCES,
    Spills,
    by_words,
)
from railrisk.schemas.network import DRAINAGES, SOILS
from railrisk.schemas.network_environment import (
    LOCAL_INFLOW_COLUMNS,
    SIZES,
    inflow_share_column,
    inflow_tonnes_column,
)
from railrisk.schemas.paths import POSITIONS
from railrisk.settings import Settings
from railrisk.tables import Table

# Each kilogram of a spill is in exactly one of these fields of `Fate`.
DESTINATIONS = (
    "drainage_kg",
    "outfall_kg",
    "direct_kg",
    "track_bed_kg",
    "film_kg",
    "run_off_kg",
    "soil_kg",
    "aquifer_kg",
)

# It moves mass between `soil_kg` and `aquifer_kg`, and so means nothing to surface water.
WATER_TABLE_SHIFT = "water_table_shift_m"

_PER_SPILL = (..., None, None, None)


@dataclass(frozen=True)
class Fate:
    """Per sub-element and scenario.

    `drainage_kg` is held by a basin or sent to an infiltration works, and `soil_kg` is held above
    the water table. `direct_kg` is the inflow of a local study where `is_local`.
    """

    drainage_kg: Floats
    outfall_kg: Floats
    direct_kg: Floats
    track_bed_kg: Floats
    film_kg: Floats
    run_off_kg: Floats
    soil_kg: Floats
    aquifer_kg: Floats
    run_m: Floats
    is_local: Bools

    @property
    def inflow_kg(self) -> Floats:
        """All that enters surface water."""
        return self.outfall_kg + self.direct_kg + self.run_off_kg


@dataclass(frozen=True)
class _Flow:
    """What the way downhill takes from the mass that starts on it."""

    track_bed_kg: Floats
    film_kg: Floats
    soaked_kg: Floats
    left_kg: Floats
    run_m: Floats


class Ground:
    """The surroundings of a network's sub-elements, with the what-if values applied."""

    def __init__(self, network: Table, paths: Table | None, settings: Settings) -> None:
        self.spills = Spills.of(settings)
        self.routes: Routes = join_routes(network, paths, settings)
        self.soil = network.codes("soil", SOILS)
        self._given_water_table_m = network.numbers("water_table_m")
        self.water_table_m = self._shifted_water_table(settings)
        everywhere = settings.word("drainage_everywhere")
        self.drainage = (
            np.full(len(network), DRAINAGES.index(everywhere))
            if everywhere in DRAINAGES
            else network.codes("drainage", DRAINAGES)
        )
        self.local_inflows = {
            column.name: network.numbers(column.name)
            for column in LOCAL_INFLOW_COLUMNS
            if column.name in network.frame
        }
        self.has_local_inflow = np.zeros(len(network), dtype=np.bool_)
        for inflows in self.local_inflows.values():
            self.has_local_inflow |= ~np.isnan(inflows)
        self._own_waters = waters_of(network.frame)
        self._bed_kg = settings.number("track_bed_holds_l") * self.spills.density_kg_l
        self._retention = by_words(settings, "soil_retention", MOISTURES, SOILS).T

    def with_water_table(self, settings: Settings) -> "Ground":
        shifted = copy(self)
        shifted.water_table_m = self._shifted_water_table(settings)
        return shifted

    @cached_property
    def leads_to_water(self) -> Bools:
        """Per sub-element and position: whether a path, a shore or an outfall does."""
        routes = self.routes
        leads: Bools = (routes.reaches_water | (routes.direct_share > 0))[routes.of_spill]
        leads[:, CENTRE] |= self.drainage == DRAINAGES.index("outfall")
        return leads

    def waters(self, rows: Ints) -> Floats:
        """Downstream, per row and position: the network's, or else the path's; empty if neither."""
        own = self._own_waters[rows, None, :]
        of_path = self.routes.downstream[self.routes.of_spill[rows]]
        return np.where(np.isnan(own).all(axis=2, keepdims=True), of_path, own)

    def fate(self, rows: Ints) -> Fate:
        spills, path = self.spills, self.routes.of_spill[rows]
        on_track = np.arange(len(POSITIONS)) == CENTRE
        drained = ((self.drainage[rows, None] != DRAINAGES.index("none")) & on_track)[_PER_SPILL]
        to_outfall = (self.drainage[rows, None] == DRAINAGES.index("outfall"))[_PER_SPILL]
        direct = np.empty((len(rows), *SHAPE))
        direct[:] = spills.mass_kg * (self.routes.direct_share[path][_PER_SPILL] * ~drained)
        is_local = self._replace_by_local_study(direct, rows)
        rest = spills.mass_kg - direct
        in_drain = rest * drained
        outfall = in_drain * (to_outfall & ~is_local)

        flow = self._flow(rest - in_drain, path)
        run_off = flow.left_kg * (self.routes.reaches_water[path][_PER_SPILL] & ~is_local)
        soaked = flow.soaked_kg + (flow.left_kg - run_off)
        # E formula 9, with the pool's own area.
        m3_per_m2 = self.water_table_m[rows, None] * self._retention[self.soil[rows]]
        wetted_m2 = spills.pool_m2 + spills.width_m * flow.run_m
        capacity = wetted_m2 * (1000 * spills.density_kg_l * m3_per_m2[:, None, None, None, :])
        held = np.minimum(soaked, capacity)
        return Fate(
            drainage_kg=in_drain - outfall,
            outfall_kg=outfall,
            direct_kg=direct,
            track_bed_kg=flow.track_bed_kg,
            film_kg=flow.film_kg,
            run_off_kg=run_off,
            soil_kg=held,
            aquifer_kg=soaked - held,
            run_m=flow.run_m,
            is_local=np.broadcast_to(is_local, direct.shape),
        )

    def _shifted_water_table(self, settings: Settings) -> Floats:
        return np.maximum(self._given_water_table_m + settings.number(WATER_TABLE_SHIFT), 0.0)

    def _replace_by_local_study(self, direct: Floats, rows: Ints) -> Bools:
        """Writes a local study's inflows into `direct` and tells where. Tonnes win over a share."""
        if not self.local_inflows:
            return np.zeros((1,) * direct.ndim, dtype=np.bool_)
        local = np.full((*direct.shape[:-1], 1), np.nan)
        for p, position in enumerate(POSITIONS):
            if (share := self.local_inflows.get(inflow_share_column(position))) is not None:
                local[:, p] = share[rows][_PER_SPILL] * self.spills.mass_kg
            for s, z in np.ndindex(len(SUBSTANCES), len(SIZES)):
                name = inflow_tonnes_column(position, SUBSTANCES[s], SIZES[z])
                if (tonnes := self.local_inflows.get(name)) is not None:
                    given = ~np.isnan(tonnes[rows])
                    local[given, p, s, z, 0] = 1000 * tonnes[rows][given]
        is_local: Bools = ~np.isnan(local)
        np.copyto(direct, np.minimum(local, self.spills.mass_kg), where=is_local)
        return is_local

    def _flow(self, mass_kg: Floats, path: Ints) -> _Flow:
        """E formulas 1 to 3, for all stretches at once.

        A stretch is run over in the proportion in which the mass outlasts what lies before it.
        """
        bed = np.zeros_like(mass_kg)
        bed[:, CENTRE] = np.minimum(mass_kg[:, CENTRE], self._bed_kg)
        flow = _Flow(bed, np.zeros_like(bed), np.zeros_like(bed), mass_kg - bed, np.zeros_like(bed))
        moving = np.nonzero(self.routes.stretch_count[path])
        if not len(moving[0]):
            return flow
        counts = self.routes.stretch_count[path[moving]]
        starts = np.cumsum(counts) - counts
        last = starts + counts - 1
        at = np.repeat(self.routes.first_stretch[path[moving]] - starts, counts)
        at += np.arange(len(at))
        way, spills = self.routes.stretches, self.spills
        film_kg_per_l = spills.width_m * spills.density_kg_l
        soak_kg_per_l_s = film_kg_per_l * spills.duration_s

        film = way.film[at][_PER_SPILL] * film_kg_per_l
        soak = way.soak[at, None, None, :] * soak_kg_per_l_s
        crossed = way.past_track[at] & np.repeat(moving[1] != CENTRE, counts)
        setting_out = flow.left_kg[moving]
        arriving = np.repeat(setting_out, counts, axis=0)
        arriving -= way.soak_before[at, None, None, :] * soak_kg_per_l_s
        arriving -= way.film_before[at][_PER_SPILL] * film_kg_per_l
        crossing = crossed.copy()
        crossing[1:] &= ~crossed[:-1]
        crossing[starts] = crossed[starts]
        across = tuple(axis[crossed[last]] for axis in moving)
        bed[across] = np.clip(arriving[crossing], 0.0, self._bed_kg)
        arriving -= crossed[_PER_SPILL] * self._bed_kg
        np.maximum(arriving, 0.0, out=arriving)

        takes = np.maximum(film + soak, np.finfo(np.float64).tiny)
        flow.left_kg[moving] = np.maximum(arriving[last] - takes[last], 0.0)
        run = np.minimum(arriving, takes, out=arriving)
        run /= takes
        flow.film_kg[moving] = np.add.reduceat(run * film, starts)
        flow.soaked_kg[moving] = np.add.reduceat(run * soak, starts)
        flow.run_m[moving] = np.add.reduceat(run * way.length_m[at][_PER_SPILL], starts)
        return flow
