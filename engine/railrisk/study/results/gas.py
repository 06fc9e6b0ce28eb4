"""One release for the dashboard, and the gas model's lethalities beside the official ones."""

from dataclasses import dataclass

import pandas as pd

from railrisk.core.arrays import Floats
from railrisk.core.cache import BoundedCache
from railrisk.core.messages import assumption
from railrisk.core.text import say
from railrisk.gas.around import lethality_around
from railrisk.gas.band import BAND_FACTORS
from railrisk.gas.field import Field
from railrisk.gas.footprint import concentration_outlines, lethal_outlines
from railrisk.gas.result import GasResult
from railrisk.gas.rings import scaled_ring_means
from railrisk.gas.scenario import Scenario
from railrisk.gas.screening import LEAKS, PARAMETER_GROUP, WEATHERS, ring_lethalities
from railrisk.parameters.settings import Settings
from railrisk.personnel.trees import official_chlorine_lethalities
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import RING_BOUNDS_M

_NOT_OFFICIAL = say(
    "The modelled lethalities are not part of the official method, and on rough ground the model "
    "has been compared with other models only. All values are without evacuation."
)

_FACTORS = (1.0, *BAND_FACTORS.values())

_results: BoundedCache[GasResult] = BoundedCache(size=24)
_fields: BoundedCache[Field] = BoundedCache(size=8)
_grids: BoundedCache[Floats] = BoundedCache(size=16)
_rings: BoundedCache[Floats] = BoundedCache(size=16)
_outlines: BoundedCache[dict[float, Floats]] = BoundedCache(size=64)


@dataclass(frozen=True, eq=False)
class RingComparison(HasProvenance):
    """The official lethalities of chlorine beside the model's.

    `rings` has a row for each leak, weather, ring and place: `official` beside `model`.
    """

    rings: pd.DataFrame
    provenance: Provenance

    @property
    def summary(self) -> str:
        # Where the official tree has 0 and the model next to nothing, neither is the higher.
        official, model = (self.rings[name].round(4) for name in ("official", "model"))
        higher, lower = int((model > official).sum()), int((model < official).sum())
        return say(
            "Of the chlorine tree's {rings} ring lethalities, the model puts {higher} above the "
            "official value and {lower} below it.",
            rings=len(self.rings),
            higher=higher,
            lower=lower,
        )


def gas_result(scenario: Scenario) -> GasResult:
    return _results.get(scenario, lambda: GasResult(scenario, _field(scenario)))


def footprint(scenario: Scenario, lethal: bool) -> dict[float, Floats]:
    """Outlines by lethality outdoors, or else by guideline level."""
    outlines = lethal_outlines if lethal else concentration_outlines
    return _outlines.get((scenario, lethal), lambda: outlines(_field(scenario), scenario))


def lethality_grids(scenario: Scenario) -> Floats:
    """The grids of lethality as modelled, and then at the low and the high end of the band."""
    return _grids.get(scenario, lambda: lethality_around(_field(scenario), scenario, _FACTORS))


def lethality_rings(scenario: Scenario) -> Floats:
    """The ring means, in the order of `lethality_grids`."""
    return _rings.get(scenario, lambda: scaled_ring_means(_field(scenario), scenario, _FACTORS))


def ring_comparison(settings: Settings) -> RingComparison:
    settings = settings.only((PARAMETER_GROUP,))
    official, model = official_chlorine_lethalities(), ring_lethalities(settings)
    places = [
        (inner, outer, place)
        for outer, inner in RING_BOUNDS_M.items()
        for place in ("outdoor", "indoor")
    ]
    rows = [
        (leak, weather, *place, *values)
        for leak in LEAKS
        for weather in WEATHERS
        for place, *values in zip(
            places, official[f"{leak}_{weather}"], model[f"{leak}_{weather}"], strict=True
        )
    ]
    columns = ["leak", "weather", "inner_m", "outer_m", "place", "official", "model"]
    provenance = Provenance.of(settings, messages=[assumption("model_not_official", _NOT_OFFICIAL)])
    return RingComparison(pd.DataFrame(rows, columns=columns), provenance)


def _field(scenario: Scenario) -> Field:
    return _fields.get(scenario, lambda: Field.of(scenario))
