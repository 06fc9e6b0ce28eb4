"""The environmental screening of 2023 as a plain loop, written from the reports with their numbers.

It shares no code with the engine: the tests hold the engine against it, and the benchmark times it.
A pair is an accident index and its frequency or chance.
"""

import math
from collections import defaultdict, namedtuple

Spill = namedtuple("Spill", "tonnes pool_m2 rate_kg_s")
Liquid = namedtuple("Liquid", "tonnes_per_wagon density_kg_l solubility_kg_m3 spills")
Soil = namedtuple("Soil", "film_l_m2 soak_l_s_m2 retention conductivity_m_s")

RATE = {"many": 3.2e-10, "few": 1.6e-10, "none": 1.6e-11}
# Both from 10 to 100 km/h. The sizes are large, medium and small (E table 2).
SPEED_FACTOR = [0.13, 0.25, 0.38, 0.50, 0.63, 0.75, 0.88, 1, 1.13, 1.25]
SIZE_PERCENT = [(0, 5, 95), (3, 9, 89), (6, 12, 82), (9, 16, 76), (11, 19, 69), (14, 23, 63)]
SIZE_PERCENT += [(17, 26, 56), *[(20, 30, 50)] * 3]
LIQUIDS = {
    "mineral_oil": Liquid(
        62.1, 0.75, 0.1, [Spill(180, 500, 100), Spill(60, 200, 20), Spill(20, 50, 10)]
    ),
    "epichlorohydrin": Liquid(
        58.1, 1.18, 60, [Spill(40, 200, 100), Spill(20, 50, 20), Spill(10, 50, 10)]
    ),
    "perchloroethylene": Liquid(
        47.5, 1.62, 0.15, [Spill(50, 200, 100), Spill(25, 50, 20), Spill(10, 50, 10)]
    ),
}
# Soaking and retention are for dry and for wet soil.
SOILS = {
    "karst": Soil(0.5, (1, 1), (0.001, 0.001), 0.1),
    "gravel": Soil(1.5, (0.5, 0.01), (0.01, 0.001), 1e-3),
    "silt": Soil(1.5, (0.1, 0.002), (0.03, 0.001), 5e-5),
    "clay": Soil(1.5, (0.01, 0.0002), (0.05, 0.001), 1e-8),
}
# The column of its length, its width in metres, and the share that an intervention removes.
WATERCOURSES = (("brook_m", 2, 0.9), ("stream_m", 5, 0.7), ("river_m", 60, 0.2))


def loop_ratios(network, paths, bed_spares_groundwater=True):
    """Ratios by "surface" or "ground", then by sub-element's id or segment's name.

    The network gives every environmental column, and the paths are in order and have no gaps.
    """
    ways = defaultdict(list)
    for reach in paths.to_dict("records"):
        ways[reach["id"], reach["position"]].append(reach)
    members = defaultdict(list)
    for place in network.to_dict("records"):
        if place["track_type"] not in ("tunnel", "yard"):
            members[place["segment"]].append(place)
    ratios = {"surface": {}, "ground": {}}
    for segment, places in members.items():
        length = sum(place["length_m"] for place in places)
        curves = {"surface": [], "ground": []}
        for place in places:
            for water, pairs in pairs_of(place, ways, bed_spares_groundwater).items():
                ratios[water][place["id"]] = ratio(pairs)
                curves[water] += [(x, f * place["length_m"] / length) for x, f in pairs]
        for water, pairs in curves.items():
            ratios[water][segment] = ratio(pairs)
    return ratios


def pairs_of(place, ways, bed_spares_groundwater):
    """The 54 scenarios of a sub-element (E 3)."""
    speed = min(max(int(place["speed_kmh"] / 10 + 0.5), 1), 10) - 1
    sides = {s: 0.25 * (place["release_sides"] in ("both", s)) for s in ("left", "right")}
    surface, ground = [], []
    for name, liquid in LIQUIDS.items():
        releases = RATE[place["switch_class"]] * place[f"{name}_t"] / liquid.tonnes_per_wagon
        releases *= SPEED_FACTOR[speed] * place["hfo_factor"] / sum(SIZE_PERCENT[speed])
        for position, share in {"centre": 1 - sum(sides.values()), **sides}.items():
            way = ways[place["id"], position]
            for spill, percent in zip(liquid.spills, SIZE_PERCENT[speed], strict=True):
                for wet, chance in enumerate((0.98, 0.02)):
                    frequency = releases * share * percent * chance
                    inflow, aquifer = fate(
                        place,
                        position,
                        way,
                        spill,
                        liquid.density_kg_l,
                        wet,
                        bed_spares_groundwater,
                    )
                    surface += [(x, frequency * p) for x, p in surface_pairs(place, name, inflow)]
                    ground.append((ground_index(place, aquifer, liquid), frequency))
    return {"surface": surface, "ground": ground}


