"""The assumptions of a study from before format 3, which only its messages told, as cells."""

from dataclasses import replace

import numpy as np

from railrisk.core.arrays import Bools
from railrisk.core.messages import Message
from railrisk.parameters.declarations import show_value
from railrisk.tables import Table, check
from railrisk.tables.marks import ASSUMED, with_mark
from railrisk.tables.schemas.network import NETWORK


def with_marks_from_messages(network: Table) -> Table:
    """Marks each cell that still holds a value that was filled in. Given ones may be among them."""
    given = network.given
    if ASSUMED in given:
        return network
    for message in network.reading_messages:
        if (found := _assumed_by(message, network)) is not None:
            given = with_mark(given, ASSUMED, [found[0]], found[1])
    return network if given is network.given else check(replace(network, given=given), NETWORK)


def _assumed_by(message: Message, network: Table) -> tuple[str, Bools] | None:
    given = network.given
    if message.code == "filled" and (column := message.values.get("column")) in given:
        value, cells = str(message.values.get("value")), given[column]
        same = [cell for cell in cells.dropna().unique().tolist() if show_value(cell) == value]
        return str(column), cells.isin(same).to_numpy()
    if message.code == "soil_assumed" and "soil" in given:
        return "soil", np.ones(len(network), dtype=np.bool_)
    if message.code == "track_type_open":
        return "track_type", (given["track_type"] == "open").to_numpy()
    return None
