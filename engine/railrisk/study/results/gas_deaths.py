"""The deaths to expect from one release at one place, beside those by the official lethalities."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import Text, joined, say
from railrisk.gas.around import deaths_by_ring
from railrisk.gas.bearing import placed
from railrisk.gas.centre_line import LETHALITY_LEVELS
from railrisk.gas.presets import nearest_branch
from railrisk.gas.scenario import Scenario
from railrisk.gas.screening import LEAKS, WEATHERS, branch_release
from railrisk.gas.words import show_distance
from railrisk.parameters.settings import Settings
from railrisk.personnel.trees import official_chlorine_lethalities
from railrisk.study.model import Study
from railrisk.study.release import WIND_DIRECTIONS
from railrisk.study.results.gas import footprint, gas_result, lethality_grids, lethality_rings
from railrisk.study.results.gas_figures import ExpectedDeaths
from railrisk.study.results.gas_people import People, known_reach_m, people_at
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import NETWORK, RING_BOUNDS_M, RING_RADII_M

_WHO_COUNTS = say(
    "The deaths are those among residents, workers and people on platforms, present and indoors as "
    "in the screening. Nobody flees or is evacuated, and passengers in trains are left out."
)


def expected_deaths(study: Study, row: int, scenario: Scenario | None = None) -> ExpectedDeaths:
    """The expected deaths of a toxic release, by default the study's, at this sub-element.

    May raise InputError.
    """
    release, network = study.release, study.network_for(NETWORK)
    scenario = scenario or Scenario.of(release.values())
    people, reach = people_at(study, row, release.period), known_reach_m(study)
    by_wind, *at_ends = _by_wind_and_ring(scenario, people)
    in_tunnel = network.frame["track_type"].iloc[row] == "tunnel"
    branch, official = _official(scenario, people, in_tunnel)

    rings = pd.DataFrame({"inner_m": RING_BOUNDS_M.values(), "outer_m": RING_BOUNDS_M.keys()})
    counted = {
        "people_outdoor": people.in_rings[0],
        "people_indoor": people.in_rings[1],
        "deaths": by_wind.mean(axis=0)[:-1],
        "official_deaths": official,
    }
    unknown = (rings["outer_m"] > reach[row]) & (people.in_rings.sum(axis=0) == 0)
    rings = rings.assign(**{name: np.where(unknown, np.nan, v) for name, v in counted.items()})
    low, high = (np.where(unknown.all(), np.nan, end.sum(axis=1)) for end in at_ends)

    outline = footprint(scenario, lethal=True).get(min(LETHALITY_LEVELS), np.zeros((1, 2)))
    cloud_m = float(np.hypot(*outline.T).max())
    short = np.full(len(WIND_DIRECTIONS), cloud_m > reach[row] or reach[row] == 0)
    directions = None
    if people.located is not None:
        if short.any() and reach[row] > 0:
            short = _leaves_the_cells(outline, network.frame[["x", "y"]].to_numpy(), reach, row)
        deaths = np.nan if unknown.all() else by_wind.sum(axis=1)
        directions = pd.DataFrame(
            {"wind_from_deg": WIND_DIRECTIONS, "deaths": deaths, "at_least": short}
        ).assign(deaths_low=low, deaths_high=high)
    messages = [
        *_warnings(reach[row], cloud_m, int(short.sum()), directions is not None, in_tunnel),
        assumption("gas_deaths_counted", _WHO_COUNTS),
        *people.messages,
    ]
    tables = [network, study.cells] if directions is not None and study.cells else [network]
    plain = Provenance.of(study.settings.only(("personnel",)), tables, messages)
    where = {"sub_element": str(network.frame["id"].iloc[row]), "period": release.period}
    provenance = _DeathsProvenance(
        **vars(plain),
        release={"release": scenario.used_values(), **where},
    )
    return ExpectedDeaths(
        release,
        rings,
        directions,
        beyond=float(by_wind[:, -1].mean()),
        band=(float(low.mean()), float(high.mean())),
        at_least=bool(short.any()),
        official_at_least=bool(reach[row] < RING_RADII_M[-1]),
        branch=branch,
        provenance=provenance,
    )


@dataclass(frozen=True, kw_only=True)
class _DeathsProvenance(Provenance):
    release: dict[str, object]

    def record(self) -> dict[str, Any]:
        return super().record() | self.release


def _by_wind_and_ring(scenario: Scenario, people: People) -> Floats:
    """The deaths by wind and ring, as modelled and at each end of the band.

    The last column is beyond the rings.
    """
    in_rings = (lethality_rings(scenario) * people.spread.T).sum(axis=2)
    even: Floats = np.pad(in_rings, ((0, 0), (0, 1)))[:, None]
    if (located := people.located) is None:
        return even
    grids = lethality_grids(scenario)
    in_cells = [[deaths_by_ring(grid, located, wind) for wind in WIND_DIRECTIONS] for grid in grids]
    return np.asarray(even + np.array(in_cells), np.float64)


def _official(scenario: Scenario, people: People, in_tunnel: bool) -> tuple[Text | None, Floats]:
    """The official branch, and its deaths in each ring.

    They are Σ lethality × people over rings and exposures (P 2.5.1), without evacuation.
    """
    if scenario.gas != "chlorine" or in_tunnel:
        return None, np.full(len(RING_RADII_M), np.nan)
    source = gas_result(scenario).source
    leak, weather = nearest_branch(
        source["rate_kg_s"] or 0.0, source["duration_s"] or 0.0, scenario.wind_m_s
    )
    lethality = np.reshape(official_chlorine_lethalities()[f"{leak}_{weather}"], (-1, 2)).T
    rate = say("{rate:g} kg/s", rate=branch_release(Settings(), leak, weather)["rate_kg_s"])
    return joined([LEAKS[leak], rate, WEATHERS[weather]], ", "), (lethality * people.in_rings).sum(
        axis=0
    )


def _leaves_the_cells(outline: Floats, centres: Floats, reach: Floats, row: int) -> Bools:
    """Whether the outline leaves the population cells, for each wind direction.

    The cells cover what lies within the known reach of any sub-element.
    """
    from scipy.spatial import KDTree

    located = ~np.isnan(centres).any(axis=1)
    points = np.array([placed(outline, centres[row], wind) for wind in WIND_DIRECTIONS])
    distance, nearest = KDTree(centres[located]).query(points)
    near_the_release = np.hypot(*outline.T) <= reach[row]
    return np.asarray(((distance > reach[located][nearest]) & ~near_the_release).any(axis=1))


def _warnings(
    known_m: float, cloud_m: float, winds: int, by_cells: bool, in_tunnel: bool
) -> Iterator[Message]:
    if known_m == 0:
        text = say(
            "Data on the people here are lacking, so the deaths are not known. Give residents and "
            "jobs in each ring, or 0 where there are none."
        )
        yield warning("gas_people_unknown", text)
    elif winds and by_cells:
        text = say(
            "For {winds} of the {all} wind directions, the zone where 1 % die outdoors reaches "
            "beyond the population cells. Deaths there are missing.",
            winds=winds,
            all=len(WIND_DIRECTIONS),
        )
        yield warning("gas_beyond_people", text)
    elif winds:
        text = say(
            "1 % die outdoors up to {cloud}, but the people are known only up to {known}. Deaths "
            "beyond are missing.",
            cloud=show_distance(cloud_m),
            known=show_distance(known_m),
        )
        yield warning("gas_beyond_people", text)
    if in_tunnel:
        text = say(
            "This place is in a tunnel, which neither the model nor the screening covers. The "
            "deaths are those of a release in the open above it."
        )
        yield warning("gas_in_tunnel", text)
