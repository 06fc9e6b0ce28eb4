"""Releases to start from: five accidents, and the screening's three leak sizes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from railrisk.core.errors import InputError, Problem
from railrisk.core.resources import load_toml
from railrisk.core.text import Text, joined, say
from railrisk.gas.screening import LEAKS, WEATHERS, branch_release
from railrisk.parameters.settings import Settings

_WHY_MODELS_OVERSTATE = say(
    "The model has flat ground, gas that never reacts or settles, and people who stay put. The "
    "report on toxic heavy gases also suspects that such calculations use cautious probits, dilute "
    "too slowly and underrate the shelter of buildings. The deaths given here are for the people "
    "at the selected place, and cannot be compared with that toll."
)
_LEAK_PRESETS = {
    "spontaneous": (
        "spontaneous",
        say("Screening: spontaneous release"),
        say("A wagon empties through a 25 cm hole, in the chlorine tree's weather with wind."),
    ),
    "large_leak": (
        "large",
        say("Screening: large leak"),
        say("A hole of 5 cm, in the chlorine tree's weather with wind."),
    ),
    "small_leak": (
        "small_running",
        say("Screening: small leak"),
        say("A hole of 1 cm that nobody stops, in the chlorine tree's weather with wind."),
    ),
}


@dataclass(frozen=True)
class Toll:
    """What an accident really did, and why that is less than its cloud suggests."""

    deaths: Text
    reasons: Text
    sources: Text

    @property
    def explanation(self) -> Text:
        return joined([self.deaths, self.reasons, _WHY_MODELS_OVERSTATE])

    @property
    def credit(self) -> Text:
        return say("Sources: {sources}.", sources=self.sources)


@dataclass(frozen=True)
class Preset:
    label: str
    about: str
    release: Mapping[str, object]
    # Metres, then the lowest, median and highest ppm of the published models.
    models: tuple[tuple[float, ...], ...] = ()
    toll: Toll | None = None


@cache
def presets() -> Mapping[str, Preset]:
    leaks = {
        name: Preset(label, about, branch_release(Settings(), leak, "wind"))
        for name, (leak, label, about) in _LEAK_PRESETS.items()
    }
    accidents = {
        name: Preset(
            Text(entry["label"]),
            Text(entry["about"]),
            entry["release"],
            tuple(map(tuple, entry.get("models", ()))),
            Toll(**{key: Text(text) for key, text in entry["toll"].items()}),
        )
        for name, entry in load_toml("gas/accidents.toml").items()
    }
    return leaks | accidents


def nearest_branch(rate_kg_s: float, duration_s: float, wind_m_s: float) -> tuple[str, str]:
    """The chlorine tree's leak and weather that differ by the smallest factor.

    >>> nearest_branch(1565, 34, 3), nearest_branch(2, 10_800, 1.8)
    (('spontaneous', 'wind'), ('small_running', 'calm'))
    """
    given = {"rate_kg_s": rate_kg_s, "duration_s": duration_s, "wind_m_s": wind_m_s}

    def factors(branch: tuple[str, str]) -> list[float]:
        own = branch_release(Settings(), *branch)
        return [abs(math.log(value / float(str(own[name])))) for name, value in given.items()]

    return min(((leak, weather) for leak in LEAKS for weather in WEATHERS), key=factors)


def with_preset(name: str, release: Mapping[str, object]) -> dict[str, object]:
    """The preset's inputs with those of `release` laid over them."""
    if name not in presets():
        remedy = say("Use {choices}.", choices=", ".join(presets()))
        raise InputError(Problem(say("There is no preset '{name}'.", name=name), remedy))
    given = {key: value for key, value in release.items() if value is not None}
    replaced = {"rate_kg_s", "duration_s"} if "hole_mm" in given else set()
    if given.keys() & {"gas", "molar_mass_g_mol"}:
        replaced.add("probit")
    return {key: v for key, v in presets()[name].release.items() if key not in replaced} | given
