"""Where the liquid of each spill ends up (E 4.2 to 4.4)."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.environment.routes import Routes, join_routes, waters_of
from railrisk.environment.runoff import run_downhill
from railrisk.environment.scenarios import CENTRE, EACH_SPILL, SUBSTANCES, Soils, Spills
from railrisk.parameters.settings import Settings
from railrisk.tables import Table
from railrisk.tables.schemas.network import DRAINAGES, SOILS
from railrisk.tables.schemas.network_environment import (
    LOCAL_INFLOW_COLUMNS,
    SIZES,
    inflow_share_column,
    inflow_tonnes_column,
)
from railrisk.tables.schemas.paths import POSITIONS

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

_PIECE_ROWS = 640


def soaked_in_kg(along_path_kg: Floats, left_on_land_kg: Floats) -> Floats:
    """m_s,tot: the sum of m_s along the path (E formula 8), and the rest where the flow stops."""
    return along_path_kg + left_on_land_kg


def held_above_water_table_kg(
    pool_m2: Floats, D: Floats, L: Floats, h_F: Floats, R_B: Floats, rho: Floats
) -> Floats:
    """m_uZ, the most that the unsaturated soil can hold (E formula 9, with f_V = 1).

    The flow is D metres wide and has run L metres. The water table is h_F metres deep, and the soil
    holds R_B m³/m³. The area of the pool is added, as in U 4.3.2.
    """
    return 1000 * (pool_m2 + D * L) * h_F * R_B * rho


def into_aquifer_kg(m_s_tot: Floats, m_uZ: Floats) -> Floats:
    """m_gZ, what reaches the saturated zone (E formula 10)."""
    return np.maximum(m_s_tot - m_uZ, 0.0)


def in_pieces(rows: Ints) -> list[Ints]:
    """The rows split into at least one piece, and none whose `Fate` takes much memory."""
    return np.array_split(rows, 1 + len(rows) // _PIECE_ROWS)


@dataclass(frozen=True)
class Fate:
    """Where the spilt liquid ends up, per sub-element and scenario.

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
    outlasts_path: Bools
    is_local: Bools

    @cached_property
    def inflow_kg(self) -> Floats:
        """The whole mass that enters surface water."""
        return self.outfall_kg + self.direct_kg + self.run_off_kg


