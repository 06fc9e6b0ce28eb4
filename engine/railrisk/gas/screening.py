"""The chlorine tree's lethalities, as the gas model computes them."""

from collections.abc import Mapping

from railrisk.core.cache import BoundedCache
from railrisk.core.text import say, say_in
from railrisk.gas.field import Field
from railrisk.gas.rings import ring_means
from railrisk.gas.scenario import Scenario
from railrisk.parameters.settings import Settings

PARAMETER_GROUP = "gas"
LEAKS = {
    "spontaneous": say("Spontaneous release"),
    "large": say("Large leak"),
    "small_stopped": say("Small leak, stopped"),
    "small_running": say("Small leak, not stopped"),
}
WEATHERS = {"wind": say_in("weather", "wind"), "calm": say_in("weather", "calm")}
# Inputs that all branches share; each is the parameter of the same name with gas_ before it.
_SHARED = (
    "roughness_m",
    "temperature_c",
    "humidity_pct",
    "receptor_height_m",
    "air_changes_per_h",
    "exposure_min",
    "probit",
)

_branches: BoundedCache[tuple[float, ...]] = BoundedCache(size=256)


def ring_lethalities(settings: Settings) -> Mapping[str, tuple[float, ...]]:
    """The modelled lethalities by `<leak>_<weather>`, without evacuation.

    They are those outdoors and indoors for each ring in turn.
    """
    return {
        f"{leak}_{weather}": _lethalities(Scenario.of(branch_release(settings, leak, weather)))
        for leak in LEAKS
        for weather in WEATHERS
    }


def branch_release(settings: Settings, leak: str, weather: str) -> dict[str, object]:
    """The inputs of the release that stands for one branch of the tree."""
    size = leak.partition("_")[0]
    return {
        "rate_kg_s": settings.number(f"gas_leak_rate_kg_s.{size}"),
        "duration_s": 60 * settings.number(f"gas_leak_minutes.{leak}"),
        "wind_m_s": settings.number(f"gas_wind_m_s.{weather}"),
        "stability": settings.word(f"gas_stability.{weather}"),
        **{name: settings[f"gas_{name}"] for name in _SHARED},
    }


def _lethalities(scenario: Scenario) -> tuple[float, ...]:
    def compute() -> tuple[float, ...]:
        return tuple(ring_means(Field.of(scenario), scenario).ravel().tolist())

    return _branches.get(scenario, compute)
