"""Individual risk on the map."""

from collections.abc import Mapping, Sequence

from railrisk.personnel.contours import DEFAULT_LEVELS, Contours
from railrisk.study.opening import NetworkSource, open_study
from railrisk.study.results.contours import contours_of
from railrisk.tables.schemas.network import PERSONNEL_NETWORK


def risk_contours(
    network: NetworkSource,
    *,
    levels: Sequence[float] = DEFAULT_LEVELS,
    indoors: bool = False,
    edition: int | None = None,
    parameters: Mapping[str, object] | None = None,
) -> Contours:
    """The lines on which someone who never leaves the spot has these yearly chances of death.

    They are for someone outdoors, unless `indoors`. The other arguments are as for
    `assess_personnel`. Raises `InputError`.
    """
    study = open_study(network, PERSONNEL_NETWORK, edition, parameters)
    return contours_of(study, levels, indoors=indoors)
