"""Measures and headroom."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import pandas as pd

from railrisk.analysis.headroom import (
    DEFAULT_RING,
    DEFAULT_WANTED,
    HeadroomResult,
    network_headroom,
)
from railrisk.api.drawing import chosen, curve_chart
from railrisk.core.errors import InputError, Problem
from railrisk.core.text import listed, say
from railrisk.files import TableSource, load_table
from railrisk.files.well_files import load_wells
from railrisk.screening.criteria import Indicator
from railrisk.screening.indicator import Chosen
from railrisk.study.opening import NetworkSource, open_study
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import NETWORK, PERSONNEL_SUBSTANCES
from railrisk.tables.schemas.network_capacity import CAPACITY_NETWORK
from railrisk.tables.schemas.paths import PATHS

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from railrisk.analysis.comparison import Change


@dataclass(frozen=True, eq=False)
class MeasuresResult(HasProvenance):
    """The ratings before and after the measures.

    They are given for each `indicator` that the data allow: deaths, surface and ground.
    """

    segments: pd.DataFrame
    km_per_rating: pd.DataFrame
    provenance: Provenance
    _changes: "Mapping[Indicator, Change]" = field(default_factory=dict, repr=False)

    def curves(self, segments: Chosen = None, indicator: str = "deaths") -> pd.DataFrame:
        """The corners of the staircases, with `side` as `before` or `after`."""
        names = segments if segments is None or isinstance(segments, str) else list(segments)
        sides = chosen(self._changes, indicator).sides.items()
        parts = [result.curves(names).assign(side=name) for name, result in sides]
        return pd.concat(parts, ignore_index=True)

    def figure(self, segment: str | None = None, indicator: str = "deaths") -> "go.Figure":
        """A segment's curves before and after; by default of the worst one that changes."""
        change = chosen(self._changes, indicator)
        if segment is None and len(change.changed):
            segment = change.changed["segment"].iloc[0]
        return curve_chart(change.after, segment, change.before, names=change.names)


def solve_headroom(
    network: NetworkSource,
    *,
    rings: Iterable[int] = (DEFAULT_RING,),
    wanted: str = DEFAULT_WANTED,
    mix: Mapping[str, object] | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> HeadroomResult:
    """How many more tonnes and residents each segment takes until its next rating for people.

    Also the highest speed class at which it has the `wanted` rating or a better one. `rings` are
    those to add residents to, by their outer radius: 50, 250, 500 or 2500.

    The capacity needs no tonnes in the network. It is in the `mix`, such as `{"petrol": 9,
    "propane": 1}`, by default the national one of 2010. The other arguments are those of
    `assess_personnel`. Raises `InputError` with every problem of the input.
    """
    changes = {**(parameters or {}), **({} if mix is None else _mix_parameters(mix))}
    study = open_study(network, CAPACITY_NETWORK, edition, changes)
    return network_headroom(study, tuple(dict.fromkeys(rings)), wanted)


def _mix_parameters(mix: Mapping[str, object]) -> dict[str, object]:
    """The parameters for a mix of substances. A substance that is not named is not in the mix."""
    remedy = say("Use {choices}.", choices=listed(PERSONNEL_SUBSTANCES, either=True))
    if problems := [
        Problem(say("'{name}' is not a substance of the mix.", name=name), remedy)
        for name in mix
        if name not in PERSONNEL_SUBSTANCES
    ]:
        raise InputError(problems)
    return {f"mix.{name}": mix.get(name, 0) for name in PERSONNEL_SUBSTANCES}


def assess_measures(
    network: NetworkSource,
    measures: Iterable[Mapping[str, object]] = (),
    *,
    paths: TableSource | None = None,
    wells: TableSource | None = None,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> MeasuresResult:
    """Rates a network without and with measures, which follow those of a saved study.

    A measure is a mapping such as `{"kind": "speed_limit", "name": "Slow", "segments": ["A"],
    "speed_kmh": 40}`. The other arguments are those of `assess_environment`. Raises `InputError`.
    """
    from railrisk.analysis.comparison import compare_measures
    from railrisk.study.measures import parse_measure

    study = open_study(network, NETWORK, edition, parameters)
    comparison = compare_measures(
        replace(
            study,
            paths=study.paths if paths is None else load_table(paths, PATHS),
            wells=study.wells if wells is None else load_wells(wells),
            measures=(*study.measures, *map(parse_measure, measures)),
        )
    )
    edition = comparison.provenance.settings.edition
    table, km = (t.assign(edition=edition) for t in (comparison.table, comparison.km_per_rating))
    return MeasuresResult(table, km, comparison.provenance, comparison.changes)
