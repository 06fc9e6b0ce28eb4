"""The data sets that come as one file for the whole country, from the first source that has it.

They are taken whole, so that one copy serves every place and the publisher does not learn which.
The answer to a query for one area is cached in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from railrisk.core.text import joined, say
from railrisk.download.cache import Cache, Cached, Policy, cached, needs_request
from railrisk.download.catalogue import DataSet, public_address
from railrisk.download.checks import check_file
from railrisk.download.faults import NO_COPY, DownloadError
from railrisk.download.members import save_members
from railrisk.download.overpass import check_answer
from railrisk.download.stac import assets_of

if TYPE_CHECKING:
    from railrisk.download.client import Client

# The parameters of Opendatasoft's Explore API v2.1 that an export and a count have in common.
_SHARED_PARAMETERS = ("where", "refine", "exclude", "apikey")


@dataclass(frozen=True)
class Got:
    """A copy with its source, and why each source before it failed."""

    data_set: DataSet
    copy: Cached
    failures: tuple[tuple[DataSet, DownloadError], ...] = ()


class NoSourceError(Exception):
    def __init__(self, failures: Sequence[tuple[DataSet, DownloadError]]) -> None:
        self.failures = failures


def best_copy(sources: Sequence[DataSet]) -> Got | None:
    """The copy that was downloaded last. Of the same day, that of the first source."""
    copies = []
    for source in sources:
        if copy := cached(source.cache_key, source.file_name, source.sha256):
            address, year = copy.address or source.address, copy.year or source.year
            copies.append(Got(replace(source, address=address, year=year), copy))
    return max(copies, key=lambda got: got.copy.downloaded, default=None)


def get_national(cache: Cache, sources: Sequence[DataSet], policy: Policy) -> Got:
    """Gets a national file from the first source that answers.

    An old copy serves only if none does. Raises NoSourceError.
    """
    old = best_copy(sources)
    failures: list[tuple[DataSet, DownloadError]] = []
    for source in sources if needs_request(old.copy if old else None, policy) else ():
        file = source
        try:
            file = newest_file(cache.client, source)
            # A fixed address is often the one that the list has just given.
            if all(file.address != tried.address for tried, _ in failures):
                return Got(file, _download(cache, source, file), tuple(failures))
        except DownloadError as error:
            failures.append((file, error))
    if old is None:
        raise NoSourceError(failures or [(source, DownloadError(NO_COPY)) for source in sources])
    reasons = joined(dict.fromkeys(error.reason for _, error in failures))
    return replace(old, copy=replace(old.copy, not_renewed=reasons or None))


def newest_file(client: "Client", source: DataSet) -> DataSet:
    """The source itself, or the file that its STAC collection lists last."""
    if source.service != "stac":
        return source
    found = assets_of(source, source.address, lambda page: client.json(page, "links", list))
    if not found:
        reason = say("The server lists no file that ends in {ending}.", ending=source.asset)
        raise DownloadError(reason, gone=True)
    newest = found[-1]
    return replace(
        source, service="file", address=newest.address, year=newest.year, sha256=newest.sha256
    )


def first_record(client: "Client", data_set: DataSet) -> dict[str, Any]:
    """Opendatasoft's answer on the rows of an export: `total_count`, and one in `results`."""
    parts = urlsplit(data_set.address)
    query = [pair for pair in parse_qsl(parts.query) if pair[0] in _SHARED_PARAMETERS]
    records = parts._replace(
        path=parts.path.rpartition("/exports/")[0] + "/records",
        query=urlencode([*query, ("limit", "1")]),
    )
    return client.json(records.geturl(), "total_count", int)


def _download(cache: Cache, source: DataSet, file: DataSet) -> Cached:
    def check(path: Path, transfer_whole: bool) -> None:
        rows = _record_count(cache.client, file) if file.service == "opendatasoft" else None
        check_file(path, file.format, transfer_whole, file.sha256, rows)

    def fetch(path: Path) -> None:
        if file.member:
            save_members(cache.client, file.address, file.member, path)
            check_file(path, file.format, True)
        elif file.query:
            cache.client.save(file.address, path, check_answer, file.query)
        else:
            cache.client.save(file.address, path, check)

    about = {"address": public_address(file.address), "year": file.year}
    return cache.store(
        source.cache_key, source.file_name, fetch, **(about if file != source else {})
    )


def _record_count(client: "Client", data_set: DataSet) -> int | None:
    """The number of rows that the service reports, or None.

    An export states no size, so the service's own count tells whether it is whole.
    """
    try:
        return int(first_record(client, data_set)["total_count"])
    except DownloadError as error:
        if error.may_pass or error.silent:
            # It has had its retries, and an export that cannot be counted is not trusted.
            raise DownloadError(error.reason) from error
        # A mirror of plain files has no count, and states the size of each.
        return None
