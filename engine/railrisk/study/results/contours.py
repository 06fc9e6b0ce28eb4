"""The contours of individual risk of a study."""

from collections.abc import Sequence

from railrisk.core.cache import BoundedCache
from railrisk.personnel.contours import DEFAULT_LEVELS, Contours, contour_lines
from railrisk.personnel.releases import release_messages, releases_per_year
from railrisk.screening.frequency import line_messages
from railrisk.study.model import Study
from railrisk.study.results.personnel import fresh_consequences, personnel_settings
from railrisk.tables.concerns import for_people
from railrisk.tables.provenance import Provenance
from railrisk.tables.schemas.network import PERSONNEL_NETWORK

_contours: BoundedCache[Contours] = BoundedCache(size=8)


def contours_of(
    study: Study,
    levels: Sequence[float] = DEFAULT_LEVELS,
    *,
    indoors: bool = False,
    segment: str | None = None,
) -> Contours:
    """The study's contours of individual risk, cached.

    With a `segment`, they are drawn only around it. Raises `InputError`.
    """
    network, settings = study.network_for(PERSONNEL_NETWORK), personnel_settings(study.settings)

    def contours() -> Contours:
        consequences = fresh_consequences(network, settings)
        segments, around = consequences.segments, None
        if segment is not None:
            around = network.frame[["x", "y"]].iloc[segments.rows_of(segment)].dropna().to_numpy()
        releases = releases_per_year(network, settings)
        lines, told = contour_lines(consequences, releases, levels, indoors=indoors, around=around)
        told += [*line_messages(segments, settings), *release_messages(settings)]
        return Contours(lines, for_people(Provenance.of(settings, [network], told)))

    return _contours.get((network.digest, settings, tuple(levels), indoors, segment), contours)
