"""A prepared network."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import Text, plural, say
from railrisk.prepare.balance import balance_table
from railrisk.prepare.inputs import extent_in_km
from railrisk.prepare.traffic.coverage import TONNES
from railrisk.tables.marks import INCOMPLETE, marked
from railrisk.tables.provenance import HasProvenance, Provenance
from railrisk.tables.schemas.network import (
    NEEDED_REACH_M,
    OUTSIDE_METHOD,
    RING_RADII_M,
)
from railrisk.tables.schemas.network_place import NOT_LISTED, not_listed

NAME = "prepared network"  # not for people
_LEFT_TO_DEFAULTS = (
    "speed_kmh",
    "hfo_factor",
    "single_track",
    "access",
    "passengers_per_train",
)
# What the network's cells say too, and each result therefore says itself.
GAP_CODES = (
    NOT_LISTED,
    "left_to_defaults",
    "no_tonnes",
    "tonnes_incomplete",
    "trains_missing",
    "no_people",
    "no_residents",
    "outer_ring_beyond_population",
)


@dataclass(frozen=True, eq=False)
class PreparedNetwork(HasProvenance):
    """A prepared network, with its findings and its provenance.

    `network` is the table that the screenings take, with empty cells for what is not known.
    `findings` are the places that look wrong (id, x, y, kind, message), and `unassigned` the UN
    numbers that count for no lead substance, with their tonnes a year.
    """

    network: pd.DataFrame
    findings: pd.DataFrame
    unassigned: pd.DataFrame
    provenance: Provenance
    # The population cells within the rings, if residents or jobs were given.
    cells: pd.DataFrame | None = None

    @property
    def summary(self) -> Text:
        network = self.network
        segments = network["segment"].nunique()
        return say(
            "{km:,.1f} km in {rows} and {segments}, prepared for the {edition} edition",
            km=network["length_m"].sum() / 1000,
            rows=plural("{count} sub-element", "{count:,} sub-elements", len(network)),
            segments=plural("{count} segment", "{count:,} segments", segments),
            edition=self.provenance.settings.edition,
        )

    @property
    def balance(self) -> pd.DataFrame:
        """The balance of the preparation, with a row for each `quantity`.

        In each row `read` = `placed` + `left_out` + `not_placed`, and `reasons` says why.
        """
        return balance_table(self.messages)

    def record(self) -> dict[str, Any]:
        """What is kept beside the network: checksums, notices, balance and unassigned goods."""
        tables = {"balance": self.balance, "unassigned": self.unassigned}
        return self.provenance.record() | {n: t.to_dict("records") for n, t in tables.items()}


def gaps(network: pd.DataFrame) -> Iterator[Message]:
    """What the network leaves empty, and what follows for the screenings."""
    if text := not_listed(network):
        yield assumption(NOT_LISTED, text)
    if absent := [name for name in _LEFT_TO_DEFAULTS if name not in network]:
        yield assumption(
            "left_to_defaults",
            say(
                "No file gives these columns, so the screening takes its defaults: {columns}.",
                columns=", ".join(absent),
            ),
        )
    assessed = ~network["track_type"].isin(OUTSIDE_METHOD)

    def empty(pattern: str) -> "pd.Series[bool]":
        return network.filter(regex=pattern).isna().all(axis=1)

    def extent_of(rows: "pd.Series[bool]") -> Text | None:
        return extent_in_km(network["length_m"].to_numpy(), rows.to_numpy(dtype=bool), network)

    def short(*names: str) -> "pd.Series[bool]":
        rows = {name: marked(network, INCOMPLETE, name) for name in names}
        return pd.DataFrame(rows, network.index).any(axis=1)

    reach = network.reindex(columns=["population_reach_m"])["population_reach_m"]
    if extent := extent_of(empty("^switch_class$")):
        yield warning(
            "no_switch_class",
            say(
                "The screening still needs the switch class on {extent}. Give a file of switches, "
                "or a value to fill in.",
                extent=extent,
            ),
        )
    if extent := extent_of(assessed & empty(f"^({'|'.join(TONNES)})$")):
        yield warning(
            "no_tonnes",
            say(
                "No tonnes are known on {extent}, which cannot be assessed. Give the goods, "
                "with 0 t where none run, or a value to fill in.",
                extent=extent,
            ),
        )
    if extent := extent_of(assessed & short(*TONNES)):
        yield warning(
            "tonnes_incomplete",
            say(
                "On {extent} more is carried than the tonnes say, so they are a lower bound. "
                "Give the goods of every line there, with 0 t where none run.",
                extent=extent,
            ),
        )
    trains = "passenger_trains_per_day"
    if extent := extent_of(assessed & (empty(f"^{trains}$") | short(trains))):
        text = say(
            "The passenger trains are not known, or only in part, on {extent}.", extent=extent
        )
        yield warning("trains_missing", text)
    no_people = empty("^(residents|jobs|extra_day|extra_night)_") | (reach < NEEDED_REACH_M)
    if extent := extent_of(assessed & no_people):
        yield warning(
            "no_people",
            say(
                "On {extent} the people within {metres} m are not all known, so the risk to "
                "people cannot be rated acceptable. Give residents and jobs for a wider area.",
                extent=extent,
                metres=NEEDED_REACH_M,
            ),
        )
    if extent := extent_of(assessed & ~no_people & (empty("^residents_") | empty("^jobs_"))):
        text = say("The residents or the jobs are not known on {extent}.", extent=extent)
        yield warning("no_residents", text)
    if extent := extent_of(assessed & ~no_people & (reach < RING_RADII_M[-1])):
        text = say(
            "The {metres:,} m ring reaches beyond the population data on {extent}, so the risk "
            "there is underestimated.",
            metres=RING_RADII_M[-1],
            extent=extent,
        )
        yield warning("outer_ring_beyond_population", text)


def joined_by_file(messages: Iterable[Message]) -> list[Message]:
    """The messages, in which what several files have in common is said once."""
    files: dict[Message, dict[str, None]] = {}
    for message in messages:
        files.setdefault(replace(message, file=""), {})[message.file] = None
    return [message.about(", ".join(filter(None, names))) for message, names in files.items()]
