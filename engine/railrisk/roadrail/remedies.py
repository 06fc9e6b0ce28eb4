"""What would make a failing site pass. The draft leaves this to trial and error."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.roadrail.cases import Cases
from railrisk.roadrail.factors import terrain_factors
from railrisk.roadrail.position import Profile
from railrisk.tables.schemas.sites import BARRIERS, MAX_DISTANCE_M

REMEDIES = (
    "distance",
    "barrier",
    "barrier_and_distance",
    "terrain",
    "terrain_and_barrier",
    "terrain_and_distance",
    "shed_load_distance",
)
_NO_BARRIER_HELPS = len(BARRIERS)


def sufficient_distance(cases: Cases) -> Floats:
    """The least distance in whole centimetres from which every greater one passes too.

    Height, barrier and terrain stay as they are. Empty where no distance is enough.
    """
    return _sufficient_distance(cases, _profile(cases))


def find_remedies(cases: Cases, sufficient_m: Floats) -> tuple[Cases, Ints]:
    """The changed cases, site after site, and the position of each in `REMEDIES`.

    Where R_G is only a lower bound, nothing can be shown to pass, and nothing is proposed.
    """
    failing = ~cases.passes & ~cases.lower_bound
    found = [
        *_for_vehicles(cases[failing], sufficient_m[failing]),
        _for_shed_loads(cases[cases.passes & cases.shed_loads_fail & ~cases.lower_bound]),
    ]
    changed = Cases.joined([part for _, part in found])
    kinds = np.repeat([REMEDIES.index(kind) for kind, _ in found], [len(p) for _, p in found])
    order = np.lexsort((changed.terrain, kinds, changed.row))
    return changed[order], kinds[order]


def _for_vehicles(cases: Cases, sufficient_m: Floats) -> Iterator[tuple[str, Cases]]:
    yield "distance", _moved(cases, sufficient_m)
    lightest = _lightest_barrier(cases)
    yield "barrier", cases.with_new_barrier(lightest)[lightest < _NO_BARRIER_HELPS]
    helpless = lightest == _NO_BARRIER_HELPS
    yield "barrier_and_distance", _closest_with_barrier(cases[helpless], sufficient_m[helpless])
    yield from _with_terrain(
        cases[cases.applies], sufficient_m[cases.applies], lightest[cases.applies]
    )


def _with_terrain(
    cases: Cases, sufficient_m: Floats, lightest: Ints
) -> Iterator[tuple[str, Cases]]:
    """The remedies that shape the terrain.

    Terrain is combined with others only where it saves distance or a barrier class.
    """
    profile, factors = _profile(cases), terrain_factors()
    for factor in np.unique(factors[factors < 1]):
        alike = np.flatnonzero(factors == factor)
        shaped = replace(cases, terrain=np.full(len(cases), alike[0]))
        better, enough = factor < cases.f12, shaped.passes
        barrier, distance_m = _lightest_barrier(shaped), _sufficient_distance(shaped, profile)
        lighter = better & ~enough & (barrier < lightest)
        closer = better & ~enough & (distance_m < np.nan_to_num(sufficient_m, nan=np.inf))
        for kind, part in (
            ("terrain", shaped[better & enough]),
            ("terrain_and_barrier", shaped.with_new_barrier(barrier)[lighter]),
            ("terrain_and_distance", replace(shaped, distance_m=distance_m)[closer]),
        ):
            for terrain in alike:
                yield kind, replace(part, terrain=np.full(len(part), terrain))


def _for_shed_loads(cases: Cases) -> tuple[str, Cases]:
    profile = _profile(cases)
    highest_f8 = cases.rules.shed_loads.first_failing / cases.r_snf_per_f8
    clear_m = _whole_centimetres(profile.last_reaching(highest_f8, cases.shed_load_reach_m))
    both_m = np.maximum(clear_m, _sufficient_distance(cases, profile))
    return "shed_load_distance", _moved(cases, both_m)


def _lightest_barrier(cases: Cases) -> Ints:
    """The lightest class that passes at the present distance, no lighter than the one there."""
    lightest = np.full(len(cases), _NO_BARRIER_HELPS)
    for barrier in reversed(range(1, len(BARRIERS))):
        lightest[cases.with_new_barrier(barrier).passes & (barrier >= cases.barrier)] = barrier
    return lightest


def _closest_with_barrier(cases: Cases, sufficient_m: Floats) -> Cases:
    """The barrier that needs the least distance; of several, the lightest.

    None where it saves no distance, since the widening is then enough alone.
    """
    options = [cases.with_new_barrier(barrier) for barrier in range(1, len(BARRIERS))]
    profile = _profile(options[0])
    distances = np.array([_sufficient_distance(option, profile) for option in options])
    allowed = np.array([option.barrier >= cases.barrier for option in options])
    distances = np.where(
        allowed & (distances < np.nan_to_num(sufficient_m, nan=np.inf)), distances, np.inf
    )
    best = cases.with_new_barrier(1 + distances.argmin(axis=0))
    return _moved(best, distances.min(axis=0))


def _moved(cases: Cases, distance_m: Floats) -> Cases:
    return replace(cases, distance_m=distance_m)[np.isfinite(distance_m)]


def _profile(cases: Cases) -> Profile:
    return Profile.of(cases.height_m, cases.width_m, cases.rules.linear)


def _sufficient_distance(cases: Cases, profile: Profile) -> Floats:
    highest_f8 = cases.rules.vehicles.first_failing / cases.r_g_per_f8
    return _whole_centimetres(np.maximum(profile.last_reaching(highest_f8), cases.least_distance_m))


def _whole_centimetres(distance_m: Floats) -> Floats:
    """The distance rounded up to centimetres, but not for the noise in 2.5 + 2 × 0.3.

    It is empty at the end of all distances.
    """
    centimetres = np.maximum(np.ceil(distance_m * 100 - 1e-9), 1)
    return np.where(distance_m < MAX_DISTANCE_M, centimetres / 100, np.nan)
