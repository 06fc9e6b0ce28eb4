"""Sites as arrays, with the draft's requirements as their properties."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.roadrail.factors import TOLERANCE, barrier_factor, class_of, terrain_factors
from railrisk.roadrail.minimum import minimum_requirements
from railrisk.roadrail.position import position_factor, slope_of
from railrisk.roadrail.rules import Rules
from railrisk.tables import Table
from railrisk.tables.schemas.sites import BARRIERS, TERRAINS, risk_value_applies


@dataclass(frozen=True, eq=False)
class Cases:
    """The cases to assess, with one element per site.

    A remedy is the same case with another cross-section, by `replace`.
    """

    rules: Rules
    row: Ints
    # The cross-section. `width_m` is 0 without a barrier; `new_width_m` is that of a proposed one.
    distance_m: Floats
    barrier: Ints
    width_m: Floats
    terrain: Ints
    # What no remedy changes.
    height_m: Floats
    new_width_m: Floats
    required_distance_m: Floats
    required_barrier: Ints
    margin_m: Floats
    applies: Bools
    lower_bound: Bools
    goods_unknown: Bools  # f3 is assumed, and the site cannot pass
    traffic: Floats  # f1 to f5, f7, f10, f11 and f13; empty where R_G does not apply
    f6: Floats
    heavy_class: Ints
    f14_g: Floats
    f14_snf: Floats

    @classmethod
    def of(cls, sites: Table, factors: Mapping[str, Floats], rules: Rules) -> "Cases":
        minimum, applies = minimum_requirements(sites), risk_value_applies(sites.frame)
        barrier, width_m = sites.codes("barrier", BARRIERS), sites.numbers("working_width_m")
        traffic = np.prod([value for name, value in factors.items() if name != "f6"], axis=0)
        return cls(
            rules=rules,
            row=np.arange(len(sites)),
            distance_m=sites.numbers("distance_m"),
            barrier=barrier,
            width_m=np.where(barrier > 0, width_m, 0.0),
            terrain=np.maximum(sites.codes("terrain", TERRAINS), 0),
            height_m=np.nan_to_num(sites.numbers("road_above_rail_m")),
            new_width_m=np.where((barrier == 0) & (width_m > 0), width_m, rules.new_width_m),
            required_distance_m=minimum.distance_m,
            required_barrier=minimum.barrier,
            margin_m=minimum.margin_m,
            applies=applies,
            lower_bound=applies & (sites.codes("dangerous_goods", ("unacceptable",)) == 0),
            goods_unknown=applies & sites.frame["dangerous_goods"].isna().to_numpy(),
            traffic=np.where(applies, traffic, np.nan),
            f6=factors["f6"],
            heavy_class=class_of("f6", sites.numbers("heavy_share")),
            f14_g=sites.numbers("f14_g"),
            f14_snf=sites.numbers("f14_snf"),
        )

    @classmethod
    def joined(cls, parts: Sequence["Cases"]) -> "Cases":
        arrays = {name: np.concatenate([getattr(p, name) for p in parts]) for name in _ARRAYS}
        return cls(parts[0].rules, **arrays)

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: Bools | Ints) -> "Cases":
        rows = np.flatnonzero(which) if which.dtype == np.bool_ else which
        arrays: dict[str, Any] = {name: getattr(self, name)[rows] for name in _ARRAYS}
        return Cases(self.rules, **arrays)

    def with_new_barrier(self, barrier: int | Ints) -> "Cases":
        return replace(self, barrier=np.full(len(self), barrier), width_m=self.new_width_m)

    @property
    def distance_ok(self) -> Bools:
        return self.distance_m >= self.required_distance_m - TOLERANCE

    @property
    def least_distance_m(self) -> Floats:
        """The distance from which the minimum requirements are met, with the barrier there."""
        strong_enough = self.barrier >= self.required_barrier
        behind_barrier = np.where(strong_enough, self.width_m + self.margin_m, np.inf)
        # Clause 31: a barrier that counts in R_G must not give way into the clearance.
        room = self.width_m * self.applies
        least: Floats = np.maximum(np.minimum(self.required_distance_m, behind_barrier), room)
        return least

    @property
    def minimum_met(self) -> Bools:
        return self.distance_m >= self.least_distance_m - TOLERANCE

    @property
    def slope(self) -> Floats:
        return slope_of(self.height_m, self.distance_m)

    @property
    def free_distance_m(self) -> Floats:
        return self.distance_m - self.width_m

    @cached_property
    def f8(self) -> Floats:
        return position_factor(self.slope, self.free_distance_m, self.rules.linear)

    @property
    def f9(self) -> Floats:
        return barrier_factor(self.barrier, self.heavy_class)

    @property
    def f12(self) -> Floats:
        return terrain_factors()[self.terrain]

    @property
    def r_g_per_f8(self) -> Floats:
        return self.rules.r_g(self.traffic, self.f6, self.f9, self.f12, self.f14_g)

    @cached_property
    def r_g(self) -> Floats:
        return self.r_g_per_f8 * self.f8

    @property
    def r_snf_per_f8(self) -> Floats:
        """The draft's table 23; empty where nothing holds vehicles back."""
        held_back = (self.f9 < 1) | (self.f12 < 1) | (self.f14_g < 1)
        f12 = np.where((self.f9 < 1) & self.rules.credit_terrain, self.f12, 1.0)
        value = self.rules.heavy_term(self.f6) * self.traffic * f12 * self.f14_snf
        return np.where(held_back, value, np.nan)

    @property
    def shed_load_reach_m(self) -> Floats:
        return np.where(self.height_m > 0, np.inf, self.rules.shed_load_reach_m)

    @cached_property
    def r_snf(self) -> Floats:
        """The risk value R_SNF, empty where the draft does not assess shed loads (clause 38)."""
        in_reach = self.distance_m < self.shed_load_reach_m - TOLERANCE
        assessed = in_reach & (self.rules.vehicles.codes(self.r_g) == 0)
        return np.where(assessed, self.r_snf_per_f8 * self.f8, np.nan)

    @property
    def passes(self) -> Bools:
        """The minimum requirements and R_G. Shed loads are judged apart."""
        return self.minimum_met & (self.rules.vehicles.codes(self.r_g) <= 0)

    @property
    def shed_loads_fail(self) -> Bools:
        return self.rules.shed_loads.codes(self.r_snf) > 0


_ARRAYS = tuple(field.name for field in fields(Cases) if field.name != "rules")