class GroundAndWaters:
    """The ground, drainage and waters around each sub-element, with the what-if values applied."""

    def __init__(self, network: Table, paths: Table | None, settings: Settings) -> None:
        self.spills, self.soils = Spills.of(settings), Soils.of(settings)
        self.routes: Routes = join_routes(network, paths, settings)
        self._read_ground(network, settings)
        # Where the waters downstream are taken at their worst.
        self.without_intervention = np.zeros(len(network), dtype=np.bool_)
        self.local_inflows = {
            column.name: network.numbers(column.name)
            for column in LOCAL_INFLOW_COLUMNS
            if column.name in network.frame
        }
        self.has_local_inflow = np.zeros(len(network), dtype=np.bool_)
        for inflows in self.local_inflows.values():
            self.has_local_inflow |= ~np.isnan(inflows)
        self._own_waters = waters_of(network.frame)
        self._bed_spares_groundwater = settings.flag("track_bed_spares_groundwater")

    def with_water_table(self, settings: Settings) -> "GroundAndWaters":
        shifted = copy(self)
        shifted.water_table_m = self._shifted_water_table(settings)
        return shifted

    def with_ground(self, network: Table, settings: Settings) -> "GroundAndWaters":
        """A copy with the soil, water table and drainage of the same rows in another table."""
        other = copy(self)
        other._read_ground(network, settings)
        vars(other).pop("leads_to_water", None)
        return other

    @cached_property
    def leads_to_water(self) -> Bools:
        """Whether a path, a shore or an outfall leads to water, per sub-element and position."""
        routes = self.routes
        leads: Bools = (routes.reaches_water | (routes.direct_share > 0))[routes.of_spill]
        leads[:, CENTRE] |= self.drainage == DRAINAGES.index("outfall")
        return leads

    def waters(self, rows: Ints) -> Floats:
        """The waters downstream, per row and position.

        They are the network's, or else the path's, and empty if neither gives them.
        """
        own = self._own_waters[rows, None, :]
        of_path = self.routes.downstream[self.routes.of_spill[rows]]
        waters = np.where(np.isnan(own).all(axis=2, keepdims=True), of_path, own)
        waters[self.without_intervention[rows]] = np.nan
        return waters

    def fate(self, rows: Ints) -> Fate:
        """Shares out each spill: to the drainage, the shore, the way downhill and the soil."""
        spills, routes, path = self.spills, self.routes, self.routes.of_spill[rows]
        on_track = np.broadcast_to(np.arange(len(POSITIONS)) == CENTRE, path.shape)
        drainage = self.drainage[rows, None]
        drained = (on_track & (drainage != DRAINAGES.index("none")))[EACH_SPILL]
        has_outfall = (drainage == DRAINAGES.index("outfall"))[EACH_SPILL]

        direct_kg = spills.mass_kg * (routes.direct_share[path][EACH_SPILL] * ~drained)
        is_local = self._replace_by_local_study(direct_kg, rows)
        drained_kg = (spills.mass_kg - direct_kg) * drained
        outfall_kg = drained_kg * (has_outfall & ~is_local)

        on_ground_kg = spills.mass_kg - direct_kg - drained_kg
        flow = run_downhill(on_ground_kg, on_track, path, routes, spills, self.soils)
        run_off_kg = flow.left_kg * (routes.reaches_water[path][EACH_SPILL] & ~is_local)
        track_bed_kg, left_on_land_kg = flow.track_bed_kg, flow.left_kg - run_off_kg
        if not self._bed_spares_groundwater:
            track_bed_kg, left_on_land_kg = 0 * track_bed_kg, left_on_land_kg + track_bed_kg

        h_F = self.water_table_m[rows, None][EACH_SPILL]
        R_B = self.soils.retention[self.soil[rows, None]]
        m_s_tot = soaked_in_kg(flow.soaked_kg, left_on_land_kg)
        m_uZ = held_above_water_table_kg(
            spills.pool_m2, spills.width_m, flow.run_m, h_F, R_B, spills.density_kg_l
        )
        return Fate(
            drainage_kg=drained_kg - outfall_kg,
            outfall_kg=outfall_kg,
            direct_kg=direct_kg,
            track_bed_kg=track_bed_kg,
            film_kg=flow.film_kg,
            run_off_kg=run_off_kg,
            soil_kg=np.minimum(m_s_tot, m_uZ),
            aquifer_kg=into_aquifer_kg(m_s_tot, m_uZ),
            run_m=flow.run_m,
            outlasts_path=flow.left_kg > 0,
            is_local=np.broadcast_to(is_local, direct_kg.shape),
        )

    def _read_ground(self, network: Table, settings: Settings) -> None:
        # The same soil lies above and in the aquifer, except at the worst end of an assumed one.
        self.soil = self.aquifer_soil = network.codes("soil", SOILS)
        self._given_water_table_m = network.numbers("water_table_m")
        self.water_table_m = self._shifted_water_table(settings)
        everywhere = settings.word("drainage_everywhere")
        self.drainage = (
            np.full(len(network), DRAINAGES.index(everywhere))
            if everywhere in DRAINAGES
            else network.codes("drainage", DRAINAGES)
        )

    def _shifted_water_table(self, settings: Settings) -> Floats:
        return np.maximum(self._given_water_table_m + settings.number(WATER_TABLE_SHIFT), 0.0)

    def _replace_by_local_study(self, direct: Floats, rows: Ints) -> Bools:
        """Writes a local study's inflows into `direct` and tells where. Tonnes win over a share."""
        if not self.local_inflows:
            return np.zeros((1,) * direct.ndim, dtype=np.bool_)
        local = np.full(direct.shape, np.nan)
        for p, position in enumerate(POSITIONS):
            if (share := self.local_inflows.get(inflow_share_column(position))) is not None:
                local[:, p] = share[rows][EACH_SPILL] * self.spills.mass_kg
            for s, z in np.ndindex(len(SUBSTANCES), len(SIZES)):
                name = inflow_tonnes_column(position, SUBSTANCES[s], SIZES[z])
                if (tonnes := self.local_inflows.get(name)) is not None:
                    given = ~np.isnan(tonnes[rows])
                    local[given, p, s, z] = 1000 * tonnes[rows][given, None]
        is_local: Bools = ~np.isnan(local)
        np.copyto(direct, np.minimum(local, self.spills.mass_kg), where=is_local)
        return is_local
