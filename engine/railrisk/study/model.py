"""What a user works on."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from railrisk.cache import BoundedCache
from railrisk.schemas.network import NETWORK
from railrisk.settings import Settings
from railrisk.study.editing import Edited, apply_measures
from railrisk.tables import Schema, Table, check

# Only a study that has measures or ranges needs pydantic, which is slow to import.
if TYPE_CHECKING:
    from railrisk.study.measures import Measure
    from railrisk.study.ranges import FactorRange

# Sized in sub-elements, so that the excerpts of single segments do not push a network out.
_checked: BoundedCache[Table] = BoundedCache(size=200_000)
# Even the largest network keeps its few checked forms.
_LEAST_WEIGHT, _MOST_WEIGHT = 500, 25_000
_edited: BoundedCache[Edited] = BoundedCache(size=4)


@dataclass(frozen=True, eq=False)
class Study:
    """Immutable: a change makes a new study, with `dataclasses.replace`.

    `network` is without the measures. `ranges` are the ranges of uncertainty that were edited.
    """

    network: Table
    paths: Table | None = None
    wells: Table | None = None
    sites: Table | None = None
    settings: Settings = field(default_factory=Settings)
    comments: Mapping[str, str] = field(default_factory=dict)
    measures: "tuple[Measure, ...]" = ()
    ranges: "tuple[FactorRange, ...]" = ()

    @property
    def enabled_measures(self) -> "tuple[Measure, ...]":
        return tuple(measure for measure in self.measures if measure.enabled)

    def network_for(self, schema: Schema) -> Table:
        """The network as one screening reads it, measures applied. May raise InputError."""
        measures = self.enabled_measures
        if not measures and self.network.passed_schema is schema:
            return self.network
        return _checked.get(
            (self.network.digest, schema, measures),
            lambda: check(self._edit().network if measures else self.network, schema),
            min(max(len(self.network), _LEAST_WEIGHT), _MOST_WEIGHT),
        )

    def touched_segments(self) -> list[str]:
        """The segments in which the enabled measures change a cell. May raise InputError."""
        if not self.enabled_measures:
            return []
        names: list[str] = self.network.frame["segment"][self._edit().touched].unique().tolist()
        return names

    def without_measures(self) -> "Study":
        return replace(self, measures=())

    def unchanged(self) -> "Study":
        """The same data and edition with no changed parameter and no measure: the ghost curve."""
        return replace(self, settings=Settings(self.settings.edition), measures=())

    def _edit(self) -> Edited:
        measures = self.enabled_measures
        return _edited.get(
            (self.network.digest, measures),
            lambda: apply_measures(self.without_measures().network_for(NETWORK), measures),
        )
