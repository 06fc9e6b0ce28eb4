"""The parameters of the method, read once."""

import math
from dataclasses import dataclass

import numpy as np

from railrisk.core.arrays import Floats, Ints
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import say
from railrisk.parameters.settings import Settings
from railrisk.roadrail.factors import TOLERANCE

PARAMETER_GROUPS = ("road_rail",)

_HALF = 0.5 + TOLERANCE


def whole(value: float) -> int:
    """The value rounded half up, as the draft rounds R_G and R_SNF.

    >>> whole(100.49), whole(100.5)
    (100, 101)
    """
    return math.floor(value + _HALF)


@dataclass(frozen=True)
class RiskBands:
    """The highest whole value of the first two ratings."""

    acceptable: float
    transition: float

    @classmethod
    def of(cls, family: str, settings: Settings) -> "RiskBands":
        limits = cls(**settings.table(family))
        if limits.acceptable > limits.transition:
            message = say(
                "Parameter {family}.acceptable is above {family}.transition.", family=family
            )
            raise InputError(Problem(message, say("Lower the first or raise the second.")))
        return limits

    @property
    def first_failing(self) -> float:
        """Just under the least unrounded value that is not acceptable."""
        return (math.floor(self.acceptable) + 0.5) * (1 - 10 * TOLERANCE)

    def codes(self, value: Floats) -> Ints:
        """The position in `RISK_RATINGS`; -1 for an empty value."""
        raised = value + _HALF
        above = [raised >= math.floor(limit) + 1 for limit in (self.acceptable, self.transition)]
        return np.where(np.isnan(value), -1, np.sum(above, axis=0))


@dataclass(frozen=True)
class Rules:
    linear: bool
    scale: float
    vehicles: RiskBands
    shed_loads: RiskBands
    p: float
    q: float
    shed_load_reach_m: float
    credit_terrain: bool
    new_width_m: float

    @classmethod
    def of(cls, settings: Settings) -> "Rules":
        heavy = settings.table("r_snf_heavy_term")
        if heavy["q"] >= heavy["p"]:
            message = say("Parameter r_snf_heavy_term.q is not below r_snf_heavy_term.p.")
            raise InputError(Problem(message, say("Lower q, so that R_SNF stays above 0.")))
        return cls(
            linear=settings.word("f8_reading") == "linear",
            scale=settings.number("r_g_scale"),
            vehicles=RiskBands.of("r_g_limit", settings),
            shed_loads=RiskBands.of("r_snf_limit", settings),
            p=heavy["p"],
            q=heavy["q"],
            shed_load_reach_m=settings.number("shed_load_reach_m"),
            credit_terrain=settings.flag("shed_loads_credit_terrain"),
            new_width_m=settings.number("new_barrier_working_width_m"),
        )

    def r_g(
        self, traffic: Floats, f6: Floats, f8_f9: Floats, f12: Floats | float, f14: Floats
    ) -> Floats:
        """The risk value R_G (VSS 2008/801 equation 6, with the factors of tables 14 to 31).

        `traffic` is the product of f1 to f5, f7, f10, f11 and f13. f8 and f9 come as one product,
        since a barrier changes both.
        """
        return self.scale * traffic * f6 * f8_f9 * f12 * f14

    def heavy_term(self, f6: Floats) -> Floats:
        """The term that takes the place of f6 in R_SNF (VSS 2008/801 table 23)."""
        return self.p * f6 - self.q