def fate(place, position, way, spill, density, wet, bed_spares_groundwater):
    """The kilograms that enter surface water, and those that reach the aquifer."""
    mass = spill.tonnes * 1000.0
    if position == "centre" and place["drainage"] != "none":
        return mass * (place["drainage"] == "outfall"), 0.0
    width, seconds = 2 * math.sqrt(spill.pool_m2 / math.pi), mass / spill.rate_kg_s
    inflow = mass * way[0]["direct_share"] if way else 0.0
    left, soaked, metres, in_bed = mass - inflow, 0.0, 0.0, 0.0
    if position == "centre":
        in_bed = min(left, 10_000 * density)
        left -= in_bed
    arrives = bool(way) and way[-1]["ends_in_water"] == "yes"
    for reach in way:
        if reach["slope_deg"] < 2:
            arrives = False
            break
        if reach["crosses_track"] == "yes" and not in_bed:
            in_bed = min(left, 10_000 * density)
            left -= in_bed
        # E formulas 1 and 2, per metre.
        soil = SOILS[reach["soil"]]
        wets = soil.film_l_m2 * width * density
        soaks = soil.soak_l_s_m2[wet] * math.cos(math.radians(reach["slope_deg"])) ** 2
        soaks *= width * seconds * density
        run = min(reach["length_m"], left / (wets + soaks))
        left = max(0.0, left - run * (wets + soaks))
        soaked += run * soaks
        metres += run
    if arrives:
        inflow += left
    else:
        soaked += left
    if not bed_spares_groundwater:
        soaked += in_bed
    # E formulas 9 and 10.
    held = 1000 * (spill.pool_m2 + width * metres) * place["water_table_m"] * density
    return inflow, max(0.0, soaked - held * SOILS[place["soil"]].retention[wet])


def surface_pairs(place, liquid, inflow):
    """Index 0.3 is 10⁶ m³ at 1 g/m³, or 1 km² at 5 or 15 g/m² (E formulas 4, 5 and 7)."""
    if liquid == "epichlorohydrin":
        yield index(inflow / 1000, 0.2), 1.0
    elif liquid == "perchloroethylene":
        yield index(inflow / 5000, 0.3), 1.0
    else:
        for removed, chance in interventions(place, inflow, 0, 0.0):
            yield index((inflow - removed) / 15_000, 0.3), chance


def interventions(place, mass, stage, distance):
    """The kilograms of oil removed from this water on, and the chance of that (E formula 6)."""
    if stage == len(WATERCOURSES):
        chance = min(1, 0.1 + 0.9 * distance / 10_000) * (place["lake"] == "yes")
        yield from ((0.98 * mass, chance), (0.0, 1 - chance))
        return
    column, width, share = WATERCOURSES[stage]
    length = place[column]
    chance = min(1, (distance + length / 2) / 30_000)
    for taken, p in ((share * mass, chance), (0.0, 1 - chance)) if length else ((0.0, 1.0),):
        onward = max(0.0, mass - taken - width * length * 0.015)
        for later, q in interventions(place, onward, stage + 1, distance + length):
            yield taken + later, p * q


def ground_index(place, aquifer, liquid):
    """U 5.6 and A3."""
    if aquifer <= 0 or place["well_l_min"] < 2500:
        return 0.0
    mass = aquifer * 0.4 * 0.1
    volume = mass / liquid.density_kg_l / 1000
    section = 2 * math.sqrt(volume / (0.01 * math.pi))
    section *= 0.5 + math.sqrt(0.2 * math.sqrt(volume * math.pi / 0.01))
    flow = SOILS[place["soil"]].conductivity_m_s * 0.05 * liquid.solubility_kg_m3 * section
    months = mass / flow * 12 / (365 * 86_400)
    return index(months * place["well_l_min"] * 1440 / 360 / 10_000, 0.3)


def index(relative, per_decade):
    return max(0.0, 0.3 + per_decade * math.log10(relative)) if relative > 0 else 0.0


def ratio(pairs):
    """The most by which the cumulative curve exceeds the limit, from index 0.3 on."""
    worst = cumulative = 0.0
    for x, frequency in sorted(pairs, reverse=True):
        if x < 0.3 - 1e-9:
            break
        cumulative += frequency
        worst = max(worst, cumulative / (1e-5 * 10 ** (-(x - 0.3) / 0.15)))
    return worst
