"""A preparation from downloaded files: which are taken, and what the network is told of them."""

from collections.abc import Mapping
from dataclasses import replace

from railrisk.core.errors import InputError, Problem
from railrisk.core.messages import Message, assumption, warning
from railrisk.core.text import joined, say
from railrisk.download.catalogue import LABELS, REFINING, TERRAIN
from railrisk.download.credits import CREDIT, Origin, checksum_messages, credit_messages
from railrisk.download.folder import DownloadedData
from railrisk.download.gathering import NOT_DOWNLOADED
from railrisk.download.people_gaps import with_people_gaps
from railrisk.files import TableSource
from railrisk.files.osm.features import OSM_CREDIT
from railrisk.prepare.result import PreparedNetwork

_OSM_NOTICE = "© OpenStreetMap contributors"  # not for people


def files_to_prepare(
    data: DownloadedData, own: Mapping[str, TableSource]
) -> dict[str, TableSource]:
    """The downloaded files and the user's own, which win."""
    files = {**{kind: path for kind, path in data.files.items() if kind != TERRAIN}, **own}
    if not {"lines", "osm"} & set(files):
        remedy = say("Give a file of lines (--lines), or a download that has them (--from).")
        raise InputError(Problem(say("The railway lines are missing."), remedy))
    if "stations" not in files and "platforms" not in own:
        files.pop("platforms", None)
    return files


def origins_used(
    data: DownloadedData, own: Mapping[str, object], prepared: PreparedNetwork
) -> list[Origin]:
    """The origins of the files that the preparation used.

    They have the checksums of the bytes that were read, which tell a changed file. The terrain is
    among them, since the network carries its credit on to the report on the spills.
    """
    read = {source.name: source.sha256 for source in prepared.provenance.sources}
    used = [origin for origin in data.origins if origin.kind == TERRAIN and origin.sha256]
    for origin in data.origins:
        path = data.files.get(origin.kind)
        if path is not None and origin.kind not in own and (sha256 := read.get(path.name)):
            downloaded = origin.downloaded if sha256 == origin.sha256 else ""
            used.append(replace(origin, file=path.name, sha256=sha256, downloaded=downloaded))
    return used


def credited(
    prepared: PreparedNetwork, data: DownloadedData, own: Mapping[str, object]
) -> PreparedNetwork:
    """The prepared network with the download's credits and messages.

    Messages go wherever the network goes: into a study, its results and its report.
    """
    prepared, origins = with_people_gaps(prepared, data, own), origins_used(data, own, prepared)
    messages = [
        *(message for message in data.messages if message.code not in (CREDIT, NOT_DOWNLOADED)),
        *(_missing(o) for o in data.origins if o.kind not in {*data.files, *own, TERRAIN}),
        *credit_messages(origins),
        *checksum_messages(prepared.provenance.sources),
    ]
    # In each row, since a table is passed on without the files beside it.
    credit = "; ".join(dict.fromkeys(f"{origin.credit} ({origin.terms})" for origin in origins))
    network = prepared.network.assign(credit=credit) if credit else prepared.network
    return replace(
        prepared, network=network, provenance=prepared.provenance.with_messages(messages)
    )


def with_map_credit(prepared: PreparedNetwork) -> PreparedNetwork:
    """Adds OpenStreetMap's credit to a network that uses its data.

    The ODbL asks for its notice wherever the data go, also from a file of the user's own.
    """
    network = prepared.network
    others = list(network["credit"].iloc[:1]) if "credit" in network else []
    is_mapped = any(message.text == OSM_CREDIT.text for message in prepared.messages)
    if not is_mapped or any(_OSM_NOTICE in credit for credit in others):
        return prepared
    credit = "; ".join([*others, f"{_OSM_NOTICE} (ODbL)"])
    return replace(prepared, network=network.assign(credit=credit))


def _missing(origin: Origin) -> Message:
    label = LABELS[origin.kind]
    if origin.kind in REFINING:
        text = say("{input}: the network was prepared without this file.", input=label)
        return assumption("prepared_without", joined([text, REFINING[origin.kind]]))
    text = say(
        "{input}: the network was prepared without this file, so the result may be wrong.",
        input=label,
    )
    of_people = origin.kind in ("residents", "jobs", "trains")
    return warning("prepared_without_people" if of_people else "prepared_without", text)
