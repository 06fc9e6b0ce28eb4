"""What a download would request from whom, to be told before it does."""

from railrisk.download.cache import Policy, needs_request
from railrisk.download.catalogue import TERRAIN, Catalogue
from railrisk.download.national import best_copy


def requests_by_host(catalogue: Catalogue, policy: Policy) -> dict[str, list[str]]:
    """The inputs that each host may be asked for, also as a later source."""
    planned: dict[str, list[str]] = {}
    for kind, sources in catalogue.items():
        got = None if kind == TERRAIN else best_copy(sources)
        if needs_request(got.copy if got else None, policy):
            for host in dict.fromkeys(source.host for source in sources):
                planned.setdefault(host, []).append(kind)
    return planned
