"""Cantons and municipalities for a network that lacks them."""

from dataclasses import replace

from railrisk.core.messages import assumption
from railrisk.core.text import say
from railrisk.files import TableSource
from railrisk.study.model import Study
from railrisk.tables import Schema, check
from railrisk.tables.schemas.network import NETWORK

_COLUMNS = ("canton", "municipality")


def with_regions(study: Study, boundaries: TableSource | None) -> Study:
    """Fills the empty cells of both columns from a layer of boundaries, if one is given."""
    if boundaries is None:
        return study
    # It needs shapely, which is slow to import.
    from railrisk.prepare.boundaries import read_boundaries, with_boundaries

    network, layer = study.network, read_boundaries(boundaries)
    found = with_boundaries(network.frame[["x", "y"]], layer)
    told = network.reading_messages
    if found[list(_COLUMNS)].isna().all(axis=1).any():
        text = say(
            "Some sub-elements lie in none of these areas or have no coordinates, and get no "
            "canton or municipality from them."
        )
        told += (assumption("outside_boundaries", text).about(layer.layer.name),)
    filled = {name: network.frame[name].fillna(found[name]) for name in _COLUMNS}
    schema = network.passed_schema if isinstance(network.passed_schema, Schema) else NETWORK
    named = replace(network, given=network.given.assign(**filled), reading_messages=told)
    return replace(study, network=check(named, schema))
