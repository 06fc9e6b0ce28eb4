"""The best and the worst case that a site's unknowns allow.

No choice of the unknowns is better than the one or worse than the other. Each check is bounded on
its own, so the two may lie a little beyond every real case, and never short of one.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Bools, Floats, Ints
from railrisk.roadrail import factors
from railrisk.roadrail.factors import TOLERANCE, class_of, factor_table
from railrisk.roadrail.minimum import Minimum, minimum_of, railway_column
from railrisk.roadrail.position import position_factor_range
from railrisk.roadrail.rules import Rules
from railrisk.roadrail.unknowns import INPUTS, Ranges
from railrisk.roadrail.words import VERDICT_LABELS
from railrisk.tables.schemas.sites import ROAD_TYPES

VERDICTS = tuple(VERDICT_LABELS)
_ANALYSIS, _MEASURES = map(VERDICTS.index, ("analysis_required", "measures_required"))
# By the position in `RISK_RATINGS`; the last is for a value that does not apply.
_VERDICT_OF_RATING = np.array([0, VERDICTS.index("measures_or_analysis"), _MEASURES, 0])
_RAIL_COLUMNS = 4
# The unknowns, from the easiest to find out. Of two that matter equally, the first is named.
_SURVEY_ORDER = (
    *("distance_m", "road_above_rail_m", "road_speed_kmh", "rail_speed_kmh", "road_type"),
    *("rail_operation", "dangerous_goods", "working_width_m", "barrier"),
)


@dataclass(frozen=True, eq=False)
class Extreme:
    """The best or the worst case of each site.

    `verdict` is a position in `VERDICTS`. `r_g` is empty where it cannot apply.

    `required_m` is the minimum distance without a barrier, and `needed_m` that with the barrier.
    """

    verdict: Ints
    required_m: Floats
    needed_m: Floats
    minimum_met: Bools
    r_g: Floats
    r_snf: Floats
    analysis: Bools


def worst_case(ranges: Ranges, rules: Rules) -> Extreme:
    low, high = ranges.low, ranges.high
    near_m, height_m = low["distance_m"], high["road_above_rail_m"]
    applies, weakest = ranges.risk_value_applies(surely=False), ranges.first("barrier")
    has_barrier = ranges.last("barrier") > 0
    width_m = np.where(has_barrier, high["working_width_m"], 0.0)

    # A farm road asks more room behind its barrier when it is level than when it is higher.
    level_m = np.where(low["road_above_rail_m"] <= 0, np.minimum(height_m, 0), height_m)
    cases, (above, level) = _cases(ranges), (_minimum(h) for h in (height_m, level_m))
    needed = np.maximum(*(_least_m(minimum, weakest, width_m) for minimum in (above, level)))
    needed_m = np.maximum((needed * cases).max(axis=1), width_m * applies)
    required_m = (above.distance_m * cases).max(axis=1)

    def f8(width: Floats) -> Floats:
        return position_factor_range(height_m, width, near_m, ranges.farthest_m, rules.linear)[1]

    traffic, heavy = np.where(applies, _traffic(ranges, True), np.nan), _heavy(high)
    bare, behind = f8(np.zeros(len(ranges))) * (weakest == 0), f8(width_m) * has_barrier
    # A barrier that gives way far can be worse than none, since f8 is read behind it.
    f8_f9 = np.maximum(bare, behind * factors.barrier_factor(np.maximum(weakest, 1), heavy))
    least_f12, f12 = _ends(ranges, "terrain", factors.terrain_factors())
    r_g = rules.r_g(traffic, _f6(heavy), f8_f9, f12, ranges.f14_g)

    held_without = (least_f12 < 1) | (ranges.f14_g < 1)
    shed = np.maximum(bare * held_without, behind * (f12 if rules.credit_terrain else 1.0))
    assessed = (has_barrier | held_without) & _in_reach(near_m, height_m, rules)
    r_snf = np.where(assessed, _shed_loads(ranges, rules, heavy) * traffic * shed, np.nan)

    met = near_m >= needed_m - TOLERANCE
    analysis = applies & ranges.may_be("dangerous_goods", "unacceptable")
    by_loads = _VERDICT_OF_RATING[rules.shed_loads.codes(r_snf)]
    verdict = np.maximum(_verdict(met, r_g, analysis, rules), by_loads)
    return Extreme(verdict, required_m, needed_m, met, r_g, r_snf, analysis)


def best_case(ranges: Ranges, rules: Rules, worst: Extreme) -> Extreme:
    low, high = ranges.low, ranges.high
    far_m, height_m = high["distance_m"], low["road_above_rail_m"]
    applies, strongest = ranges.risk_value_applies(surely=True), ranges.last("barrier")
    may_lack, width_m = ranges.first("barrier") == 0, low["working_width_m"]

    raised_m = np.where(high["road_above_rail_m"] > 0, np.maximum(height_m, TOLERANCE), height_m)
    cases, (lowest, raised) = _cases(ranges), (_minimum(h) for h in (height_m, raised_m))
    needed = np.minimum(*(_least_m(minimum, strongest, width_m) for minimum in (lowest, raised)))
    room_m = width_m * (applies & ~may_lack)
    needed_m = np.maximum(np.where(cases, needed, np.inf).min(axis=1), room_m)
    required_m = np.where(cases, lowest.distance_m, np.inf).min(axis=1)

    def f8(width: Floats) -> Floats:
        return position_factor_range(height_m, width, low["distance_m"], far_m, rules.linear)[0]

    traffic, heavy = np.where(np.isnan(worst.r_g), np.nan, _traffic(ranges, False)), _heavy(low)
    bare = np.where(may_lack, f8(np.zeros(len(ranges))), np.inf)
    behind = np.where(strongest > 0, f8(width_m), np.inf)
    f8_f9 = np.minimum(bare, behind * factors.barrier_factor(strongest, heavy))
    f12, most_f12 = _ends(ranges, "terrain", factors.terrain_factors())
    r_g = rules.r_g(traffic, _f6(heavy), f8_f9, f12, ranges.f14_g)

    shed = np.minimum(bare, behind * (f12 if rules.credit_terrain else 1.0))
    per_f8 = _shed_loads(ranges, rules, heavy) * traffic
    in_reach = applies & _in_reach(far_m, height_m, rules)
    r_snf = np.where(in_reach, per_f8 * shed, np.nan)
    # Shed loads do not count where nothing holds vehicles back, but then R_G must pass as it is.
    unheld = may_lack & (most_f12 == 1) & (ranges.f14_g >= 1)
    r_g_unheld = rules.r_g(traffic, _f6(heavy), bare, 1.0, ranges.f14_g)
    by_loads = _VERDICT_OF_RATING[rules.shed_loads.codes(r_snf)]
    without = np.where(unheld, _VERDICT_OF_RATING[rules.vehicles.codes(r_g_unheld)], _MEASURES)
    # Nor do they count where R_G is in the transition band.
    ceiling = _VERDICT_OF_RATING[np.where(rules.vehicles.codes(worst.r_g) > 0, 1, 2)]
    by_loads = np.minimum.reduce([by_loads, without, ceiling])

    met = far_m >= needed_m - TOLERANCE
    analysis = applies & ranges.must_be("dangerous_goods", "unacceptable")
    verdict = np.maximum(_verdict(met, np.where(applies, r_g, np.nan), analysis, rules), by_loads)
    r_snf = np.where(by_loads > 0, r_snf, np.nan)
    return Extreme(verdict, required_m, needed_m, met, r_g, r_snf, analysis)


def main_unknown(ranges: Ranges, rules: Rules) -> list[str]:
    """The unknown of each site that, at its most favourable, helps the worst case most."""
    unknowns = ranges.unknowns()
    # A barrier's working width comes with the barrier.
    unknowns["working_width_m"] &= ~unknowns["barrier"]
    names = list(dict.fromkeys([*_SURVEY_ORDER, *INPUTS]))
    left = np.full((len(ranges), len(names)), np.inf)
    for at, name in enumerate(names):
        if (rows := unknowns[name].to_numpy()).any():
            left[rows, at] = _excess(ranges[rows].at_best(name), rules)
    return [names[at] for at in left.round(9).argmin(axis=1).tolist()]


def _excess(ranges: Ranges, rules: Rules) -> Floats:
    """By how many powers of ten the worst case misses its limits, summed over the checks."""
    worst = worst_case(ranges, rules)
    ratios = (
        worst.needed_m / ranges.low["distance_m"],
        worst.r_g / rules.vehicles.first_failing,
        worst.r_snf / rules.shed_loads.first_failing,
    )
    return np.asarray(np.log10(np.fmax(ratios, 1)).sum(axis=0) + worst.analysis)


def _verdict(minimum_met: Bools, r_g: Floats, analysis: Bools, rules: Rules) -> Ints:
    by_vehicles = _VERDICT_OF_RATING[rules.vehicles.codes(r_g)]
    return np.asarray(np.max([~minimum_met * _MEASURES, analysis * _ANALYSIS, by_vehicles], axis=0))


def _cases(ranges: Ranges) -> Bools:
    """Which cells of the tables of minimum distances may hold: road type by kind of railway."""
    slowest, fastest = (railway_column(s["rail_speed_kmh"]) for s in (ranges.low, ranges.high))
    rails = _between(slowest, fastest, _RAIL_COLUMNS)
    rails &= ranges.may_be("rail_operation", "railway")[:, None]
    rails[:, 0] = ranges.may_be("rail_operation", "tram")
    cells = ranges.possible["road_type"][:, :, None] & rails[:, None, :]
    return np.asarray(cells.reshape(len(ranges), len(ROAD_TYPES) * _RAIL_COLUMNS))


def _minimum(height_m: Floats) -> Minimum:
    """The minimum requirements in every cell of `_cases`."""
    road, rail = np.divmod(np.arange(len(ROAD_TYPES) * _RAIL_COLUMNS), _RAIL_COLUMNS)
    return minimum_of(road, rail, height_m[:, None])


def _least_m(minimum: Minimum, barrier: Ints, width_m: Floats) -> Floats:
    strong_enough = barrier[:, None] >= minimum.barrier
    behind_m = np.where(strong_enough, width_m[:, None] + minimum.margin_m, np.inf)
    return np.asarray(np.minimum(minimum.distance_m, behind_m))


def _traffic(ranges: Ranges, highest: bool) -> Floats:
    """The product of f1 to f5, f7, f10, f11 and f13, at one end."""
    numbers, product = ranges.high if highest else ranges.low, _trains(ranges, highest)
    for name in ("f1", "f5", "f7", "f10", "f13"):
        table = factor_table(name)
        product = product * np.array(table["value"])[class_of(name, numbers[table["column"]])]
    for table in map(factor_table, ("f4", "f11")):
        values = np.array([table["value"][word] for word in INPUTS[table["column"]].choices])
        product = product * _ends(ranges, table["column"], values)[highest]
    return product


def _trains(ranges: Ranges, highest: bool) -> Floats:
    """The highest or the lowest possible f2 × f3.

    It need not rise with the speed, since f3 falls as f2 rises.
    """
    f2 = factors.train_speed_factors()
    goods = ranges.last("dangerous_goods") if highest else ranges.first("dangerous_goods")
    values = (f2 * factors.dangerous_goods_factors(f2))[goods]
    classes = (class_of("f2", ends["rail_speed_kmh"]) for ends in (ranges.low, ranges.high))
    speeds = _between(next(classes), next(classes), f2.shape[1])
    possible = ranges.possible["train_type"][:, :, None] & speeds[:, None, :]
    if highest:
        return np.asarray((values * possible).max(axis=(1, 2)))
    return np.asarray(np.where(possible, values, np.inf).min(axis=(1, 2)))


def _between(first: Ints, last: Ints, count: int) -> Bools:
    return (first[:, None] <= np.arange(count)) & (np.arange(count) <= last[:, None])


def _ends(ranges: Ranges, name: str, values: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest of the values of the possible words."""
    marks = ranges.possible[name]
    return np.where(marks, values, np.inf).min(axis=1), (values * marks).max(axis=1)


def _heavy(numbers: Mapping[str, Floats]) -> Ints:
    return class_of("f6", numbers["heavy_share"])


def _f6(heavy_class: Ints) -> Floats:
    return np.array(factor_table("f6")["value"], dtype=np.float64)[heavy_class]


def _shed_loads(ranges: Ranges, rules: Rules, heavy_class: Ints) -> Floats:
    return rules.heavy_term(_f6(heavy_class)) * ranges.f14_snf


def _in_reach(distance_m: Floats, height_m: Floats, rules: Rules) -> Bools:
    return (height_m > 0) | (distance_m < rules.shed_load_reach_m - TOLERANCE)
