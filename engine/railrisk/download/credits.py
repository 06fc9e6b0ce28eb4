"""Where a file came from, as records for run.json and as messages that stay with a network."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from railrisk.core.messages import Message, info
from railrisk.core.text import Text, day, joined, say
from railrisk.download.catalogue import LABELS, LATEST, DataSet, public_address
from railrisk.tables import Source, Table

CREDIT, CHECKSUM = "data_credit", "input_checksum"


@dataclass(frozen=True)
class Origin:
    """Where a file comes from, with its credit and terms.

    Without `downloaded`, the file did not arrive or was put in place by hand.
    """

    kind: str
    file: str
    address: str
    year: int | str
    credit: str
    terms: str
    sha256: str = ""
    downloaded: str = ""

    @classmethod
    def of(cls, data_set: DataSet) -> "Origin":
        about = (public_address(data_set.address), data_set.year, data_set.credit, data_set.terms)
        return cls(data_set.kind, data_set.file_name, *about)


def origins_in(record: object) -> list[Origin]:
    """The `datasets` of a run.json. Raises ValueError if it has none that make sense."""
    try:
        origins = [Origin(**entry) for entry in record["datasets"]]  # type: ignore[index]
        if all(o.kind in LABELS and isinstance(o.file, str) for o in origins):
            return origins
    except (KeyError, TypeError) as error:
        raise ValueError("no list of data sets") from error
    raise ValueError("an unknown data set")


def credit_text(origin: Origin) -> Text:
    return say(
        "{data}: {credit}. Terms of use: {terms}.",
        data=joined([LABELS[origin.kind], "" if origin.year == LATEST else origin.year]),
        credit=origin.credit,
        terms=origin.terms,
    )


def credit_messages(origins: Iterable[Origin]) -> list[Message]:
    """A credit for each data set, however many tiles it has."""
    by_kind: dict[str, list[Origin]] = {}
    for origin in origins:
        by_kind.setdefault(origin.kind, []).append(origin)
    messages = []
    for origin, *others in by_kind.values():
        if others:
            messages.append(info(CREDIT, credit_text(replace(origin, year=LATEST))))
            continue
        how = say(
            "It was downloaded from {address} on {date}.",
            date=day(origin.downloaded),
            address=origin.address,
        )
        if not origin.downloaded:
            how = say("The file was put in place or changed by hand.")
        messages.append(info(CREDIT, joined([credit_text(origin), how])))
    return messages


def checksum_messages(sources: Iterable[Source]) -> list[Message]:
    return [
        info(CHECKSUM, say("{file} has the SHA-256 {checksum}.", file=s.name, checksum=s.sha256))
        for s in sources
    ]


def with_credits_beside(network: Table, file: Path) -> Table:
    """The network with the credits from NAME.run.json beside its file.

    A table has no room for credits, so `prepare` leaves them there.
    """
    beside = file.with_name(f"{file.stem}.run.json")
    try:
        record = json.loads(beside.read_bytes())
        credits = credit_messages(origins_in(record))
        sources = [Source(entry["file"], entry["sha256"]) for entry in record["inputs"]]
    except (OSError, ValueError, KeyError, TypeError):
        return network
    told = [message.about(beside.name) for message in (*credits, *checksum_messages(sources))]
    return replace(network, reading_messages=(*network.reading_messages, *told))
