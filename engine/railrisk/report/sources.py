"""Where a study's inputs come from: a line for each publisher, and a source for each column."""

from dataclasses import dataclass

from railrisk.core.messages import Message
from railrisk.core.text import Text, day, joined, say
from railrisk.download.catalogue import LABELS
from railrisk.download.credits import CREDIT
from railrisk.study import example
from railrisk.study.model import Study, tables_of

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
_OF_WELLS = ("well_l_min", "rate_l_min", "flow", "above_rail_m", "beyond_river_from")


@dataclass(frozen=True)
class _Credit:
    """The credit for one data set.

    `data` is the data set's label, with its year unless it is always the latest.
    """

    kind: str
    data: Text
    publisher: str
    terms: str
    downloaded: str


def credit_lines(study: Study) -> list[Text]:
    """One for each publisher, without the addresses of the downloads."""
    if example.is_from_example(study.network):
        return [example.CREDIT]
    credits = _credits(study)
    lines = [
        say(
            "{publisher}: {data}. Terms of use: {terms}",
            publisher=publisher,
            data=joined((own.data for own in credits if own.publisher == publisher), "; "),
            terms=joined(dict.fromkeys(c.terms for c in credits if c.publisher == publisher), ", "),
        )
        for publisher in dict.fromkeys(own.publisher for own in credits)
    ]
    # Such as that of a user's own file of OpenStreetMap.
    lines += dict.fromkeys(m.text for m in _told(study) if _credit(m) is None)
    # A table that travelled alone has only the cells of its rows.
    cells = () if credits else study.network.frame["credit"].dropna().unique()
    parts = dict.fromkeys(part for cell in cells for part in cell.split("; "))
    return [*lines, *(say("Data: {credits}", credits=part) for part in parts)]


def source_of(column: str, study: Study, own_data: str) -> Text:
    """The source of an input's given values. `own_data` is what the author says of the rest."""
    kind = next((kind for start, kind in _KINDS.items() if column.startswith(start)), None)
    if credit := next((own for own in _credits(study) if own.kind == kind), None):
        loaded = (
            say("downloaded on {date}", date=day(credit.downloaded)) if credit.downloaded else ""
        )
        return joined([credit.publisher, credit.data, loaded], ", ")
    table = study.paths if column in _OF_PATHS else study.wells if column in _OF_WELLS else None
    file = (study.network if table is None else table).source.name
    return joined([file, own_data.strip() or say("year not stated")], ", ")


def _told(study: Study) -> list[Message]:
    return [m for table in tables_of(study).values() for m in table.messages if m.code == CREDIT]


def _credits(study: Study) -> list[_Credit]:
    return list(dict.fromkeys(filter(None, map(_credit, _told(study)))))


def _credit(message: Message) -> _Credit | None:
    """The credit in a message of `credits.credit_messages`, or None for any other credit."""
    parts = [message.text, *(v for v in message.values.values() if isinstance(v, Text))]
    values = {name: value for part in parts for name, value in part.values.items()}
    data = values.get("data")
    if not isinstance(data, Text) or not {"credit", "terms"} <= values.keys():
        return None
    kind = next((kind for kind, label in LABELS.items() if label == data.values.get("part0")), "")
    return _Credit(kind, data, values["credit"], values["terms"], values.get("date", "")[:10])
