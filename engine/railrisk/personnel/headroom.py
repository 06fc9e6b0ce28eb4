"""How much a segment can take before its rating changes.

Each addition is made on every sub-element of the segment, one at a time, on top of the what-if
values. Infinity means that the rating holds for any amount that a table accepts.
"""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from railrisk.core.arrays import Bools, Floats
from railrisk.parameters.settings import Settings
from railrisk.personnel.consequences import Consequences
from railrisk.personnel.releases import releases_per_year
from railrisk.screening.coverage import COMPLETE
from railrisk.screening.criteria import RATINGS
from railrisk.screening.frequency import SPEED_CLASSES_KMH, speed_class
from railrisk.screening.indicator import IndicatorResult
from railrisk.screening.ranking import Ranking
from railrisk.screening.segments import Block
from railrisk.tables import Table
from railrisk.tables.schemas.network import PERSONNEL_SUBSTANCES

# The most tonnes or persons that a cell of the network accepts.
UNLIMITED_FROM = 1e12
# Keeps rounding errors from tipping a network at its limit into the next rating.
JUST_BELOW = 1 - 1e-12


class Headroom:
    """The headroom of the segments of one network, solved block by block."""

    def __init__(self, network: Table, settings: Settings, consequences: Consequences) -> None:
        self._network, self._settings = network, settings
        self._segments, self._scenarios = consequences.segments, consequences.scenarios
        self._criteria, self._coverage = consequences.criteria, consequences.coverage.of_segments
        self._releases = releases_per_year(network, settings)
        self._speed_kmh = np.array(SPEED_CLASSES_KMH, np.float64)[speed_class(network, settings)]

    def table(self, rated: IndicatorResult, rings: tuple[int, ...], wanted: str) -> pd.DataFrame:
        """A row per segment. What does not apply, as beyond `unacceptable`, is empty."""
        to_next = [
            "tonnes_factor",
            *(f"more_{substance}_t" for substance in PERSONNEL_SUBSTANCES),
            *(f"more_residents_{ring}" for ring in rings),
        ]
        to_wanted = ["speed_now_kmh", "highest_speed_kmh", "tonnes_factor_for_wanted"]
        found = {n: np.full(len(self._segments), np.nan) for n in ("ratio", *to_next, *to_wanted)}
        for block in self._segments.blocks():
            for name, values in self._solve(block, rings, wanted).items():
                found[name][block.segments] = values
        complete = self._coverage["coverage"] == COMPLETE
        rating = rated.segment_columns["rating"]
        # From a lower bound, any headroom would be too large.
        for name in (*to_next, *to_wanted[1:]):
            found[name][~complete] = np.nan
        following = dict(pairwise(RATINGS))
        return self._segments.table.assign(
            rating=rating,
            ratio=found["ratio"],
            **self._coverage,
            **{n: rated.segment_columns[n] for n in ("rating_high", "ratio_high", "depends_on")},
            rests_on_assumptions=rated.ranges.has_open_doubts,
            next_rating=pd.Series([following.get(name) for name in rating], dtype="str"),
            **{name: found[name] for name in to_next},
            wanted_rating=wanted,
            **{name: found[name] for name in to_wanted},
        )

    def _solve(self, block: Block, rings: tuple[int, ...], wanted: str) -> dict[str, Floats]:
        scenarios, criteria, rows = self._scenarios, self._criteria, block.rows
        probability = scenarios.probability(rows) * block.weights[:, None]
        deaths = scenarios.deaths(rows)
        frequency = scenarios.frequency(probability, self._releases[rows])
        # Ranks the pairs of a substance that is not carried, too: tonnes may be added to it.
        ranking = Ranking.of(deaths * (probability > 0), len(block.segments), criteria)
        corners = ranking.corners(frequency)
        ratio = corners.max(axis=1, initial=0.0)
        edges = np.array([*criteria.band_edges, np.nan])
        edge, wanted_edge = edges[criteria.rating_codes(ratio)], edges[RATINGS.index(wanted)]

        # An amount that is typed back in must not tip the rating by a rounding error.
        below_edge = np.maximum(edge * JUST_BELOW, ratio)
        with np.errstate(divide="ignore", over="ignore"):
            found = {
                "ratio": ratio,
                "tonnes_factor": below_edge / ratio,
                "tonnes_factor_for_wanted": wanted_edge * JUST_BELOW / ratio,
            }
        for substance, releases in self._releases_per_tonne.items():
            per_tonne = ranking.corners(scenarios.frequency(probability, releases[rows]))
            found[f"more_{substance}_t"] = _more_tonnes(corners, per_tonne, below_edge)
        for ring in rings:
            residents = self._more_residents(block, deaths, frequency, ring, edge)
            found[f"more_residents_{ring}"] = residents
        return found | self._speeds(block, ranking, probability, wanted_edge)

    def _speeds(
        self, block: Block, ranking: Ranking, probability: Floats, edge: float
    ) -> dict[str, Floats]:
        """Each segment's speed class now, and the highest that keeps its ratio within `edge`.

        Up to the segment's fastest class a class is a limit; above it, all trains run at it.
        """
        now = block.by_segment(self._speed_kmh[block.rows]).max(axis=1)
        now_of_row = np.repeat(now, len(block.rows) // len(now))[:, None]
        highest = np.full(len(now), np.nan)
        for speed, (limited, uniform) in self._releases_by_speed.items():
            releases = np.where(speed > now_of_row, uniform[block.rows], limited[block.rows])
            highest[ranking.ratio(self._scenarios.frequency(probability, releases)) <= edge] = speed
        return {"speed_now_kmh": now, "highest_speed_kmh": highest}

    def _more_residents(
        self, block: Block, deaths: Floats, frequency: Floats, ring: int, edge: Floats
    ) -> Floats:
        """The most whole persons with which the rating holds, by bisection.

        The ratio never falls as residents are added, but it jumps where an accident reaches the
        threshold of deaths, so there is no formula.
        """
        possible = frequency > 0
        columns = possible.any(axis=0)
        per_resident = (self._scenarios.deaths_per_resident(ring) * possible)[:, columns]
        deaths, frequency = (deaths * possible)[:, columns], frequency[:, columns]
        deaths, per_resident, frequency = map(block.by_segment, (deaths, per_resident, frequency))

        def holds(residents: Floats, curves: Bools) -> Bools:
            damage = deaths[curves] + residents[curves, None] * per_resident[curves]
            ratio = Ranking.of(damage, len(damage), self._criteria).ratio(frequency[curves])
            return ratio <= edge[curves]

        rated = ~np.isnan(edge)
        fits = np.where(rated, 0.0, np.nan)
        too_many = np.full(len(edge), UNLIMITED_FROM)
        if not (rated.any() and columns.any()):
            return fits + np.inf
        fits[rated] = np.where(holds(too_many, rated), np.inf, 0.0)
        while (unsolved := too_many - fits > 1).any():
            # Halving the logarithm first finds the order of magnitude.
            middle = np.floor(np.sqrt((fits + 1) * too_many))
            middle = np.minimum(middle, too_many - 1)
            held = np.zeros_like(unsolved)
            held[unsolved] = holds(middle, unsolved)
            fits, too_many = (
                np.where(held, middle, fits),
                np.where(unsolved & ~held, middle, too_many),
            )
        return fits

    @cached_property
    def _releases_per_tonne(self) -> dict[str, Floats]:
        """The releases of one tonne a year and nothing else, for each substance."""
        settings = self._settings.without(["tonnes_factor"])
        return {
            alone: self._releases_with(
                settings, {f"{name}_t": float(name == alone) for name in PERSONNEL_SUBSTANCES}
            )
            for alone in PERSONNEL_SUBSTANCES
        }

    @cached_property
    def _releases_by_speed(self) -> dict[int, tuple[Floats, Floats]]:
        """The releases for each speed class: with it as a limit, and with all trains at it."""
        settings = self._settings.without(["speed_limit_kmh"])
        return {
            speed: (
                self._releases_with(settings, {"speed_kmh": np.minimum(self._speed_kmh, speed)}),
                self._releases_with(settings, {"speed_kmh": float(speed)}),
            )
            for speed in SPEED_CLASSES_KMH
        }

    def _releases_with(self, settings: Settings, columns: dict[str, Floats | float]) -> Floats:
        frame = self._network.frame.assign(**columns)
        return releases_per_year(replace(self._network, frame=frame), settings)


def _more_tonnes(corners: Floats, per_tonne: Floats, edge: Floats) -> Floats:
    """The further tonnes that bring each curve to its edge.

    Each corner of a curve rises in proportion to the tonnes; the first at the edge decides.
    """
    room = np.full(corners.shape, np.inf)
    np.divide(edge[:, None] - corners, per_tonne, out=room, where=per_tonne > 0)
    tonnes = room.min(axis=1, initial=np.inf)
    return np.where(np.isnan(edge), np.nan, np.where(tonnes < UNLIMITED_FROM, tonnes, np.inf))
