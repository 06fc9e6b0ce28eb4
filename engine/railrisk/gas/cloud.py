"""The integral model: how a slice of the release slumps, dilutes and drifts as it ages.

All slices of a constant release share one history. They share their weight too: a slice's depth
and density are those of the whole release, spread over the length that it takes up at that age.
That length is speed × duration for a plume and the slice's own length for a puff, so one set of
equations covers both and everything between.
"""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from railrisk.core.arrays import Floats
from railrisk.gas import closure
from railrisk.gas.atmosphere import Atmosphere
from railrisk.gas.constants import GRAVITY, MODEL
from railrisk.gas.mixing import CloudAir, MixingLine
from railrisk.gas.source import SourceTerm

_SHAPE: float = MODEL["vertical"]["shape"]
_JET_ENTRAINMENT: float = MODEL["jet"]["entrainment"]
# Ten times the farthest point. Beyond it a slice only drifts, which spares the solver many steps.
_FOLLOWED_TO_M = 300_000.0
_SOLVED = "Integration successful."  # not for people

# Seconds, 2 % apart: finer than the time that a slice takes to pass a point. The grid is the same
# for every release, so that results change smoothly with the inputs.
AGES = np.concatenate([[0.0], np.geomspace(0.01, 1e6, 930)])
# Below this Richardson number its weight slows a cloud's mixing by about a tenth or less.
DENSE_RICHARDSON = 1.0


@dataclass(frozen=True, eq=False)
class Cloud:
    """A slice at each age, in metres: a box with blurred sides that thins out upwards."""

    ages: Floats  # s
    centre: Floats
    half_width: Floats  # and half its length
    sigma_along: Floats
    depth: Floats  # ∫ c dz / c at the ground
    richardson: Floats  # g′ H / u*², below 0 for a cloud lighter than air

    def coarse(self) -> "Cloud":
        """The cloud at every other age, which is good enough for a map and twice as quick."""
        return Cloud(*(getattr(self, part.name)[::2] for part in fields(self)))

    def share_at(self, height: float) -> Floats:
        """c(z) / c(0) = exp(−(Γ(1 + 1/s) z / H)^s), with s = 1.5 (van Ulden 1978)."""
        return np.asarray(np.exp(-((math.gamma(1 + 1 / _SHAPE) * height / self.depth) ** _SHAPE)))


class _State(NamedTuple):
    log_core_dilution: float  # of the box, before the wind's eddies blur its sides
    centre: float
    speed: float
    log_half_width: float
    warming: float  # −ln of the share of its cold that the ground has not yet taken from it


class _Slice(NamedTuple):
    half_width: float
    length: float  # of the whole release
    depth: float
    sharpness: float  # d ln width / d ln half_width: 1 for a sharp box, 0 once it is all blur
    air: CloudAir


def blurred_extent(extent: float, sigma: float) -> float:
    """Integral over peak of a box of this extent whose edges are blurred by a Gaussian."""
    return extent / math.erf(extent / (math.sqrt(8) * sigma)) if sigma > 0 else extent


def _sharpness(half_width: float, sigma: float) -> float:
    """The derivative of ln `blurred_extent` by the logarithm of the extent."""
    if half_width >= 10 * sigma:
        return 1.0
    ratio = half_width / (math.sqrt(2) * sigma)
    return 1 - 2 / math.sqrt(math.pi) * ratio * math.exp(-(ratio**2)) / math.erf(ratio)


def disperse(source: SourceTerm, air: Atmosphere, mixing: MixingLine) -> Cloud:
    from scipy.integrate import odeint

    model = _Equations(source, air, mixing)
    states, report = odeint(
        model.rates, model.start, AGES, rtol=1e-5, atol=1e-6, mxstep=5000, full_output=True
    )
    if report["message"] != _SOLVED:
        raise ArithmeticError(report["message"])
    slices = (
        model.slice(_State(*row), age)
        for row, age in zip(states.tolist(), AGES.tolist(), strict=True)
    )
    half_width, depth, excess = np.array(
        [(now.half_width, now.depth, now.air.excess_density) for now in slices]
    ).T
    return Cloud(
        ages=AGES,
        centre=states[:, 1],
        half_width=half_width,
        # As in DEGADIS, the spread along the wind comes afterwards and does not act on the cloud.
        sigma_along=air.sigma_along(states[:, 1]),
        # Among obstacles no cloud lies flatter than the roughness length.
        depth=np.hypot(depth, air.roughness),
        richardson=GRAVITY * excess * depth / air.sheltered.friction_velocity**2,
    )


