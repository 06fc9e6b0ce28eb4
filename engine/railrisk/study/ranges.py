"""How far each driver of the risk to people may be off."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, field_validator

from railrisk.calibration.rates import published_series
from railrisk.core.errors import InputError
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, say

WIDEST_FACTOR = 100.0
ASSUMPTION, EDITED = say("Assumption"), say("Assumption (edited)")


class FactorRange(BaseModel):
    """A user's range for one driver, as factors on the value that the study uses."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    driver: str
    low: float = Field(ge=1 / WIDEST_FACTOR, le=1)
    high: float = Field(ge=1, le=WIDEST_FACTOR)

    @field_validator("driver")
    @classmethod
    def _is_known(cls, driver: str) -> str:
        if driver not in _drivers():
            raise InputError(say("It must be one of {choices}.", choices=", ".join(_drivers())))
        return driver


def confidence() -> float:
    """The share of all cases that a range, and the band around a curve, is meant to hold."""
    return float(load_toml("uncertainty.toml")["confidence"])


def range_table(edited: Iterable[FactorRange] = ()) -> pd.DataFrame:
    """A row per driver, which is the index: label, low, high, basis and help."""
    rows = {
        driver: entry
        | {"basis": ASSUMPTION, "label": Text(entry["label"]), "help": Text(entry["help"])}
        for driver, entry in _drivers().items()
    }
    rows["release_rate"] |= _release_rate_range()
    for own in edited:
        rows[own.driver] |= {"low": own.low, "high": own.high, "basis": EDITED}
    table = pd.DataFrame.from_dict(rows, orient="index", dtype=object).rename_axis("driver")
    # As objects, the texts stay translatable.
    return table[["label", "low", "high", "basis", "help"]].astype({"low": float, "high": float})


def with_range(edited: Iterable[FactorRange], new: FactorRange) -> tuple[FactorRange, ...]:
    """The edited ranges with `new` in place of its driver's earlier edit.

    A range that is the usual one again is no edit.
    """
    usual = range_table().to_dict("index")[new.driver]
    others = tuple(own for own in edited if own.driver != new.driver)
    return others if (new.low, new.high) == (usual["low"], usual["high"]) else (*others, new)


def poisson_interval(count: int, level: float) -> tuple[float, float]:
    """The exact interval for the mean of a Poisson count (Garwood).

    >>> [round(end, 2) for end in poisson_interval(7, 0.95)]
    [2.81, 14.42]
    """
    from scipy.special import gammaincinv

    tail = (1 - level) / 2
    return float(gammaincinv(count, tail)), float(gammaincinv(count + 1, 1 - tail))


@cache
def _release_rate_range() -> dict[str, Any]:
    series = published_series()
    count = int(series["major_releases"].sum())
    low, high = poisson_interval(count, confidence())
    basis = say(
        "Poisson interval of {count} releases in {years} years", count=count, years=len(series)
    )
    return {"low": low / count, "high": high / count, "basis": basis}


def _drivers() -> dict[str, dict[str, Any]]:
    drivers: dict[str, dict[str, Any]] = load_toml("uncertainty.toml")["driver"]
    return drivers
