"""The scenarios, outcomes and curves of any rows of the network, as tables for a reader."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railrisk.core.arrays import Floats, Ints
from railrisk.environment.damage import Damage
from railrisk.environment.fate import DESTINATIONS
from railrisk.environment.packing import Pairs
from railrisk.environment.scales import Water
from railrisk.environment.scenarios import COUNT, OIL, SUBSTANCE_OF, Frequencies, scenario_table
from railrisk.environment.surface import STAGES, polluted, successful_stages
from railrisk.screening.curves import ALL_SUBSTANCES, curve_table
from railrisk.screening.segments import Block, Segments
from railrisk.tables import Table

CURVE_COLUMNS = ("segment", "indicator", "substance", "index", "frequency", "damage", "unit")


@dataclass(frozen=True)
class ScenarioTables:
    network: Table
    segments: Segments
    damage: Damage
    frequencies: Frequencies

    def curves(self, block: Block, waters: Iterable[Water]) -> pd.DataFrame:
        of_scenario = self.frequencies.of(block.rows)
        parts = []
        for water, found in self.damage.indices(block.rows, dict.fromkeys(waters, 0.0)).items():
            pairs = Pairs.pack(found, 0, len(block.rows))
            frequency = of_scenario.take(pairs.cell) * pairs.chance
            curves = curve_table(
                self.segments, block, pairs.index, frequency, pairs.columns, "index"
            )
            parts.append(self._with_quantity(curves, water).assign(indicator=water))
        return pd.concat(parts, ignore_index=True)[list(CURVE_COLUMNS)]

    def scenarios(self, rows: Ints) -> pd.DataFrame:
        """The table of all 54 scenarios of each row.

        `surface_index` is the index without an intervention.
        """
        fate = self.damage.surroundings.fate(rows)
        table = self._scenario_rows(rows, *np.divmod(np.arange(len(rows) * COUNT), COUNT))
        masses = {name: getattr(fate, name).ravel() for name in DESTINATIONS}
        spilt_kg = np.broadcast_to(self.damage.surroundings.spills.mass_kg, fate.run_m.shape)
        surface_index, ground_index = np.zeros((2, len(rows), COUNT))
        for substance, scale in self.damage.scales["surface"].items():
            own = substance == SUBSTANCE_OF
            inflow_kg = fate.inflow_kg.reshape(-1, COUNT)[:, own]
            surface_index[:, own] = scale.index(
                polluted(substance, inflow_kg, self.damage.settings)
            )
        for found in self.damage.indices(rows, {"ground": 0.0})["ground"]:
            ground_index[found.row, found.scenario] = found.index
        return table.assign(
            spilt_kg=spilt_kg.ravel(),
            **masses,
            run_m=fate.run_m.ravel(),
            inflow_kg=fate.inflow_kg.ravel(),
            local_inflow=fate.is_local.ravel(),
            surface_index=surface_index.ravel(),
            ground_index=ground_index.ravel(),
        )

    def outcomes(self, rows: Ints, water: Water) -> pd.DataFrame:
        """The pairs of a curve. `intervention` names the waters on which oil was removed."""
        names = pd.Index([successful_stages(successes) for successes in range(1 << len(STAGES))])
        parts = []
        for found in self.damage.indices(rows, {water: 0.0})[water]:
            table = self._scenario_rows(rows, found.row, found.scenario)
            frequency = table.pop("frequency") * found.chance
            intervention = names.take(found.successes)
            parts.append(
                table.assign(intervention=intervention, frequency=frequency, index=found.index)
            )
        outcomes = pd.concat(parts, ignore_index=True)
        return self._with_quantity(outcomes[outcomes["frequency"] > 0], water)

    def _scenario_rows(self, rows: Ints, among_rows: Ints, scenario: Ints) -> pd.DataFrame:
        row, frame = rows[among_rows], self.network.frame
        return pd.DataFrame(
            {
                "segment": frame["segment"].array.take(row),
                "id": frame["id"].array.take(row),
                "weight": self.segments.weights[row],
                **{name: words.array.take(scenario) for name, words in scenario_table().items()},
                "frequency": self.frequencies.of(rows).reshape(-1, COUNT)[among_rows, scenario],
            }
        )

    def _with_quantity(self, table: pd.DataFrame, water: Water) -> pd.DataFrame:
        """Adds `damage` and `unit`; empty where a curve mixes areas and volumes."""
        scales = dict(self.damage.scales[water])
        if water == "ground":
            scales[ALL_SUBSTANCES] = scales[OIL]
        index, substance = table["index"].to_numpy(), table["substance"]
        damage: Floats = np.full(len(table), np.nan)
        for name, scale in scales.items():
            own = (substance == name).to_numpy()
            damage[own] = scale.quantity(index[own])
        units = substance.map({name: scale.unit.english for name, scale in scales.items()}).astype(
            "str"
        )
        return table.assign(damage=damage, unit=units).reset_index(drop=True)
