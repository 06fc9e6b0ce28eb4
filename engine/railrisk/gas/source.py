"""Outflow from a tank, and the flash to vapour and droplets."""

import math
from dataclasses import dataclass

import numpy as np

from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.gas.constants import GRAVITY
from railrisk.gas.scenario import Scenario
from railrisk.gas.substances import Saturation


@dataclass(frozen=True)
class SourceTerm:
    """What enters the air, at a constant rate. All of it stays airborne."""

    rate: float  # kg/s
    duration: float  # s
    enthalpy: float  # J/kg, on the scale of the substance's table
    vapour_share: float  # by mass, after the flash
    speed: float  # m/s, downwind
    tank_pressure: float | None = None  # Pa, absolute

    @property
    def mass(self) -> float:
        return self.rate * self.duration


def source_of(scenario: Scenario) -> SourceTerm:
    saturation, kelvin = scenario.substance.saturation, scenario.tank_kelvin
    rate, duration = scenario.rate_kg_s or 0.0, scenario.duration_s or 0.0
    gas_enthalpy = float(scenario.substance.gas_enthalpy(kelvin))
    if scenario.phase == "vapour" or saturation is None:
        return SourceTerm(rate, duration, gas_enthalpy, 1.0, scenario.jet_speed_m_s or 0.0)
    pressure = float(saturation.vapour_pressure(kelvin))
    density = float(saturation.liquid_density(kelvin))
    overpressure = pressure - scenario.air_pascal
    if scenario.hole_mm is not None:
        diameter = scenario.hole_mm / 1000
        overpressure += density * GRAVITY * _head(scenario, diameter)
        rate = liquid_outflow(diameter, overpressure, density, scenario.discharge_coefficient)
        content = scenario.tank_volume_m3 * scenario.fill_pct / 100 * density
        duration = content * scenario.released_pct / 100 / rate
    speed = scenario.jet_speed_m_s
    if speed is None:
        speed = expanded_speed(overpressure, density, scenario.discharge_coefficient)
    enthalpy = gas_enthalpy - float(saturation.latent_heat(kelvin))
    flashed = _flashed_share(saturation, enthalpy, scenario.air_pascal)
    return SourceTerm(rate, duration, enthalpy, flashed, speed, pressure)


def liquid_outflow(diameter: float, overpressure: float, density: float, discharge: float) -> float:
    """Bernoulli: Q = C_d A √(2 ρ Δp), in kg/s from m, Pa and kg/m³.

    >>> round(liquid_outflow(0.1, 200_000, 1000, 1.0), 1)  # water at 20 m/s
    157.1
    """
    return discharge * math.pi * diameter**2 / 4 * math.sqrt(2 * density * overpressure)


def expanded_speed(overpressure: float, density: float, discharge: float) -> float:
    """The jet's speed once it has expanded to the air's pressure: u = u_exit + Δp A / Q.

    The liquid leaves at the tank's pressure, and the momentum balance adds that thrust.

    >>> expanded_speed(200_000, 1000, 0.5)
    30.0
    """
    exit_speed = discharge * math.sqrt(2 * overpressure / density)
    return exit_speed + overpressure / (density * exit_speed)


def liquid_depth(diameter: float, filled_share: float) -> float:
    """The depth of the liquid in a lying cylinder.

    >>> round(liquid_depth(2.0, 0.5), 6)
    1.0
    """
    angles = np.linspace(0, 2 * np.pi, 721)
    angle = np.interp(filled_share, (angles - np.sin(angles)) / (2 * np.pi), angles)
    return diameter / 2 * (1 - math.cos(angle / 2))


def _head(scenario: Scenario, hole_diameter: float) -> float:
    if hole_diameter > scenario.tank_diameter_m:
        raise InputError(
            Problem(
                say(
                    "A hole of {hole:g} mm is wider than the tank, which is {tank:g} m across.",
                    hole=scenario.hole_mm,
                    tank=scenario.tank_diameter_m,
                ),
                say("Make the hole smaller, or give a rate and a duration for a burst tank."),
            )
        )
    depth = liquid_depth(scenario.tank_diameter_m, scenario.fill_pct / 100)
    if scenario.hole_height_m >= depth:
        raise InputError(
            Problem(
                say(
                    "The hole, {height:g} m above the tank floor, lies above the liquid, which "
                    "stands {depth:.2f} m deep.",
                    height=scenario.hole_height_m,
                    depth=depth,
                ),
                say("Lower the hole, or give a rate and a duration for vapour."),
            )
        )
    return depth - scenario.hole_height_m


def _flashed_share(saturation: Saturation, enthalpy: float, air_pascal: float) -> float:
    """The share of the liquid that flashes to vapour.

    The flash is isenthalpic: what is left liquid at the boiling point holds the missing latent
    heat.
    """
    boiling = saturation.boiling_point(air_pascal)
    missing = saturation.gas_enthalpy(boiling) - enthalpy
    return float(1 - missing / saturation.latent_heat(boiling))
