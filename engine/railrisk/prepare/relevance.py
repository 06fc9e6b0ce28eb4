"""Which of the readers' messages could change a rating in the area that is prepared."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import shapely

from railrisk.core.messages import Message
from railrisk.prepare.lines.job import Job
from railrisk.prepare.raw.located import Located

# What was converted, or what the balance counts.
_BOOKKEEPING = (
    "coordinates_swapped",
    "no_line_numbered",
    "no_railway",
    "out_of_service",
    "service_tracks",
)


def by_relevance(job: Job, tables: Mapping[str, Located]) -> Iterator[Message]:
    """The job's messages, with those that cannot change a rating as mere details."""
    harmless = {
        table.name for kind, table in tables.items() if not _may_lack_track(job, kind, table)
    }
    for message in job.messages:
        elsewhere = message.code == "geometry_unusable" and message.file in harmless
        detail = elsewhere or message.code in _BOOKKEEPING
        yield replace(message, level="info") if detail else message


def _may_lack_track(job: Job, kind: str, table: Located) -> bool:
    """Whether the faults of this file may leave the area without some of its track.

    Of a wider file, only a broken feature that names a line of the area is of concern. The rows of
    the other files are told of when they find no place.
    """
    if kind not in ("lines", "federal_lines"):
        return False
    railway = job.railway
    own = set(railway.marks["line"][railway.inside[railway.marks["element"]]])
    broken = set(table.texts("line")[shapely.is_missing(table.geometries)])
    return bool(railway.inside.all() or own & broken)
