"""The items and files of a collection of the federal STAC API."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urljoin

from railrisk.core.text import say
from railrisk.download.catalogue import LATEST, DataSet, host_of, public_address
from railrisk.download.faults import DownloadError

# As in betriebszaehlungen_2024, swisstlm3d_2026-02 and swissalti3d_2019_2623-1091.
_YEAR = re.compile(r"_(\d{4})(?:[-_]|$)")
# A multihash begins with the code of its function and its length.
_MULTIHASH_SHA256 = "1220"


@dataclass(frozen=True)
class Asset:
    """A file, with the id of its item."""

    item: str
    year: int | str
    address: str
    sha256: str


def assets_of(data_set: DataSet, address: str, page_at: Callable[[str], Any]) -> list[Asset]:
    """The wanted file of each item up to the catalogue's year, the newest last."""
    found = []
    try:
        for item in _items(data_set, address, page_at):
            files = [a for name, a in item["assets"].items() if name.endswith(data_set.asset)]
            year = int(named[1]) if (named := _YEAR.search(item["id"])) else 0
            if files and (data_set.year == LATEST or year <= int(data_set.year)):
                link = _on_same_host(data_set, files[0]["href"])
                found.append((year, Asset(item["id"], year or LATEST, link, _sha256(files[0]))))
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise DownloadError(say("The server's list of files cannot be understood.")) from error
    return [asset for _, asset in sorted(found, key=lambda pair: (pair[0], pair[1].item))]


def _items(data_set: DataSet, address: str, page_at: Callable[[str], Any]) -> Iterator[Any]:
    """The address is that of a collection's items, or of a single item."""
    seen = set()
    while address not in seen:
        seen.add(address)
        page = page_at(address)
        yield from page.get("features", [page])
        for link in page.get("links", ()):
            if link["rel"] == "next":
                address = _on_same_host(data_set, link["href"])


def _on_same_host(data_set: DataSet, link: str) -> str:
    """The address of a link, which is refused if it leads to another host.

    The user was told who is asked. A mirror's list may still point at the publisher.
    """
    address = urljoin(data_set.address, link)
    if host_of(address) != data_set.host:
        raise DownloadError(
            say(
                "The list of files points to another server: {address}",
                address=public_address(address),
            )
        )
    return address


def _sha256(asset: dict[str, Any]) -> str:
    multihash = str(asset.get("file:checksum") or "")
    return multihash[4:] if multihash.startswith(_MULTIHASH_SHA256) else ""
