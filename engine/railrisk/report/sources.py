"""Where a study's inputs come from: a line for each publisher, and a source for each column."""

from collections.abc import Iterator
from dataclasses import dataclass

from railrisk.core.text import Text, joined, say
from railrisk.download.catalogue import LABELS
from railrisk.download.credits import CREDIT, credit_of
from railrisk.study import example
from railrisk.study.model import Study
from railrisk.tables import Table

# The input of a preparation that gives a column, by the start of the column's name.
_KINDS = {
    "residents_": "residents",
    "jobs_": "jobs",
    "extra_day_": "stations",
    "extra_night_": "stations",
    "passenger_trains_": "trains",
    "length_m": "lines",
    "terrain": "terrain",
    "slope_deg": "terrain",
}
_OF_PATHS = ("paths", "ends_in_water", "direct_share", "terrain", "slope_deg", "path_soil")
_OF_WELLS = ("well_l_min", "rate_l_min", "flow", "above_rail_m")


@dataclass(frozen=True)
class _Credit:
    """`data` is the data set's label, with its year unless it is always the latest."""

    kind: str
    data: Text
    publisher: str
    terms: str
    downloaded: str


def credit_lines(network: Table) -> list[Text]:
    """One for each publisher, without the addresses of the downloads."""
    if example.is_from_example(network):
        return [example.CREDIT]
    credits = list(_credits(network))
    lines = [
        say(
            "{publisher}: {data}. Terms of use: {terms}",
            publisher=publisher,
            data=joined((own.data for own in credits if own.publisher == publisher), "; "),
            terms=joined(dict.fromkeys(c.terms for c in credits if c.publisher == publisher), ", "),
        )
        for publisher in dict.fromkeys(own.publisher for own in credits)
    ]
    # Such as that of OpenStreetMap, which a row carries even where nothing was downloaded.
    cells = network.frame["credit"].dropna().unique()
    parts = dict.fromkeys(part for cell in cells for part in cell.split("; "))
    others = [part for part in parts if not any(own.publisher in part for own in credits)]
    plain = [] if credits or others else filter(None, [credit_of(network)])
    return [*lines, *map(joined, zip(others)), *plain]


def source_of(column: str, study: Study, own_data: str) -> Text:
    """Of an input's given values. `own_data` is what the author says of the rest."""
    kind = next((kind for start, kind in _KINDS.items() if column.startswith(start)), None)
    if credit := next((own for own in _credits(study.network) if own.kind == kind), None):
        loaded = say("downloaded on {date}", date=credit.downloaded) if credit.downloaded else ""
        return joined([credit.publisher, credit.data, loaded], ", ")
    table = study.paths if column in _OF_PATHS else study.wells if column in _OF_WELLS else None
    file = (study.network if table is None else table).source.name
    return joined([file, own_data.strip() or say("year not stated")], ", ")


def _credits(network: Table) -> Iterator[_Credit]:
    """From the values of the messages that `credits.credit_messages` has left with the network."""
    kinds = {str.__str__(label): kind for kind, label in LABELS.items()}
    for message in network.messages:
        if message.code != CREDIT:
            continue
        parts = [message.text, *(v for v in message.values.values() if isinstance(v, Text))]
        values = {name: value for part in parts for name, value in part.values.items()}
        if isinstance(data := values.get("data"), Text) and {"credit", "terms"} <= values.keys():
            kind = kinds.get(data.values.get("part0", ""), "")
            yield _Credit(
                kind, data, values["credit"], values["terms"], values.get("date", "")[:10]
            )