class _Equations:
    def __init__(self, source: SourceTerm, air: Atmosphere, mixing: MixingLine) -> None:
        self._source, self._air, self._mixing = source, air, mixing
        self._first_half_width = self._first_depth() / 2
        speed = self._first_speed(2 * self._first_half_width)
        self._first_age = self._first_half_width / speed
        log_dilution = float(mixing.log_dilutions[0])
        self.start = _State(log_dilution, 0.0, speed, math.log(self._first_half_width), 0.0)

    def slice(self, state: _State, age: float) -> _Slice:
        """The mass balance: H = mass × dilution / (ρ × length × width)."""
        half_width = math.exp(state.log_half_width)
        # In light wind gravity, not the wind, carries one slice out of the way of the next.
        spreading = 2 * (half_width - self._first_half_width) / (age + self._first_age)
        trail = self._source.duration * math.hypot(state.speed, spreading)
        length = math.hypot(trail, 2 * half_width)
        sigma = self._air.sigma_across(abs(state.centre), 0.0)
        width = blurred_extent(2 * half_width, sigma)
        log_dilution = state.log_core_dilution + math.log(width / (2 * half_width))
        inside = self._mixing.air_at(log_dilution, math.exp(-max(state.warming, 0.0)))
        density = self._mixing.air_density * (1 + inside.excess_density)
        depth = self._source.mass * math.exp(log_dilution) / (density * length * width)
        return _Slice(half_width, length, depth, _sharpness(half_width, sigma), inside)

    def rates(self, values: Floats, age: float) -> _State:
        """The balances of air, momentum and heat, with the laws of `closure`."""
        air, state = self._air, _State(*values.tolist())
        if state.centre > _FOLLOWED_TO_M:
            return _State(0.0, state.speed, 0.0, 0.0, 0.0)
        now = self.slice(state, age)
        half_width, depth, heaviness = now.half_width, now.depth, 1 + now.air.excess_density
        wind = closure.advection_speed(air, depth)
        top, front, edge = self._entrainment(now, state.speed, wind)

        excess_speed = max(state.speed - wind, 0.0)
        # Ricou and Spalding: a jet denser than the air draws in √(ρ/ρ_air) times as much.
        jet = _JET_ENTRAINMENT * excess_speed * math.sqrt(heaviness)
        sides = now.sharpness * (edge + jet) / half_width + 2 * edge / now.length
        growth = (top / depth + sides) / heaviness

        # Air from above is faster than the cloud's mean wind, by the factor 1 + α.
        push = top * air.wind_exponent(depth) * wind
        push -= air.friction_velocity**2 * (state.speed * abs(state.speed) / wind**2 - 1)
        acceleration = growth * (wind - state.speed) + push / (depth * heaviness)
        widening = (front + 2 * _JET_ENTRAINMENT * excess_speed) / half_width
        # A box that widens within its blur makes the cloud no wider, so it must not flatten it.
        diluting = growth + (1 - now.sharpness) * widening
        return _State(diluting, state.speed, acceleration, widening, self._warming(now))

    def _entrainment(self, now: _Slice, speed: float, wind: float) -> tuple[float, float, float]:
        """The speeds of the air through the top, of the front, and of the air through the front."""
        air, sheltered, depth = self._air, self._air.sheltered, now.depth
        heaviness, flatness = 1 + now.air.excess_density, now.half_width / depth
        buoyancy = GRAVITY * max(now.air.excess_density, 0.0) * depth
        drag = (air.friction_velocity / wind) ** 2
        ground = (sheltered.friction_velocity / closure.advection_speed(sheltered, depth)) ** 2
        convection = closure.convection(sheltered, depth, now.air.chill)
        # The front stirs the top, and the air that comes in there brakes the front: two rounds.
        top = front = 0.0
        for _ in range(2):
            stirring = closure.stirring(ground, speed, wind, front, heaviness)
            top = closure.top_entrainment(air, depth, buoyancy, stirring + convection)
            resistance = (top + drag * abs(speed)) * flatness
            front = closure.front_speed(buoyancy, resistance, drag * flatness / 2)
        return top, front, closure.edge_entrainment(buoyancy, front)

    def _warming(self, now: _Slice) -> float:
        """The rate h / (ρ c_p H) at which the ground warms the slice, in 1/s.

        The ground stays as warm as the air.
        """
        density = self._mixing.air_density * (1 + now.air.excess_density)
        kelvin_below = self._mixing.air_kelvin * now.air.chill / (1 + now.air.chill)
        heating = closure.ground_heating(self._air.sheltered, now.depth, density, kelvin_below)
        return heating / (density * now.air.heat_capacity * now.depth)

    def _first_speed(self, depth: float) -> float:
        return math.hypot(self._source.speed, closure.advection_speed(self._air, depth))

    def _first_depth(self) -> float:
        """The undiluted release starts as deep as it is wide."""
        from scipy.optimize import brentq

        volume = self._source.mass / float(self._mixing.concentrations[0])

        def spare_volume(depth: float) -> float:
            trail = self._source.duration * self._first_speed(depth)
            return depth**2 * math.hypot(trail, depth) - volume

        return float(brentq(spare_volume, 1e-6, 2 * volume ** (1 / 3)))
